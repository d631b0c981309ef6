/** From the sums of each sample to cross sections, with their errors and bands. */
import { range, sum } from '../../core/collections.js';
import type { Warn } from '../../core/errors.js';
import { addEstimates, type Estimate, estimate } from '../../core/tally.js';
import type { Variation } from '../../formats/events/header.js';
import { uncertaintyBands } from './bands.js';
import { type Booking, type Bookings, type Quotient, slotCount } from './booking.js';
import { MOMENTS } from './fills.js';
import type { Histogram, Histogram2D, Series } from './histogram.js';
import type { Totals } from './totals.js';

export interface FilledSample {
  readonly trials: number;
  readonly totals: Totals;
}

/** The slots that are shown as the underflow, each bin and the overflow; and the size of each bin. */
function layoutOf(booking: Booking): { shown: number[][]; sizes: number[] } {
  const { edges, yEdges } = booking;
  const widths = (list: readonly number[]): number[] => list.slice(1).map((edge, bin) => edge - list[bin]);
  const slots = range(slotCount(booking));
  if (!yEdges) return { shown: slots.map((slot) => [slot]), sizes: widths(edges) };
  const isInner = (slot: number): boolean => {
    const [x, y] = [slot % (edges.length + 1), Math.floor(slot / (edges.length + 1))];
    return x > 0 && x < edges.length && y > 0 && y < yEdges.length;
  };
  return {
    shown: [[], ...slots.filter(isInner).map((slot) => [slot]), slots.filter((slot) => !isInner(slot))],
    sizes: widths(yEdges).flatMap((height) => widths(edges).map((width) => width * height)),
  };
}

function seriesOf(contents: readonly Estimate[], sizes: readonly number[], moments: readonly number[][]): Series {
  const inner = (key: keyof Estimate): number[] => sizes.map((size, bin) => contents[bin + 1][key] / size);
  return {
    values: inner('value'),
    errors: inner('error'),
    underflow: contents[0],
    overflow: contents[sizes.length + 1],
    firstMoments: moments[0],
    secondMoments: moments[1],
  };
}

export class Presentation {
  constructor(
    private readonly bookings: Bookings,
    private readonly weights: readonly Variation[],
    private readonly samples: readonly FilledSample[],
    private readonly warn: Warn,
  ) {}

  /** In pb. Weight 0 is the nominal one. */
  content(h: number, weight: number, slot: number): Estimate {
    return addEstimates(
      this.samples.map(({ trials, totals }) =>
        estimate(this.moment(totals, h, weight, slot, 0), this.moment(totals, h, weight, slot, 1), trials),
      ),
    );
  }

  /** A normalised one has each weight over its own total, whose error is not passed on. */
  histogram(h: number, normalise = this.bookings.histograms[h].normalise): Histogram & Partial<Histogram2D> {
    const booking = this.bookings.histograms[h];
    const { name, edges, yEdges, labels } = booking;
    const { shown, sizes } = layoutOf(booking);
    const totals: number[] = [];
    const series = (weight: number): Series => {
      const contents = shown.map((slots) => addEstimates(slots.map((slot) => this.content(h, weight, slot))));
      const total = (normalise && sum(contents.map(({ value }) => value))) || 1;
      const mean = (slot: number, k: number): number =>
        sum(this.samples.map(({ trials, totals: own }) => this.moment(own, h, weight, slot, k) / (trials || 1)));
      totals[weight] = total;
      return seriesOf(
        contents.map(({ value, error }) => ({ value: value / total, error: error / Math.abs(total) })),
        sizes,
        [2, 3].map((k) => shown.map((slots) => sum(slots.map((slot) => mean(slot, k))) / total)),
      );
    };
    const found = this.assemble(
      series,
      shown.map((slots) => sum(slots.map((slot) => this.entries(h, slot)))),
    );
    const covariance =
      booking.covariance &&
      sizes.map((width, i) =>
        sizes.map((other, j) => this.covariance(h, h, h, i + 1, j + 1) / (width * other * totals[0] ** 2)),
      );
    return {
      name,
      edges,
      ...(yEdges && { yEdges }),
      ...found,
      ...(normalise && { isNormalised: true }),
      ...(labels && { labels }),
      ...(covariance && { covariance }),
    };
  }

  /** Every weight takes the nominal one's correlation between the two histograms. */
  quotient(place: number): Histogram {
    const { histograms, quotients } = this.bookings;
    const { name, kind, first, second, labels } = quotients[place];
    const { edges } = histograms[first];
    const slots = range(edges.length + 1);
    const correlations = slots.map(
      (slot) =>
        this.covariance(histograms.length + place, first, second, slot, slot) /
          (this.content(first, 0, slot).error * this.content(second, 0, slot).error) || 0,
    );
    const series = (weight: number): Series =>
      seriesOf(
        slots.map((slot) =>
          divided(kind, this.content(first, weight, slot), this.content(second, weight, slot), correlations[slot]),
        ),
        edges.slice(1).map(() => 1),
        [slots.map(() => 0), slots.map(() => 0)],
      );
    const entries = slots.map(
      (slot) => this.entries(second, slot) + (kind === 'asymmetry' ? this.entries(first, slot) : 0),
    );
    return { name, edges, ...this.assemble(series, entries), kind, ...(labels && { labels }) };
  }

  /** For each slot: its fills, and the share of its ΣX² that the largest event has. */
  dominance(h: number): { entries: number; share: number }[] {
    return range(slotCount(this.bookings.histograms[h])).map((slot) => {
      const each = (value: (totals: Totals) => number): number[] =>
        this.samples.map(({ trials, totals }) => value(totals) / (trials || 1) ** 2);
      const largest = Math.max(...each((totals) => totals.histograms[h].largest[slot]));
      return {
        entries: this.entries(h, slot),
        share: largest / sum(each((totals) => this.moment(totals, h, 0, slot, 1))) || 0,
      };
    });
  }

  entries(h: number, slot: number): number {
    return sum(this.samples.map(({ totals }) => totals.histograms[h].entries[slot]));
  }

  private assemble(series: (weight: number) => Series, entries: readonly number[]): Omit<Histogram, 'name' | 'edges'> {
    const nominal = series(0);
    const variations = this.weights.map((variation, k) => ({ ...variation, ...series(k + 1) }));
    return { entries, ...nominal, variations, bands: uncertaintyBands(nominal.values, variations, this.warn) };
  }

  private moment({ histograms }: Totals, h: number, weight: number, slot: number, k: number): number {
    return histograms[h].moments[MOMENTS * (weight * histograms[h].entries.length + slot) + k];
  }

  /** Between slot i of histogram a and slot j of b, which are the `pair`. */
  private covariance(pair: number, a: number, b: number, i: number, j: number): number {
    if (a === b && i === j) return this.content(a, 0, i).error ** 2;
    const slots = slotCount(this.bookings.histograms[b]);
    const key = a === b && i > j ? j * slots + i : i * slots + j;
    return sum(
      this.samples.map(({ trials, totals }) => {
        const means = (this.moment(totals, a, 0, i, 0) * this.moment(totals, b, 0, j, 0)) / trials;
        return trials > 1 ? ((totals.products[pair].get(key) ?? 0) - means) / (trials * (trials - 1)) : 0;
      }),
    );
  }
}

function divided(kind: Quotient['kind'], a: Estimate, b: Estimate, correlation: number): Estimate {
  const divisor = kind === 'asymmetry' ? a.value + b.value : b.value;
  if (divisor === 0) return { value: 0, error: 0 };
  const slope = (kind === 'asymmetry' ? 2 : 1) / (divisor * divisor);
  const [byFirst, bySecond] = [slope * b.value * a.error, slope * a.value * b.error];
  return {
    value: (kind === 'asymmetry' ? a.value - b.value : a.value) / divisor,
    error: Math.sqrt(Math.max(0, byFirst ** 2 + bySecond ** 2 - 2 * correlation * byFirst * bySecond)),
  };
}
