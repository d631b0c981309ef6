/**
 * Nested grids, uniform in y = ln(1/x), on which a convolution is a lower-triangular Toeplitz product.
 * The method is that of Salam & Rojo, Comput. Phys. Commun. 180 (2009) 120.
 */
import { gaussLegendre } from '../../core/numerics/gauss.js';
import { lagrangeWeights } from '../../core/numerics/lagrange.js';

/** Where each finer grid ends. Each has a third of the spacing of the one before, for the steep fall at large x. */
const FINE_ENDS = [2, 0.5, 0.2];
const REFINEMENT = 3;
const DEGREE = 6;

interface Level {
  readonly spacing: number;
  /** Its nodes are entries start to start + size − 1 of a grid vector; the first is y = 0. */
  readonly start: number;
  readonly size: number;
}

/** Several kernels regular(z) + soft [1/(1−z)]₊ + softLog [ln(1−z)/(1−z)]₊ + delta δ(1−z) that are cheapest to evaluate together. */
export interface KernelFamily<Name extends string> {
  regular(z: number, oneMinusZ: number): Readonly<Record<Name, number>>;
  readonly soft: Readonly<Record<Name, number>>;
  readonly softLog?: Readonly<Record<Name, number>>;
  readonly delta: Readonly<Record<Name, number>>;
}

const NEAR_CELLS = 12;
const [FIRST_RULE, NEAR_RULE, FAR_RULE] = [32, 16, 6].map(gaussLegendre);

export class NestedGrid {
  /** The length of a vector of x f, or of a kernel's weights. */
  readonly size: number;
  private readonly levels: Level[] = [];
  private readonly stencil = new Float64Array(DEGREE + 1);

  constructor(smallestX: number, spacing: number) {
    let start = 0;
    for (const [depth, end] of [Math.max(-Math.log(smallestX), FINE_ENDS[0] + 1), ...FINE_ENDS].entries()) {
      const step = spacing / REFINEMENT ** depth;
      // The nodes past the end keep the interpolation's stencil centred.
      const size = Math.ceil(end / step) + DEGREE;
      this.levels.push({ spacing: step, start, size });
      start += size;
    }
    this.size = start;
  }

  /** The vector of a function of x. It vanishes at x = 1. */
  sample(value: (x: number) => number): Float64Array {
    const vector = new Float64Array(this.size);
    for (const { spacing, start, size } of this.levels) {
      for (let i = 1; i < size; i++) vector[start + i] = value(Math.exp(-i * spacing));
    }
    return vector;
  }

  /** The values of several vectors at x, from the finest grid that covers it. */
  interpolate(vectors: readonly Float64Array[], x: number, target: Float64Array): void {
    const y = -Math.log(x);
    const { spacing, start } = this.levels[FINE_ENDS.findLastIndex((end) => y <= end) + 1];
    const first = Math.max(0, Math.round(y / spacing) - DEGREE / 2);
    const { stencil } = this;
    lagrangeWeights(y / spacing - first, stencil);
    for (let v = 0; v < vectors.length; v++) {
      let total = 0;
      for (let k = 0; k <= DEGREE; k++) total += stencil[k] * vectors[v][start + first + k];
      target[v] = total;
    }
  }

  /** Weights w with x (P ⊗ f)(xᵢ) = Σⱼ w_{i−j} (x f)ⱼ: the integrals of z P(z) times the Lagrange basis in ln(1/z). */
  weights<Name extends string>(kernels: KernelFamily<Name>): Record<Name, Float64Array> {
    const names = Object.keys(kernels.soft) as Name[];
    const vectors = names.map(() => new Float64Array(this.size));
    const { stencil } = this;
    for (const { spacing, start, size } of this.levels) {
      for (let cell = 0; cell < size + DEGREE / 2; cell++) {
        const first = Math.max(0, cell - DEGREE / 2);
        const rule = cell === 0 ? FIRST_RULE : cell < NEAR_CELLS ? NEAR_RULE : FAR_RULE;
        for (const [point, t] of rule.nodes.entries()) {
          // In the first cell t⁶ tames the powers of ln(1−z).
          const place = cell === 0 ? t ** 6 : cell + t;
          const measure = rule.weights[point] * spacing * (cell === 0 ? 6 * t ** 5 : 1);
          const [z, oneMinusZ] = [Math.exp(-place * spacing), -Math.expm1(-place * spacing)];
          const regular = kernels.regular(z, oneMinusZ);
          lagrangeWeights(place - first, stencil);
          for (const [n, name] of names.entries()) {
            const soft =
              (measure *
                z *
                (kernels.soft[name] + (kernels.softLog ? kernels.softLog[name] * Math.log(oneMinusZ) : 0))) /
              oneMinusZ;
            const whole = measure * z * regular[name] + soft;
            for (let k = 0; k <= DEGREE && first + k < size; k++) vectors[n][start + first + k] += whole * stencil[k];
            // The plus prescription subtracts the density at z = 1; outside the first cell, in closed form below.
            if (cell === 0) vectors[n][start] -= soft;
          }
        }
      }
      for (const [n, name] of names.entries()) {
        const log = Math.log(-Math.expm1(-spacing));
        vectors[n][start] +=
          kernels.delta[name] + kernels.soft[name] * log + ((kernels.softLog?.[name] ?? 0) * log * log) / 2;
      }
    }
    return Object.fromEntries(names.map((name, n) => [name, vectors[n]])) as Record<Name, Float64Array>;
  }

  /** The largest ln(1/z) that a kernel's weights depend on. */
  get reach(): number {
    return this.levels[0].spacing * (this.levels[0].size + DEGREE / 2);
  }

  /** For a kernel that is a sum of masses at these ln(1/z): a function that adds `factor` times its weights to `target`. */
  pointWeights(places: readonly number[]): (masses: Float64Array, factor: number, target: Float64Array) => void {
    const shares = places.map((place) =>
      this.levels.flatMap(({ spacing, start, size }) => {
        const first = Math.max(0, Math.floor(place / spacing) - DEGREE / 2);
        if (first >= size) return [];
        lagrangeWeights(place / spacing - first, this.stencil);
        return [...this.stencil.subarray(0, size - first)].map((weight, k) => ({ at: start + first + k, weight }));
      }),
    );
    return (masses, factor, target) => {
      for (const [point, own] of shares.entries())
        if (masses[point] !== 0) for (const { at, weight } of own) target[at] += factor * masses[point] * weight;
    };
  }

  /** Adds the convolution of a kernel's weights with a vector to `target`. */
  addConvolution(weights: Float64Array, vector: Float64Array, target: Float64Array): void {
    for (const { start, size } of this.levels) {
      let i = 1;
      // Two rows a pass share each load of the vector.
      for (; i + 1 < size; i += 2) {
        let upper = weights[start] * vector[start + i + 1];
        let lower = 0;
        let weight = weights[start];
        for (let k = 0; k < i; k++) {
          const value = vector[start + i - k];
          lower += weight * value;
          weight = weights[start + k + 1];
          upper += weight * value;
        }
        target[start + i] += lower;
        target[start + i + 1] += upper;
      }
      for (let k = 0; i < size && k < i; k++) target[start + i] += weights[start + k] * vector[start + i - k];
    }
  }

  /** Copies each finer grid's values onto the nodes that it shares with the coarser one. */
  lock(vector: Float64Array): void {
    for (let depth = this.levels.length - 1; depth > 0; depth--) {
      const [fine, coarse] = [this.levels[depth], this.levels[depth - 1]];
      for (let i = 1; REFINEMENT * i < fine.size; i++) vector[coarse.start + i] = vector[fine.start + REFINEMENT * i];
    }
  }
}
