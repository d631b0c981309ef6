/** The nearest-grid-point method: Hirano and Nara (2012), eqs. (6.11) to (6.14). A site owns the offsets from 0 to 1. */
import type { Lattice } from './lattice.js';
import { inner, Particles } from './particles.js';

export class NearestPoint extends Particles {
  constructor(lattice: Lattice, size: number, weight: number) {
    super(lattice, size, weight, 1);
  }

  advance(dt: number): void {
    const { colours } = this;
    const { magnetic } = this.lattice;
    for (let k = 0; k < this.size; k++) {
      this.fly(k, dt / 2);
      const at = 9 * this.site[k];
      this.gyrate(
        k,
        inner(colours, 3 * k, magnetic, at),
        inner(colours, 3 * k, magnetic, at + 3),
        inner(colours, 3 * k, magnetic, at + 6),
        dt,
      );
      this.fly(k, dt / 2);
    }
  }

  spread(k: number, visit: (site: number, share: number, at: number) => void): void {
    visit(this.site[k], 1, 3 * k);
  }

  private fly(k: number, dt: number): void {
    const { p, offsets } = this;
    for (let left = dt; left > 0; ) {
      const energy = this.energy(k);
      let flight = left;
      let crossed = -1;
      for (let axis = 0; axis < 3; axis++) {
        const wait = (energy * (Number(p[3 * k + axis] > 0) - offsets[3 * k + axis])) / p[3 * k + axis];
        if (p[3 * k + axis] === 0 || !(wait < flight)) continue;
        flight = Math.max(0, wait);
        crossed = axis;
      }
      for (let at = 3 * k; at < 3 * k + 3; at++) offsets[at] += (flight * p[at]) / energy;
      left -= flight;
      if (crossed >= 0) this.cross(k, crossed, energy);
    }
  }

  /** The field pays for the crossing, and only the momentum along the link changes. */
  private cross(k: number, axis: number, energy: number): void {
    const { lattice, p, colours, carried, weight } = this;
    const [at, sign] = [3 * k + axis, Math.sign(p[3 * k + axis])];
    const link = 3 * (sign > 0 ? this.site[k] : lattice.previous[3 * this.site[k] + axis]) + axis;
    lattice.carry(link, sign, colours, 3 * k, carried);
    const [charge, first] = sign > 0 ? [colours, 3 * k] : [carried, 0];
    const gain = sign * inner(charge, first, lattice.electric, 3 * link) - 0.5 * weight * inner(carried, 0, carried, 0);
    const square = p[at] * p[at] + gain * (2 * energy + gain);
    if (!(square > 0 && energy + gain > 0)) {
      p[at] = -p[at];
      this.reflections++;
      return;
    }
    for (let a = 0; a < 3; a++) lattice.electric[3 * link + a] -= sign * weight * charge[first + a];
    colours.set(carried, 3 * k);
    p[at] = sign * Math.sqrt(square);
    this.offsets[at] = Number(sign < 0);
    this.site[k] = sign > 0 ? lattice.next[link] : (link - axis) / 3;
  }
}
