import type { Table } from '../../core/table.js';
import type { Estimate } from '../../core/tally.js';
import type { Variation } from '../../formats/events/header.js';
import type { Labels, Quotient } from './booking.js';

/** One weight's distribution. */
export interface Series {
  /** dσ/dx in pb per unit of x, with its statistical error, for each bin. */
  readonly values: readonly number[];
  readonly errors: readonly number[];
  /** In pb. */
  readonly underflow: Estimate;
  readonly overflow: Estimate;
  /** ∫ x dσ and ∫ x² dσ, for the underflow, each bin and the overflow. */
  readonly firstMoments: readonly number[];
  readonly secondMoments: readonly number[];
}

/** The range of dσ/dx in each bin. */
export interface Band {
  readonly kind: 'scale' | 'shower' | 'pdf';
  readonly label: string;
  readonly low: readonly number[];
  readonly high: readonly number[];
}

export interface Histogram extends Series {
  readonly name: string;
  readonly edges: readonly number[];
  /** It has been divided by its total. */
  readonly isNormalised?: boolean;
  /** Of a quotient of two histograms, whose values are plain numbers, and 0 where the divisor is. */
  readonly kind?: Quotient['kind'];
  readonly labels?: Labels;
  /** Of `values`, on request. */
  readonly covariance?: readonly (readonly number[])[];
  /** Rows in the underflow, each bin and the overflow. */
  readonly entries: readonly number[];
  readonly variations: readonly (Variation & Series)[];
  readonly bands: readonly Band[];
}

/** Bins run through x first. Values are in pb per unit of area, `overflow` holds all that lies outside, and the moments are of x. */
export interface Histogram2D extends Histogram {
  readonly yEdges: readonly number[];
}

/** A row for each bin: its edges, dσ/dx and its error, then the bands and every variation. */
export function histogramTable({
  edges,
  yEdges,
  values,
  errors,
  entries,
  bands,
  variations,
}: Histogram & Partial<Histogram2D>): Table {
  const ends = (name: string, list: readonly number[], place: (bin: number) => number): [string, number[]][] =>
    ['low', 'high'].map((end, k) => [name + end, values.map((_, bin) => list[place(bin) + k])]);
  const across = edges.length - 1;
  const bandName = (k: number): string => {
    const earlier = bands.slice(0, k).filter(({ kind }) => kind === bands[k].kind).length;
    return `${bands[k].kind}${earlier === 0 ? '' : earlier + 1}`;
  };
  const columns: [string, readonly number[]][] = [
    ...ends('', edges, (bin) => bin % across),
    ...(yEdges ? ends('y_', yEdges, (bin) => Math.floor(bin / across)) : []),
    ['value', values],
    ['error', errors],
    ['entries', entries.slice(1)],
    ...bands.flatMap(({ low, high }, k): [string, readonly number[]][] => [
      [`${bandName(k)}_low`, low],
      [`${bandName(k)}_high`, high],
    ]),
    ...variations.map(({ name, values: varied }): [string, readonly number[]] => [name, varied]),
  ];
  return {
    columns: columns.map(([name]) => name),
    rows: values.map((_, bin) => columns.map(([, column]) => column[bin])),
  };
}
