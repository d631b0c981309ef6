import type { Species } from './species.js';

/** A straight piece of a hadron's path, from one interaction to the next. Units are GeV and fm. */
export class Track {
  /** When it will decay, if it meets nothing. */
  death = Infinity;
  isGone = false;
  /** The interaction that made it, or 0; and for a tracer, the base hadron in that. */
  mark = 0;
  avoids: Track | undefined = undefined;
  /** For a tracer, the collisions of it and its ancestors; −1 for a base hadron. */
  generation = -1;
  weight = 1;

  /** A photon or a lepton has no `species`. */
  constructor(
    readonly id: number,
    readonly species: Species | undefined,
    readonly mass: number,
    readonly e: number,
    readonly px: number,
    readonly py: number,
    readonly pz: number,
    readonly t: number,
    readonly x: number,
    readonly y: number,
    readonly z: number,
  ) {}

  /** (t, x, y, z) at a time. */
  placeAt(time: number): number[] {
    const flight = (time - this.t) / this.e;
    return [time, this.x + flight * this.px, this.y + flight * this.py, this.z + flight * this.pz];
  }
}

export const product = (a: Track, b: Track): number => a.e * b.e - a.px * b.px - a.py * b.py - a.pz * b.pz;

export const areTwins = (a: Track, b: Track): boolean => a.avoids === b || b.avoids === a;
