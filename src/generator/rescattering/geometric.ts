/** Closest approach in the rest frame of the pair, at the mean of its two times: Hirano and Nara (2012), eqs. (5.11), (5.13) and (5.14). */

import { nearestImage } from '../../core/numerics/periodic.js';
import { grown } from '../../core/particle-list.js';
import { LARGEST_CROSS_SECTION, type Proposal, type Search } from './search.js';
import { areTwins, type Track } from './track.js';

/** Partners are sought up to this many of the longest ranges apart, when they collide. */
const RANGES = 1.25;
/** A spell grows or shrinks by a factor, so that a track has about so many neighbours; but it lasts a share of the range. */
const [NEIGHBOURS, CHANGE, SHORTEST] = [80, 1.25, 0.8];
/** Of a member: its place at the middle of the spell, its velocity, and 1 − v². */
const STRIDE = 7;

/** Cubes are hashed into bins. The base hadrons of a spell's start are sorted by bin, which is twice as fast; all others are in linked lists. */
export class GeometricSearch implements Search {
  private readonly range2: number;
  private members: Track[] = [];
  private states = new Float64Array(0);
  private links = new Int32Array(0);
  private starts = new Int32Array(0);
  private heads = new Int32Array(0);
  /** The cube of the member in hand. */
  private readonly cube = new Int32Array(3);
  private spell: number;
  private middle = 0.5;
  private edge = 0.5;
  private reach2 = 0.5;
  private perSide = 0;
  /** The sorted members, and the pairs that were tried among them. */
  private sorted = 0;
  private pairs = 0;

  constructor(
    private readonly testParticles: number,
    private readonly period: number,
    private readonly propose: Proposal,
  ) {
    this.range2 = LARGEST_CROSS_SECTION / (Math.PI * testParticles);
    this.spell = Math.sqrt(this.range2) / 2;
  }

  open(start: number): number {
    const { period } = this;
    const range = Math.sqrt(this.range2);
    this.spell = Math.max(
      SHORTEST * range,
      this.pairs < NEIGHBOURS * (this.sorted + 1) ? this.spell * CHANGE : this.spell / CHANGE,
    );
    if (period > 0) this.spell = Math.min(this.spell, (period - 2 * range) / 2);
    this.edge = RANGES * range + this.spell;
    this.reach2 = this.edge ** 2;
    this.perSide = period > 3 * this.edge ? Math.floor(period / this.edge) : Number(period > 0);
    if (period > 0) this.edge = period / this.perSide;
    this.middle = start + this.spell / 2;
    return start + this.spell;
  }

  fill(tracks: readonly Track[]): void {
    const bases = tracks.filter(({ generation }) => generation < 0);
    const count = 2 << (32 - Math.clz32(bases.length + 32));
    if (this.heads.length < count) [this.heads, this.starts] = [new Int32Array(count), new Int32Array(count + 1)];
    const [starts, bins] = [this.starts.fill(0), new Int32Array(bases.length)];
    this.heads.fill(-1);
    for (let k = 0; k < bases.length; k++) {
      this.place(bases[k], k);
      bins[k] = this.binOf(0, 0, 0);
      starts[bins[k]]++;
    }
    for (let bin = 1; bin < starts.length; bin++) starts[bin] += starts[bin - 1];
    this.members = bases.slice();
    for (let k = 0; k < bases.length; k++) this.members[--starts[bins[k]]] = bases[k];
    this.sorted = bases.length;
    this.pairs = 0;
    for (let k = 0; k < bases.length; k++) {
      this.place(this.members[k], k);
      this.pairs += this.scanSorted(k);
    }
    for (const track of tracks) if (track.generation >= 0) this.enter(track);
  }

  enter(track: Track): void {
    const k = this.members.push(track) - 1;
    const reach = Number(this.perSide !== 1);
    this.place(track, k);
    this.scanSorted(k);
    for (let i = -reach; i <= reach; i++)
      for (let j = -reach; j <= reach; j++)
        for (let l = -reach; l <= reach; l++)
          for (let other = this.heads[this.binOf(i, j, l)]; other >= 0; other = this.links[other])
            if (track.generation < 0 || this.members[other].generation < 0) this.scan(k, other, other + 1);
    this.links[k] = this.heads[this.binOf(0, 0, 0)];
    this.heads[this.binOf(0, 0, 0)] = k;
  }

  private place({ t, x, y, z, e, px, py, pz, mass }: Track, k: number): void {
    if (k === this.links.length)
      [this.links, this.states] = [grown(this.links, 2 * k + 256), grown(this.states, STRIDE * (2 * k + 256))];
    const { states, cube } = this;
    const at = STRIDE * k;
    const inverse = 1 / e;
    const flight = (this.middle - t) * inverse;
    states[at] = x + flight * px;
    states[at + 1] = y + flight * py;
    states[at + 2] = z + flight * pz;
    states[at + 3] = px * inverse;
    states[at + 4] = py * inverse;
    states[at + 5] = pz * inverse;
    states[at + 6] = mass * mass * inverse * inverse;
    for (let axis = 0; axis < 3; axis++) cube[axis] = Math.floor(states[at + axis] / this.edge);
  }

  /** Of a cube near the one in hand. Two may share a bin, so a pair can be proposed twice; the second finds it gone. */
  private binOf(i: number, j: number, l: number): number {
    const { cube } = this;
    const column = Math.imul(this.folded(cube[0] + i), 73_856_093) + Math.imul(this.folded(cube[1] + j), 19_349_663);
    return (
      ((Math.imul(column ^ (column >>> 15), 0x2c1b3c6d) >>> 8) + this.folded(cube[2] + l)) & (this.heads.length - 1)
    );
  }

  private folded(index: number): number {
    const { perSide } = this;
    return perSide === 0 || (index >= 0 && index < perSide) ? index : ((index % perSide) + perSide) % perSide;
  }

  /** With the sorted members before it. Returns how many it has tried. */
  private scanSorted(k: number): number {
    const { starts, perSide } = this;
    const reach = Number(perSide !== 1);
    let tried = 0;
    for (let i = -reach; i <= reach; i++)
      for (let j = -reach; j <= reach; j++) {
        const bin = this.binOf(i, j, 0);
        if (perSide === 0 && bin > 0 && bin + 2 < starts.length)
          tried += this.scan(k, starts[bin - 1], starts[bin + 2]);
        else
          for (let l = -reach; l <= reach; l++)
            tried += this.scan(k, starts[this.binOf(i, j, l)], starts[this.binOf(i, j, l) + 1]);
      }
    return tried;
  }

  private scan(k: number, first: number, last: number): number {
    const end = Math.min(k, last);
    if (first >= end) return 0;
    const { states, period, reach2 } = this;
    const x = states[STRIDE * k];
    const y = states[STRIDE * k + 1];
    const z = states[STRIDE * k + 2];
    for (let other = first; other < end; other++) {
      const dx = nearestImage(x - states[STRIDE * other], period);
      const dy = nearestImage(y - states[STRIDE * other + 1], period);
      const dz = nearestImage(z - states[STRIDE * other + 2], period);
      if (dx * dx + dy * dy + dz * dz < reach2) this.approach(k, other);
    }
    return end - first;
  }

  private approach(k: number, other: number): void {
    const { states, members, period } = this;
    const at = STRIDE * k;
    const to = STRIDE * other;
    const dx = nearestImage(states[at] - states[to], period);
    const dy = nearestImage(states[at + 1] - states[to + 1], period);
    const dz = nearestImage(states[at + 2] - states[to + 2], period);
    const mixed =
      1 - states[at + 3] * states[to + 3] - states[at + 4] * states[to + 4] - states[at + 5] * states[to + 5];
    const first = -(dx * states[at + 3] + dy * states[at + 4] + dz * states[at + 5]);
    const second = -(dx * states[to + 3] + dy * states[to + 4] + dz * states[to + 5]);
    const flux = mixed * mixed - states[at + 6] * states[to + 6];
    const ahead = states[to + 6] * first - mixed * second;
    const behind = mixed * first - states[at + 6] * second;
    if (!(Math.abs(ahead + behind) < this.spell * flux)) return;
    const square = dx * dx + dy * dy + dz * dz - (ahead * first - behind * second) / flux;
    if (!(square < this.range2)) return;
    // The products of one interaction start within each other's range.
    if ((members[k].mark === 0 || members[k].mark !== members[other].mark) && !areTwins(members[k], members[other]))
      this.propose(
        members[k],
        members[other],
        this.middle + (ahead + behind) / (2 * flux),
        Math.PI * this.testParticles * square,
      );
  }
}
