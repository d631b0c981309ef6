/** Measures one event into a tally, and lists the partons that are stored. */
import { GLUON } from '../../../core/constants.js';
import { STATUS } from '../../../core/event-batch.js';
import type { ParticleList } from '../../../core/particle-list.js';
import { addFlow, FLOW_SUMS, type Medium } from '../medium.js';
import { listParton, type Partons } from '../partons.js';
import { GG_GG, GG_GGG, type Reactions } from '../reactions.js';
import type { CascadeSettings } from '../settings.js';
import {
  ALL,
  ANGLE_BINS,
  BOTH,
  type Distribution,
  GROUPS,
  QUARKS,
  RAPIDITY_END,
  RING_SIZE,
  RINGS,
  SPAN,
  SPAN_SIZE,
  SPECIES,
  type Tally,
  TOTAL,
} from './tally.js';

/** The status of the partons at the first of the earlier stored times. */
const FIRST_STORED = 101;

function fill(bins: Float64Array, share: number, weight: number): void {
  if (!(share >= 0 && share < 1)) return;
  const at = 2 * Math.floor(share * (bins.length >> 1));
  bins[at] += weight;
  bins[at + 1] += weight * weight;
}

const rapidityShare = (time: number, along: number): number =>
  0.5 + Math.log((time + along) / (time - along)) / (4 * RAPIDITY_END);

export class Recorder {
  /** Whether the collisions in hand are in the region. */
  isWatching = false;
  private readonly weight: number;
  private readonly statuses: Int32Array;
  private readonly snapshots: (Record<Distribution, Float64Array> | undefined)[];
  /** Whether partons have a place along the beam that matters, and the region's bounds on z/t. */
  private readonly isLong: boolean;
  private readonly isProper: boolean;
  private readonly low: number;
  private readonly high: number;
  /** The squared radii between which each ring lies; none where there is no radial flow to measure. */
  private readonly rings: Float64Array;
  private readonly radius2: number;
  private readonly longestPath: number;
  /** Where the sums of the time in hand start. */
  private span = 0;
  private time = 0.5;
  private lot = 1;

  constructor(
    private readonly settings: CascadeSettings,
    private readonly tally: Tally,
    eventWeight: number,
    private readonly list: ParticleList,
  ) {
    const { shape, surface, times, watch, testParticles, model } = settings;
    this.weight = eventWeight / testParticles;
    tally.totals[TOTAL.events] += eventWeight;
    tally.totals[TOTAL.weights] += Math.abs(this.weight);
    tally.totals[TOTAL.squares] += this.weight ** 2;
    this.statuses = Int32Array.from(times, (_, k) =>
      k === times.length - 1 ? STATUS.final : watch.stored.includes(k) ? FIRST_STORED + watch.stored.indexOf(k) : 0,
    );
    this.snapshots = times.map((_, k) => tally.snapshots[watch.snapshots.indexOf(k)]);
    this.isLong = shape.kind === 'tube' || shape.kind === 'open';
    this.isProper = this.isLong && surface === 'tau';
    [this.low, this.high] = [-1, 1].map((side) =>
      Math.tanh((shape.kind === 'tube' ? shape.boost : 0) + side * watch.rapidity),
    );
    this.rings = Float64Array.from(
      (watch.radii.length > 0 ? [0, ...watch.radii] : []).flatMap((r) => [
        Math.max(0, r - watch.radius) ** 2,
        (r + watch.radius) ** 2,
      ]),
    );
    this.radius2 = watch.radius ** 2;
    this.longestPath = model.kind === 'pqcd' && model.path === undefined ? model.longestPath : Infinity;
  }

  /** A parton that is made after the end is stored as it will start. */
  unborn({ x, p, id }: Partons, k: number): void {
    listParton(this.list, id[k], STATUS.final, 1 / this.settings.testParticles, x, p, 4 * k);
  }

  /** A parton has reached an output time. */
  parton(time: number, { x, p, id }: Partons, k: number): void {
    const { weight, rings, isLong } = this;
    const { series, width } = this.tally;
    const at = 4 * k;
    if (this.statuses[time] > 0)
      listParton(this.list, id[k], this.statuses[time], 1 / this.settings.testParticles, x, p, at);
    this.lot = (Math.imul(this.lot, 1_664_525) + 1_013_904_223) & 0x3fff_ffff;
    const to = (time * GROUPS + Math.floor((this.lot * GROUPS) / 2 ** 30)) * width;
    const across = p[at + 1] * p[at + 1] + p[at + 2] * p[at + 2];
    const snapshot = this.snapshots[time];
    if (this.settings.shape.kind !== 'box') this.addRapidities(to + BOTH, x, p, at, Math.sqrt(across), snapshot);
    let energy = p[at];
    let along = p[at + 3];
    const square = x[at + 1] * x[at + 1] + x[at + 2] * x[at + 2];
    for (let ring = 0; ring < rings.length; ring += 2) {
      if (square < rings[ring] || square >= rings[ring + 1]) continue;
      const sums = to + RINGS + (ring >> 1) * RING_SIZE;
      addFlow(series, sums, weight, x, p, at, energy);
      series[sums + FLOW_SUMS] += (weight * along * along) / energy;
    }
    if (square >= this.radius2 || (isLong && !this.isCentral(x[at], x[at + 3]))) return;
    if (this.isProper) {
      const tau = this.settings.times[time];
      energy = (x[at] * p[at] - x[at + 3] * p[at + 3]) / tau;
      along = (x[at] * p[at + 3] - x[at + 3] * p[at]) / tau;
    }
    const own = id[k] === GLUON ? to : to + QUARKS;
    const inverse = weight / energy;
    const second = weight * energy * energy;
    series[own + SPECIES.number] += weight;
    series[own + SPECIES.energy] += weight * energy;
    series[own + SPECIES.along] += weight * along * along;
    series[own + SPECIES.across] += weight * across;
    series[own + SPECIES.pressure] += inverse * along * along;
    series[to + BOTH + ALL.square] += second;
    series[to + BOTH + ALL.cube] += second * energy;
    series[to + BOTH + ALL.fourth] += second * energy * energy;
    series[to + BOTH + ALL.inverse] += inverse;
    if (snapshot)
      fill(
        snapshot.spectrum,
        (this.settings.shape.kind === 'box' ? energy : Math.sqrt(across)) / this.settings.watch.spectrum[1],
        weight,
      );
  }

  /** Moves to the time of a place, and says whether the region reaches that far along the beam. */
  enterSlab(t: number, z: number): boolean {
    const { times } = this.settings;
    const time = this.isProper ? Math.sqrt((t - z) * (t + z)) : t;
    let next = this.span / SPAN_SIZE;
    while (next > 0 && times[next - 1] >= time) next--;
    while (next < times.length - 1 && times[next] < time) next++;
    this.span = next * SPAN_SIZE;
    this.time = time;
    return time <= times[next] && (!this.isLong || this.isCentral(t, z));
  }

  isNearAxis(x: Float64Array, at: number): boolean {
    return x[at + 1] * x[at + 1] + x[at + 2] * x[at + 2] < this.radius2;
  }

  /** The partons of a cell live through a proper time. `crowding` is 1/(N_test V) in their frame. */
  expose(gluons: number, quarks: number, time: number, crowding: number): void {
    const { span } = this;
    const { spans } = this.tally;
    const weight = this.weight * time;
    spans[span + SPAN.gluons] += weight * gluons;
    spans[span + SPAN.quarks] += weight * quarks;
    spans[span + SPAN.pairs] += 0.5 * weight * gluons * (gluons - 1) * crowding;
  }

  surround(medium: Medium, exposure: number): void {
    const { span } = this;
    const { spans } = this.tally;
    const weight = this.weight * exposure;
    if (Number.isNaN(medium.path)) return;
    spans[span + SPAN.medium] += weight;
    spans[span + SPAN.debye] += weight * medium.debye;
    spans[span + SPAN.quarkMass] += weight * medium.quarkMass;
    spans[span + SPAN.path] += weight * medium.path;
    if (medium.path >= this.longestPath) spans[span + SPAN.capped] += weight;
  }

  collision(channel: number, { alpha, cosines }: Reactions): void {
    const { span, weight } = this;
    const { totals, spans, angles } = this.tally;
    totals[TOTAL.collisions + channel]++;
    if (!this.isWatching) return;
    spans[span + SPAN.collisions + channel] += weight;
    spans[span + SPAN.alpha] += weight * alpha;
    spans[span + SPAN.time] += weight * this.time;
    const outgoing = channel === GG_GGG ? 3 : 2;
    let deflection = 0;
    for (let k = 0; k < outgoing; k++) deflection += (weight * (1 - cosines[k] * cosines[k])) / outgoing;
    spans[span + SPAN.deflection] += deflection;
    if (channel !== GG_GG && channel !== GG_GGG) return;
    spans[span + (channel === GG_GG ? SPAN.elastic : SPAN.inelastic)] += deflection;
    for (let k = 0; k < outgoing; k++) {
      const kind = outgoing === 2 ? 0 : k < 2 ? 1 : 2;
      angles[kind * ANGLE_BINS + Math.min(ANGLE_BINS - 1, (0.5 * (1 + cosines[k]) * ANGLE_BINS) | 0)] += weight;
    }
  }

  repeats(count: number): void {
    this.tally.totals[TOTAL.repeats] += count;
  }

  /** A collision was more likely than its bound, by this share. */
  overshoot(excess: number): void {
    this.tally.totals[TOTAL.overshoots]++;
    this.tally.totals[TOTAL.excess] += excess;
  }

  private isCentral(time: number, along: number): boolean {
    return along > this.low * time && along < this.high * time;
  }

  private addRapidities(
    to: number,
    x: Float64Array,
    p: Float64Array,
    at: number,
    pt: number,
    snapshot: Record<Distribution, Float64Array> | undefined,
  ): void {
    const { weight, isLong } = this;
    const { series } = this.tally;
    if (snapshot && isLong) {
      const share = rapidityShare(p[at], p[at + 3]);
      fill(snapshot.dn_dy, share, weight);
      fill(snapshot.det_dy, share, weight * pt);
      fill(snapshot.de_dy, share, weight * p[at]);
      fill(snapshot.dn_deta, rapidityShare(x[at], x[at + 3]), weight);
    }
    if (isLong && !this.isCentral(p[at], p[at + 3])) return;
    const elliptic = (weight * (p[at + 1] * p[at + 1] - p[at + 2] * p[at + 2])) / (pt * pt || 1);
    series[to + ALL.central] += weight;
    series[to + ALL.transverse] += weight * pt;
    series[to + ALL.elliptic] += elliptic;
    if (snapshot === undefined) return;
    fill(snapshot.central, pt / this.settings.watch.spectrum[1], weight);
    fill(snapshot.elliptic, pt / this.settings.watch.spectrum[1], elliptic);
  }
}
