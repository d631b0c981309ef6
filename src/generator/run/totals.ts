/** What the main thread adds up over the chunks. */
import { sum } from '../../core/collections.js';
import { addCounters, type Counters, counterWarnings } from '../../core/counters.js';
import type { Warn } from '../../core/errors.js';
import { FineSums } from '../../core/fine-sums.js';
import { addSums, emptySums, scaleSums, type WeightSums } from '../../core/weight-sums.js';
import { type EventHeader, firstHeader, unitOf } from '../../formats/events/header.js';
import type { Scale } from '../../formats/events/sequential-file.js';
import type { ChunkResult } from './chunk-worker.js';

/** Values, and their residuals. */
type SavedSums = readonly ArrayLike<number>[];

/** Plain data, which survives JSON. */
export interface SavedTotals {
  readonly samples: readonly { readonly sums: WeightSums; readonly residuals: ArrayLike<number> }[];
  readonly tallies: readonly (SavedSums | null)[];
  readonly reported: readonly (SavedSums | null)[];
  readonly counters: readonly [string, number][];
}

/** One event with more than this share of Σw² makes the error unreliable. */
const DOMINANT_SHARE = 0.1;

function addTo(totals: FineSums[], place: number, terms: ArrayLike<number> | undefined): void {
  if (terms === undefined) return;
  totals[place] ??= new FineSums(new Float64Array(terms.length));
  totals[place].add(terms);
}

export class RunTotals {
  readonly samples: readonly WeightSums[];
  /** Of the source's parts, and of the stages. */
  private readonly tallies: FineSums[] = [];
  private readonly reported: FineSums[] = [];
  private readonly counters: Counters = new Map();
  /** For each sample, those of its sums that are no counts. */
  private readonly fine: readonly FineSums[];

  constructor(private readonly header: EventHeader) {
    const { length } = header.weights;
    this.samples = (header.samples ?? [header]).map(({ statedError }) => emptySums(length, statedError));
    this.fine = this.samples.map(() => new FineSums(new Float64Array(5 + 2 * length)));
  }

  get events(): number {
    return sum(this.samples.map(({ events }) => events));
  }

  get hasTallies(): boolean {
    return this.tallies.length + this.reported.length > 0;
  }

  talliesOf(kind: 'tallies' | 'reported'): Float64Array[] {
    return this[kind].map(({ values }) => values);
  }

  add({ chunk, sums, tally, reports, counters }: ChunkResult): void {
    this.addSample(chunk.sample, sums, []);
    addCounters(this.counters, counters);
    addTo(this.tallies, chunk.part, tally);
    for (const [k, report] of reports.entries()) addTo(this.reported, k, report);
  }

  /** It shares memory with these totals. */
  save(): SavedTotals {
    const saved = (all: readonly FineSums[]): (SavedSums | null)[] =>
      Array.from(all, (own) => (own ? [own.values, own.residuals] : null));
    return {
      samples: this.samples.map((sums, k) => ({ sums, residuals: this.fine[k].residuals })),
      tallies: saved(this.tallies),
      reported: saved(this.reported),
      counters: [...this.counters],
    };
  }

  /** As if the chunks that it stands for had been added one by one. */
  absorb(saved: SavedTotals): void {
    for (const [k, { sums, residuals }] of saved.samples.entries()) this.addSample(k, sums, residuals);
    addCounters(this.counters, new Map(saved.counters));
    for (const kind of ['tallies', 'reported'] as const)
      for (const [place, lists] of saved[kind].entries())
        for (const terms of lists ?? []) addTo(this[kind], place, terms);
  }

  /** Applies the factor that relative weights have turned out to need, and says what was doubtful. */
  conclude(late: Scale | undefined, warn: Warn): void {
    const { samples, header } = this;
    if (late) {
      scaleSums(samples[0], late.factor);
      samples[0].statedError = late.statedError;
    }
    for (const warning of counterWarnings(this.counters)) warn(warning);
    for (const { largest, squares, events } of samples) {
      const share = largest ** 2 / squares[0];
      if (unitOf(header) === 'pb' && events >= 1000 && share > DOMINANT_SHARE)
        warn(
          `One event carries ${Math.round(100 * share)}% of the squared weights, so the error is unreliable. Generate more events${firstHeader(header).origin ? '' : ', or raise INTEGRATION points'}.`,
        );
    }
  }

  private addSample(sample: number, part: WeightSums, residuals: ArrayLike<number>): void {
    const [total, fine] = [this.samples[sample], this.fine[sample]];
    addSums(total, part);
    fine.add([part.trials, part.absolute, part.excess, ...part.sums, ...part.squares]);
    fine.add(residuals);
    [total.trials, total.absolute, total.excess] = fine.values;
    total.sums.set(fine.values.subarray(3, 3 + total.sums.length));
    total.squares.set(fine.values.subarray(3 + total.sums.length));
  }
}
