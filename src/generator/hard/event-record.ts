import {
  allocateParticles,
  allocateTerms,
  type EventBatch,
  listRows,
  numberEvents,
  type Particles,
  STATUS,
  type Terms,
} from '../../core/event-batch.js';
import { beamMomenta } from '../phase-space/collision.js';
import type { Integrand } from './integrand.js';
import type { HardSetup } from './setup.js';

/** The beams come first in every row, then the legs. */
export const BEAM_PLACES = 2;

/** What the events of a group are filled from. */
interface GroupTable {
  /** By flavours, then by leg. */
  readonly particles: Int32Array;
  readonly processes: Int32Array;
  readonly masses: Float64Array;
  readonly tags: Int32Array;
  /** 1 if the tags of the two incoming legs are to be exchanged. */
  readonly exchange: number;
}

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
  private readonly tables: GroupTable[];

  constructor({ collision, groups, process }: HardSetup, capacity: number) {
    const column = (): Float64Array => new Float64Array(capacity);
    this.legs = groups[0].landscape.masses.length;
    this.tables = groups.map(({ flavours, landscape, amplitude, swapped }) => ({
      particles: Int32Array.from(flavours.flatMap(({ particles }) => particles)),
      processes: Int32Array.from(flavours, (entry) => entry.process),
      masses: Float64Array.from(landscape.masses),
      tags: process.amplitudes[amplitude].tags,
      exchange: Number(swapped),
    }));
    const size = BEAM_PLACES + this.legs;
    this.event = new BigInt64Array(capacity);
    this.process = new Int32Array(capacity);
    [this.trials, this.weight, this.mur, this.muf, this.alphas] = [column(), column(), column(), column(), column()];
    this.particles = allocateParticles(capacity, size * capacity);
    this.terms = allocateTerms(capacity, capacity);
    this.terms.n.fill(process.qcd);
    const { offsets, id, status, e, pz, m, mother1, mother2 } = this.particles;
    const beams = beamMomenta(collision);
    status.fill(STATUS.final);
    mother1.fill(BEAM_PLACES + 1);
    mother2.fill(BEAM_PLACES + 2);
    for (let row = 0; row < capacity; row++) {
      offsets[row + 1] = size * (row + 1);
      this.terms.offsets[row + 1] = row + 1;
      for (let side = 0, at = size * row; side < BEAM_PLACES; side++, at++) {
        id[at] = collision[side].id;
        m[at] = collision[side].mass;
        e[at] = beams[4 * side];
        pz[at] = beams[4 * side + 3];
        status[at] = STATUS.beam;
        status[at + BEAM_PLACES] = STATUS.incoming;
        mother1[at] = mother2[at] = mother2[at + BEAM_PLACES] = 0;
        mother1[at + BEAM_PLACES] = side + 1;
      }
    }
  }

  /** Stores points of the integrand in the rows from `firstRow` on, with their groups and their trials. */
  append(
    firstRow: number,
    count: number,
    integrand: Integrand,
    points: Int32Array,
    groups: Int32Array,
    trials: Float64Array,
  ): void {
    const { legs, tables } = this;
    const { id, e, px, py, pz, m, colour, anticolour } = this.particles;
    const { id1, id2, x1, x2, c0 } = this.terms;
    const { flavours, flows, weight, couplings, densities } = integrand;
    const { momenta } = integrand.radiation ?? integrand;
    const { process } = this;
    for (let k = 0, row = firstRow; k < count; k++, row++) {
      const from = points[k];
      const { particles, processes, masses, exchange } = tables[groups[k]];
      const tags = integrand.tags ?? tables[groups[k]].tags;
      const flavour = flavours[from];
      const flow = flows[from];
      for (
        let leg = 0, at = (BEAM_PLACES + legs) * row + BEAM_PLACES, source = 4 * legs * from;
        leg < legs;
        leg++, at++, source += 4
      ) {
        id[at] = particles[legs * flavour + leg];
        e[at] = momenta[source];
        // The incoming legs keep their px = py = 0.
        if (leg > 1) {
          px[at] = momenta[source + 1];
          py[at] = momenta[source + 2];
        }
        pz[at] = momenta[source + 3];
        m[at] = masses[leg];
        const tagged = flow + 2 * (leg < 2 ? leg ^ exchange : leg);
        colour[at] = tags[tagged];
        anticolour[at] = tags[tagged + 1];
      }
      process[row] = processes[flavour];
      id1[row] = particles[legs * flavour];
      id2[row] = particles[legs * flavour + 1];
      c0[row] = weight[from] / (couplings[from] * densities[from]);
    }
    this.trials.set(trials.subarray(0, count), firstRow);
    const copies = [
      [this.weight, weight],
      [this.mur, integrand.mur],
      [this.muf, integrand.muf],
      [this.alphas, integrand.alphaS],
      [x1, integrand.x1],
      [x2, integrand.x2],
    ];
    for (const [target, source] of copies) for (let k = 0; k < count; k++) target[firstRow + k] = source[points[k]];
  }

  batch(firstEvent: number, rows: number): EventBatch {
    const event = this.event.subarray(0, rows);
    numberEvents(event, firstEvent);
    const [trials, weight, mur, muf, alphas] = [this.trials, this.weight, this.mur, this.muf, this.alphas].map(
      (column) => column.subarray(0, rows),
    );
    const [particles, terms] = [listRows(this.particles, 0, rows), listRows(this.terms, 0, rows)];
    return {
      event,
      trials,
      weight,
      particles,
      mur,
      muf,
      alphas,
      scale: muf,
      process: this.process.subarray(0, rows),
      terms,
    };
  }
}
