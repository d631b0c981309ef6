import { count } from '../../core/counters.js';
import { located, quoted } from '../../core/errors.js';
import { closesEvent, eventWords } from '../../core/event-batch.js';
import { holds } from '../../core/expression/compile.js';
import { firstAbove } from '../../core/numerics/search.js';
import { weightColumns } from '../../core/weight-sums.js';
import type { Sink } from '../../generator/card/subject.js';
import { EventView } from '../../generator/observables/event-view.js';
import { observable } from '../../generator/observables/vocabulary.js';
import type { EventContext } from '../event-context.js';
import type { Booking } from './booking.js';

export interface HistogramSettings {
  readonly samples: readonly EventContext[];
  readonly bookings: readonly Booking[];
  readonly cuts: readonly string[];
  readonly weightNames: readonly string[];
}

/** Σw, ΣX², Σwx, Σwx² and the entries, where X is the sum of one event's weights in the bin. */
export const MOMENTS = 5;

/** For each histogram, its moments by weight and then by bin. Bin 0 is the underflow, and the last is the overflow. */
export type HistogramSums = Float64Array[];

const NOT_FILLED = -1;

function fill(
  sums: Float64Array,
  weights: Float64Array,
  bins: Int32Array,
  values: Float64Array,
  words: Uint32Array,
): void {
  for (let row = 0, first = 0; row < weights.length; row++) {
    const bin = bins[row];
    if (bin !== NOT_FILLED) {
      const w = weights[row];
      const x = values[row];
      // The event's earlier rows in this bin turn w² into the growth of X².
      let earlier = 0;
      for (let other = first; other < row; other++) if (bins[other] === bin) earlier += weights[other];
      const at = MOMENTS * bin;
      sums[at] += w;
      sums[at + 1] += w * (w + 2 * earlier);
      sums[at + 2] += w * x;
      sums[at + 3] += w * x * x;
      sums[at + 4]++;
    }
    if (closesEvent(words, row)) first = row + 1;
  }
}

/** Evaluates cuts and observables once for each row, then fills every weight. */
export function createHistogramSink({ samples, bookings, cuts, weightNames }: HistogramSettings): Sink<HistogramSums> {
  const compiled = samples.map(({ jets, scope, isHard }) => {
    const view = new EventView(jets, isHard);
    const compile = (flag: string, text: string) =>
      located(`${flag} ${quoted(text)}`, () => observable(text, view, scope));
    return {
      view,
      tests: cuts.map((text) => compile('--cut', text)),
      observables: bookings.map(({ expression }) => compile('--hist', expression)),
    };
  });
  // The infinite last edge makes the search return the overflow.
  const edges = bookings.map((booking) => Float64Array.from([...booking.edges, Infinity]));

  return (batch, chunk, counters) => {
    const { view, tests, observables } = compiled[chunk.sample];
    const rows = batch.weight.length;
    const bins = bookings.map(() => new Int32Array(rows).fill(NOT_FILLED));
    const values = bookings.map(() => new Float64Array(rows));
    const undefinedRows = bookings.map(() => 0);
    for (let row = 0; row < rows; row++) {
      view.load(batch, row);
      let passes = true;
      for (let k = 0; passes && k < tests.length; k++) passes = holds(tests[k]());
      for (let h = 0; passes && h < observables.length; h++) {
        const value = observables[h]();
        if (Number.isNaN(value)) undefinedRows[h]++;
        else bins[h][row] = firstAbove(edges[h], value);
        if (Number.isFinite(value)) values[h][row] = value;
      }
    }
    const [words, columns] = [eventWords(batch.event), weightColumns(batch, weightNames)];
    return bookings.map(({ name }, h) => {
      count(
        counters,
        `{} rows have no value for ${name} (an object is missing, or the result is NaN), and are not in its histogram.`,
        undefinedRows[h],
      );
      const size = MOMENTS * edges[h].length;
      const sums = new Float64Array(size * columns.length);
      for (const [k, weights] of columns.entries()) fill(sums.subarray(k * size), weights, bins[h], values[h], words);
      return sums;
    });
  };
}
