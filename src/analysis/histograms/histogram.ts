import type { Table } from '../../core/table.js';
import type { Estimate } from '../../core/tally.js';
import type { Variation } from '../../formats/events/header.js';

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
  /** Rows in the underflow, each bin and the overflow. */
  readonly entries: readonly number[];
  readonly variations: readonly (Variation & Series)[];
  readonly bands: readonly Band[];
}

/** A row for each bin: its edges, dσ/dx and its error, then the bands and every variation. */
export function histogramTable({ edges, values, errors, entries, bands, variations }: Histogram): Table {
  const bandName = (k: number): string => {
    const earlier = bands.slice(0, k).filter(({ kind }) => kind === bands[k].kind).length;
    return `${bands[k].kind}${earlier === 0 ? '' : earlier + 1}`;
  };
  const columns: [string, readonly number[]][] = [
    ['low', edges],
    ['high', edges.slice(1)],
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
