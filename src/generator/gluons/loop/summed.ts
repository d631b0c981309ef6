/** The interference of loop and tree, summed over colours through ordered amplitudes. */
import { sizeOf } from '../../../core/bitset.js';
import { range, sum } from '../../../core/collections.js';
import type { Complex } from '../../../core/numerics/complex.js';
import { helicityTrees } from '../helicity-trees.js';
import { colourMatrices, distinctOrderings, type Ordering } from '../orderings.js';
import { type LoopAmplitude, LoopAmplitudes, type LoopSettings } from './amplitudes.js';

export const MOST_SUMMED = 7;

/** Σ|M⁰|², and Σ Re M⁰* M¹ for each power of ε. */
export interface Interference {
  readonly born: number;
  readonly virtual: readonly number[];
  readonly amplitudes: readonly LoopAmplitude[];
}

/** Whether the tree of these helicities vanishes. */
export const hasNoTree = (helicities: number, legs: number): boolean =>
  sizeOf(helicities) < 2 || sizeOf(helicities) > legs - 2;

export const unstableWarning = (count: number, accuracy: number): string =>
  `${count} one-loop amplitudes missed the accuracy of ${accuracy} even in double-double. They are kept.`;

export class SummedLoops {
  readonly loops: LoopAmplitudes;
  private readonly orderings: readonly Ordering[];
  private readonly matrices: ReturnType<typeof colourMatrices>;
  private readonly trees: ReturnType<typeof helicityTrees>;
  /** Those that have a tree. */
  private readonly helicities: readonly number[];

  constructor(
    private readonly legs: number,
    settings: LoopSettings,
  ) {
    [this.loops, this.trees] = [new LoopAmplitudes(legs, true, settings), helicityTrees(legs, settings.kernels)];
    this.orderings = distinctOrderings(legs);
    this.matrices = colourMatrices(this.orderings);
    this.helicities = range(1 << legs).filter((own) => !hasNoTree(own, legs));
  }

  /** Of each point by itself. */
  interferences(points: readonly { momenta: Float64Array; helicities: number; mu: number }[]): Interference[] {
    const { orderings, matrices } = this;
    const all = this.loops.evaluate(points.flatMap((point) => orderings.map((order) => ({ ...point, order }))));
    return points.map((_, k) => {
      const amplitudes = all.slice(k * orderings.length, (k + 1) * orderings.length);
      const trees = amplitudes.map(({ tree }) => tree);
      const virtual = range(3).map((power) =>
        contract(
          amplitudes.map(({ loop }) => loop[power]),
          matrices.loop,
          trees,
        ),
      );
      return { born: contract(trees, matrices.tree, trees), virtual, amplitudes };
    });
  }

  /**
   * The poles and the finite part over the Born, in units of α_s/2π: MS-bar renormalised with no quarks, in the scheme of 't Hooft and Veltman. With a
   * `uniform` number, it is an estimate from one set of helicities, chosen by its Born.
   */
  renormalised(momenta: Float64Array, mu: number, uniform?: number): { ratios: number[]; amplitudes: LoopAmplitude[] } {
    const chosen = uniform === undefined ? this.helicities : [this.choose(momenta, uniform)];
    const parts = this.interferences(chosen.map((helicities) => ({ momenta, helicities, mu })));
    const born = sum(parts.map((own) => own.born));
    const ratios = [0, (11 * (this.legs - 2)) / 2, 1].map(
      (shift, power) => sum(parts.map(({ virtual }) => virtual[power])) / born - shift,
    );
    return { ratios, amplitudes: parts.flatMap(({ amplitudes }) => amplitudes) };
  }

  private choose(momenta: Float64Array, uniform: number): number {
    const borns = this.helicities.map((helicities) => {
      const trees = this.trees(this.orderings.map((order) => ({ momenta, helicities, order })));
      return contract(trees, this.matrices.tree, trees);
    });
    let [left, k] = [uniform * sum(borns), 0];
    while (k < borns.length - 1 && left >= borns[k]) left -= borns[k++];
    return this.helicities[k];
  }
}

function contract(left: readonly Complex[], matrix: readonly Float64Array[], right: readonly Complex[]): number {
  let total = 0;
  for (const [i, { re, im }] of left.entries())
    for (let j = 0; j < right.length; j++) total += matrix[i][j] * (re * right[j].re + im * right[j].im);
  return total;
}
