import { InputError, located, quoted, suggestion } from '../../core/errors.js';
import { type BookingList, checkedEdges, evenEdges, isLabels, type Labels } from '../histograms/booking.js';
import type { Bins, Book, Filler, HistogramSettings } from './api.js';

/** Adds to the histogram at `place` in the list. */
export type Fill = (place: number, x: number, y: number, factor: number) => void;

const SETTINGS = ['title', 'xLabel', 'yLabel', 'unit', 'logX', 'logY', 'normalise', 'covariance'];

function edgesOf(name: string, bins: Bins): readonly number[] {
  return located(name, () => {
    if (Array.isArray(bins)) return checkedEdges([...bins]);
    if (typeof bins !== 'object' || !('bins' in bins))
      throw new InputError('expected the bins as a list of edges, or as { bins, low, high }.');
    return evenEdges(bins.bins, bins.low, bins.high, bins.log ?? false);
  });
}

function labelsOf(name: string, settings: HistogramSettings): Labels | undefined {
  const unknown = Object.keys(settings).find((key) => !SETTINGS.includes(key));
  if (unknown) throw new InputError(`${name}: unknown setting ${quoted(unknown)}. ${suggestion(unknown, SETTINGS)}`);
  const { normalise: _, covariance: __, ...labels } = settings;
  if (!isLabels(labels)) throw new InputError(`${name}: labels must be text, and logX and logY true or false.`);
  return Object.keys(labels).length > 0 ? labels : undefined;
}

/** A script's view of the list. `defaults` are what the flags ask of every histogram. */
export function createBook(
  list: BookingList,
  fill: Fill,
  defaults: Pick<HistogramSettings, 'normalise' | 'covariance'> = {},
): Book {
  const places = new Map<Filler, number>();
  const divide =
    (kind: 'ratio' | 'asymmetry') =>
    (name: string, a: Filler, b: Filler, labels: Labels = {}): void => {
      const [first, second] = [places.get(a), places.get(b)];
      if (first === undefined || second === undefined)
        throw new InputError(`${name} needs two results of book.histogram.`);
      list.divide({ name, kind, first, second, labels: labelsOf(name, labels) });
    };
  return {
    histogram(name, bins, settings = {}) {
      const { normalise = defaults.normalise, covariance = defaults.covariance } = settings;
      const place = list.add({
        name,
        edges: edgesOf(name, bins),
        labels: labelsOf(name, settings),
        normalise,
        covariance,
      });
      const filler: Filler = { name, fill: (x, factor = 1) => fill(place, x, 0, factor) };
      places.set(filler, place);
      return filler;
    },
    histogram2d(name, xBins, yBins, settings = {}) {
      const { normalise = defaults.normalise } = settings;
      const place = list.add({
        name,
        edges: edgesOf(name, xBins),
        yEdges: edgesOf(name, yBins),
        labels: labelsOf(name, settings),
        normalise,
      });
      return { name, fill: (x, y, factor = 1) => fill(place, x, y, factor) };
    },
    profile(name, bins, labels = {}) {
      const [first, second] = [0, 1].map(() => list.add({ name, edges: edgesOf(name, bins), isHidden: true }));
      list.divide({ name, kind: 'profile', first, second, labels: labelsOf(name, labels) });
      return {
        name,
        fill(x, y, factor = 1) {
          fill(first, x, 0, factor * y);
          if (Number.isFinite(y)) fill(second, x, 0, factor);
        },
      };
    },
    ratio: divide('ratio'),
    asymmetry: divide('asymmetry'),
  };
}
