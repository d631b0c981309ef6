import { GLUON } from '../../core/constants.js';
import type { RandomStream } from '../../core/random/stream.js';
import { drawMomentum, RestFrame } from './kinematics.js';
import type { Medium } from './medium.js';
import type { Partons } from './partons.js';

/** `qq_qq` is any elastic collision of quarks and antiquarks, and `qqbar_qqbar` makes another flavour. */
export const CHANNELS = ['gg_gg', 'gq_gq', 'qq_qq', 'gg_qqbar', 'qqbar_gg', 'qqbar_qqbar', 'gg_ggg', 'ggg_gg'] as const;
export const [GG_GG, GQ_GQ, QQ_QQ, GG_QQBAR, QQBAR_GG, QQBAR_QQBAR, GG_GGG, GGG_GG] = CHANNELS.keys();
export const NONE = -1;

/** The gluons that a collision counts for, as in eqs. (30) to (32) of Xu and Greiner (2005): two for 3 → 2 as well. */
export const GLUONS_COUNTED = Int32Array.of(2, 1, 0, 2, 0, 0, 2, 2);

/**
 * What partons can do, by rejection. The caller draws a threshold evenly between 0 and a bound, and a reaction takes place if
 * its strength is above that: σ in fm² for a pair.
 */
export abstract class Reactions {
  /** Of the last reaction. Its momenta are in `frame.out`. */
  readonly frame = new RestFrame();
  readonly ids = new Int32Array(3);
  strength = 0.5;
  alpha = 0.5;
  /** The cosines of its outgoing partons to the axis, in its rest frame. */
  readonly cosines = new Float64Array(3);

  /**
   * A triplet's rate is its strength over (N_test V)², times 1/(E₁E₂E₃) if `isFlat`, and otherwise times
   * s/(4E₁E₂E₃), which is at most 1/E₁ + 1/E₂ + 1/E₃.
   */
  abstract readonly isFlat: boolean;

  /** One that makes `pair` elastic. */
  abstract readonly elasticThreshold: number;

  constructor(public random: RandomStream) {}

  /** Sets the medium's two bounds. */
  abstract bound(medium: Medium): void;
  /** Of a 2 → 2 channel, in fm². */
  abstract crossSection(channel: number, s: number, medium: Medium): number;
  /** Both return the channel, or NONE. */
  abstract pair(partons: Partons, i: number, j: number, s: number, threshold: number, medium: Medium): number;
  abstract triplet(
    partons: Partons,
    i: number,
    j: number,
    k: number,
    s: number,
    threshold: number,
    medium: Medium,
  ): number;

  /** Two outgoing partons, the first at this angle to the frame's axis. */
  protected scatter(cos: number, first: number, second: number): void {
    drawMomentum(this.random, this.frame.mass / 2, cos, this.frame.out, 0);
    this.frame.recoil();
    this.finish(2, first, second);
  }

  protected finish(count: number, first = GLUON, second = GLUON): void {
    const { frame, ids, cosines } = this;
    for (let k = 0; k < count; k++) cosines[k] = frame.out[4 * k + 3] / frame.out[4 * k];
    frame.leave(count);
    ids[0] = first;
    ids[1] = second;
    ids[2] = GLUON;
  }
}

export const elasticChannel = (first: number, second: number): number =>
  QQ_QQ - Number(first === GLUON) - Number(second === GLUON);
