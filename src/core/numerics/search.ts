/** The first index from `low` to `high` whose entry exceeds `value`, or else `high`. Entries must not fall. */
export function firstAbove(sorted: Float64Array, value: number, low = 0, high = sorted.length - 1): number {
  let first = low;
  for (let last = high; first < last; ) {
    const middle = (first + last) >> 1;
    if (sorted[middle] > value) last = middle;
    else first = middle + 1;
  }
  return first;
}
