/** A histogram against a measurement. */
import { sum } from '../../core/collections.js';
import { firstAbove } from '../../core/numerics/search.js';
import type { Estimate } from '../../core/tally.js';
import type { Histogram } from '../histograms/histogram.js';
import type { Point } from './figure.js';

export interface ChiSquare {
  readonly histogram: string;
  /** The files of the histogram and of the measurement. */
  readonly source: string;
  readonly data: string;
  readonly value: number;
  /** Those that lie within the histogram, and have an error. */
  readonly points: number;
}

/** A histogram's mean over a point's bin, or its value at a point that has none. */
export function meanOver({ edges, values, errors }: Histogram): (point: Point) => Estimate | undefined {
  const sorted = Float64Array.from(edges);
  return ({ x, low = x, high = x }) => {
    const slack = 1e-9 * (high - low);
    if (low < edges[0] - slack || high > edges[values.length] + slack) return undefined;
    const [first, last] = [low + slack, high - slack].map((end) => Math.max(0, firstAbove(sorted, end) - 1));
    if (first >= last) return { value: values[first], error: errors[first] };
    const parts = (list: readonly number[]): number[] =>
      list
        .slice(first, last + 1)
        .map(
          (value, k) =>
            (value * (Math.min(high, edges[first + k + 1]) - Math.max(low, edges[first + k]))) / (high - low),
        );
    return { value: sum(parts(values)), error: Math.hypot(...parts(errors)) };
  };
}

/** Points count as independent. Each has its error on the side of the prediction, and the prediction's statistical one. */
export function chiSquare(histogram: Histogram, points: readonly Point[]): Pick<ChiSquare, 'value' | 'points'> {
  const predict = meanOver(histogram);
  const squares = points.flatMap((point) => {
    const { y, down = y, up = y } = point;
    const predicted = predict(point);
    if (predicted === undefined || down === up) return [];
    const variance = (predicted.value > y ? up - y : y - down) ** 2 + predicted.error ** 2;
    return variance > 0 ? [(predicted.value - y) ** 2 / variance] : [];
  });
  return { value: sum(squares), points: squares.length };
}
