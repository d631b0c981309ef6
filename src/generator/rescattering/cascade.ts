/** Collisions and decays of one ensemble of hadrons, in the order of the time t. Backflow is traced as in Pratt (2014), eq. (13). */
import FlatQueue from 'flatqueue';
import { HBAR_C } from '../../core/constants.js';
import { exponential } from '../../core/random/exponential.js';
import { normal } from '../../core/random/normal.js';
import type { RandomStream } from '../../core/random/stream.js';
import { CHANNELS, type RescatteringKeys } from './block.js';
import { GeometricSearch } from './geometric.js';
import type { Reactions } from './reactions.js';
import { LARGEST_CROSS_SECTION, type Proposal, type Search } from './search.js';
import { StochasticSearch } from './stochastic.js';
import type { Track } from './track.js';

/** What is counted, of base hadrons; and then the collisions of tracers. */
export const COUNTS = [...CHANNELS, 'decays', 'capped', 'tracer_collisions'];
const [DECAYS, CAPPED, TRACED] = [3, 4, 5];
const USUAL_END = 1000;

/** A collision; or without a partner, a decay. */
interface Encounter {
  readonly a: Track;
  readonly b?: Track;
  readonly time: number;
}

/** A copy of a track at a time, moved at random across the beam, and along it as in its own frame. */
export function displaced(
  reactions: Reactions,
  track: Track,
  time: number,
  width: number,
  random: RandomStream,
): Track {
  const gauss = (): number => width * normal(random);
  const [t, x, y, z] = track.placeAt(time);
  const shift = gauss() * Math.sqrt(1 - (track.pz / track.e) ** 2);
  // What was inside the light cone stays so.
  const along = Math.abs(z) < t && Math.abs(z + shift) >= t ? z : z + shift;
  return reactions.track(track.id, track.mass, [track.e, track.px, track.py, track.pz], 0, [
    t,
    x + gauss(),
    y + gauss(),
    along,
  ]);
}

export class HadronCascade {
  private readonly queue = new FlatQueue<Encounter>();
  private readonly search: Search;
  /** All that have started, and have not been cleared away. */
  private tracks: Track[] = [];
  private marks = 0;
  private end = 0.5;

  /** `randoms` are those of the base hadrons and of the tracers. */
  constructor(
    private readonly keys: RescatteringKeys,
    private readonly reactions: Reactions,
    private readonly waiting: Track[],
    testParticles: number,
    private readonly randoms: readonly RandomStream[],
    private readonly counts: Float64Array,
  ) {
    const { box: period = 0, cell: edge, cell_eta: eta } = keys;
    const propose: Proposal = (a, b, time, area) => {
      if (
        time > a.t &&
        time > b.t &&
        time < Math.min(this.end, a.death, b.death) &&
        area < reactions.crossSection(a, b)
      )
        this.queue.push({ a, b, time }, time);
    };
    const expands = period === 0 && waiting.every(({ t, z }) => t > Math.abs(z));
    this.search =
      keys.criterion === 'stochastic'
        ? new StochasticSearch(testParticles, { edge, eta: expands ? eta : 0, period }, randoms, propose)
        : new GeometricSearch(testParticles, period, propose);
  }

  /** Returns what is left. */
  run(): Track[] {
    const { waiting, queue, keys } = this;
    const last = keys.until ?? USUAL_END;
    for (const track of waiting) this.setDeath(track);
    waiting.sort((a, b) => b.t - a.t);
    const first = waiting.findLast(({ generation }) => generation < 0)?.t ?? last;
    for (let now = first; now < last; now = this.end) {
      this.tracks = this.tracks.filter(({ isGone }) => !isGone);
      this.end = Math.min(last, this.search.open(now));
      while (waiting.length > 0 && waiting[waiting.length - 1].t < this.end) this.tracks.push(waiting.pop() as Track);
      this.search.fill(this.tracks.filter((track) => this.admit(track)));
      for (let next = queue.pop(); next; next = queue.pop())
        for (const track of this.meet(next)) if (this.admit(track)) this.search.enter(track);
    }
    for (const track of waiting.reverse()) this.tracks.push(track);
    // Daughters join the end of the list, so they are met in their turn.
    if (keys.box === undefined) for (const a of this.tracks) if (a.death < Infinity) this.meet({ a, time: a.death });
    return this.tracks.filter(({ isGone }) => !isGone);
  }

  private randomOf({ generation }: Track): RandomStream {
    return this.randoms[Number(generation >= 0)];
  }

  private setDeath(track: Track): void {
    const width = track.species?.width(track.mass) ?? 0;
    if (width > 0)
      track.death = track.t + (exponential(this.randomOf(track)) * HBAR_C * track.e) / (width * track.mass);
  }

  /** Queues its decay, and says whether it collides. */
  private admit(track: Track): boolean {
    const { tracers, tracer_collisions: most } = this.keys;
    if (track.death < this.end) this.queue.push({ a: track, time: track.death }, track.death);
    return track.species !== undefined && track.generation < (tracers ? most : 0);
  }

  /** Returns the new tracks. */
  private meet({ a, b, time }: Encounter): Track[] {
    const { reactions, counts } = this;
    if (a.isGone || b?.isGone) return [];
    const [leading, other] = b && b.generation >= 0 ? [b, a] : [a, b];
    const [random, isTraced] = [this.randomOf(leading), leading.generation >= 0];
    const products = other
      ? reactions.collide(leading, other, time, random, this.search.drawNear !== undefined)
      : reactions.decay(leading, random, this.search.drawNear?.(a.placeAt(time), random));
    const weights = products.map(() => leading.weight);
    leading.isGone = true;
    if (other && isTraced) {
      products.push(displaced(reactions, other, time, this.keys.displacement, random));
      weights.push(-leading.weight);
      counts[TRACED]++;
    } else if (other) {
      other.isGone = true;
      counts[reactions.channel]++;
      if (reactions.crossSection(a, other) > LARGEST_CROSS_SECTION) counts[CAPPED]++;
    } else if (!isTraced) counts[DECAYS]++;
    this.marks++;
    for (const [k, track] of products.entries()) {
      track.mark = this.marks;
      track.weight = weights[k];
      track.generation = leading.generation + Number(isTraced && other !== undefined);
      if (isTraced) track.avoids = other;
      this.setDeath(track);
      this.tracks.push(track);
    }
    return products;
  }
}
