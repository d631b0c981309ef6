/**
 * The tables of the tilted ladder. For each N of a list, r_k(t) solves the evolution equation of the N-th moment with
 * the moduli of the kernels, from r_k(t₀) = v_k ≥ x^(N−1) |F_k(x, t₀)|. Then x^(1−N) r_k(t) bounds |F_k(x, t)|.
 */
import { cached } from '../../core/cache.js';
import { range, sum } from '../../core/collections.js';
import type { Warn } from '../../core/errors.js';
import { FLAVOUR_SLOTS, GLUON_SLOT } from '../model/flavour-slots.js';
import { inputDensity, inputIdentity } from '../pdf/from-card.js';
import { forEachNode, timeSteps, totalRates } from './integrated-rates.js';
import { BRANCHING, BRANCHINGS, KernelModel, keepsFlavour } from './kernel-model.js';
import type { Branching } from './read-model.js';
import { inputBounds } from './start-sampler.js';
import type { Interval } from './timeline.js';

/** Close enough that the best of them gives a bound near the least possible. */
export const TILTS = [1.05, 1.15, 1.25, 1.32, 1.4, 1.5, 1.62, 1.76, 1.95, 2.2, 2.55, 3, 3.7, 4.7, 6, 8, 11, 15, 21, 30];

/** Plain data. A node is the start, or the end of a step. */
export interface TiltTables {
  readonly steps: readonly Interval[];
  readonly smallestZ: number;
  /** By step: the total rate R of a quark, then of a gluon. */
  readonly rates: Float64Array;
  /** For each tilt, by step and branching: Γ = ∫ dz z^(N−1) |P|, and the largest ln(1/z) z^N |P|. */
  readonly moments: readonly Float64Array[];
  readonly peaks: readonly Float64Array[];
  /** For each tilt, r by node and flavour slot. */
  readonly bounds: readonly Float64Array[];
  /** For each tilt, r summed over the quarks and antiquarks, by node. */
  readonly quarkBounds: readonly Float64Array[];
}

/** Σ_j Γ_kj r_j − R_k r_k */
function derivative(r: Float64Array, moments: Float64Array, rates: Float64Array, flavours: number): Float64Array {
  const slope = new Float64Array(FLAVOUR_SLOTS);
  let quarks = 0;
  for (let q = 1; q <= flavours; q++) quarks += r[GLUON_SLOT + q] + r[GLUON_SLOT - q];
  const shared = (moments[BRANCHING.sea] * quarks + moments[BRANCHING.pair] * r[GLUON_SLOT]) / (2 * flavours);
  for (let slot = GLUON_SLOT - flavours; slot <= GLUON_SLOT + flavours; slot++) {
    slope[slot] =
      (moments[BRANCHING.quark] - rates[0]) * r[slot] +
      moments[BRANCHING.antiquark] * r[2 * GLUON_SLOT - slot] +
      shared;
  }
  slope[GLUON_SLOT] = (moments[BRANCHING.gluon] - rates[1]) * r[GLUON_SLOT] + moments[BRANCHING.quarkToGluon] * quarks;
  return slope;
}

/** Terms of the exponential's series over one step, whose exponent is at most a few. */
const SERIES_TERMS = 24;

/** `starts` holds v for each tilt. No branching with z below `smallestZ` can be part of a ladder. */
export function tiltTables(
  model: KernelModel,
  scales: readonly number[],
  smallestZ: number,
  starts: readonly Float64Array[],
): TiltTables {
  const steps = timeSteps(model, scales);
  const present = model.branchings.flat();
  const rates = new Float64Array(2 * steps.length);
  const [moments, peaks] = [0, 1].map(() => TILTS.map(() => new Float64Array(BRANCHINGS * steps.length)));
  // With a fixed resolution every step has the same nodes in z.
  const powers = new Map<number, Float64Array>();
  for (const [k, step] of steps.entries()) {
    const signed = new Float64Array(BRANCHINGS);
    if (model.settings.resolution > 0) powers.clear();
    forEachNode(model, step, 0, smallestZ, (y, t, measure) => {
      if (!powers.has(y))
        powers.set(
          y,
          Float64Array.from(TILTS, (tilt) => (1 - y) ** (tilt - 2)),
        );
      const tilted = powers.get(y) as Float64Array;
      const length = -Math.log1p(-y) * (1 - y);
      for (const branching of present) {
        const rate = model.rate(branching, step.flavours, y, t);
        signed[branching] += measure * rate;
        if (1 - y < smallestZ || !(model.settings.transitions || keepsFlavour(branching))) continue;
        for (let tilt = 0, at = BRANCHINGS * k + branching; tilt < TILTS.length; tilt++) {
          const value = Math.abs(rate) * tilted[tilt];
          moments[tilt][at] += measure * value;
          peaks[tilt][at] = Math.max(peaks[tilt][at], length * value);
        }
      }
    });
    rates.set(totalRates(model, signed), 2 * k);
  }
  const bounds = range(TILTS.length).map((tilt) => {
    const r = new Float64Array(FLAVOUR_SLOTS * (steps.length + 1));
    r.set(starts[tilt]);
    for (const [k, { from, to, flavours }] of steps.entries()) {
      const [ownMoments, ownRates] = [moments[tilt].subarray(BRANCHINGS * k), rates.subarray(2 * k)];
      let term: Float64Array = r.slice(FLAVOUR_SLOTS * k, FLAVOUR_SLOTS * (k + 1));
      for (
        let order = 1;
        order <= SERIES_TERMS &&
        term.some((value, slot) => Math.abs(value) > 1e-12 * r[FLAVOUR_SLOTS * (k + 1) + slot]);
        order++
      ) {
        for (let slot = 0; slot < FLAVOUR_SLOTS; slot++) r[FLAVOUR_SLOTS * (k + 1) + slot] += term[slot];
        term = derivative(term, ownMoments, ownRates, flavours).map((value) => (value * (to - from)) / order);
      }
    }
    return r;
  });
  const quarksAt = (r: Float64Array, node: number): number =>
    sum(r.subarray(FLAVOUR_SLOTS * node, FLAVOUR_SLOTS * (node + 1)).with(GLUON_SLOT, 0));
  const quarkBounds = bounds.map((r) => Float64Array.from(range(steps.length + 1), (node) => quarksAt(r, node)));
  return { steps, smallestZ, rates, moments, peaks, bounds, quarkBounds };
}

/** The tables for ladders from the input to any x above `smallestX`. */
export function inputTiltTables(
  { model, scales, input }: Omit<Branching, 'momentum'>,
  smallestX: number,
  warn: Warn,
): Promise<TiltTables> {
  const compute = (): TiltTables => {
    const starts = inputBounds(
      inputDensity(input),
      smallestX,
      TILTS.map((tilt) => tilt - 1),
    );
    return tiltTables(new KernelModel(model), scales, smallestX, starts);
  };
  return cached('tilts', [model, scales, smallestX, inputIdentity(input)], compute, warn);
}

/** The node at a scale in GeV, which must be the start or one of the tables' scales. */
export function nodeAt({ steps }: TiltTables, scale: number): number {
  return steps.findIndex(({ to }) => to === 2 * Math.log(scale)) + 1;
}

/** The tilt with the least bound on x f at a node, and that bound. */
export function bestTilt(
  { bounds }: TiltTables,
  node: number,
  slot: number,
  x: number,
): { tilt: number; bound: number } {
  const candidates = TILTS.map((power, tilt) => x ** (1 - power) * bounds[tilt][FLAVOUR_SLOTS * node + slot]);
  const bound = Math.min(...candidates);
  return { tilt: candidates.indexOf(bound), bound };
}
