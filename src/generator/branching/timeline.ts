import { range } from '../../core/collections.js';
import { SAME_SCALE } from '../model/running-coupling.js';
import type { KernelModel } from './kernel-model.js';

/** A stretch of t = ln μ² with one number of flavours. */
export interface Interval {
  readonly from: number;
  readonly to: number;
  readonly flavours: number;
}

/** Cuts the evolution at its thresholds and at `scales` (GeV), and each part into equal steps of at most `longest`. */
export function intervals(
  model: KernelModel,
  scales: readonly number[],
  longest: (from: number) => number,
): Interval[] {
  const { qcd, startScale, topScale } = model.settings;
  const thresholds = qcd.thresholds.filter((mass) => mass > startScale * (1 + SAME_SCALE) && mass < topScale);
  const ends = [...new Set([startScale, ...thresholds, ...scales, topScale].map((scale) => 2 * Math.log(scale)))].sort(
    (a, b) => a - b,
  );
  return ends.slice(1).flatMap((end, k) => {
    const start = ends[k];
    const steps = Math.max(1, Math.ceil((end - start) / longest(start)));
    const node = (step: number): number => (step === steps ? end : start + (step * (end - start)) / steps);
    return range(steps).map((step) => ({
      from: node(step),
      to: node(step + 1),
      flavours: model.flavoursAt((start + end) / 2),
    }));
  });
}

/**
 * An interval with a reference coupling whose inverse is linear in t, so that τ = ∫ a dt and its inverse have closed
 * forms. At one loop that is the coupling itself: Płaczek et al., Acta Phys. Polon. B 38 (2007) 2357, eq. 3.4.
 */
export class Stretch implements Interval {
  readonly from: number;
  readonly to: number;
  readonly flavours: number;
  /** Its length in τ. */
  readonly duration: number;
  private readonly inverse: number;
  private readonly slope: number;

  constructor(model: KernelModel, { from, to, flavours }: Interval) {
    [this.from, this.to, this.flavours] = [from, to, flavours];
    this.inverse = 1 / model.exactCoupling(from, flavours);
    // Over a very short interval the difference of the couplings would be rounding.
    const reach = Math.max(to - from, 1e-3);
    this.slope = (1 / model.exactCoupling(from + reach, flavours) - this.inverse) / reach;
    this.duration = Math.log1p((this.slope * (to - from)) / this.inverse) / this.slope;
  }

  coupling(t: number): number {
    return 1 / (this.inverse + this.slope * (t - this.from));
  }

  timeAt(tau: number): number {
    return this.from + (this.inverse * Math.expm1(this.slope * tau)) / this.slope;
  }

  /** The kernel over the reference coupling at its two ends and its middle: enough to bound it. */
  samples(model: KernelModel, branching: number, y: number): number[] {
    const times = model.isStationary ? [(this.from + this.to) / 2] : [this.from, (this.from + this.to) / 2, this.to];
    return times.map((t) => model.rate(branching, this.flavours, y, t) / this.coupling(t));
  }
}

/** Stretches so short that one table of bounds fits the kernels well over each. */
export function stretches(model: KernelModel, scales: readonly number[]): Stretch[] {
  const { freeze, resolution } = model.settings;
  const longest = (from: number): number => {
    if (freeze > 0 || resolution > 0) return 0.3;
    return (model.isLeadingOrder ? 0.5 : 0.1) / model.exactCoupling(from, model.flavoursAt(from));
  };
  return intervals(model, scales, longest).map((interval) => new Stretch(model, interval));
}

/** Falling edges in y = 1 − z, from `highest` to `lowest`, evenly spaced in ln(z/(1−z)). */
export function logitEdges(highest: number, lowest: number, step: number): number[] {
  const [from, to] = [highest, lowest].map((y) => Math.log((1 - y) / y));
  const cells = Math.ceil((to - from) / step);
  if (!(cells > 0)) return [];
  return [highest, ...range(cells - 1).map((k) => 1 / (1 + Math.exp(from + ((k + 1) * (to - from)) / cells))), lowest];
}

/** The same, but each made of whole `steps`. */
export function stretchesOver(model: KernelModel, steps: readonly Interval[]): Stretch[] {
  const ends = [...new Set(stretches(model, []).map(({ to }) => steps.findIndex((step) => step.to >= to)))];
  return ends.map((last, k) => new Stretch(model, { ...steps[last], from: steps[k === 0 ? 0 : ends[k - 1] + 1].from }));
}
