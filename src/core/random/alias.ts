/**
 * Walker's alias method, ACM Trans. Math. Softw. 3 (1977) 253. Each mass has a column, of which the share below `threshold` is its own and
 * the rest that of `alias`. `fill` is called once for each.
 */
export function aliasColumns(
  masses: ArrayLike<number>,
  total: number,
  fill: (column: number, threshold: number, alias: number) => void,
): void {
  const { length } = masses;
  // The short columns are stacked from the start, and the tall ones from the end.
  const [heights, stack] = [new Float64Array(length), new Int32Array(length)];
  let short = 0;
  let tall = length;
  for (let k = 0; k < length; k++) {
    heights[k] = (masses[k] * length) / total;
    stack[heights[k] < 1 ? short++ : --tall] = k;
  }
  while (short > 0 && tall < length) {
    const column = stack[--short];
    const alias = stack[tall++];
    fill(column, heights[column], alias);
    heights[alias] -= 1 - heights[column];
    stack[heights[alias] < 1 ? short++ : --tall] = alias;
  }
  for (const column of [...stack.subarray(0, short), ...stack.subarray(tall)]) fill(column, 1, column);
}
