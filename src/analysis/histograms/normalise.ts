import { sum } from '../../core/collections.js';
import { uncertaintyBands } from './bands.js';
import type { Histogram, Series } from './histogram.js';

/** Each weight's distribution over its own total, outflows included. The total's error is not passed on. */
export function normalised(histogram: Histogram, warn: (message: string) => void): Histogram {
  const { edges } = histogram;
  const divided = <Own extends Series>(series: Own): Own => {
    const { values, errors, underflow, overflow, firstMoments, secondMoments } = series;
    const total =
      underflow.value + overflow.value + sum(values.map((value, bin) => value * (edges[bin + 1] - edges[bin]))) || 1;
    const each = (list: readonly number[]): number[] => list.map((value) => value / total);
    const [below, above] = [underflow, overflow].map(({ value, error }) => ({
      value: value / total,
      error: error / Math.abs(total),
    }));
    const moments = { firstMoments: each(firstMoments), secondMoments: each(secondMoments) };
    return {
      ...series,
      values: each(values),
      errors: each(errors).map(Math.abs),
      underflow: below,
      overflow: above,
      ...moments,
    };
  };
  const [nominal, variations] = [divided(histogram), histogram.variations.map(divided)];
  return { ...nominal, isNormalised: true, variations, bands: uncertaintyBands(nominal.values, variations, warn) };
}
