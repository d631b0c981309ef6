import { InputError } from '../core/errors.js';
import type { ColumnName } from '../core/event-batch.js';
import type { Estimate } from '../core/tally.js';
import { crossSection } from '../core/weight-sums.js';
import { unitOf, type Variation } from '../formats/events/header.js';
import type { Extension } from '../generator/run/flow.js';
import type { Job } from '../generator/run/job.js';
import { type Drained, summarise } from '../generator/run/stream.js';
import { builtInAnalysis } from './built-in.js';
import { eventContext, type Sample, withJets } from './event-context.js';
import { uncertaintyBands } from './histograms/bands.js';
import { type Booking, parseBookings } from './histograms/booking.js';
import { HistogramFilling } from './histograms/filling.js';
import { type Histogram, histogramTable } from './histograms/histogram.js';
import { normalised } from './histograms/normalise.js';
import type { Results } from './results.js';
import { nominalVariation, prepareReweighting } from './reweighting/prepare.js';
import type { VariationOptions } from './reweighting/variations.js';

export interface AnalysisOptions extends VariationOptions {
  /** Each `EXPR:BINS:LO:HI`, or with `:log` after it. */
  readonly hist?: readonly string[];
  /** Built-in analyses: `boson-pt`, `thrust`, `jet-rates`. */
  readonly analysis?: readonly string[];
  /** Divide each histogram by its own total, outflows included. */
  readonly normalise?: boolean;
  /** Conditions that an event must meet, beside the generation cuts. */
  readonly cut?: readonly string[];
  /** `ALG:R:PT`. By default, the jets of the generation. */
  readonly jets?: string;
}

/** New weights and histograms for a stream of events, checked and ready to attach. */
export interface EventAnalysis {
  readonly extension: Extension;
  /** The columns that it reads. */
  readonly columns: readonly ColumnName[];
  results(drained: Drained, unitWeight: number): Results;
}

/** Every event that passes the cuts falls into this one bin of unit width. */
const SELECTED: Booking = { name: 'selected', expression: '0', edges: [0, 1] };

/** Rough operations for one event. */
const [VARIATION_COST, HISTOGRAM_COST] = [1200, 600];

/** `columns` are those that stored events have; a generator's have all. */
export async function prepareAnalysis(
  samples: readonly Sample[],
  stored: readonly Variation[],
  options: AnalysisOptions,
  job: Job,
  columns?: readonly ColumnName[],
): Promise<EventAnalysis> {
  const { hist = [], cut = [], jets } = options;
  const builtIn = [...new Set(options.analysis?.map(builtInAnalysis))];
  const asked = [...builtIn.flatMap((own) => own.bookings), ...parseBookings(hist)];
  const bookings = [...asked, ...(cut.length > 0 ? [SELECTED] : [])];
  const contexts = samples
    .map(eventContext)
    .map((context) => (jets === undefined ? context : withJets(context, jets, job.warn)));
  const { weights, stages, added } = await prepareReweighting(samples, stored, options, columns, job);
  const filling = bookings.length > 0 ? new HistogramFilling(contexts, bookings, cut, weights) : undefined;
  const needsMomenta =
    filling !== undefined || stages.length > 1 || options.mur !== undefined || options.muf !== undefined;

  if (needsMomenta && columns?.includes('particles') === false)
    throw new InputError(`${samples[0].name}: has no column "particles", so it cannot be analysed.`);
  const [{ jets: used, hasOwnJets }] = contexts;
  if (filling && !hasOwnJets)
    job.observer.note?.(
      'jets',
      used.algorithm ? `${used.algorithm}:${used.size}:${used.minPt}` : 'each parton is a jet; --jets clusters them',
    );

  const results = ({ samples: sums, tables }: Drained, unitWeight: number): Results => {
    const summary = summarise(sums, unitWeight);
    const filled =
      filling?.histograms(
        sums.map(({ trials }) => trials),
        job.warn,
      ) ?? [];
    const selected: Histogram | undefined = filled[asked.length];
    const histograms = filled
      .slice(0, asked.length)
      .map((histogram) => (options.normalise ? normalised(histogram, job.warn) : histogram));
    const derived = builtIn.map((own) => own.tables?.(own.bookings.map((booking) => filled[asked.indexOf(booking)])));
    const total = (k: number): Estimate => {
      if (selected === undefined) return crossSection(sums, k);
      const { values, errors } = k === 0 ? selected : selected.variations[k - 1];
      return { value: values[0], error: errors[0] };
    };
    if (selected?.entries[1] === 0) job.warn(`No event passes the cuts (${cut.join('; ')}).`);
    const variations = [nominalVariation(samples[0]), ...weights].map((variation, k) => ({
      ...variation,
      ...total(k),
    }));
    const bands = uncertaintyBands(
      [variations[0].value],
      variations.map((variation) => ({ ...variation, values: [variation.value] })).slice(1),
      job.warn,
    );
    return {
      ...summary,
      ...(selected ? { crossSection: total(0), beforeCuts: { crossSection: summary.crossSection } } : {}),
      variations,
      uncertainties: bands.map(({ kind, label, low, high }) => ({ kind, label, low: low[0], high: high[0] })),
      ...(asked.length > 0 ? { histograms } : {}),
      ...(asked.length > 0 || tables
        ? {
            tables: {
              ...Object.fromEntries(histograms.map((histogram) => [histogram.name, histogramTable(histogram)])),
              ...Object.assign({}, ...derived),
              ...tables,
            },
          }
        : {}),
      unit: unitOf(samples[0].header),
      card: samples[0].header.card || undefined,
      warnings: job.warnings,
    };
  };
  return {
    extension: {
      weights,
      stages,
      consumers: filling ? [filling] : [],
      costPerEvent: added * VARIATION_COST + bookings.length * HISTOGRAM_COST,
    },
    columns: [
      'weights',
      'mur',
      'muf',
      ...(added > 0 ? (['terms', 'alphas'] as const) : []),
      ...(needsMomenta ? (['particles', 'info'] as const) : []),
    ],
    results,
  };
}
