import { lowestMember } from '../../core/bitset.js';
import { TWO_PI } from '../../core/constants.js';
import { finalMask, type Landscape } from './channel.js';
import { beamMomenta, collisionS } from './collision.js';
import { LineShape } from './line-shape.js';

/**
 * A point of phase space, and the state of a walk through a channel. A walk either draws the point from `uniforms`,
 * or retraces a given one; either way `weight` becomes 1/density for the measure dx₁ dx₂ dΦ, with (2π)⁴δ⁴ in dΦ.
 */
export class PhaseSpacePoint {
  /** (E, px, py, pz) and the squared mass of each set of legs. Leg k is the set 1 << k. */
  readonly p: Float64Array;
  readonly s: Float64Array;
  readonly beams: Float64Array;
  colliderS: number;
  /** The set of all final legs. */
  readonly final: number;
  x1 = 1.0;
  x2 = 1.0;
  drawing = true;
  weight = 0.5;
  uniforms: Float64Array = new Float64Array(0);
  used = 0;
  /** Counts the points. With it, the channels of one point share what they have found of a set: its serial, rapidity, and least and largest rapidity. */
  serial = 0;
  readonly rapidities: Float64Array;
  private readonly shapes: LineShape[] = [];
  /** By set. */
  private readonly leastMasses: Float64Array;
  private readonly legMasses: Float64Array;

  constructor(readonly landscape: Landscape) {
    const { masses, collision, offsets, poles, resonances } = landscape;
    this.p = new Float64Array(4 << masses.length);
    this.s = new Float64Array(1 << masses.length);
    this.rapidities = new Float64Array(this.p.length);
    this.beams = beamMomenta(collision);
    this.colliderS = collisionS(collision);
    this.final = finalMask(masses.length);
    for (const [leg, mass] of masses.entries()) this.s[1 << leg] = mass * mass;
    this.leastMasses = Float64Array.from(landscape.lower, Math.sqrt);
    this.legMasses = this.s.map(Math.sqrt);
    for (let set = 0; set <= this.final; set += 4)
      this.shapes.push(new LineShape(offsets[set] - poles[set], resonances[set] ?? []));
  }

  /** Makes the beams massless ones of this squared energy, in their rest frame. */
  collideAt(s: number): void {
    const { beams } = this;
    this.colliderS = s;
    beams[0] = beams[3] = beams[4] = Math.sqrt(s) / 2;
    beams[7] = -beams[0];
  }

  /** Begins to draw a new point. */
  start(uniforms: Float64Array): void {
    this.drawing = true;
    this.uniforms = uniforms;
    this.used = 0;
    this.serial++;
  }

  next(): number {
    return this.uniforms[this.used++];
  }

  /** Draws or retraces the squared mass of a system, up to `room`², with its ds/2π. False if it cannot fit. */
  mass(set: number, room: number, shape: LineShape = this.shapes[set >> 2]): boolean {
    if (!(room > 0)) return false;
    if ((set & (set - 1)) === 0) return this.s[set] < room * room;
    const lower = this.landscape.lower[set];
    const upper = Math.min(this.landscape.upper[set], room * room);
    if (!(lower < upper)) return false;
    shape.setLimits(lower, upper);
    if (this.drawing) this.s[set] = shape.sample(this.next());
    this.weight /= TWO_PI * shape.density(this.s[set]);
    return this.s[set] > 0;
  }

  /** Draws or retraces the masses of systems that together must fit into `room`. */
  masses(sets: Int32Array, room: number): boolean {
    const { leastMasses } = this;
    let left = room;
    for (let k = 0; k < sets.length; k++) left -= leastMasses[sets[k]];
    for (let k = 0; k < sets.length; k++) {
      const set = sets[k];
      left += leastMasses[set];
      const isLeg = (set & (set - 1)) === 0;
      if (!(isLeg ? left > this.legMasses[set] : this.mass(set, left))) return false;
      left -= isLeg ? this.legMasses[set] : Math.sqrt(this.s[set]);
    }
    return true;
  }

  /** Sets the incoming legs to these fractions of the beams. */
  setIncoming(x1: number, x2: number): void {
    const { p, beams } = this;
    this.x1 = x1;
    this.x2 = x2;
    p[4] = x1 * beams[0];
    p[7] = x1 * beams[3];
    p[8] = x2 * beams[4];
    p[11] = x2 * beams[7];
  }

  /** From the legs, fills every set of final legs, and the t-channel line p₀ − (that set). */
  completeSets(): void {
    const { p, s } = this;
    for (let set = 4; set <= this.final; set += 4) {
      const leg = 1 << lowestMember(set);
      if (set !== leg) {
        for (let mu = 0; mu < 4; mu++) p[4 * set + mu] = p[4 * leg + mu] + p[4 * (set ^ leg) + mu];
      }
      const e = p[4 * set];
      const pz = p[4 * set + 3];
      if (set !== leg) s[set] = (e - pz) * (e + pz) - p[4 * set + 1] ** 2 - p[4 * set + 2] ** 2;
      s[set | 1] = s[1] + s[set] - 2 * (p[4] * e - p[7] * pz);
    }
  }
}
