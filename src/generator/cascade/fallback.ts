/** The partons of thin cells scatter elastically by the geometric method: Xu and Greiner (2005), section VI B. */
import { dot } from '../observables/four-vectors.js';
import { Approach } from './closest-approach.js';
import type { Medium } from './medium.js';
import { Neighbours } from './neighbours.js';
import type { Recorder } from './output/recorder.js';
import { Partons } from './partons.js';
import { elasticChannel, GLUONS_COUNTED, type Reactions } from './reactions.js';
import type { CascadeSettings } from './settings.js';
import { periodOf } from './vessels.js';

export class Fallback {
  /** Copies of this step's partons, with their places in the whole list and their media. */
  private readonly thin = new Partons();
  private readonly places: number[] = [];
  private readonly media: Medium[] = [];
  /** Pairs that have collided, known by the product of their energies, since sorting changes their places. */
  private readonly met = new Set<number>();

  /** Partners are sought up to `reach` away, in fm. */
  constructor(
    private readonly settings: CascadeSettings,
    private readonly partons: Partons,
    private readonly reactions: Reactions,
    private readonly recorder: Recorder,
    private readonly reach: number,
  ) {}

  add(k: number, medium: Medium): void {
    this.thin.set(this.thin.add(), this.partons, k);
    this.places.push(k);
    this.media.push(medium);
  }

  /** Collides the pairs that are nearest within the step, and returns how many. */
  collide(middle: number, dt: number): number {
    const { thin, reactions, recorder, media, settings } = this;
    const { x, p, id } = thin;
    const period = periodOf(settings.shape);
    const [neighbours, approach] = [new Neighbours(thin, period), new Approach(period)];
    let collisions = 0;
    neighbours.fill(middle, Infinity, this.reach);
    for (const i of neighbours.members)
      for (let k = neighbours.around(i, i) - 1; k >= 0; k--) {
        const j = neighbours.found[k];
        if (!approach.isWithin(x, p, 4 * i, 4 * j, this.reach ** 2)) continue;
        if (!(Math.abs(approach.order('mean') - middle) < dt / 2) || this.met.has(p[4 * i] * p[4 * j])) continue;
        const [s, channel] = [2 * dot(p, 4 * i, p, 4 * j), elasticChannel(id[i], id[j])];
        if (Math.PI * approach.square * settings.testParticles >= reactions.crossSection(channel, s, media[i]))
          continue;
        reactions.pair(thin, i, j, s, reactions.elasticThreshold, media[i]);
        for (const [out, own] of [i, j].entries()) {
          p.set(reactions.frame.out.subarray(4 * out, 4 * out + 4), 4 * own);
          this.partons.set(this.places[own], thin, own);
        }
        this.met.add(p[4 * i] * p[4 * j]);
        media[i].hits += GLUONS_COUNTED[channel];
        recorder.isWatching = recorder.enterSlab(middle, x[4 * i + 3]) && recorder.isNearAxis(x, 4 * i);
        recorder.collision(channel, reactions);
        collisions++;
      }
    thin.size = this.places.length = media.length = 0;
    return collisions;
  }
}
