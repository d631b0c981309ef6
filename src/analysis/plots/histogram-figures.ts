import { groupBy } from '../../core/collections.js';
import { firstFew, type Warn } from '../../core/errors.js';
import type { Histogram, Histogram2D } from '../histograms/histogram.js';
import { type ChiSquare, chiSquare, meanOver } from './agreement.js';
import { binPoints, colourOf, dividedBy, type Figure, type Layer } from './figure.js';
import type { Measurement } from './measurement.js';

export interface LabelledHistogram {
  readonly label: string;
  readonly histogram: Histogram;
  /** Of its weights. */
  readonly unit: string;
}

/** More lines than this cannot be told apart. */
const MAX_VARIATION_LINES = 6;

const LONGEST_DIFFERENTIAL = 14;

const withUnit = (label: string, unit: string | undefined): string => (unit ? `${label} [${unit}]` : label);

/** The unit of an observable that is a single energy, where that can be told from its name. */
function unitOf(name: string): string | undefined {
  const expression = name.replace(/ #\d+$/, '').toLowerCase();
  if (expression === 'q2') return 'GeV²';
  return /^((pt|m|mt|e|p[xyz])\([^()]*\)|ht|kt|mtsum|mu[rf])$/.test(expression) ? 'GeV' : undefined;
}

function figureOf(
  entries: readonly LabelledHistogram[],
  data: readonly Measurement[],
  chiSquares: readonly ChiSquare[],
  warn: Warn,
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
  for (const [k, { label, points }] of data.entries()) {
    const tests = chiSquares
      .filter((own) => own.data === label && own.points > 0)
      .map((own) => `${Number(own.value.toPrecision(3))}/${own.points}`);
    layers.push({
      label: tests.length > 0 ? `${label}, χ²/N = ${tests.join(', ')}` : label,
      style: 'markers',
      colour: '#000000',
      dashed: k % 2 === 1,
      points,
    });
  }
  const { title = first.name, xLabel = first.name, unit = unitOf(xLabel), yLabel, logX, logY } = first.labels ?? {};
  const slope = `dσ/d${xLabel.length > LONGEST_DIFFERENTIAL ? 'x' : /\s(?![^(]*\))/.test(xLabel) ? `(${xLabel})` : xLabel}`;
  const absolute = entries[0].unit ? `${slope} [pb${unit ? `/${unit}` : ''}]` : 'weight per unit';
  // An empty bin has no quotient.
  const shown = first.kind
    ? layers.map((layer) => ({
        ...layer,
        points: layer.points.filter(({ y, down = y, up = y }) => y !== 0 || down !== up),
      }))
    : layers;
  const reference = meanOver(first);
  const ratio = {
    label: entries.length > 1 ? 'ratio to first' : 'ratio',
    layers: dividedBy(shown, (point) => reference(point)?.value),
  };
  return {
    title,
    xLabel: withUnit(xLabel, unit),
    yLabel: yLabel ?? first.kind ?? (first.isNormalised ? `1/σ ${slope}${unit ? ` [1/${unit}]` : ''}` : absolute),
    layers: shown,
    isLogX: logX,
    isLogY: logY,
    showsZero: first.kind === undefined,
    // An asymmetry passes through zero.
    ...(first.kind !== 'asymmetry' && { ratio }),
  };
}

export function mapFigure(
  { name, edges, yEdges, values, labels = {}, isNormalised }: Histogram2D,
  prefix: string,
): Figure {
  const { title = name, xLabel = 'x', yLabel = 'y', unit = unitOf(xLabel), logX, logY } = labels;
  return {
    title: prefix + title,
    xLabel: withUnit(xLabel, unit),
    yLabel: withUnit(yLabel, unitOf(yLabel)),
    layers: [],
    isLogX: logX,
    isLogY: logY,
    cells: {
      label: isNormalised ? '1/σ d²σ/dxdy' : 'd²σ/dxdy [pb per unit of x and y]',
      xEdges: edges,
      yEdges,
      values,
    },
  };
}

const plain = (name: string): string => (name.split('/').at(-1) as string).replace(/\W+/g, '_').replace(/^_|_$/g, '');

/** Rivet puts /REF before the path of data, and an analysis's options after its name. */
const bare = (path: string): string => path.replace(/^\/REF(?=\/)|(?<=^\/[^/]*):[^/]*/g, '');

/** One figure for each name. A measurement goes with the histogram of its path, or else of its name, or else with the only one. */
export function histogramFigures(
  entries: readonly LabelledHistogram[],
  data: readonly Measurement[],
  warn: Warn,
): { figures: Figure[]; chiSquares: ChiSquare[] } {
  const groups = [...groupBy(entries, ({ histogram }) => histogram.name)];
  const paths = new Set(groups.map(([name]) => bare(name)));
  const belongs = ({ name }: Measurement, histogram: string): boolean =>
    paths.has(bare(name))
      ? bare(name) === bare(histogram)
      : plain(name) === plain(histogram) || (groups.length === 1 && (data.length === 1 || name === ''));
  const unused = data.filter((measurement) => !groups.some(([name]) => belongs(measurement, name)));
  if (unused.length > 0) {
    warn(
      `No histogram has the name of these data, so they are not drawn: ${firstFew(
        unused.map(({ name, label }) => name || label),
        20,
      )}. Unnamed data need a single histogram.`,
    );
  }
  const drawn = groups.map(([name, own]) => {
    const measured = data.filter((measurement) => belongs(measurement, name));
    const chiSquares = measured.flatMap(({ label, points }) =>
      own.map((entry) => ({
        histogram: name,
        source: entry.label,
        data: label,
        ...chiSquare(entry.histogram, points),
      })),
    );
    return { figure: figureOf(own, measured, chiSquares, warn), chiSquares };
  });
  return { figures: drawn.map(({ figure }) => figure), chiSquares: drawn.flatMap(({ chiSquares }) => chiSquares) };
}
