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

/** A bin's width may grow by this much of the distance from a narrower one. */
const GRADING = 0.5;
const CELLS_PER_BIN = 16;

/**
 * Edges that share out the old bins' `masses` equally, but whose widths change gradually. Without that, the bin in
 * which a cut falls is as wide as the empty range beside it, and its few points get huge weights.
 */
function gradedEdges(edges: Float64Array, masses: Float64Array): Float64Array {
  const total = (values: Float64Array): number => values.reduce((sum, value) => sum + value, 0);
  const binOf = (cell: number): number => Math.floor(cell / CELLS_PER_BIN);
  const cells = Float64Array.from(
    { length: BINS * CELLS_PER_BIN },
    (_, cell) => (edges[binOf(cell) + 1] - edges[binOf(cell)]) / CELLS_PER_BIN,
  );
  const meanMass = total(masses) / BINS;
  const wanted = cells.map((size, cell) => (size * CELLS_PER_BIN * meanMass) / masses[binOf(cell)]);
  const limit = (cell: number, from: number): void => {
    wanted[cell] = Math.min(wanted[cell], wanted[from] + (GRADING * (cells[cell] + cells[from])) / 2);
  };
  for (let cell = 1; cell < cells.length; cell++) limit(cell, cell - 1);
  for (let cell = cells.length - 2; cell >= 0; cell--) limit(cell, cell + 1);
  const shares = cells.map((size, cell) => size / wanted[cell]);
  const step = total(shares) / BINS;
  const moved = edges.slice();
  for (let edge = 1, cell = 0, below = 0, place = 0; edge < BINS; edge++) {
    for (; below + shares[cell] < edge * step; cell++) {
      below += shares[cell];
      place += cells[cell];
    }
    moved[edge] = place + (cells[cell] * (edge * step - below)) / shares[cell];
  }
  return moved;
}

/**
 * Moves the edges towards the grid of least variance, whose bins hold probability ∝ √Σw².
 * `squares` is Σw² in each bin of each dimension. With few `effectivePoints` those sums are mostly noise, so they are
 * smoothed more widely and pulled towards their mean. `uniformShare` of the density stays flat.
 */
export function refinedGrid(
  grid: VegasGrid,
  squares: Float64Array,
  effectivePoints: number,
  uniformShare = 0,
): VegasGrid {
  const refined = grid.slice();
  const prior = FLOOR + (0.5 * BINS) / effectivePoints;
  const passes = Math.min(12, Math.ceil((20 * BINS) / effectivePoints));
  for (let d = 0; d < squares.length / BINS; d++) {
    let sums = squares.subarray(d * BINS, (d + 1) * BINS);
    const mean = sums.reduce((total, value) => total + value, 0) / BINS;
    for (let pass = 0; pass < passes; pass++) {
      sums = sums.map((value, bin, all) => ((all[bin - 1] ?? value) + 2 * value + (all[bin + 1] ?? value)) / 4);
    }
    const edges = grid.subarray(d * (BINS + 1), (d + 1) * (BINS + 1));
    const masses = sums.map((value) => Math.sqrt(value / mean + prior));
    const flat = (masses.reduce((total, value) => total + value, 0) * uniformShare) / (1 - uniformShare);
    refined.set(
      gradedEdges(
        edges,
        masses.map((mass, bin) => mass + flat * (edges[bin + 1] - edges[bin])),
      ),
      d * (BINS + 1),
    );
  }
  return refined;
}
