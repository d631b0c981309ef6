import {
  allocateParticles,
  allocateTerms,
  type EventBatch,
  listRows,
  type Particles,
  STATUS,
  TERM_PARTS,
  type TermPart,
  type Terms,
} from '../../core/event-batch.js';
import { BEAM_PLACES } from '../hard/event-record.js';
import { beamMomenta } from '../phase-space/collision.js';
import type { Configuration } from './configuration.js';
import type { Densities } from './densities.js';
import type { Region } from './regions.js';
import type { NloSetup } from './setup.js';

/** One row at Born kinematics, and one for each real process of a region. */
const [MOST_ROWS, MOST_TERMS] = [3, 12];

export const PART = Object.fromEntries(TERM_PARTS.map((name, code) => [name, code])) as Record<TermPart, number>;

/**
 * The columns of a chunk of NLO events. A row is its terms, and then its particles. Until `settle`, a term's coefficients lack
 * their squared amplitudes, which stand in slots.
 */
export class EventGroups {
  events = 0;
  /** By event, after `settle`: the sum of its weights in pb, each times its row's emphasis. */
  readonly totals: Float64Array;
  private rows = 0;
  private entries = 0;
  private readonly firstRows: Int32Array;
  private readonly emphasis: Float64Array;
  /** By term: its slot, and α_sⁿ f f. */
  private readonly slotOf: Int32Array;
  private readonly luminosity: Float64Array;
  /** Further parts of c0: each a term, a slot and a factor. */
  private readonly extras: Float64Array;
  private extraEnd = 0;
  private readonly event: BigInt64Array;
  private readonly process: Int32Array;
  private readonly numbers: Record<'trials' | 'weight' | 'mur' | 'muf' | 'alphas', Float64Array>;
  private readonly particles: Particles;
  private readonly terms: Terms & Required<Pick<Terms, 'part'>>;
  private readonly beams: Float64Array;

  constructor(
    private readonly setup: NloSetup,
    events: number,
  ) {
    const rows = MOST_ROWS * events;
    const column = (): Float64Array => new Float64Array(rows);
    const legs = setup.groups[0].landscape.masses.length + 1;
    this.beams = beamMomenta(setup.collision);
    this.event = new BigInt64Array(rows);
    this.process = new Int32Array(rows);
    this.numbers = { trials: column(), weight: column(), mur: column(), muf: column(), alphas: column() };
    this.particles = allocateParticles(rows, rows * (BEAM_PLACES + legs));
    this.terms = { ...allocateTerms(rows, MOST_TERMS * events), part: new Int32Array(MOST_TERMS * events) };
    this.totals = new Float64Array(events);
    this.firstRows = new Int32Array(events + 1);
    this.emphasis = column();
    this.slotOf = new Int32Array(MOST_TERMS * events);
    this.luminosity = new Float64Array(MOST_TERMS * events);
    this.extras = new Float64Array(3 * legs ** 2 * events);
  }

  get hasRows(): boolean {
    return this.rows > this.firstRows[this.events];
  }

  clear(): void {
    this.events = this.rows = this.entries = this.extraEnd = 0;
  }

  /** Starts a term, worth `c0` times a slot. Returns its place, or -1 if a density counts as zero there. */
  addTerm(
    part: number,
    { alphaS }: Configuration,
    ids: readonly number[],
    densities: readonly Densities[],
    slot: number,
    c0: number,
  ): number {
    const { terms } = this;
    const first = densities[0];
    const second = densities[1];
    if (first.isOutside || second.isOutside) return -1;
    const at = this.entries++;
    terms.id1[at] = ids[0];
    terms.id2[at] = ids[1];
    terms.x1[at] = first.x;
    terms.x2[at] = second.x;
    terms.n[at] = this.setup.process.qcd + Number(part !== PART.born);
    terms.part[at] = part;
    terms.c0[at] = c0;
    terms.cR[at] = terms.cF[at] = 0;
    this.slotOf[at] = slot;
    let luminosity = first.of(ids[0]) * second.of(ids[1]);
    for (let k = terms.n[at]; k > 0; k--) luminosity *= alphaS;
    this.luminosity[at] = luminosity;
    return at;
  }

  /** What multiplies the term's slot with ln(μR²/mur²), and with ln(μF²/muf²). */
  setLogarithms(term: number, cR: number, cF: number): void {
    if (term < 0) return;
    this.terms.cR[term] = cR;
    this.terms.cF[term] = cF;
  }

  /** Adds `factor` times a slot to a term's c0. */
  add(term: number, slot: number, factor: number): void {
    if (term < 0) return;
    if (slot === this.slotOf[term]) {
      this.terms.c0[term] += factor;
      return;
    }
    this.extras[this.extraEnd++] = term;
    this.extras[this.extraEnd++] = slot;
    this.extras[this.extraEnd++] = factor;
  }

  /** A row without terms is left out. */
  endRow(
    { momenta, mur, muf, alphaS, emphasis }: Configuration,
    ids: readonly number[],
    { process, masses }: Region,
  ): void {
    const { particles, terms, numbers, rows: row, beams } = this;
    if (this.entries === terms.offsets[row]) return;
    let at = particles.offsets[row];
    for (let place = 0; place < BEAM_PLACES + ids.length; place++, at++) {
      const leg = place - BEAM_PLACES;
      const from = leg < 0 ? beams : momenta;
      const start = 4 * (leg < 0 ? place : leg);
      particles.id[at] = leg < 0 ? this.setup.collision[place].id : ids[leg];
      particles.status[at] = leg < 0 ? STATUS.beam : leg < 2 ? STATUS.incoming : STATUS.final;
      particles.mother1[at] = leg < 0 ? 0 : Math.min(leg, 2) + 1;
      particles.mother2[at] = leg < 2 ? 0 : BEAM_PLACES + 2;
      particles.m[at] = leg < 0 || leg === masses.length ? 0 : masses[leg];
      particles.e[at] = from[start];
      particles.px[at] = from[start + 1];
      particles.py[at] = from[start + 2];
      particles.pz[at] = from[start + 3];
    }
    particles.offsets[row + 1] = at;
    terms.offsets[row + 1] = this.entries;
    this.process[row] = process;
    numbers.trials[row] = 0;
    this.emphasis[row] = emphasis;
    numbers.mur[row] = mur;
    numbers.muf[row] = muf;
    numbers.alphas[row] = alphaS;
    this.rows++;
  }

  endEvent(number: number, trials: number): void {
    const first = this.firstRows[this.events++];
    const word = BigInt(number);
    for (let row = first; row < this.rows; row++) this.event[row] = word;
    this.numbers.trials[first] = trials;
    this.firstRows[this.events] = this.rows;
  }

  /** Puts in the `values` of the slots. An event whose weight is not finite gets none; returns how many those are. */
  settle(values: Float64Array): number {
    const { extras, slotOf, luminosity, firstRows, emphasis } = this;
    const { c0, cR, cF, offsets } = this.terms;
    const { weight } = this.numbers;
    for (let term = 0; term < this.entries; term++) {
      const value = values[slotOf[term]];
      c0[term] *= value;
      cR[term] *= value;
      cF[term] *= value;
    }
    for (let at = 0; at < this.extraEnd; at += 3) c0[extras[at] | 0] += values[extras[at + 1] | 0] * extras[at + 2];
    let singular = 0;
    for (let event = 0; event < this.events; event++) {
      const first = firstRows[event];
      const end = firstRows[event + 1];
      let total = 0;
      for (let row = first; row < end; row++) {
        let own = 0;
        for (let term = offsets[row]; term < offsets[row + 1]; term++) own += c0[term] * luminosity[term];
        weight[row] = own;
        total += own * emphasis[row];
      }
      this.totals[event] = total;
      if (Number.isFinite(total)) continue;
      singular++;
      this.totals[event] = 0;
      weight.fill(0, first, end);
      for (const column of [c0, cR, cF]) column.fill(0, offsets[first], offsets[end]);
    }
    return singular;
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
