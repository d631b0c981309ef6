/** All that an analysis has summed, and the results that follow from it. */
import { range } from '../core/collections.js';
import type { Warn } from '../core/errors.js';
import type { Estimate } from '../core/tally.js';
import { crossSection, type WeightSums } from '../core/weight-sums.js';
import { unitOf, type Variation } from '../formats/events/header.js';
import type { ShardState } from '../generator/run/shards.js';
import { summarise } from '../generator/run/stream.js';
import { builtInAnalysis } from './built-in.js';
import { isNlo, type Sample } from './event-context.js';
import { uncertaintyBands } from './histograms/bands.js';
import type { Bookings } from './histograms/booking.js';
import { type Histogram2D, histogramTable } from './histograms/histogram.js';
import { Presentation } from './histograms/present.js';
import type { Totals } from './histograms/totals.js';
import type { Results } from './results.js';
import { nominalVariation } from './reweighting/prepare.js';
import type { ScriptSettings } from './scripts/load.js';

export interface SampleOutcome extends Sample {
  readonly sums: WeightSums;
  readonly totals: Totals;
}

/** What a shard of an analysis leaves for merging. */
export interface AnalysisShard extends ShardState {
  /** The scripts that have a `finish`. */
  readonly endings: readonly ScriptSettings[];
  readonly title: string;
  readonly combined?: Results['combined'];
}

export interface Outcome {
  readonly shard?: AnalysisShard;
  readonly bookings: Bookings;
  readonly weights: readonly Variation[];
  /** What was filled, and from which events. Only outcomes that agree in it can be merged. */
  readonly recipe: string;
  /** The built-in analyses, whose histograms come first. */
  readonly builtIn: readonly string[];
  /** The histogram that holds the cross section after cuts. */
  readonly selected?: number;
  /** Whether that can differ from the cross section of all events. */
  readonly isCut: boolean;
  readonly samples: readonly SampleOutcome[];
}

/** A bin's error is unreliable if one event has this share of ΣX², among so many entries or more. */
const DOMINANCE = [
  { entries: 1000, share: 0.1 },
  { entries: 20, share: 0.5 },
];
const MOST_NAMED_BINS = 3;

function reportDominance({ bookings }: Outcome, shown: Presentation, warn: Warn): void {
  for (const [h, { name, edges, yEdges, isHidden }] of bookings.histograms.entries()) {
    const bins = shown.dominance(h).flatMap(({ entries, share }, slot) => {
      const x = slot % (edges.length + 1);
      const isDominated =
        x > 0 && x < edges.length && DOMINANCE.some((limit) => entries >= limit.entries && share > limit.share);
      return isDominated
        ? [
            {
              share,
              text: `${Math.round(100 * share)}% at ${yEdges ? 'x = ' : ''}${[x - 1, x].map((k) => Number(edges[k].toPrecision(4))).join(' to ')}`,
            },
          ]
        : [];
    });
    const worst = bins.toSorted((a, b) => b.share - a.share).slice(0, MOST_NAMED_BINS);
    if (bins.length > 0 && !isHidden)
      warn(
        `${name}: one event dominates the error in ${bins.length === 1 ? 'one bin' : `${bins.length} bins`} (${worst.map(({ text }) => text).join(', ')}). Use more events or wider bins.`,
      );
  }
}

/** `unitWeight` is 0 unless the events were unweighted. */
export function resultsOf(outcome: Outcome, unitWeight: number, warn: Warn): Omit<Results, 'warnings'> {
  const { bookings, weights, selected, samples } = outcome;
  const sums = samples.map((sample) => sample.sums);
  const summary = summarise(sums, unitWeight);
  const shown = new Presentation(
    bookings,
    weights,
    samples.map(({ sums: { trials }, totals }) => ({ trials, totals })),
    warn,
  );
  const all = range(bookings.histograms.length).flatMap((h) =>
    bookings.histograms[h].isHidden ? [] : [shown.histogram(h)],
  );
  const histograms = [...all.filter(({ yEdges }) => !yEdges), ...bookings.quotients.map((_, k) => shown.quotient(k))];
  const histograms2d = all.filter((own): own is Histogram2D => own.yEdges !== undefined);
  const tables = Object.fromEntries([...histograms, ...histograms2d].map((own) => [own.name, histogramTable(own)]));
  let next = 0;
  for (const own of outcome.builtIn.map(builtInAnalysis)) {
    const filled = own.bookings.map(() => shown.histogram(next++, false));
    Object.assign(tables, own.tables?.(filled));
  }
  if (samples.some(isNlo)) reportDominance(outcome, shown, warn);

  const total = (k: number): Estimate =>
    selected === undefined ? crossSection(sums, k) : shown.content(selected, k, 1);
  const variations = [nominalVariation(samples[0]), ...weights].map((variation, k) => ({ ...variation, ...total(k) }));
  const bands = uncertaintyBands(
    [variations[0].value],
    variations.map((variation) => ({ ...variation, values: [variation.value] })).slice(1),
    warn,
  );
  return {
    ...summary,
    ...(outcome.isCut && { crossSection: total(0), beforeCuts: { crossSection: summary.crossSection } }),
    variations,
    uncertainties: bands.map(({ kind, label, low, high }) => ({ kind, label, low: low[0], high: high[0] })),
    ...(Object.keys(tables).length > 0 && { histograms, ...(histograms2d.length > 0 && { histograms2d }), tables }),
    unit: unitOf(samples[0].header),
    card: samples[0].header.card || undefined,
  };
}
