import {
  allocateParticles,
  allocateTerms,
  type EventBatch,
  listRows,
  type Particles,
  STATUS,
  type Terms,
} from '../../core/event-batch.js';
import { beamMomenta } from '../phase-space/collision.js';
import type { Configuration, Densities } from './configuration.js';
import type { NloSetup } from './setup.js';

/** One row at Born kinematics, and one for each real process of a region. */
const [MOST_ROWS, MOST_TERMS] = [4, 7];
const BEAMS = 2;

/** The columns of a chunk of NLO events. A row is its terms, and then its particles. */
export class EventGroups {
  /** The sum of the weights of the open event, in pb. */
  total = 0.5;
  private rows = 0;
  private firstRow = 0;
  private entries = 0;
  private rowWeight = 0.5;
  private readonly event: BigInt64Array;
  private readonly process: Int32Array;
  private readonly numbers: Record<'trials' | 'weight' | 'mur' | 'muf' | 'alphas', Float64Array>;
  private readonly particles: Particles;
  private readonly terms: Terms;
  private readonly beams: Float64Array;
  private readonly masses: readonly number[];

  constructor(
    private readonly setup: NloSetup,
    events: number,
  ) {
    const rows = MOST_ROWS * events;
    const column = (): Float64Array => new Float64Array(rows);
    this.masses = [...setup.groups[0].landscape.masses, 0];
    this.beams = beamMomenta(setup.collision);
    this.event = new BigInt64Array(rows);
    this.process = new Int32Array(rows);
    this.numbers = { trials: column(), weight: column(), mur: column(), muf: column(), alphas: column() };
    this.particles = allocateParticles(rows, rows * (BEAMS + this.masses.length));
    this.terms = allocateTerms(rows, MOST_TERMS * events);
    this.clear();
  }

  get hasRows(): boolean {
    return this.rows > this.firstRow;
  }

  clear(): void {
    this.firstRow = 0;
    this.discard();
  }

  /** Takes back the open event. */
  discard(): void {
    this.rows = this.firstRow;
    this.entries = this.terms.offsets[this.rows];
    this.total = this.rowWeight = 0;
  }

  addTerm(
    { alphaS }: Configuration,
    ids: readonly number[],
    first: Densities,
    second: Densities,
    n: number,
    c0: number,
    cR: number,
    cF: number,
  ): void {
    if (c0 === 0 && cR === 0 && cF === 0) return;
    const { terms } = this;
    const at = this.entries++;
    terms.id1[at] = ids[0];
    terms.id2[at] = ids[1];
    terms.x1[at] = first.x;
    terms.x2[at] = second.x;
    terms.n[at] = n;
    terms.c0[at] = c0;
    terms.cR[at] = cR;
    terms.cF[at] = cF;
    let weight = c0 * first.of(ids[0]) * second.of(ids[1]);
    for (let k = 0; k < n; k++) weight *= alphaS;
    this.rowWeight += weight;
  }

  /** A row without terms is left out. */
  endRow({ momenta, mur, muf, alphaS }: Configuration, ids: readonly number[], process: number): void {
    const { particles, terms, numbers, rows: row, beams } = this;
    if (this.entries === terms.offsets[row]) return;
    let at = particles.offsets[row];
    for (let place = 0; place < BEAMS + ids.length; place++, at++) {
      const leg = place - BEAMS;
      const from = leg < 0 ? beams : momenta;
      const start = 4 * (leg < 0 ? place : leg);
      particles.id[at] = leg < 0 ? this.setup.collision[place].id : ids[leg];
      particles.status[at] = leg < 0 ? STATUS.beam : leg < 2 ? STATUS.incoming : STATUS.final;
      particles.mother1[at] = leg < 0 ? 0 : Math.min(leg, 2) + 1;
      particles.mother2[at] = leg < 2 ? 0 : BEAMS + 2;
      particles.m[at] = leg < 0 ? 0 : this.masses[leg];
      particles.e[at] = from[start];
      particles.px[at] = from[start + 1];
      particles.py[at] = from[start + 2];
      particles.pz[at] = from[start + 3];
    }
    particles.offsets[row + 1] = at;
    terms.offsets[row + 1] = this.entries;
    this.process[row] = process;
    numbers.trials[row] = 0;
    numbers.weight[row] = this.rowWeight;
    numbers.mur[row] = mur;
    numbers.muf[row] = muf;
    numbers.alphas[row] = alphaS;
    this.total += this.rowWeight;
    this.rowWeight = 0;
    this.rows++;
  }

  endEvent(number: number, trials: number): void {
    this.event.fill(BigInt(number), this.firstRow, this.rows);
    this.numbers.trials[this.firstRow] = trials;
    this.firstRow = this.rows;
    this.total = 0;
  }

  batch(): EventBatch {
    const { rows } = this;
    const [trials, weight, mur, muf, alphas] = Object.values(this.numbers).map((column) => column.subarray(0, rows));
    const [particles, terms] = [listRows(this.particles, 0, rows), listRows(this.terms, 0, rows)];
    return {
      event: this.event.subarray(0, rows),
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
