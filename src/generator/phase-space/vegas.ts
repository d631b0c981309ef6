/** A separable adaptive map of the unit cube: Lepage, J. Comput. Phys. 27 (1978) 192. */

export const BINS = 48;

/** For each dimension in turn, the BINS + 1 edges of bins of equal probability. */
export type VegasGrid = Float64Array;

export function uniformGrid(dimensions: number): VegasGrid {
  return Float64Array.from({ length: dimensions * (BINS + 1) }, (_, at) => (at % (BINS + 1)) / BINS);
}

/** Maps uniform numbers in place, notes their bins from `bins[start]` on, and returns the Jacobian. */
export function applyGrid(grid: VegasGrid, numbers: Float64Array, bins: Uint8Array, start: number): number {
  let jacobian = 1;
  for (let d = 0; d < numbers.length; d++) {
    const place = numbers[d] * BINS;
    const bin = place | 0;
    const at = d * (BINS + 1) + bin;
    const width = grid[at + 1] - grid[at];
    numbers[d] = grid[at] + (place - bin) * width;
    bins[start + d] = bin;
    jacobian *= BINS * width;
  }
  return jacobian;
}

/** Even a bin that no weight fell into keeps this much, relative to the mean of Σw². */
const FLOOR = 2e-3;

/**
 * Moves the edges towards the grid of least variance, whose bins hold probability ∝ √Σw².
 * `squares` is Σw² in each bin of each dimension. With few `effectivePoints` those sums are mostly noise, so they are
 * smoothed more widely and pulled towards their mean.
 */
export function refinedGrid(grid: VegasGrid, squares: Float64Array, effectivePoints: number): VegasGrid {
  const refined = grid.slice();
  const prior = FLOOR + (0.5 * BINS) / effectivePoints;
  const passes = Math.min(12, Math.ceil((20 * BINS) / effectivePoints));
  for (let d = 0; d < squares.length / BINS; d++) {
    let sums = squares.subarray(d * BINS, (d + 1) * BINS);
    const mean = sums.reduce((total, value) => total + value, 0) / BINS;
    for (let pass = 0; pass < passes; pass++) {
      sums = sums.map((value, bin, all) => ((all[bin - 1] ?? value) + 2 * value + (all[bin + 1] ?? value)) / 4);
    }
    const masses = sums.map((value) => Math.sqrt(value / mean + prior));
    const step = masses.reduce((total, value) => total + value, 0) / BINS;
    const edges = grid.subarray(d * (BINS + 1));
    for (let edge = 1, bin = 0, below = 0; edge < BINS; edge++) {
      while (below + masses[bin] < edge * step) below += masses[bin++];
      refined[d * (BINS + 1) + edge] = edges[bin] + ((edges[bin + 1] - edges[bin]) * (edge * step - below)) / masses[bin];
    }
  }
  return refined;
}
