/** Two ways to find the pairs that may collide within a spell of time. Tracers meet only base hadrons, and never draw from their random stream. */
import { remembered } from '../../core/collections.js';
import { FM2_PER_MB } from '../../core/constants.js';
import { grown } from '../../core/particle-list.js';
import { exponential } from '../../core/random/exponential.js';
import type { RandomStream } from '../../core/random/stream.js';
import { mayMeet, nearest, product, type Track } from './track.js';

/** In fm². */
export const LARGEST_CROSS_SECTION = 200 * FM2_PER_MB;

/** The two collide at this time if their cross section is above `area`, which is spread evenly. */
export type Proposal = (a: Track, b: Track, time: number, area: number) => void;

export interface Search {
  /** Starts a spell with no tracks, of which about `size` will enter, and returns its end. */
  open(start: number, size: number): number;
  /** Proposes its pairs with those that have entered before. */
  enter(track: Track): void;
}

/** Partners are sought up to this many of the longest ranges apart. */
const RANGES = 1.25;
/** A spell grows or shrinks by a factor, so that a track has about so many neighbours. It changes the cost, and not the collisions. */
const [NEIGHBOURS, CHANGE] = [40, 1.25];
/** Of a member: its place at the middle of the spell, its velocity, and 1 − v². */
const STRIDE = 7;

/** Closest approach in the rest frame of the pair, at the mean of its two times: Hirano and Nara (2012), eqs. (5.11), (5.13) and (5.14). */
export class GeometricSearch implements Search {
  private readonly range2: number;
  private members: Track[] = [];
  private states = new Float64Array(STRIDE * 1024);
  /** Cubes are hashed into lists; base hadrons have the even ones. */
  private heads = new Int32Array(0);
  private links = new Int32Array(1024);
  private hasTracers = false;
  private spell: number;
  private middle = 0.5;
  private edge = 0.5;
  private perSide = 0;
  private pairs = 0;
  private bases = 0;

  constructor(
    private readonly testParticles: number,
    private readonly period: number,
    private readonly propose: Proposal,
  ) {
    this.range2 = LARGEST_CROSS_SECTION / (Math.PI * testParticles);
    this.spell = Math.sqrt(this.range2) / 2;
  }

  open(start: number, size: number): number {
    const { period } = this;
    const range = Math.sqrt(this.range2);
    this.spell = Math.max(
      range / 2,
      this.pairs < NEIGHBOURS * (this.bases + 1) ? this.spell * CHANGE : this.spell / CHANGE,
    );
    if (period > 0) this.spell = Math.min(this.spell, (period - 2 * range) / 2);
    this.edge = RANGES * range + this.spell;
    this.perSide = period > 3 * this.edge ? Math.floor(period / this.edge) : Number(period > 0);
    if (period > 0) this.edge = period / this.perSide;
    this.middle = start + this.spell / 2;
    this.heads = new Int32Array(8 << (32 - Math.clz32(size + 16))).fill(-1);
    this.members = [];
    this.hasTracers = false;
    this.pairs = this.bases = 0;
    return start + this.spell;
  }

  enter(track: Track): void {
    const [k, isTracer] = [this.members.length, track.generation >= 0];
    if (k === this.links.length)
      [this.links, this.states] = [grown(this.links, 2 * k), grown(this.states, 2 * STRIDE * k)];
    const { states, heads, links, edge } = this;
    const at = STRIDE * k;
    const flight = this.middle - track.t;
    states[at + 3] = track.px / track.e;
    states[at + 4] = track.py / track.e;
    states[at + 5] = track.pz / track.e;
    states[at + 6] = (track.mass / track.e) ** 2;
    states[at] = track.x + flight * states[at + 3];
    states[at + 1] = track.y + flight * states[at + 4];
    states[at + 2] = track.z + flight * states[at + 5];
    this.members.push(track);
    const a = Math.floor(states[at] / edge);
    const b = Math.floor(states[at + 1] / edge);
    const c = Math.floor(states[at + 2] / edge);
    const reach = this.perSide === 1 ? 0 : 1;
    for (let i = a - reach; i <= a + reach; i++)
      for (let j = b - reach; j <= b + reach; j++)
        for (let l = c - reach; l <= c + reach; l++) {
          const list = this.listOf(i, j, l);
          if (heads[list] >= 0) {
            const tried = this.scan(k, heads[list]);
            if (!isTracer) this.pairs += tried;
          }
          if (this.hasTracers && !isTracer) this.scan(k, heads[list + 1]);
        }
    const own = this.listOf(a, b, c) + Number(isTracer);
    links[k] = heads[own];
    heads[own] = k;
    if (isTracer) this.hasTracers = true;
    else this.bases++;
  }

  /** Two cubes may share a list, so a pair can be proposed twice; the second finds it gone. */
  private listOf(a: number, b: number, c: number): number {
    const { perSide } = this;
    const hash =
      perSide > 0
        ? (((a % perSide) + perSide) % perSide) +
          perSide * ((((b % perSide) + perSide) % perSide) + perSide * (((c % perSide) + perSide) % perSide))
        : Math.imul(a, 73_856_093) + Math.imul(b, 19_349_663) + c;
    return (hash << 1) & (this.heads.length - 1);
  }

  /** Returns how many it has tried. */
  private scan(k: number, head: number): number {
    const { states, links, period, range2, spell, members } = this;
    const at = STRIDE * k;
    const [x, y, z, ux, uy, uz, rest] = [
      states[at],
      states[at + 1],
      states[at + 2],
      states[at + 3],
      states[at + 4],
      states[at + 5],
      states[at + 6],
    ];
    let tried = 0;
    for (let other = head; other >= 0; other = links[other], tried++) {
      const to = STRIDE * other;
      const dx = nearest(x - states[to], period);
      const dy = nearest(y - states[to + 1], period);
      const dz = nearest(z - states[to + 2], period);
      const mixed = 1 - ux * states[to + 3] - uy * states[to + 4] - uz * states[to + 5];
      const first = -(dx * ux + dy * uy + dz * uz);
      const second = -(dx * states[to + 3] + dy * states[to + 4] + dz * states[to + 5]);
      const flux = mixed * mixed - rest * states[to + 6];
      const ahead = states[to + 6] * first - mixed * second;
      const behind = mixed * first - rest * second;
      if (!(Math.abs(ahead + behind) < spell * flux)) continue;
      const square = dx * dx + dy * dy + dz * dz - (ahead * first - behind * second) / flux;
      if (square < range2 && mayMeet(members[k], members[other]))
        this.propose(
          members[k],
          members[other],
          this.middle + (ahead + behind) / (2 * flux),
          Math.PI * this.testParticles * square,
        );
    }
    return tried;
  }
}

/** In fm; later a spell is this share of the time. */
const [SHORTEST_SPELL, OF_TIME] = [0.2, 0.02];

interface Cells {
  readonly edge: number;
  /** In space-time rapidity; 0 for cubes. */
  readonly eta: number;
  readonly period: number;
}

/** Eq. (5.16) as a Poisson process, in cells that shift at random. */
export class StochasticSearch implements Search {
  private readonly cells = new Map<number, [bases: Track[], tracers: Track[]]>();
  private readonly edge: number;
  private shifts = [0, 0, 0];
  private start = 0.5;
  private end = 0.5;

  constructor(
    private readonly testParticles: number,
    private readonly shape: Cells,
    private readonly randoms: readonly RandomStream[],
    private readonly propose: Proposal,
  ) {
    this.edge = shape.period > 0 ? shape.period / Math.ceil(shape.period / shape.edge) : shape.edge;
  }

  open(start: number): number {
    this.cells.clear();
    this.shifts = this.shifts.map(() => this.randoms[0].next());
    this.start = start;
    this.end = start + Math.max(Math.min(SHORTEST_SPELL, this.edge / 4), this.shape.period > 0 ? 0 : OF_TIME * start);
    return this.end;
  }

  enter(track: Track): void {
    const { edge, shifts, shape, end } = this;
    const [time, ...place] = track.placeAt(Math.max(track.t, (this.start + end) / 2));
    const perSide = shape.period > 0 ? Math.round(shape.period / edge) : 2 ** 17;
    const indices = place.map((own, axis) =>
      Math.floor(shifts[axis] + (axis === 2 && shape.eta > 0 ? Math.atanh(own / time) / shape.eta : own / edge)),
    );
    const side = (shift: number): number =>
      ((this.start + end) / 2) * Math.tanh(shape.eta * (indices[2] + shift - shifts[2]));
    const volume = edge * edge * (shape.eta > 0 ? side(1) - side(0) : edge);
    const key = indices.reduce((all, index) => all * perSide + (((index % perSide) + perSide) % perSide), 0);
    const [cell, own] = [
      remembered(this.cells, key, (): [Track[], Track[]] => [[], []]),
      Number(track.generation >= 0),
    ];
    const from = Math.max(this.start, track.t);
    for (let kind = 0; kind + own < 2 && volume > 0; kind++) {
      const [others, random] = [cell[kind], this.randoms[kind + own]];
      // No relative velocity is above 2.
      const rate = (2 * LARGEST_CROSS_SECTION * others.length) / (this.testParticles * volume);
      for (let at = from; rate > 0; ) {
        at += exponential(random) / rate;
        if (at >= end) break;
        const other = others[Math.floor(random.next() * others.length)];
        const velocity = Math.sqrt(product(track, other) ** 2 - (track.mass * other.mass) ** 2) / (track.e * other.e);
        const area = (2 * LARGEST_CROSS_SECTION * random.next()) / velocity;
        if (area < LARGEST_CROSS_SECTION && mayMeet(track, other)) this.propose(track, other, at, area);
      }
    }
    cell[own].push(track);
  }
}
