import { isDeepStrictEqual } from 'node:util';
import { groupBy, sum } from '../../core/collections.js';
import { firstFew, InputError, quoted, type Warn } from '../../core/errors.js';
import type { Estimate } from '../../core/tally.js';
import { storedCrossSection, type YodaObject, yodaType } from './objects.js';

export interface YodaPart {
  readonly name: string;
  readonly objects: readonly YodaObject[];
  /** What its normalised objects are multiplied by: 1 to add samples, or its share of the events to average. */
  readonly factor: number;
}

/** The events behind a file: Rivet's count, or else the entries of its fullest histogram. */
export function eventCount(objects: readonly YodaObject[]): number {
  const entries = ({ rows }: YodaObject): number => sum(rows.map((row) => row[row.length - 1]));
  const counter = objects.find(({ path, type }) => type === 'COUNTER' && /^(\/RAW)?\/_EVTCOUNT$/.test(path));
  return counter
    ? entries(counter)
    : objects.reduce(
        (most, object) => (yodaType(object.type)?.kind === 'sums' ? Math.max(most, entries(object)) : most),
        0,
      );
}

export function crossSectionObject({ value, error }: Estimate, path = '/_XSEC'): YodaObject {
  const annotations = new Map([['Title', 'cross section in pb']]);
  return {
    type: 'SCATTER1D',
    version: 2,
    path,
    annotations,
    axes: [],
    rows: [[value, error, error]],
    errorLabels: [],
    masked: [],
  };
}

/** Sums are joined. Points cannot be, since a ratio or a mean is not linear, so they stay only if all files agree. */
export function mergeYoda(parts: readonly YodaPart[], warn: Warn): YodaObject[] {
  const all = parts.flatMap((part) => part.objects.map((object) => ({ ...part, object })));
  const [left, partial]: string[][] = [[], []];
  const merged = [...groupBy(all, ({ object }) => object.path)].flatMap(([path, copies]): YodaObject[] => {
    const [{ object: first, name }] = copies;
    if (copies.length !== parts.length) partial.push(path);
    if (/^(\/RAW)?\/_XSEC(\[.*])?$/.test(path)) {
      const totals = copies.map(
        ({ object }) => storedCrossSection([{ ...object, path: '/_XSEC' }]) ?? { value: 0, error: 0 },
      );
      const scaled = (key: keyof Estimate): number[] => totals.map((total, k) => copies[k].factor * total[key]);
      const [value, error] = [sum(scaled('value')), Math.hypot(...scaled('error'))];
      return first.type === 'ESTIMATE0D'
        ? [{ ...first, errorLabels: [first.errorLabels[0] ?? ''], rows: [[value, -error, error]] }]
        : [crossSectionObject({ value, error }, path)];
    }
    if (yodaType(first.type)?.kind !== 'sums' || path.startsWith('/REF/')) {
      if (copies.every(({ object }) => isDeepStrictEqual(object.rows, first.rows))) return [first];
      left.push(path);
      return [];
    }
    const odd = copies.find(({ object }) => object.type !== first.type || !isDeepStrictEqual(object.axes, first.axes));
    if (odd)
      throw new InputError(`${odd.name}: ${quoted(path)} has other bins than in ${name}, so the two cannot be merged.`);
    // Rivet keeps these as they were filled, so they simply add.
    const isRaw = /^\/(RAW\/|_EVTCOUNT)/.test(path);
    const power = (column: number, last: number): number => (isRaw || column === last ? 0 : column === 1 ? 2 : 1);
    const rows = first.rows.map((row, bin) =>
      row.map((_, k) =>
        sum(copies.map(({ object, factor }) => factor ** power(k, row.length - 1) * object.rows[bin][k])),
      ),
    );
    return [{ ...first, rows, annotations: new Map([...first.annotations].filter(([key]) => key !== 'ScaledBy')) }];
  });
  const isOfRivet = merged.some(({ path }) => path.startsWith('/RAW/'));
  if (left.length > 0)
    warn(
      `${left.length} scatters or estimates differ between the files, cannot be merged, and are left out: ${firstFew(left, 5)}.${isOfRivet ? ' rivet-merge can make them anew from /RAW.' : ''}`,
    );
  if (partial.length > 0)
    warn(
      `${partial.length} objects are not in every file, and count as empty where they are missing: ${firstFew(partial, 5)}.`,
    );
  return merged;
}
