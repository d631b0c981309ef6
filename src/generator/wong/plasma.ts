/** The fields with their particles: the start, the leapfrog step, and what is measured. */
import { sum } from '../../core/collections.js';
import type { RandomStream } from '../../core/random/stream.js';
import { drawMomentum } from '../cascade/kinematics.js';
import type { WongKeys } from './block.js';
import { Lattice } from './lattice.js';
import { NearestPoint } from './nearest-point.js';
import { inner, type Particles } from './particles.js';
import { Smeared } from './smeared.js';

export const pairsOf = ({ sites, density, test_particles: each }: WongKeys): number =>
  Math.round((sites[0] * sites[1] * sites[2] * density * each) / 2);

export class Plasma {
  readonly lattice: Lattice;
  readonly particles: Particles;

  /** Particles start in pairs with one place, one momentum and opposite colours. So there is no charge or current, and Gauss's law holds. */
  constructor(keys: WongKeys, random: RandomStream) {
    const lattice = new Lattice(keys.sites);
    const particles = new (keys.method === 'smeared' ? Smeared : NearestPoint)(
      lattice,
      2 * pairsOf(keys),
      1 / keys.test_particles,
    );
    const [{ site, offsets, p, colours, corners }, vector] = [particles, new Float64Array(4)];
    for (let k = 0; k < particles.size; k += 2) {
      site[k] = site[k + 1] = Math.floor(((k + 2 * random.next()) / particles.size) * lattice.size);
      drawMomentum(random, 1, 2 * random.next() - 1, vector, 0);
      vector[3] *= keys.squeeze;
      for (let axis = 0; axis < 3; axis++) {
        offsets[3 * k + axis] = offsets[3 * k + 3 + axis] = random.next();
        p[3 * k + axis] = p[3 * k + 3 + axis] =
          (keys.momentum * vector[1 + axis]) / Math.sqrt(inner(vector, 1, vector, 1));
      }
      drawMomentum(random, keys.charge, 2 * random.next() - 1, vector, 0);
      for (let entry = 0; entry < 3 * corners; entry++) {
        colours[3 * corners * k + entry] = vector[1 + (entry % 3)];
        colours[3 * corners * (k + 1) + entry] = -vector[1 + (entry % 3)];
      }
    }
    // The uniform field has no divergence only if the links along it commute with it.
    const potential = lattice.electric.map((_, k) =>
      keys.field !== 0 && (k % 9 === 6 || k % 9 === 7) ? 0 : 2 * random.next() - 1,
    );
    lattice.turn(potential, keys.noise);
    for (let own = 0; own < lattice.size; own++) lattice.electric[9 * own + 8] = keys.field;
    lattice.measure();
    [this.lattice, this.particles] = [lattice, particles];
  }

  advance(dt: number): void {
    const { lattice } = this;
    lattice.turn(lattice.electric, dt / 2);
    lattice.measure();
    lattice.kick(dt / 2);
    this.particles.advance(dt);
    lattice.kick(dt / 2);
    lattice.turn(lattice.electric, dt / 2);
  }

  /** Energies are those of a site. `gauss` is the largest violation, and `colour` the mean length of the colour vectors. */
  readings(): Record<string, number> {
    const { lattice, particles } = this;
    const { p, colours, weight, size } = particles;
    const excess = lattice.divergence();
    let [energy, along, colour] = [0, 0, 0];
    for (let k = 0; k < size; k++) {
      energy += weight * particles.energy(k);
      along += (weight * p[3 * k + 2] ** 2) / particles.energy(k);
      particles.spread(k, (site, share, at) => {
        colour += (share * Math.sqrt(inner(colours, at, colours, at))) / size;
        for (let a = 0; a < 3; a++) excess[3 * site + a] -= weight * share * colours[at + a];
      });
    }
    lattice.measure();
    const [x, y, z] = lattice.magneticEnergies.map((own) => own / lattice.size);
    const electric = sum(lattice.electric.map((own) => own * own)) / (2 * lattice.size);
    return {
      field_electric: electric,
      field_magnetic_across: x + y,
      field_magnetic_along: z,
      particle_energy: energy / lattice.size,
      total_energy: electric + x + y + z + energy / lattice.size,
      anisotropy: (2 * along) / (energy - along) || 0,
      colour,
      gauss: excess.reduce((most, own) => Math.max(most, Math.abs(own)), 0),
    };
  }
}
