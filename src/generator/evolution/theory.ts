/** Which equations are solved: the kernels on a grid, for each number of flavours, and the coupling. */
import { range, remembered } from '../../core/collections.js';
import { InputError } from '../../core/errors.js';
import { lagrangeWeights } from '../../core/numerics/lagrange.js';
import type { KernelFamily } from '../kernels/family.js';
import { type MatchingKernels, SPACELIKE_MATCHING, TIMELIKE_MATCHING } from '../kernels/matching.js';
import { polarisedSplitting } from '../kernels/polarised.js';
import { type Channel, splittingFunctions } from '../kernels/splitting.js';
import { threeLoops } from '../kernels/three-loop.js';
import { timelikeSplitting } from '../kernels/timelike.js';
import { betas, MAX_ALPHA_S, type QcdSettings, RunningCoupling } from '../model/running-coupling.js';
import { combined, type NestedGrid } from './grid.js';

export const KINDS = ['unpolarised', 'polarised', 'fragmentation'] as const;
export const SOLUTIONS = ['exact', 'expanded', 'truncated'] as const;

/** The rows of a kernel or of an operator: the singlet's matrix, and the three kinds of non-singlet. */
export const [QQ, QG, GQ, GG, VALENCE, PLUS, MINUS, ENTRIES] = range(8);

/** Its term in d f/d ln μF², at α_s(μR) and a number of flavours. The singlet has `plus` + `ps`, and the total valence `minus` + `sea`. */
export type AddedKernel = (alphaS: number, flavours: number) => KernelFamily<Channel | 'sea'>;

export interface TheoryOptions {
  readonly kind?: (typeof KINDS)[number];
  readonly solution?: (typeof SOLUTIONS)[number];
  readonly added?: AddedKernel;
  /** Brute force takes Euler steps of about this length in ln α_s. */
  readonly eulerStep?: number;
}

export type MatchingWeights = Record<keyof ReturnType<MatchingKernels['regular']>, Float64Array>;

/** An added kernel is tabulated so far apart in ln α_s, and interpolated between so many nodes. */
const [ADDED_SPACING, ADDED_NODES] = [0.05, 6];

/** Why these settings have no kernels, if so. */
export function missingTheory(
  { loops }: QcdSettings,
  { kind = 'unpolarised', solution, added }: TheoryOptions,
): string | undefined {
  if (loops > 2 && kind !== 'unpolarised') return `${kind} densities evolve at LO and NLO only.`;
  return added && solution === 'truncated'
    ? 'an added kernel has no order to truncate. Use the exact or the expanded solution.'
    : undefined;
}

export class Theory {
  readonly coupling: RunningCoupling;
  private readonly known = new Map<string, Float64Array[]>();
  private matchingWeights: MatchingWeights | undefined;

  constructor(
    readonly qcd: QcdSettings,
    readonly grid: NestedGrid,
    readonly options: TheoryOptions = {},
  ) {
    this.coupling = new RunningCoupling(qcd);
  }

  /** a(μR) at a factorisation scale in GeV. */
  reduced(scale: number, flavours: number): number {
    return checkedCoupling(this.coupling, scale, flavours);
  }

  /** P⁰, P¹, ..., each as its `ENTRIES` rows. */
  splitting(flavours: number): Float64Array[] {
    return remembered(this.known, `P ${flavours}`, () => {
      const { kind = 'unpolarised' } = this.options;
      const families = {
        unpolarised: () => [...splittingFunctions(2, flavours), threeLoops(flavours)],
        polarised: () => polarisedSplitting(flavours),
        fragmentation: () => timelikeSplitting(flavours),
      }[kind]();
      return families.slice(0, this.qcd.loops).map((family) => this.stacked(family));
    });
  }

  /** The coefficients of aᵏ in −β₀ d f/d ln a, with the terms of μR ≠ μF. For the exact solution their sum is still to be divided by `slowing`. */
  series(flavours: number): Float64Array[] {
    return remembered(this.known, `R ${flavours}`, () => {
      const [[b0, b1, b2], log] = [betas(flavours), Math.log(this.qcd.scaleRatio)];
      const mixed = (orders: Float64Array[], matrix: number[][]): Float64Array[] =>
        orders.map((_, k) => combined(matrix[k].map((factor, j) => [factor, orders[j]])));
      const shifted = mixed(this.splitting(flavours), [
        [1],
        [b0 * log, 1],
        [b1 * log + (b0 * log) ** 2, 2 * b0 * log, 1],
      ]);
      if ((this.options.solution ?? 'exact') === 'exact') return shifted;
      return mixed(shifted, [[1], [-b1 / b0, 1], [(b1 / b0) ** 2 - b2 / b0, -b1 / b0, 1]]);
    });
  }

  /** −(d ln a/d ln μ²)/(β₀a). */
  slowing(a: number, flavours: number): number {
    const [[b0, b1, b2], { loops }] = [betas(flavours), this.qcd];
    return 1 + ((loops > 1 ? b1 : 0) * a + (loops > 2 ? b2 : 0) * a * a) / b0;
  }

  /** The rows of the added kernel, if there is one. */
  added(a: number, flavours: number): Float64Array | undefined {
    const { added } = this.options;
    if (added === undefined) return undefined;
    const [place, weights] = [Math.log(a) / ADDED_SPACING, new Float64Array(ADDED_NODES)];
    const first = Math.floor(place) + 1 - ADDED_NODES / 2;
    lagrangeWeights(place - first, weights);
    const tabulated = (node: number): Float64Array[] => {
      const alphaS = 4 * Math.PI * Math.exp(node * ADDED_SPACING);
      const rows = this.stacked(added(alphaS, flavours));
      if (!rows.every(Number.isFinite))
        throw new InputError(`the added kernel is not finite at alpha_s = ${alphaS.toPrecision(3)}.`);
      return [rows];
    };
    return combined(
      range(ADDED_NODES).map((k) => [
        weights[k],
        remembered(this.known, `${first + k} ${flavours}`, () => tabulated(first + k))[0],
      ]),
    );
  }

  /** What is added at a threshold, times this power of a; or nothing. */
  matching(): { power: number; weights: MatchingWeights } | undefined {
    const power = this.options.kind === 'fragmentation' ? 1 : 2;
    if (this.qcd.loops <= power) return undefined;
    this.matchingWeights ??= this.grid.weights(power === 1 ? TIMELIKE_MATCHING : SPACELIKE_MATCHING);
    return { power, weights: this.matchingWeights };
  }

  private stacked(family: KernelFamily<Channel>): Float64Array {
    const { plus, minus, ps, qg, gq, gg, sea } = this.grid.weights(family) as Record<Channel, Float64Array> & {
      sea?: Float64Array;
    };
    const rows = new Float64Array(ENTRIES * this.grid.size);
    const valence = sea
      ? combined([
          [1, minus],
          [1, sea],
        ])
      : minus;
    for (const [entry, row] of [
      combined([
        [1, plus],
        [1, ps],
      ]),
      qg,
      gq,
      gg,
      valence,
      plus,
      minus,
    ].entries())
      rows.set(row, entry * this.grid.size);
    return rows;
  }
}

export function checkedCoupling(coupling: RunningCoupling, scale: number, flavours: number): number {
  const a = coupling.reduced(Math.log(coupling.qcd.scaleRatio * scale * scale), flavours);
  if (a > 0 && 4 * Math.PI * a < MAX_ALPHA_S) return a;
  throw new InputError(
    `at ${scale.toPrecision(4)} GeV the coupling is at or near its Landau pole (alpha_s above ${MAX_ALPHA_S}). Use a higher scale.`,
  );
}
