import { firstAbove } from '../../core/numerics/search.js';
import type { RandomStream } from '../../core/random/stream.js';
import type { History } from '../branching/history.js';
import { KernelModel } from '../branching/kernel-model.js';
import { TILTS } from '../branching/tilt-tables.js';
import { tiltedWeight } from '../branching/tilted-ladders.js';
import { couplingRatio, type Ratio } from '../branching/variations.js';
import type { InputDensity } from '../evolution/densities.js';
import { FLAVOUR_SLOTS, GLUON_SLOT } from '../model/flavour-slots.js';
import { inputDensity } from '../pdf/from-card.js';
import { DirectWalk } from './direct-walk.js';
import type { LadderModel } from './ladder-model.js';

const MAX_TRIALS = 5000;

/** A ladder that ends in a heavy quark reaches at least this factor above its threshold, where it could not yet exist. */
const ABOVE_THRESHOLD = 1.2;
/** With variations a ladder is kept with this share of its weight, so that a varied weight seldom exceeds 1. */
const VARIED_SHARE = 0.4;

/** Draws ladders that end at any x, flavour and scale. */
export class LadderDrawer {
  readonly history: History;
  readonly model: KernelModel;
  /** Of the last `aim`: the bound on x f, which is 0 if no ladder can end there. */
  bound = 0.5;
  private readonly walk: DirectWalk;
  private readonly density: InputDensity;
  private readonly times: Float64Array;
  /** ln r, by node, slot and tilt. */
  private readonly logBounds: Float64Array;
  private readonly ratios: readonly Ratio[];
  private slot = 0;
  private x = 0.5;
  private time = 0.5;
  private step = 0;
  private place = 0.5;
  private tilt = 0;

  /** `factors` are those of the variations, which act above `varyAbove` GeV. */
  constructor({ model, input, tables }: LadderModel, factors: readonly number[] = [], varyAbove = 0) {
    this.model = new KernelModel(model);
    this.walk = new DirectWalk(this.model, tables);
    this.history = this.walk.history;
    this.density = inputDensity(input);
    this.times = Float64Array.from([this.model.start, ...tables.steps.map(({ to }) => to)]);
    this.logBounds = new Float64Array(this.times.length * FLAVOUR_SLOTS * TILTS.length);
    for (let at = 0; at < this.logBounds.length; at++)
      this.logBounds[at] = Math.log(tables.bounds[at % TILTS.length][(at / TILTS.length) | 0]);
    this.ratios = factors.map((factor) => couplingRatio(this.model, factor, varyAbove, [model.topScale]));
  }

  /** The least scale in GeV at which a ladder can end in this flavour. */
  leastScale(slot: number): number {
    const { qcd, startScale } = this.model.settings;
    const threshold = qcd.thresholds[Math.abs(slot - GLUON_SLOT) - qcd.lightFlavours - 1] ?? 0;
    return threshold >= startScale ? ABOVE_THRESHOLD * threshold : startScale;
  }

  /** Sets where the next ladders end. `scale` is in GeV. */
  aim(slot: number, x: number, scale: number): void {
    const { times, logBounds } = this;
    this.slot = slot;
    this.x = x;
    this.time = Math.min(Math.max(2 * Math.log(scale), times[0]), times[times.length - 1]);
    this.step = firstAbove(times, this.time, 1) - 1;
    this.place = (this.time - times[this.step]) / (times[this.step + 1] - times[this.step]);
    const logX = Math.log(x);
    const first = ((this.step + 1) * FLAVOUR_SLOTS + slot) * TILTS.length;
    let least = Infinity;
    for (let tilt = 0; tilt < TILTS.length; tilt++) {
      const value = (1 - TILTS[tilt]) * logX + logBounds[first + tilt];
      if (value >= least) continue;
      least = value;
      this.tilt = tilt;
    }
    this.bound = Math.exp((1 - TILTS[this.tilt]) * logX) * this.walk.boundAt(this.tilt, this.step, this.place, slot);
  }

  /** One ladder, and its weight over the bound: 0 if it fails, or has an emission above `hardest` GeV. */
  trial(hardest: number, random: RandomStream): number {
    const { walk, x, tilt } = this;
    if (!walk.walkFrom(tilt, this.step, this.place, this.slot, x, hardest, random)) return 0;
    walk.history.startX = x / walk.fraction;
    return tiltedWeight(walk, tilt, x, this.density);
  }

  /**
   * Repeats trials until one is kept, which leaves the event's weight alone. The loop is a veto like a shower's, so
   * `weights` gains p′/p for the kept ladder and (1 − p′)/(1 − p) for every other. False if none is kept.
   */
  draw(hardest: number, weights: Float64Array, random: RandomStream): boolean {
    const { history, ratios } = this;
    const share = ratios.length > 0 ? VARIED_SHARE : 1;
    for (let trials = 0; trials < MAX_TRIALS && this.bound > 0; trials++) {
      const probability = share * this.trial(hardest, random);
      if (!(probability > 0)) continue;
      const isKept = random.next() < probability;
      if (isKept || ratios.length > 0) history.reverse();
      for (let w = 0; w < ratios.length; w++) {
        const ratio = ratios[w](history, history.count, this.time);
        weights[w] *= isKept ? ratio : (1 - probability * ratio) / (1 - probability);
      }
      if (isKept) return true;
    }
    return false;
  }
}
