/**
 * Nested grids, uniform in y = ln(1/x), on which a convolution is a lower-triangular Toeplitz product.
 * The method is that of Salam & Rojo, Comput. Phys. Commun. 180 (2009) 120.
 */
import { lagrangeWeights } from '../../core/numerics/lagrange.js';
import type { KernelFamily } from '../kernels/family.js';
import { DEGREE, type Level, type Method, Quadrature } from './quadrature.js';
import { ROWS_AT_ONCE, Workspace } from './workspace.js';

/** Where each finer grid ends. Each has a third of the spacing of the one before, for the steep fall at large x. */
const FINE_ENDS = [2, 0.5, 0.2];
const REFINEMENT = 3;

/** Where densities are sampled. */
export interface Mesh {
  readonly size: number;
  sample(value: (x: number) => number): Float64Array;
  /** The values of several vectors at x. */
  interpolate(vectors: readonly Float64Array[], x: number, target: Float64Array): void;
}

export class NestedGrid implements Mesh {
  /** The length of a vector of x f, or of a kernel's weights. */
  readonly size: number;
  readonly levels: Level[] = [];
  /** Pairs of a node, and of the finer node at its place, from the finest on. */
  readonly locks: Int32Array;
  private readonly stencil = new Float64Array(DEGREE + 1);
  private quadrature: Quadrature | undefined;
  private scratch: Workspace | undefined;

  /** The two older methods have one grid. */
  constructor(
    readonly smallestX: number,
    readonly spacing: number,
    readonly method: Method = 'nested',
  ) {
    const ends =
      method === 'nested' ? [Math.max(-Math.log(smallestX), FINE_ENDS[0] + 1), ...FINE_ENDS] : [-Math.log(smallestX)];
    let start = 0;
    for (const [depth, end] of ends.entries()) {
      const step = spacing / REFINEMENT ** depth;
      // The nodes past the end keep the interpolation's stencil centred.
      const size = ROWS_AT_ONCE * Math.ceil((Math.max(end / step, DEGREE) + DEGREE / 2 + 1.5) / ROWS_AT_ONCE);
      this.levels.push({ spacing: step, start, size, end });
      start += size;
    }
    this.size = start;
    const locks = this.levels
      .slice(1)
      .map((fine, depth) =>
        Array.from({ length: Math.ceil(fine.size / REFINEMENT) }, (_, i) => [
          this.levels[depth].start + i,
          fine.start + REFINEMENT * i,
        ]),
      );
    this.locks = Int32Array.from(locks.reverse().flat(2));
  }

  /** The vector of a function of x. It vanishes at x = 1. */
  sample(value: (x: number) => number): Float64Array {
    const vector = new Float64Array(this.size);
    for (const { spacing, start, size } of this.levels) {
      for (let i = 1; i < size; i++) vector[start + i] = value(Math.exp(-i * spacing));
    }
    return vector;
  }

  /** The finest that covers y. */
  levelAt(y: number): Level {
    let depth = this.levels.length - 1;
    while (depth > 0 && y > this.levels[depth].end) depth--;
    return this.levels[depth];
  }

  interpolate(vectors: readonly Float64Array[], x: number, target: Float64Array): void {
    const y = -Math.log(x);
    const { spacing, start } = this.levelAt(y);
    const first = Math.max(0, Math.round(y / spacing) - DEGREE / 2);
    const { stencil } = this;
    lagrangeWeights(y / spacing - first, stencil);
    for (let v = 0; v < vectors.length; v++) {
      let total = 0;
      for (let k = 0; k <= DEGREE; k++) total += stencil[k] * vectors[v][start + first + k];
      target[v] = total;
    }
  }

  /** Weights w with x (P ⊗ f)(xᵢ) = Σⱼ w_{i−j} (x f)ⱼ. */
  weights<Name extends string>(kernels: KernelFamily<Name>): Record<Name, Float64Array> {
    this.quadrature ??= new Quadrature(this.levels, this.method);
    return this.quadrature.weights(kernels);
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

  /** Adds the convolution of a kernel's weights with a vector, or with other weights, to `target`. */
  addConvolution(weights: Float64Array, vector: Float64Array, target: Float64Array, factor = 1): void {
    this.scratch ??= new Workspace(this, 3);
    const { scratch, size } = this;
    const { data } = scratch;
    data.set(weights);
    data.set(vector, size);
    scratch.convolve(2, 0, 1, 1, false);
    for (let i = 0; i < size; i++) target[i] += factor * data[2 * size + i];
  }

  /** Copies each finer grid's values onto the nodes that it shares with the coarser one, in the vector that starts at `at`. */
  lock(vector: Float64Array, at = 0): void {
    const { locks } = this;
    for (let k = 0; k < locks.length; k += 2) vector[at + locks[k]] = vector[at + locks[k + 1]];
  }
}

/** Of one vector. */
export function valueAt(mesh: Mesh, vector: Float64Array, x: number): number {
  const value = new Float64Array(1);
  mesh.interpolate([vector], x, value);
  return value[0];
}

/** Σ factor × vector, as a new one. */
export function combined(terms: readonly (readonly [factor: number, vector: Float64Array])[]): Float64Array {
  const total = new Float64Array(terms[0][1].length);
  for (const [factor, vector] of terms) addScaled(total, factor, vector);
  return total;
}

function addScaled(target: Float64Array, factor: number, vector: Float64Array): void {
  for (let i = 0; i < target.length; i++) target[i] += factor * vector[i];
}
