/** The binned tables, which sampling and integration share. `value` is the number of hadrons in the bin. */
import { range } from '../../core/collections.js';
import type { Table } from '../../core/table.js';
import type { HADRON_TABLES, ParticlizationKeys } from './blocks.js';

export interface Binning {
  /** The PDG codes of the species that have distributions. */
  readonly ids: readonly number[];
  readonly tables: readonly (typeof HADRON_TABLES)[number][];
  readonly harmonics: readonly number[];
  readonly pt: readonly number[];
  readonly y: readonly number[];
  /** In τ, r, the azimuth and η of the production point. */
  readonly places: readonly (readonly number[])[];
  readonly rapidityReach: number;
  readonly isBoostInvariant: boolean;
}

const SECTORS = 24;
export const PLACE_NAMES = ['tau', 'r', 'phi_s', 'eta_s'] as const;

export function binningOf(
  keys: ParticlizationKeys,
  ids: readonly number[],
  tables: Binning['tables'],
  isBoostInvariant: boolean,
): Binning {
  const azimuths = range(SECTORS + 1).map((k) => Math.PI * ((2 * k) / SECTORS - 1) * (1 + 1e-15));
  const { harmonics, pt_bins: pt, y_bins: y, y_max: rapidityReach } = keys;
  return {
    ids,
    tables,
    harmonics,
    pt,
    y,
    places: [keys.tau_bins, keys.r_bins, azimuths, y],
    rapidityReach,
    isBoostInvariant,
  };
}

/** `content` gives the value and the error of a species' bin. */
export function binnedTable(
  ids: readonly number[],
  across: string,
  edges: readonly number[],
  content: (species: number, bin: number) => readonly number[],
): Table {
  return {
    columns: ['id', `${across}_low`, `${across}_high`, 'value', 'error'],
    rows: ids.flatMap((id, species) =>
      edges.slice(1).map((high, bin) => [id, edges[bin], high, ...content(species, bin)]),
    ),
  };
}

/** Means of cos nφ and sin nφ in the bins of p⊥, at their middles. `content` gives the first, its error and the second; or nothing. */
export function flowTable(
  { ids, harmonics, pt }: Binning,
  content: (species: number, bin: number, harmonic: number) => readonly number[] | undefined,
): Table {
  const rows = ids.flatMap((id, species) =>
    harmonics.flatMap((n, harmonic) =>
      pt.slice(1).flatMap((high, bin) => {
        const values = content(species, bin, harmonic);
        return values ? [[id, n, Number(((pt[bin] + high) / 2).toPrecision(12)), ...values]] : [];
      }),
    ),
  );
  return { columns: ['id', 'n', 'pt', 'value', 'error', 'sine'], rows };
}
