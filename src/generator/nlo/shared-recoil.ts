import { range } from '../../core/collections.js';
import { copy, mass, spatialLength } from '../observables/four-vectors.js';

const MAX_STEPS = 60;

/**
 * Lowers the energy of a final state at rest by scaling all its three-momenta. The colourless particles move as one object, so
 * that a resonance among them keeps its mass.
 */
export class SharedRecoil {
  /** The legs of each object. */
  private readonly objects: (readonly number[])[];
  private readonly totals: Float64Array;
  private readonly squaredMasses: Float64Array;
  private readonly squaredMomenta: Float64Array;

  constructor(count: number, colourless: readonly number[]) {
    const coloured = range(count).filter((leg) => leg > 1 && !colourless.includes(leg));
    this.objects = [...coloured.map((leg) => [leg]), colourless].filter((legs) => legs.length > 0);
    this.totals = new Float64Array(4 * this.objects.length);
    this.squaredMasses = new Float64Array(this.objects.length);
    this.squaredMomenta = new Float64Array(this.objects.length);
  }

  /** Takes a point, and returns the least energy that it can be given. */
  aim(p: Float64Array, masses: readonly number[]): number {
    const { objects, totals } = this;
    let least = 0;
    totals.fill(0);
    for (let k = 0; k < objects.length; k++) {
      for (const leg of objects[k]) for (let mu = 0; mu < 4; mu++) totals[4 * k + mu] += p[4 * leg + mu];
      const own = objects[k].length === 1 ? masses[objects[k][0]] : mass(totals, 4 * k);
      this.squaredMasses[k] = own * own;
      this.squaredMomenta[k] = spatialLength(totals, 4 * k) ** 2;
      least += own;
    }
    return least;
  }

  /** Writes the point with this total `energy` into `target`, and returns the ratio of the two phase spaces. */
  shrink(p: Float64Array, energy: number, target: Float64Array): number {
    const { objects, totals, squaredMasses, squaredMomenta } = this;
    const scale = this.solve(energy);
    let [jacobian, before, after] = [scale ** (3 * objects.length - 5), 0, 0];
    for (let k = 0; k < objects.length; k++) {
      const old = totals[4 * k];
      const own = Math.sqrt(squaredMasses[k] + scale * scale * squaredMomenta[k]);
      const length = Math.sqrt(squaredMomenta[k]);
      jacobian *= old / own;
      before += squaredMomenta[k] / old;
      after += squaredMomenta[k] / own;
      // A boost along the object's momentum.
      const factor = (own + scale * length) / (old + length);
      for (const leg of objects[k]) {
        const at = 4 * leg;
        let along = 0;
        for (let mu = 1; mu < 4; mu++) along += (p[at + mu] * totals[4 * k + mu]) / length;
        const plus = (p[at] + along) * factor;
        const minus = (p[at] - along) / factor;
        copy(p, at, target, at);
        target[at] = (plus + minus) / 2;
        for (let mu = 1; mu < 4; mu++) target[at + mu] += (((plus - minus) / 2 - along) * totals[4 * k + mu]) / length;
      }
    }
    return (jacobian * before) / after;
  }

  /** The energy is convex in the scale, so Newton's steps from 1 fall to it without overshooting. */
  private solve(energy: number): number {
    const { squaredMasses, squaredMomenta } = this;
    let scale = 1;
    for (let steps = 0; steps < MAX_STEPS; steps++) {
      let excess = -energy;
      let slope = 0;
      for (let k = 0; k < squaredMasses.length; k++) {
        const own = Math.sqrt(squaredMasses[k] + scale * scale * squaredMomenta[k]);
        excess += own;
        slope += (scale * squaredMomenta[k]) / own;
      }
      scale -= excess / slope;
      if (excess < 1e-9 * slope * scale) break;
    }
    return scale;
  }
}
