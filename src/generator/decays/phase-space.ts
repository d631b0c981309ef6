/**
 * Flat n-body phase space, as a chain of two-body decays M_k → M_{k−1} + m_k, whose masses have the density Π p*(M_k; M_{k−1},
 * m_k): James, "Monte Carlo phase space", CERN 68-15, section 9. Rejection from uniform masses hardly ever accepts eight light
 * bodies, so they are drawn from an envelope on a grid: in each cell p* is largest at the top of M_k and the bottom of M_{k−1}.
 */
import type { RandomStream } from '../../core/random/stream.js';

export const MAX_BODIES = 8;
const CELLS_PER_BODY = 3;
const MAX_CELLS = CELLS_PER_BODY * MAX_BODIES;
const MAX_TRIES = 1_000_000;

/** The momentum of either daughter in the rest frame of a mass M → a + b; 0 if that is closed. */
export function twoBodyMomentum(mass: number, a: number, b: number): number {
  return mass > a + b ? Math.sqrt((mass - a - b) * (mass + a + b) * (mass - a + b) * (mass + a - b)) / (2 * mass) : 0;
}

export class FlatDecay {
  /** The daughters' masses in GeV, to be set before `sample`. */
  readonly masses = new Float64Array(MAX_BODIES);
  /** (E, px, py, pz) of the parent, to be set before `sample`, which uses it up. */
  readonly parent = new Float64Array(4);
  /** (E, px, py, pz) of each daughter. */
  readonly momenta = new Float64Array(4 * MAX_BODIES);
  /** The mass of the first k + 1 daughters together, and the least that it can be. */
  private readonly systems = new Float64Array(MAX_BODIES);
  private readonly floors = new Float64Array(MAX_BODIES);
  /** By system and cell: the envelope, summed over the cells of the smaller systems. */
  private readonly sums = new Float64Array(MAX_BODIES * MAX_CELLS);
  private readonly shares = new Float64Array(MAX_CELLS);

  /** Decays the parent, whose mass must exceed the sum of the daughters'. */
  sample(mass: number, bodies: number, random: RandomStream): void {
    const { masses, systems, parent, momenta } = this;
    systems[0] = masses[0];
    systems[bodies - 1] = mass;
    if (bodies > 2) this.sampleSystems(mass, bodies, random);
    for (let k = bodies - 1; k > 0; k--) {
      const size = twoBodyMomentum(systems[k], systems[k - 1], masses[k]);
      const cos = 2 * random.next() - 1;
      const across = size * Math.sqrt((1 - cos) * (1 + cos));
      const azimuth = 2 * Math.PI * random.next();
      const x = across * Math.cos(azimuth);
      const y = across * Math.sin(azimuth);
      boost(parent, systems[k], Math.sqrt(size * size + masses[k] ** 2), x, y, size * cos, momenta, 4 * k);
      boost(parent, systems[k], Math.sqrt(size * size + systems[k - 1] ** 2), -x, -y, -size * cos, parent, 0);
    }
    for (let mu = 0; mu < 4; mu++) momenta[mu] = parent[mu];
  }

  private sampleSystems(mass: number, bodies: number, random: RandomStream): void {
    const { masses, systems, floors, sums, shares } = this;
    const cells = CELLS_PER_BODY * bodies;
    for (let k = 0; k < bodies; k++) floors[k] = (k > 0 ? floors[k - 1] : 0) + masses[k];
    const step = (mass - floors[bodies - 1]) / cells;
    // The last system is the parent, which lies at the top of the last cell; the first is at the bottom of cell 0.
    const fillShares = (k: number, cell: number): number => {
      let total = 0;
      for (let inner = 0; inner <= (k === 1 ? 0 : cell); inner++) {
        const bound = twoBodyMomentum(floors[k] + (cell + 1) * step, floors[k - 1] + inner * step, masses[k]);
        shares[inner] = bound * (k === 1 ? 1 : sums[(k - 1) * MAX_CELLS + inner]);
        total += shares[inner];
      }
      return total;
    };
    for (let k = 1; k < bodies - 1; k++)
      for (let cell = 0; cell < cells; cell++) sums[k * MAX_CELLS + cell] = fillShares(k, cell);
    for (let tries = 0; tries < MAX_TRIES; tries++) {
      let k = bodies - 1;
      let cell = cells - 1;
      for (; k > 0; k--) {
        let inner = 0;
        for (let rest = random.next() * fillShares(k, cell); k > 1 && inner < cell && rest >= shares[inner]; inner++)
          rest -= shares[inner];
        if (k > 1) systems[k - 1] = floors[k - 1] + (inner + random.next()) * step;
        const bound = twoBodyMomentum(floors[k] + (cell + 1) * step, floors[k - 1] + inner * step, masses[k]);
        if (random.next() * bound > twoBodyMomentum(systems[k], systems[k - 1], masses[k])) break;
        cell = inner;
      }
      if (k === 0) return;
    }
    throw new Error(`no point of ${bodies}-body phase space was accepted in ${MAX_TRIES} tries`);
  }
}

/** Takes a momentum from the rest frame of `frame`, of this mass, to where that is given. `target` may be `frame`. */
function boost(
  frame: Float64Array,
  mass: number,
  e: number,
  x: number,
  y: number,
  z: number,
  target: Float64Array,
  at: number,
): void {
  const energy = (frame[0] * e + frame[1] * x + frame[2] * y + frame[3] * z) / mass;
  const push = (e + energy) / (frame[0] + mass);
  target[at] = energy;
  target[at + 1] = x + push * frame[1];
  target[at + 2] = y + push * frame[2];
  target[at + 3] = z + push * frame[3];
}
