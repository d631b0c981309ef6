/**
 * How four knots make a value. `hermite` is LHAPDF's cubic, whose slope at a knot is the plain mean of the adjacent
 * secants; `lagrange` is the cubic through the four, which is one order more accurate; `linear` uses two.
 */
export type InterpolationRule = 'hermite' | 'lagrange' | 'linear';

const BUCKETS_PER_KNOT = 8;
export const CELL_SIZE = 20;

/** A cubic in the place t within a cell, as its four coefficients. */
type Cubic = readonly number[];

/** The Hermite basis: the values at the cell's two ends, then the slopes there. */
const HERMITE: readonly Cubic[] = [
  [1, 0, -3, 2],
  [0, 0, 3, -2],
  [0, 1, -2, 1],
  [0, 0, -1, 1],
];

/** The weight of each knot, by index, within one cell. */
function cellCubics(knots: Float64Array, cell: number, first: number, rule: InterpolationRule): Map<number, Cubic> {
  const cubics = new Map<number, Cubic>();
  const add = (knot: number, factor: number, cubic: Cubic): void => {
    cubics.set(
      knot,
      cubic.map((coefficient, k) => (cubics.get(knot)?.[k] ?? 0) + factor * coefficient),
    );
  };
  const width = knots[cell + 1] - knots[cell];
  if (rule === 'linear') {
    add(cell, 1, [1, -1, 0, 0]);
    add(cell + 1, 1, [0, 1, 0, 0]);
  } else if (rule === 'hermite') {
    for (const end of [0, 1]) {
      add(cell + end, 1, HERMITE[end]);
      const secants = [cell + end - 1, cell + end].filter((left) => left >= 0 && left + 1 < knots.length);
      for (const left of secants) {
        const factor = width / (secants.length * (knots[left + 1] - knots[left]));
        add(left + 1, factor, HERMITE[2 + end]);
        add(left, -factor, HERMITE[2 + end]);
      }
    }
  } else {
    const places = Array.from(knots.subarray(first, first + 4), (knot) => (knot - knots[cell]) / width);
    for (const [i, own] of places.entries()) {
      let product: Cubic = [1, 0, 0, 0];
      for (const other of places.toSpliced(i, 1)) {
        product = product.map((coefficient, k, all) => ((all[k - 1] ?? 0) - other * coefficient) / (own - other));
      }
      add(first + i, 1, product);
    }
  }
  return cubics;
}

/** Rising knots, with the weights that interpolate between them. The weights serve every flavour and member. */
export class KnotAxis {
  /**
   * For each cell, `CELL_SIZE` entries: its lower knot, its inverse width, the first of the four knots that it reads,
   * its upper knot, and the four coefficients of each one's weight. With fewer than four knots the rest are zero.
   */
  readonly cells: Float64Array;
  /** The cell in which each of many equal buckets starts, so that finding a cell needs no search. */
  private readonly buckets: Int32Array;
  private readonly bucketsPerUnit: number;
  private readonly start: number;

  constructor(
    readonly knots: Float64Array,
    rule: InterpolationRule,
  ) {
    const count = knots.length - 1;
    this.cells = new Float64Array(CELL_SIZE * count);
    for (let cell = 0; cell < count; cell++) {
      const first = Math.max(0, Math.min(cell - 1, knots.length - 4));
      const end = cell === count - 1 ? Infinity : knots[cell + 1];
      this.cells.set([knots[cell], 1 / (knots[cell + 1] - knots[cell]), first, end], CELL_SIZE * cell);
      for (const [knot, cubic] of cellCubics(knots, cell, first, rule))
        this.cells.set(cubic, CELL_SIZE * cell + 4 * (1 + knot - first));
    }
    this.start = knots[0];
    this.buckets = new Int32Array(BUCKETS_PER_KNOT * count + 1);
    this.bucketsPerUnit = (BUCKETS_PER_KNOT * count) / (knots[count] - knots[0]);
    for (let bucket = 0, cell = 0; bucket < this.buckets.length; bucket++) {
      while (cell < count - 1 && knots[cell + 1] < knots[0] + bucket / this.bucketsPerUnit) cell++;
      this.buckets[bucket] = CELL_SIZE * cell;
    }
  }

  /** Writes the weights of a place's four knots from `to` on, and returns the first of those knots. */
  weigh(place: number, weights: Float64Array, to: number): number {
    const { cells } = this;
    const at = this.locate(place);
    const t = (place - cells[at]) * cells[at + 1];
    for (let k = 0; k < 3; k++) weights[to + k] = cubicAt(cells, at + 4 * (k + 1), t);
    weights[to + 3] = 1 - weights[to] - weights[to + 1] - weights[to + 2];
    return cells[at + 2] | 0;
  }

  /** Where in `cells` the cell of a place starts. The place must lie between the first and the last knot. */
  locate(place: number): number {
    let at = this.buckets[((place - this.start) * this.bucketsPerUnit) | 0];
    while (place >= this.cells[at + 3]) at += CELL_SIZE;
    return at;
  }
}

/** The cubic whose coefficients start at `at`, at the place t within its cell. */
export function cubicAt(cells: Float64Array, at: number, t: number): number {
  return cells[at] + t * (cells[at + 1] + t * (cells[at + 2] + t * cells[at + 3]));
}
