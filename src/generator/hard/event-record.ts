import { allocateParticles, allocateTerms, type EventBatch, firstRows, numberEvents, type Particles, STATUS, type Terms } from '../../core/event-batch.js';
import { beamMomenta } from '../phase-space/collision.js';
import type { Integrand } from './integrand.js';
import type { Group, HardSetup } from './setup.js';

/** The beams come first in every row, then the legs. */
const BEAMS = 2;

/** The columns of a chunk of hard-process events. What all events have in common is written once. */
export class EventRecord {
  private readonly event: BigInt64Array;
  private readonly trials: Float64Array;
  private readonly weight: Float64Array;
  private readonly mur: Float64Array;
  private readonly muf: Float64Array;
  private readonly alphas: Float64Array;
  private readonly process: Int32Array;
  private readonly particles: Particles;
  private readonly terms: Terms;
  private readonly legs: number;

  constructor({ collision, groups, process }: HardSetup, capacity: number) {
    const column = (): Float64Array => new Float64Array(capacity);
    this.legs = groups[0].landscape.masses.length;
    const size = BEAMS + this.legs;
    this.event = new BigInt64Array(capacity);
    this.process = new Int32Array(capacity);
    [this.trials, this.weight, this.mur, this.muf, this.alphas] = [column(), column(), column(), column(), column()];
    this.particles = allocateParticles(capacity, size * capacity);
    this.terms = allocateTerms(capacity, capacity);
    this.terms.n.fill(process.qcd);
    const { offsets, id, status, e, pz, m, mother1, mother2 } = this.particles;
    const beams = beamMomenta(collision);
    status.fill(STATUS.final);
    mother1.fill(BEAMS + 1);
    mother2.fill(BEAMS + 2);
    for (let row = 0; row < capacity; row++) {
      offsets[row + 1] = size * (row + 1);
      this.terms.offsets[row + 1] = row + 1;
      for (let side = 0, at = size * row; side < BEAMS; side++, at++) {
        id[at] = collision[side].id;
        m[at] = collision[side].mass;
        e[at] = beams[4 * side];
        pz[at] = beams[4 * side + 3];
        status[at] = STATUS.beam;
        status[at + BEAMS] = STATUS.incoming;
        mother1[at] = mother2[at] = mother2[at + BEAMS] = 0;
        mother1[at + BEAMS] = side + 1;
      }
    }
  }

  /** Stores point `from` of the integrand, a point of `group`, in a row. */
  set(row: number, integrand: Integrand, from: number, group: Group, weight: number, trials: number): void {
    const { legs, terms } = this;
    const { id, e, px, py, pz, m, colour, anticolour } = this.particles;
    const { momenta } = integrand;
    const { particles, process } = group.flavours[integrand.flavours[from]];
    const { masses } = group.landscape;
    const tags = integrand.tags[from];
    const exchange = group.swapped ? 1 : 0;
    for (let leg = 0, at = (BEAMS + legs) * row + BEAMS, source = 4 * legs * from; leg < legs; leg++, at++, source += 4) {
      id[at] = particles[leg];
      e[at] = momenta[source];
      px[at] = momenta[source + 1];
      py[at] = momenta[source + 2];
      pz[at] = momenta[source + 3];
      m[at] = masses[leg];
      const tagged = 2 * (leg < 2 ? leg ^ exchange : leg);
      colour[at] = tags[tagged];
      anticolour[at] = tags[tagged + 1];
    }
    this.trials[row] = trials;
    this.weight[row] = weight;
    this.mur[row] = integrand.mur[from];
    this.muf[row] = integrand.muf[from];
    this.alphas[row] = integrand.alphaS[from];
    this.process[row] = process;
    terms.id1[row] = particles[0];
    terms.id2[row] = particles[1];
    terms.x1[row] = integrand.x1[from];
    terms.x2[row] = integrand.x2[from];
    terms.c0[row] = weight / integrand.scaleDependence[from];
  }

  batch(firstEvent: number, rows: number): EventBatch {
    const event = this.event.subarray(0, rows);
    numberEvents(event, firstEvent);
    const [trials, weight, mur, muf, alphas] = [this.trials, this.weight, this.mur, this.muf, this.alphas].map((column) => column.subarray(0, rows));
    const [particles, terms] = [firstRows(this.particles, rows), firstRows(this.terms, rows)];
    return { event, trials, weight, particles, mur, muf, alphas, scale: muf, process: this.process.subarray(0, rows), terms };
  }
}
