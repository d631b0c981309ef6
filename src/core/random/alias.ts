/**
 * Walker's alias method, ACM Trans. Math. Softw. 3 (1977) 253. Each mass has a column, of which the share below `threshold` is its own and
 * the rest that of `alias`. `fill` is called once for each.
 */
export function aliasColumns(
  masses: ArrayLike<number>,
  total: number,
  fill: (column: number, threshold: number, alias: number) => void,
): void {
  const heights = Float64Array.from(masses, (mass) => (mass * masses.length) / total);
  const [short, tall]: number[][] = [[], []];
  for (let k = 0; k < heights.length; k++) (heights[k] < 1 ? short : tall).push(k);
  while (short.length > 0 && tall.length > 0) {
    const [column, alias] = [short.pop() as number, tall.pop() as number];
    fill(column, heights[column], alias);
    heights[alias] -= 1 - heights[column];
    (heights[alias] < 1 ? short : tall).push(alias);
  }
  for (const column of [...short, ...tall]) fill(column, 1, column);
}
