import { groupBy, sum } from '../../core/collections.js';
import { firstAbove } from '../../core/numerics/search.js';
import type { Histogram } from '../histograms/histogram.js';
import { binPoints, colourOf, dividedBy, type Figure, type Layer, type Point } from './figure.js';
import type { Measurement } from './measurement.js';

export interface LabelledHistogram {
  readonly label: string;
  readonly histogram: Histogram;
  /** Of its weights. */
  readonly unit: string;
}

/** More lines than this cannot be told apart. */
const MAX_VARIATION_LINES = 6;

/** The unit of an observable that is a single energy, where that can be told from its name. */
function unitOf(name: string): string | undefined {
  const expression = name.replace(/ #\d+$/, '').toLowerCase();
  if (expression === 'q2') return 'GeV²';
  return /^((pt|m|mt|e|p[xyz])\([^()]*\)|ht|kt|mtsum|mu[rf])$/.test(expression) ? 'GeV' : undefined;
}

/** A histogram's mean over a point's bin, or its value at a point that has none. */
function meanOver({ edges, values }: Histogram): (point: Point) => number | undefined {
  const sorted = Float64Array.from(edges);
  return ({ x, low = x, high = x }) => {
    const slack = 1e-9 * (high - low);
    if (low < edges[0] - slack || high > edges[values.length] + slack) return undefined;
    const [first, last] = [low + slack, high - slack].map((end) => Math.max(0, firstAbove(sorted, end) - 1));
    if (first >= last) return values[first];
    const parts = values
      .slice(first, last + 1)
      .map((value, k) => value * (Math.min(high, edges[first + k + 1]) - Math.max(low, edges[first + k])));
    return sum(parts) / (high - low);
  };
}

function figureOf(
  entries: readonly LabelledHistogram[],
  data: readonly Measurement[],
  warn: (message: string) => void,
): Figure {
  const [{ histogram: first }] = entries;
  let colours = entries.length;
  const layers = entries.flatMap(({ label, histogram }, k): Layer[] => {
    const { edges, values, errors, variations } = histogram;
    const prefix = entries.length > 1 ? `${label}: ` : '';
    const bands = histogram.bands.map(({ kind, label: name, low, high }, b): Layer => {
      const points = binPoints(edges, values).map((point, bin) => ({ ...point, down: low[bin], up: high[bin] }));
      return {
        label: prefix + name,
        style: 'band',
        colour: colourOf(b === 0 && kind === 'scale' ? k : colours++),
        points,
      };
    });
    const singles = variations.filter(({ group, member }) => group === 'single' || (group === 'set' && member === 0));
    if (singles.length > MAX_VARIATION_LINES)
      warn(`${first.name}: only the first ${MAX_VARIATION_LINES} of ${singles.length} single variations are drawn.`);
    const lines = singles.slice(0, MAX_VARIATION_LINES).map((varied): Layer => {
      return {
        label: prefix + varied.name,
        style: 'steps',
        dashed: true,
        colour: colourOf(colours++),
        points: binPoints(edges, varied.values),
      };
    });
    return [
      {
        label: entries.length > 1 ? label : 'nominal',
        style: 'steps',
        colour: colourOf(k),
        points: binPoints(edges, values, errors),
      },
      ...bands,
      ...lines,
    ];
  });
  for (const { label, points } of data) layers.push({ label, style: 'markers', colour: '#000000', points });
  const unit = unitOf(first.name);
  const absolute = entries[0].unit ? `dσ/dx [pb${unit ? `/${unit}` : ''}]` : 'weight per unit';
  return {
    title: first.name,
    xLabel: unit ? `${first.name} [${unit}]` : first.name,
    yLabel: first.isNormalised ? `1/σ dσ/dx${unit ? ` [1/${unit}]` : ''}` : absolute,
    layers,
    ratio: { label: entries.length > 1 ? 'ratio to first' : 'ratio', layers: dividedBy(layers, meanOver(first)) },
  };
}

const plain = (name: string): string => (name.split('/').at(-1) as string).replace(/\W+/g, '_').replace(/^_|_$/g, '');

/** One figure for each name. A measurement goes with the histogram of its name, or else with the only one. */
export function histogramFigures(
  entries: readonly LabelledHistogram[],
  data: readonly Measurement[],
  warn: (message: string) => void,
): Figure[] {
  const groups = [...groupBy(entries, ({ histogram }) => histogram.name)];
  const belongs = ({ name }: Measurement, histogram: string): boolean =>
    plain(name) === plain(histogram) || (groups.length === 1 && (data.length === 1 || name === ''));
  const unused = data.filter((measurement) => !groups.some(([name]) => belongs(measurement, name)));
  if (unused.length > 0) {
    warn(
      `No histogram has the name of these data, so they are not drawn: ${unused.map(({ name, label }) => name || label).join(', ')}. Unnamed data need a single histogram.`,
    );
  }
  return groups.map(([name, own]) =>
    figureOf(
      own,
      data.filter((measurement) => belongs(measurement, name)),
      warn,
    ),
  );
}
