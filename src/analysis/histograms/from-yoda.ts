/** YODA's histograms, and its estimates and scatters with bins in one dimension, as our histograms. */
import { isDeepStrictEqual } from 'node:util';
import { groupBy, sum } from '../../core/collections.js';
import type { Warn } from '../../core/errors.js';
import type { Estimate } from '../../core/tally.js';
import { isVariation, type Variation } from '../../formats/events/header.js';
import { parseJson } from '../../formats/text/json.js';
import { totalErrors, type YodaObject } from '../../formats/yoda/objects.js';
import type { YodaFile } from '../../formats/yoda/read.js';
import { uncertaintyBands } from './bands.js';
import { isLabels, QUOTIENTS } from './booking.js';
import type { Histogram, Series } from './histogram.js';

interface Bins extends Pick<Histogram, 'edges' | 'entries'> {
  readonly series: Series;
  /** How many have no value. */
  readonly absent: number;
}

/** YODA writes seven digits, so the ends of neighbouring points differ by this share. */
const ROUNDING = 2e-6;

/** The sums from which Rivet makes its results, and its records of the run. */
const isInternal = ({ path, type }: YodaObject): boolean =>
  path.startsWith('/RAW/') || (type !== 'HISTO1D' && /^\/(_|TMP\/)/.test(path));

function ofSums(edges: readonly number[], rows: YodaObject['rows']): Bins {
  const contents = rows.map(([value, square]) => ({ value, error: Math.sqrt(square) }));
  const perWidth = (key: keyof Estimate): number[] =>
    contents.slice(1, -1).map((content, bin) => content[key] / (edges[bin + 1] - edges[bin]));
  const [firstMoments, secondMoments, entries] = [2, 3, 4].map((k) => rows.map((row) => row[k]));
  const [underflow, overflow] = [contents[0], contents[edges.length]];
  const series = {
    values: perWidth('value'),
    errors: perWidth('error'),
    underflow,
    overflow,
    firstMoments,
    secondMoments,
  };
  return { edges, entries, series, absent: 0 };
}

/** From the value and the errors down and up of each bin. One without a value is empty, and the sums are unknown. */
function ofValues(edges: readonly number[], bins: YodaObject['rows']): Bins {
  const unknown = Array<number>(edges.length + 1).fill(Number.NaN);
  const outside = { value: Number.NaN, error: Number.NaN };
  const series = {
    values: bins.map(([value]) => (Number.isFinite(value) ? value : 0)),
    errors: bins.map(([value, ...sides]) => (Number.isFinite(value + sum(sides)) ? sum(sides) / 2 : 0)),
    underflow: outside,
    overflow: outside,
    firstMoments: unknown,
    secondMoments: unknown,
  };
  return { edges, entries: unknown, series, absent: bins.filter(([value]) => !Number.isFinite(value)).length };
}

/** Nothing, unless each point begins where the last one ends. */
function ofPoints(rows: YodaObject['rows']): Bins | undefined {
  const edges = [rows[0][0] - rows[0][1], ...rows.map(([x, , right]) => x + right)];
  const adjoin = rows.every(
    ([x, left, right], k) =>
      edges[k + 1] > edges[k] && Math.abs(x - left - edges[k]) <= ROUNDING * (Math.abs(x) + left + right),
  );
  return adjoin
    ? ofValues(
        edges,
        rows.map((row) => row.slice(3)),
      )
    : undefined;
}

function binsOf({ type, axes: [axis], rows }: YodaObject): Bins | undefined {
  if (type === 'SCATTER2D' && rows.length > 0) return ofPoints(rows);
  if (axis === undefined || !('edges' in axis) || axis.edges.length < 2) return undefined;
  if (type === 'ESTIMATE1D')
    return ofValues(
      axis.edges,
      rows.slice(1, -1).map((row) => [row[0], ...totalErrors(row)]),
    );
  return type === 'HISTO1D' ? ofSums(axis.edges, rows) : undefined;
}

function variationOf({ path, annotations }: YodaObject, file: string): Variation {
  const described = parseJson(annotations.get('Variation') ?? 'null', `${file}: ${path}`);
  if (isVariation(described)) return described;
  return { name: path.slice(path.indexOf('[') + 1, -1), mur: 1, muf: 1, pdf: null, member: null, group: 'single' };
}

function namesOf(
  { type, annotations }: YodaObject,
  path: string,
  file: string,
): Pick<Histogram, 'name' | 'labels' | 'kind'> {
  if (!path.startsWith('/partonic/')) {
    const labels = { xLabel: annotations.get('XLabel') || 'x', yLabel: annotations.get('YLabel') || 'value' };
    return { name: path, ...(type !== 'HISTO1D' && { labels }) };
  }
  const stored = parseJson(annotations.get('Labels') ?? 'null', `${file}: ${path}`);
  const kind = QUOTIENTS.find((own) => own === annotations.get('Quotient'));
  const labels = { ...(type !== 'HISTO1D' && !kind && { yLabel: 'value' }), ...(isLabels(stored) && stored) };
  return {
    name: annotations.get('Title') || path,
    ...(Object.keys(labels).length > 0 && { labels }),
    ...(kind && { kind }),
  };
}

/** `path[name]` is a variation of `path`. Warnings count what is left out. */
export function fromYoda({ objects, skipped }: YodaFile, file: string, warn: Warn): Histogram[] {
  const left = [...skipped];
  let absent = 0;
  const families = groupBy(
    objects.filter((object) => !isInternal(object)),
    ({ path }) => path.replace(/\[.*\]$/, ''),
  );
  const histograms = [...families].flatMap(([path, family]): Histogram[] => {
    const central = family.find((object) => object.path === path) ?? family[0];
    const nominal = binsOf(central);
    if (nominal === undefined) {
      for (const { type } of family) left.push(type);
      return [];
    }
    const { edges, entries, series } = nominal;
    absent += nominal.absent;
    const variations = family.flatMap((object) => {
      if (object === central) return [];
      const own = binsOf(object);
      if (own && isDeepStrictEqual(own.edges, edges)) return [{ ...variationOf(object, file), ...own.series }];
      left.push('variations with other bins');
      return [];
    });
    const bands = uncertaintyBands(series.values, variations, warn);
    return [{ ...namesOf(central, path, file), edges, entries, ...series, variations, bands }];
  });
  if (left.length > 0)
    warn(
      `${file}: ${left.length} objects are no one-dimensional histograms, and are left out (${[...new Set(left)].join(', ')}).`,
    );
  if (absent > 0) warn(`${file}: ${absent} bins have no value, and are taken as 0.`);
  return histograms;
}
