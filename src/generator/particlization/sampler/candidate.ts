/** A hadron in the rest frame of its cell, before the flux through the surface has had its say. */
import { type Counters, count } from '../../../core/counters.js';
import { quickExp } from '../../../core/numerics/quick-exp.js';
import type { RandomStream } from '../../../core/random/stream.js';
import { potentialOf, statisticsOf } from '../../hadrons/thermal.js';
import { drift, EMITTER, invert } from '../model.js';
import { KineticEnergy, LEAST_CROWDING, MOST_CROWDING } from './kinetic-energy.js';
import { type Emitters, isUneven, TABLE } from './prepare.js';
import { COLUMN_SIZE, densityAt } from './species-tables.js';

const { matrix: M, diffusion: V, scalars: K, vectors: KV, state: STATE } = EMITTER;

export class Candidate {
  /** Its place among the species, and its four-momentum. */
  species = 0;
  e = 0.5;
  x = 0.5;
  y = 0.5;
  z = 0.5;
  /** The parts of δf/f that are even and odd in p. */
  even = 0.5;
  odd = 0.5;
  private overshoots = 0;
  private condensed = 0;
  private readonly kinetic = new KineticEnergy();
  private readonly point = new Float64Array(5);
  private readonly inverse = new Float64Array(9);
  /** Of each species: the mass, Θ, and the three charges. */
  private readonly numbers: Float64Array;

  constructor(
    private readonly cells: Emitters,
    public random: RandomStream,
  ) {
    this.numbers = Float64Array.from(
      cells.species.flatMap((own) => [own.mass, statisticsOf(own), own.baryon, own.strangeness, own.charge]),
    );
  }

  /** False if the candidate is thinned out. */
  drawSpecies(at: number): boolean {
    const { emitters, tables, species, isGrad } = this.cells;
    const table = tables[emitters[at + TABLE] >> 1];
    const { columns } = table;
    const pick = this.random.next() * species.length;
    const column = pick | 0;
    const k =
      column +
      Number(pick - column >= columns[COLUMN_SIZE * column]) * ((columns[COLUMN_SIZE * column + 1] | 0) - column);
    this.species = k;
    if (!table.isThinned) return true;
    const { point } = this;
    point[0] = 1 / emitters[at + STATE] - table.centre[0];
    point[1] = potentialOf(species[k], emitters, at + STATE + 1) - potentialOf(species[k], table.centre, 1);
    for (let scalar = 0; scalar < 3; scalar++) point[2 + scalar] = emitters[at + K + scalar];
    const density = densityAt(table, k, species[k], point, isGrad);
    if (density > columns[COLUMN_SIZE * k + 2]) this.overshoots++;
    return this.random.next() * columns[COLUMN_SIZE * k + 2] < density;
  }

  drawMomentum(at: number): void {
    const { random, kinetic, numbers } = this;
    const { emitters } = this.cells;
    const own = 5 * this.species;
    const mass = numbers[own];
    const isLinear = (emitters[at + TABLE] & 1) === 1;
    let temperature = emitters[at + STATE];
    let alpha =
      numbers[own + 2] * emitters[at + STATE + 1] +
      numbers[own + 3] * emitters[at + STATE + 2] +
      numbers[own + 4] * emitters[at + STATE + 3];
    if (!isLinear) {
      temperature += emitters[at + K + 1] * temperature * temperature;
      alpha += numbers[own + 2] * emitters[at + K];
    }
    kinetic.z = mass / temperature;
    kinetic.crowding = numbers[own + 1] * quickExp(Math.max(-23, alpha - kinetic.z));
    if (kinetic.crowding < LEAST_CROWDING || kinetic.crowding > MOST_CROWDING) this.limitCrowding();
    kinetic.draw(random);
    const energy = temperature * kinetic.square;
    const size = Math.sqrt(energy * (energy + 2 * mass));
    // A direction without a sine: Marsaglia, Ann. Math. Stat. 43 (1972) 645.
    let a = 0;
    let b = 0;
    let square = 1;
    while (square >= 1) {
      a = 2 * random.next() - 1;
      b = 2 * random.next() - 1;
      square = a * a + b * b;
    }
    const across = 2 * size * Math.sqrt(1 - square);
    this.e = mass + energy;
    this.x = a * across;
    this.y = b * across;
    this.z = size * (1 - 2 * square);
    if (isLinear) this.correct(at);
    else this.map(at);
  }

  report(counters: Counters): void {
    count(
      counters,
      '{} hadrons overshot the bound that they were drawn from.',
      this.overshoots + this.kinetic.takeViolations(),
    );
    count(
      counters,
      "{} hadrons had a chemical potential too near or too far above their mass after PTM's shift, and got the momenta of the nearest that is possible.",
      this.condensed,
    );
    this.overshoots = this.condensed = 0;
  }

  private limitCrowding(): void {
    this.kinetic.crowding = this.kinetic.crowding < 0 ? LEAST_CROWDING : MOST_CROWDING;
    this.condensed++;
  }

  private correct(at: number): void {
    const { e, x, y, z, numbers, kinetic } = this;
    const { emitters, isGrad } = this.cells;
    const mass = numbers[5 * this.species];
    const baryon = numbers[5 * this.species + 2];
    const free = 1 / (1 + kinetic.crowding * quickExp(-Math.min(23, kinetic.square)));
    const m = at + M;
    const k = at + K;
    const tensor =
      x * (emitters[m] * x + 2 * (emitters[m + 1] * y + emitters[m + 2] * z)) +
      y * (emitters[m + 3] * y + 2 * emitters[m + 4] * z) +
      emitters[m + 5] * z * z;
    const current = free * (emitters[at + V] * x + emitters[at + V + 1] * y + emitters[at + V + 2] * z);
    if (isGrad) {
      this.even = free * (emitters[k] * mass * mass + (emitters[k + 1] * baryon + emitters[k + 2] * e) * e + tensor);
      this.odd = current * (emitters[at + KV] * baryon + emitters[at + KV + 1] * e);
    } else {
      const inverse = 1 / e;
      this.even =
        emitters[k + 3] +
        free *
          (emitters[k] * baryon + emitters[k + 1] * e + (emitters[k + 2] * (e - mass) * (e + mass) + tensor) * inverse);
      this.odd = current * (emitters[at + KV] * baryon * inverse + emitters[at + KV + 1]);
    }
  }

  private map(at: number): void {
    const { emitters, isPtm } = this.cells;
    const { x, y, z } = this;
    const m = at + M;
    this.x = emitters[m] * x + emitters[m + 1] * y + emitters[m + 2] * z;
    this.y = emitters[m + 1] * x + emitters[m + 3] * y + emitters[m + 4] * z;
    this.z = emitters[m + 2] * x + emitters[m + 4] * y + emitters[m + 5] * z;
    if (isPtm && isUneven(emitters, at)) this.diffuse(at, x, y, z);
    this.e = Math.sqrt(this.numbers[5 * this.species] ** 2 + this.x * this.x + this.y * this.y + this.z * this.z);
    this.even = this.odd = 0;
  }

  /** The Jacobian 1 − k·p′/E′ is odd, so a flip of p′ takes care of it. */
  private diffuse(at: number, x: number, y: number, z: number): void {
    const { inverse } = this;
    const { emitters } = this.cells;
    invert(emitters, at + M, inverse);
    drift(emitters, at, inverse);
    const sign = this.random.next() * this.e < inverse[6] * x + inverse[7] * y + inverse[8] * z ? -1 : 1;
    const shift =
      emitters[at + STATE] * (emitters[at + KV + 1] * this.e + emitters[at + KV] * this.numbers[5 * this.species + 2]);
    this.x = sign * this.x + shift * emitters[at + V];
    this.y = sign * this.y + shift * emitters[at + V + 1];
    this.z = sign * this.z + shift * emitters[at + V + 2];
  }
}

/** The flux that a hadron counts with, from its true one σ₀ + v·σ. */
export function countedFlux(rule: Emitters['flux'], flux: number, time: number): number {
  if (rule === 'signed') return flux;
  return Math.max(0, rule === 'reflect' ? Math.min(flux, 2 * time) : flux);
}

export const clipped = (correction: number): number => Math.max(-1, Math.min(1, correction));
