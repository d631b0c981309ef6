/**
 * How four knots make a value. `hermite` is LHAPDF's cubic, whose slope at a knot is the plain mean of the adjacent
 * secants; `lagrange` is the cubic through the four, which is one order more accurate; `linear` uses two.
 */
export type InterpolationRule = 'hermite' | 'lagrange' | 'linear';

const BUCKETS_PER_KNOT = 8;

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
    cubics.set(knot, cubic.map((coefficient, k) => (cubics.get(knot)?.[k] ?? 0) + factor * coefficient));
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
  /** After `locate`: the weights of four knots, from the one that it returned. With fewer knots the rest are zero. */
  readonly weights = new Float64Array(4);
  private readonly coefficients: Float64Array;
  private readonly firstKnots: Int32Array;
  /** The cell in which each of many equal buckets starts, so that finding a cell needs no search. */
  private readonly buckets: Int32Array;
  private readonly bucketsPerUnit: number;

  constructor(
    readonly knots: Float64Array,
    rule: InterpolationRule,
  ) {
    const cells = knots.length - 1;
    this.coefficients = new Float64Array(16 * cells);
    this.firstKnots = new Int32Array(cells);
    for (let cell = 0; cell < cells; cell++) {
      const first = Math.max(0, Math.min(cell - 1, knots.length - 4));
      this.firstKnots[cell] = first;
      for (const [knot, cubic] of cellCubics(knots, cell, first, rule)) this.coefficients.set(cubic, 16 * cell + 4 * (knot - first));
    }
    this.buckets = new Int32Array(BUCKETS_PER_KNOT * cells + 1);
    this.bucketsPerUnit = (BUCKETS_PER_KNOT * cells) / (knots[cells] - knots[0]);
    for (let bucket = 0, cell = 0; bucket < this.buckets.length; bucket++) {
      while (cell < cells - 1 && knots[cell + 1] < knots[0] + bucket / this.bucketsPerUnit) cell++;
      this.buckets[bucket] = cell;
    }
  }

  /** Sets `weights` for a place between the first and the last knot, and returns the first knot that they apply to. */
  locate(place: number): number {
    const { knots, coefficients, weights } = this;
    let cell = this.buckets[((place - knots[0]) * this.bucketsPerUnit) | 0];
    while (cell < knots.length - 2 && place >= knots[cell + 1]) cell++;
    const t = (place - knots[cell]) / (knots[cell + 1] - knots[cell]);
    for (let k = 0, at = 16 * cell; k < 4; k++, at += 4) {
      weights[k] = coefficients[at] + t * (coefficients[at + 1] + t * (coefficients[at + 2] + t * coefficients[at + 3]));
    }
    return this.firstKnots[cell];
  }
}
