/** A four-momentum in GeV. The beams run along z. */
import {
  azimuthGap,
  mass,
  pseudorapidity,
  pt,
  rapidity,
  transverseMass,
} from '../../generator/observables/four-vectors.js';

export class Momentum {
  constructor(
    readonly e: number,
    readonly px: number,
    readonly py: number,
    readonly pz: number,
  ) {}

  static sum(list: readonly Momentum[]): Momentum {
    return list.reduce((total, own) => total.plus(own), new Momentum(0, 0, 0, 0));
  }

  get pt(): number {
    return pt(packed(this), 0);
  }

  /** The rapidity. */
  get y(): number {
    return rapidity(packed(this), 0);
  }

  get eta(): number {
    return pseudorapidity(packed(this), 0);
  }

  /** From −π to π. */
  get phi(): number {
    return Math.atan2(this.py, this.px);
  }

  get m(): number {
    return mass(packed(this), 0);
  }

  /** √(m² + pT²) */
  get mt(): number {
    return transverseMass(packed(this), 0);
  }

  plus(other: Momentum): Momentum {
    return new Momentum(this.e + other.e, this.px + other.px, this.py + other.py, this.pz + other.pz);
  }

  minus(other: Momentum): Momentum {
    return new Momentum(this.e - other.e, this.px - other.px, this.py - other.py, this.pz - other.pz);
  }

  dot(other: Momentum): number {
    return this.e * other.e - this.px * other.px - this.py * other.py - this.pz * other.pz;
  }

  /** From 0 to π. */
  deltaPhi(other: Momentum): number {
    return azimuthGap(this.phi, other.phi);
  }

  /** The distance in rapidity and azimuth. */
  deltaR(other: Momentum): number {
    return Math.sqrt((this.y - other.y) ** 2 + this.deltaPhi(other) ** 2);
  }

  /** After the pure boost that brings `frame` to rest. */
  inRestFrameOf(frame: Momentum): Momentum {
    const { m } = frame;
    const e = this.dot(frame) / m;
    const push = (this.e + e) / (frame.e + m);
    return new Momentum(e, this.px - push * frame.px, this.py - push * frame.py, this.pz - push * frame.pz);
  }
}

export class Particle extends Momentum {
  constructor(
    /** Its PDG code. */
    readonly id: number,
    e: number,
    px: number,
    py: number,
    pz: number,
  ) {
    super(e, px, py, pz);
  }

  /** A factor for whatever is filled with it: −1 for backflow, or the share of a test particle. */
  get weight(): number {
    return 1;
  }
}

/** It notes whether a script has asked for such weights. */
export class WeightedParticle extends Particle {
  private static made = false;
  private static asked = false;
  private own = 1;

  /** Whether some were made, and none was ever asked. */
  static takeNeglect(): boolean {
    const wasMade = WeightedParticle.made;
    WeightedParticle.made = false;
    return wasMade && !WeightedParticle.asked;
  }

  weighing(weight: number): this {
    WeightedParticle.made = true;
    this.own = weight;
    return this;
  }

  override get weight(): number {
    WeightedParticle.asked = true;
    return this.own;
  }
}

const SCRATCH = new Float64Array(4);

/** Valid until the next call. */
export function packed({ e, px, py, pz }: Momentum): Float64Array {
  SCRATCH[0] = e;
  SCRATCH[1] = px;
  SCRATCH[2] = py;
  SCRATCH[3] = pz;
  return SCRATCH;
}

export const unpacked = (p: Float64Array, at: number): Momentum => new Momentum(p[at], p[at + 1], p[at + 2], p[at + 3]);
