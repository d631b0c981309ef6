import type { Lattice } from './lattice.js';

/** Test particles. Each has its `site`, its `offsets` from it, its momentum, and a colour vector for each of its `corners`. */
export abstract class Particles {
  readonly site: Int32Array;
  readonly offsets: Float64Array;
  readonly p: Float64Array;
  readonly colours: Float64Array;
  /** How often one lacked the energy to cross a link. */
  reflections = 0;
  protected readonly carried = new Float64Array(3);

  /** `weight` is 1/N_test. */
  constructor(
    protected readonly lattice: Lattice,
    readonly size: number,
    readonly weight: number,
    readonly corners: number,
  ) {
    [this.site, this.offsets, this.p] = [new Int32Array(size), new Float64Array(3 * size), new Float64Array(3 * size)];
    this.colours = new Float64Array(3 * corners * size);
  }

  /** With the links held still. E takes up the currents. */
  abstract advance(dt: number): void;

  /** Tells the site and the share of each of a particle's colour vectors. */
  abstract spread(k: number, visit: (site: number, share: number, at: number) => void): void;

  energy(k: number): number {
    const { p } = this;
    return Math.sqrt(p[3 * k] ** 2 + p[3 * k + 1] ** 2 + p[3 * k + 2] ** 2);
  }

  /** Buneman and Boris's turn in the field Q·B: Hirano and Nara (2012), eqs. (6.33) and (6.34). */
  protected gyrate(k: number, bx: number, by: number, bz: number, dt: number): void {
    const { p } = this;
    const [x, y, z] = [p[3 * k], p[3 * k + 1], p[3 * k + 2]];
    const half = dt / (2 * this.energy(k));
    const u = x + half * (y * bz - z * by);
    const v = y + half * (z * bx - x * bz);
    const w = z + half * (x * by - y * bx);
    const whole = (2 * half) / (1 + half * half * (bx * bx + by * by + bz * bz));
    p[3 * k] += whole * (v * bz - w * by);
    p[3 * k + 1] += whole * (w * bx - u * bz);
    p[3 * k + 2] += whole * (u * by - v * bx);
  }
}

/** Of two colour vectors. */
export const inner = (a: Float64Array, i: number, b: Float64Array, j: number): number =>
  a[i] * b[j] + a[i + 1] * b[j + 1] + a[i + 2] * b[j + 2];
