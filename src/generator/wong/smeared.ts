/**
 * Coloured particle-in-cell, after Hirano and Nara (2012), section 6.2, in three dimensions. A particle keeps a colour vector at each corner of its
 * cell, with the linear shares of eq. (6.23), and moves along one axis at a time. What leaves a corner is carried along the link to the next, so
 * the charge is always where the particles are, and Gauss's law is exact. Colours that come by two paths mix, which shortens them a little.
 */
import type { Lattice } from './lattice.js';
import { inner, Particles } from './particles.js';

/** Bit `axis` of a corner says whether it is the upper one. */
const CORNERS = 8;

export class Smeared extends Particles {
  /** Of the particle in hand. */
  private readonly sites = new Int32Array(CORNERS);
  private readonly forces = new Float64Array(6);

  constructor(lattice: Lattice, size: number, weight: number) {
    super(lattice, size, weight, CORNERS);
  }

  advance(dt: number): void {
    for (let k = 0; k < this.size; k++) {
      this.locate(k);
      for (let axis = 0, flight = dt / (2 * this.energy(k)); axis < 3; axis++)
        this.slide(k, axis, flight * this.p[3 * k + axis]);
      this.push(k, dt);
      for (let axis = 2, flight = dt / (2 * this.energy(k)); axis >= 0; axis--)
        this.slide(k, axis, flight * this.p[3 * k + axis]);
    }
  }

  spread(k: number, visit: (site: number, share: number, at: number) => void): void {
    this.locate(k);
    for (let corner = 0; corner < CORNERS; corner++)
      visit(this.sites[corner], this.share(k, corner, -1), 3 * (CORNERS * k + corner));
  }

  private locate(k: number): void {
    const { sites } = this;
    sites[0] = this.site[k];
    for (let axis = 0; axis < 3; axis++)
      for (let corner = 0; corner < 1 << axis; corner++)
        sites[corner + (1 << axis)] = this.lattice.next[3 * sites[corner] + axis];
  }

  /** Of a corner, without the factor of one axis. */
  private share(k: number, corner: number, without: number): number {
    let share = 1;
    for (let axis = 0; axis < 3; axis++)
      if (axis !== without) share *= (corner >> axis) & 1 ? this.offsets[3 * k + axis] : 1 - this.offsets[3 * k + axis];
    return share;
  }

  /** Eqs. (6.31) to (6.35). E acts on the charges that make the current, which keeps the energy. */
  private push(k: number, dt: number): void {
    const { lattice, colours, carried, sites, p } = this;
    const forces = this.forces.fill(0);
    for (let corner = 0; corner < CORNERS; corner++) {
      const at = 3 * (CORNERS * k + corner);
      const share = this.share(k, corner, -1);
      for (let axis = 0; axis < 3; axis++) {
        forces[3 + axis] += share * inner(colours, at, lattice.magnetic, 9 * sites[corner] + 3 * axis);
        const isUpper = (corner >> axis) & 1;
        if (isUpper !== Number(p[3 * k + axis] < 0)) continue;
        const link = 3 * sites[corner - (isUpper << axis)] + axis;
        if (isUpper) lattice.carry(link, -1, colours, at, carried);
        forces[axis] +=
          this.share(k, corner, axis) *
          inner(isUpper ? carried : colours, isUpper ? 0 : at, lattice.electric, 3 * link);
      }
    }
    for (let axis = 0; axis < 3; axis++) p[3 * k + axis] += 0.5 * dt * forces[axis];
    this.gyrate(k, forces[3], forces[4], forces[5], dt);
    for (let axis = 0; axis < 3; axis++) p[3 * k + axis] += 0.5 * dt * forces[axis];
  }

  /** A path that leaves the cell is cut at its face. */
  private slide(k: number, axis: number, distance: number): void {
    const { lattice, colours, offsets } = this;
    const [isBack, bit] = [Number(distance < 0), 1 << axis];
    const room = isBack ? offsets[3 * k + axis] : 1 - offsets[3 * k + axis];
    this.transfer(k, axis, isBack, Math.min(room, Math.abs(distance)));
    if (Math.abs(distance) <= room) return;
    for (let corner = 0; corner < CORNERS; corner++)
      if (((corner >> axis) & 1) === isBack)
        colours.copyWithin(
          3 * (CORNERS * k + corner),
          3 * (CORNERS * k + (corner ^ bit)),
          3 * (CORNERS * k + (corner ^ bit) + 1),
        );
    this.site[k] = (isBack ? lattice.previous : lattice.next)[3 * this.site[k] + axis];
    offsets[3 * k + axis] = isBack;
    this.locate(k);
    this.transfer(k, axis, isBack, Math.abs(distance) - room);
  }

  /** Eqs. (6.36) to (6.38), from the four corners that are left behind. */
  private transfer(k: number, axis: number, isBack: number, length: number): void {
    const { lattice, colours, carried, offsets, sites } = this;
    if (length === 0) return;
    const [sign, bit] = [1 - 2 * isBack, 1 << axis];
    const fresh = length / (length + (isBack ? 1 - offsets[3 * k + axis] : offsets[3 * k + axis]));
    for (let corner = 0; corner < CORNERS; corner++) {
      if (((corner >> axis) & 1) !== isBack) continue;
      const from = 3 * (CORNERS * k + corner);
      const to = 3 * (CORNERS * k + (corner ^ bit));
      const link = 3 * sites[corner & ~bit] + axis;
      const current = sign * length * this.weight * this.share(k, corner, axis);
      lattice.carry(link, sign, colours, from, carried);
      for (let a = 0; a < 3; a++) {
        lattice.electric[3 * link + a] -= current * (isBack ? carried[a] : colours[from + a]);
        colours[to + a] += fresh * (carried[a] - colours[to + a]);
      }
    }
    offsets[3 * k + axis] += sign * length;
  }
}
