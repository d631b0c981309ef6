import { range, sum } from '../../core/collections.js';
import { InputError } from '../../core/errors.js';
import { definePart, type Part } from '../../core/part.js';
import { addEstimates, estimate } from '../../core/tally.js';
import type { Variation } from '../../formats/events/header.js';
import type { Sink } from '../../generator/card/subject.js';
import type { Consumer } from '../../generator/run/stream.js';
import type { EventContext } from '../event-context.js';
import { uncertaintyBands } from './bands.js';
import type { Booking } from './booking.js';
import type { Histogram, Series } from './histogram.js';
import { createHistogramSink, type HistogramSums, MOMENTS } from './sink.js';

/** Bins times weights, over all histograms. */
const MAX_CELLS = 1_000_000;

/** Adds up the workers' sums, and turns them into cross sections. */
export class HistogramFilling implements Consumer<HistogramSums> {
  readonly sink: Part<Sink<HistogramSums>>;
  /** By sample. */
  private readonly totals: HistogramSums[];

  constructor(
    samples: readonly EventContext[],
    private readonly bookings: readonly Booking[],
    cuts: readonly string[],
    private readonly weights: readonly Variation[],
  ) {
    const cells = bookings.map(({ edges }) => (edges.length + 1) * (weights.length + 1));
    if (sum(cells) > MAX_CELLS)
      throw new InputError(`--hist: the bins times the weights make ${sum(cells)} cells; the limit is ${MAX_CELLS}.`);
    const settings = { samples, bookings, cuts, weightNames: weights.map(({ name }) => name) };
    // Building the sink checks every expression before any event is made or read.
    createHistogramSink(settings);
    this.sink = definePart(new URL('./sink.js', import.meta.url).href, createHistogramSink, settings);
    this.totals = samples.map(() => cells.map((size) => new Float64Array(MOMENTS * size)));
  }

  accept(sums: HistogramSums, sample: number): void {
    for (const [h, total] of this.totals[sample].entries())
      for (let at = 0; at < total.length; at++) total[at] += sums[h][at];
  }

  rescale(factor: number): void {
    const factors = [factor, factor * factor, factor, factor, 1];
    for (const total of this.totals.flat())
      for (let at = 0; at < total.length; at++) total[at] *= factors[at % MOMENTS];
  }

  /** `trials` of each sample normalise it. */
  histograms(trials: readonly number[], warn: (message: string) => void): Histogram[] {
    return this.bookings.map(({ name, edges }, h) => {
      const slots = range(edges.length + 1);
      const moment = (sample: number, weight: number, slot: number, k: number): number =>
        this.totals[sample][h][MOMENTS * (weight * slots.length + slot) + k];
      const series = (weight: number): Series => {
        const contents = slots.map((slot) =>
          addEstimates(
            trials.map((count, s) => estimate(moment(s, weight, slot, 0), moment(s, weight, slot, 1), count)),
          ),
        );
        const perWidth = (key: 'value' | 'error'): number[] =>
          contents.slice(1, -1).map((content, bin) => content[key] / (edges[bin + 1] - edges[bin]));
        const mean = (k: number): number[] =>
          slots.map((slot) => sum(trials.map((count, s) => moment(s, weight, slot, k) / (count || 1))));
        const [underflow, overflow] = [contents[0], contents[edges.length]];
        return {
          values: perWidth('value'),
          errors: perWidth('error'),
          underflow,
          overflow,
          firstMoments: mean(2),
          secondMoments: mean(3),
        };
      };
      const nominal = series(0);
      const variations = this.weights.map((variation, k) => ({ ...variation, ...series(k + 1) }));
      const entries = slots.map((slot) => sum(trials.map((_, s) => moment(s, 0, slot, 4))));
      return {
        name,
        edges,
        entries,
        ...nominal,
        variations,
        bands: uncertaintyBands(nominal.values, variations, warn),
      };
    });
  }
}
