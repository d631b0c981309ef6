/** The reader of Bern et al., Comput. Phys. Commun. 185 (2014) 1443, section 6.5, for ROOT ntuples and our own files alike. */
import { range } from '../core/collections.js';
import { LIGHT_QUARKS, QUARK_SUM } from '../core/constants.js';
import { InputError } from '../core/errors.js';
import { closesEvent, type EventBatch, eventWords, STATUS, TERM_PARTS, type TermPart } from '../core/event-batch.js';
import { firstAbove } from '../core/numerics/search.js';
import { openEventFile } from '../formats/events/column-file.js';
import type { EventFile } from '../formats/events/event-file.js';
import { antiparticle, isHadron } from '../generator/model/particles.js';
import type { Pdf } from '../generator/pdf/sets.js';
import { parseBeams } from '../generator/run/event-inputs.js';
import { Particle } from './scripts/momentum.js';

export interface WeightRequest {
  /** From `loadPdf`. Without hadron beams only its α_s is used. */
  readonly pdf: Pick<Pdf, 'xf' | 'alphaS'>;
  /** In GeV. Absent: the entry's own. */
  readonly mur?: number;
  readonly muf?: number;
  /** The power of α_s, for files that state it wrongly. */
  readonly alphasPower?: number;
}

/** One row of a file. Σ weight / Σ trials, over the entries of one sample, is its cross section in pb. */
export class NtupleEntry {
  constructor(
    /** Its place in the chain. */
    readonly index: number,
    private readonly file: EventFile,
    private readonly batch: EventBatch,
    private readonly row: number,
  ) {}

  get path(): string {
    return this.file.path;
  }

  /** Its event's number, which is unique within a file only. */
  get event(): number {
    return Number(this.batch.event[this.row]);
  }

  get isLastOfEvent(): boolean {
    return closesEvent(eventWords(this.batch.event), this.row);
  }

  get weight(): number {
    return this.batch.weight[this.row];
  }

  /** Of an event's first entry; 0 for its others. */
  get trials(): number {
    return this.batch.trials[this.row];
  }

  /** In GeV. */
  get mur(): number {
    return this.batch.mur?.[this.row] ?? Number.NaN;
  }

  get muf(): number {
    return this.batch.muf?.[this.row] ?? Number.NaN;
  }

  get alphas(): number {
    return this.batch.alphas?.[this.row] ?? Number.NaN;
  }

  /** The final ones. */
  get particles(): Particle[] {
    return this.withStatus(STATUS.final);
  }

  get incoming(): Particle[] {
    return this.withStatus(STATUS.incoming);
  }

  /** Those of its terms. */
  get parts(): TermPart[] {
    const { terms } = this.batch;
    return [...new Set(terms?.part?.subarray(terms.offsets[this.row], terms.offsets[this.row + 1]))].map(
      (code) => TERM_PARTS[code],
    );
  }

  /** Its weight at other scales, or with another PDF and its α_s. */
  weightAt({ pdf, mur = this.mur, muf = this.muf, alphasPower }: WeightRequest): number {
    const { terms } = this.batch;
    if (terms === undefined) throw new InputError(`${this.path}: has no column "terms", so it cannot be reweighted.`);
    const [l, lambda, alphaS] = [2 * Math.log(mur / this.mur), 2 * Math.log(muf / this.muf), pdf.alphaS(mur)];
    const density = (beam: number, id: number, x: number): number => {
      if (!isHadron(beam)) return 1;
      return (
        (id === QUARK_SUM ? LIGHT_QUARKS : [beam < 0 ? antiparticle(id) : id]).reduce(
          (total, own) => total + pdf.xf(own, x, muf),
          0,
        ) / x
      );
    };
    const [first, second] = this.file.header.beams;
    let total = 0;
    for (let k = terms.offsets[this.row]; k < terms.offsets[this.row + 1]; k++) {
      const coupling = alphaS ** terms.n[k] * (alphaS / this.alphas) ** ((alphasPower ?? terms.n[k]) - terms.n[k]);
      const coefficient = terms.c0[k] + l * (terms.cR[k] + (l * (terms.cRR?.[k] ?? 0)) / 2) + lambda * terms.cF[k];
      total +=
        coupling * coefficient * density(first, terms.id1[k], terms.x1[k]) * density(second, terms.id2[k], terms.x2[k]);
    }
    return total;
  }

  private withStatus(status: number): Particle[] {
    const { particles: p } = this.batch;
    if (p === undefined) return [];
    const places = range(p.offsets[this.row + 1] - p.offsets[this.row]).map((k) => p.offsets[this.row] + k);
    return places
      .filter((k) => p.status[k] === status)
      .map((k) => new Particle(p.id[k], p.e[k], p.px[k], p.py[k], p.pz[k]));
  }
}

/** Files end to end. Entries and events count from 0 through all of them, and a range leaves out its end. */
export class NtupleChain {
  readonly entryCount: number;
  private readonly batches: (readonly [EventFile, number])[];
  /** The first entry of each batch, and then the end. */
  private readonly starts: Float64Array;
  private loaded: { readonly place: number; readonly batch: EventBatch } | undefined;

  constructor(files: readonly EventFile[]) {
    this.batches = files.flatMap((file) => range(file.batchCount).map((batch) => [file, batch] as const));
    this.starts = new Float64Array(this.batches.length + 1);
    for (const [place, [file, batch]] of this.batches.entries())
      this.starts[place + 1] = this.starts[place] + file.rowCount(batch);
    this.entryCount = this.starts[this.batches.length];
  }

  entry(index: number): NtupleEntry {
    if (!(Number.isInteger(index) && index >= 0 && index < this.entryCount))
      throw new InputError(`there is no entry ${index}: the chain has ${this.entryCount}, counted from 0.`);
    const place = firstAbove(this.starts, index) - 1;
    const [file, batch] = this.batches[place];
    if (this.loaded?.place !== place) this.loaded = { place, batch: file.read(batch) };
    return new NtupleEntry(index, file, this.loaded.batch, index - this.starts[place]);
  }

  *entries(from = 0, to = Infinity): Generator<NtupleEntry> {
    for (let index = from; index < Math.min(to, this.entryCount); index++) yield this.entry(index);
  }

  /** Each as its entries, whose weights are added before they are squared for an error. */
  *events(from = 0, to = Infinity): Generator<NtupleEntry[]> {
    let number = 0;
    for (const [place, [file, batch]] of this.batches.entries()) {
      const words = eventWords(file.read(batch, []).event);
      for (let row = 0, first = 0; 2 * row < words.length; row++) {
        if (number >= to) return;
        if (!closesEvent(words, row)) continue;
        if (number++ >= from) yield [...this.entries(this.starts[place] + first, this.starts[place] + row + 1)];
        first = row + 1;
      }
    }
  }
}

/** Opens ROOT ntuples, or Arrow or Parquet files. `beams`, such as `p,p~`, are for the ntuples. */
export async function openNtuples(
  paths: string | readonly string[],
  { beams }: { readonly beams?: string } = {},
): Promise<NtupleChain> {
  const ids = beams === undefined ? undefined : parseBeams(beams);
  const files: EventFile[] = [];
  for (const path of [paths].flat()) files.push(await openEventFile(path, path, ids));
  return new NtupleChain(files);
}
