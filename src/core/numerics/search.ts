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

/** Where a function that rises between `low` and `high` passes zero, by bisection. */
export function rootOf(rising: (x: number) => number, low: number, high: number, steps = 60): number {
  let [below, above] = [low, high];
  for (let step = 0; step < steps; step++) {
    const middle = (below + above) / 2;
    if (rising(middle) > 0) above = middle;
    else below = middle;
  }
  return (below + above) / 2;
}
