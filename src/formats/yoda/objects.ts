/** YODA's text format for histograms: Buckley et al., SciPost Phys. Codebases 45 (2025). Objects have version 2's layout. */
import { range } from '../../core/collections.js';

/** A continuous axis has edges, and its bins lie between an underflow and an overflow. A discrete one has labels, after a bin for all others. */
export type Axis = { readonly edges: readonly number[] } | { readonly labels: readonly (number | string)[] };

export interface YodaObject {
  /** The tag without YODA_ and its version, as HISTO1D or BINNEDESTIMATE<I>. */
  readonly type: string;
  /** The number after _V in the file; 1 if there was none. */
  readonly version: number;
  readonly path: string;
  /** Beside Path and Type. */
  readonly annotations: ReadonlyMap<string, string>;
  readonly axes: readonly Axis[];
  /**
   * One for each bin, outflows included, the first axis running fastest; or for each point. NaN is an absent number.
   * Sums: Σw, Σw², then Σwx and Σwx² for each variable, their mixed products, and the entries. Scatters: the value, its
   * error down and its error up, for each axis. Estimates: the value, and a signed pair for each of `errorLabels`.
   */
  readonly rows: readonly (readonly number[])[];
  readonly errorLabels: readonly string[];
  /** The rows that are no bins: gaps in an axis. */
  readonly masked: readonly number[];
}

type YodaKind = 'sums' | 'scatter' | 'estimate';

export interface YodaType {
  readonly kind: YodaKind;
  /** For each axis, whether it is discrete. */
  readonly discrete: readonly boolean[];
  /** Of a row; 0 for estimates, whose labels decide. */
  readonly columns: number;
}

export function yodaType(type: string): YodaType | undefined {
  if (type === 'COUNTER') return { kind: 'sums', discrete: [], columns: 3 };
  const [, family, dimension, letters] =
    /^(?:BINNED)?(HISTO|PROFILE|SCATTER|ESTIMATE)(?:([0-3])D|<([A-Z](?:,[A-Z]){0,2})>)$/.exec(type) ?? [];
  if (family === undefined) return undefined;
  const discrete =
    letters?.split(',').map((letter) => letter !== 'D') ?? Array.from({ length: Number(dimension) }, () => false);
  if (family === 'SCATTER') return { kind: 'scatter', discrete: [], columns: 3 * discrete.length };
  if (family === 'ESTIMATE') return { kind: 'estimate', discrete, columns: 0 };
  const variables = discrete.length + Number(family === 'PROFILE');
  return { kind: 'sums', discrete, columns: 3 + 2 * variables + (variables * (variables - 1)) / 2 };
}

/** The rows along an axis. */
export function axisSize(axis: Axis): number {
  return 'edges' in axis ? axis.edges.length + 1 : axis.labels.length + 1;
}

/** The place of a row on each axis. */
export function binPlaces(axes: readonly Axis[], row: number): number[] {
  let rest = row;
  return axes.map((axis) => {
    const place = rest % axisSize(axis);
    rest = Math.floor(rest / axisSize(axis));
    return place;
  });
}

/** Whether a row is a bin proper: no outflow and no gap. */
export function isInner({ axes, masked }: Pick<YodaObject, 'axes' | 'masked'>, row: number): boolean {
  const places = binPlaces(axes, row);
  return (
    !masked.includes(row) &&
    axes.every((axis, k) => places[k] > 0 && ('labels' in axis || places[k] < axis.edges.length))
  );
}

/** The errors down and up of an estimate's row, each added in quadrature. */
export function totalErrors([, ...shifts]: readonly number[]): number[] {
  return [Math.min, Math.max].map((extreme) =>
    Math.hypot(...range(shifts.length / 2).map((k) => extreme(shifts[2 * k] || 0, shifts[2 * k + 1] || 0, 0))),
  );
}

/** An estimate as the points that YODA 1 would hold, with a discrete axis counted from 1 unless its labels are numbers. */
export function asScatter(object: YodaObject): YodaObject {
  const { axes, rows } = object;
  const points = rows.flatMap(([value], row) => {
    if (!isInner(object, row) || Number.isNaN(value)) return [];
    const place = binPlaces(axes, row).flatMap((bin, k) => {
      const axis = axes[k];
      if ('labels' in axis)
        return [typeof axis.labels[bin - 1] === 'number' ? (axis.labels[bin - 1] as number) : bin, 0, 0];
      const half = (axis.edges[bin] - axis.edges[bin - 1]) / 2;
      return [axis.edges[bin - 1] + half, half, half];
    });
    return [[...place, value, ...totalErrors(rows[row])]];
  });
  return { ...object, type: `SCATTER${axes.length + 1}D`, axes: [], rows: points, errorLabels: [], masked: [] };
}

/** The value and the error of /_XSEC, in pb. */
export function storedCrossSection(objects: readonly YodaObject[]): { value: number; error: number } | undefined {
  const found = objects.find(({ path }) => path === '/_XSEC');
  const [point] = found?.type === 'ESTIMATE0D' ? asScatter(found).rows : found?.type === 'SCATTER1D' ? found.rows : [];
  return point && Number.isFinite(point[0]) ? { value: point[0], error: (point[1] + point[2]) / 2 || 0 } : undefined;
}
