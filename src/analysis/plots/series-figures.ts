/** Tables with a column for each quantity, against time or the like. */
import { groupBy } from '../../core/collections.js';
import { colourOf, type Figure, type Layer } from './figure.js';
import { MAPS } from './map-figures.js';
import type { LabelledTable } from './table-figures.js';

/** The first of these that a table has runs across. The columns before it tell curves apart. */
const ACROSS = new Map(
  Object.entries({
    t: 't [fm]',
    tau: 'τ [fm]',
    time: 't in lattice spacings',
    scaled_time: 'τT/(4π η/s)',
    m_over_t: 'm/T',
    centrality: 'centrality [%]',
    pt_mid: 'pT [GeV]',
    kt_mid: 'kT [GeV]',
    imbalance: '(pT₁ − pT₂)/(pT₁ + pT₂)',
  }),
);
/** Columns that differ only in one of these share a figure. */
const PREFIX = /^(rta|hydro|ideal|kinetic|gluon|quark|parton|hadron|vacuum|medium)_/;
/** A cascade and the flows that it is held against share their figures too. */
const FAMILIES = new Map(Object.entries({ bjorken: 'series', cooling: 'series', profile: 'radial' }));
/** What the curves of a table are of, where they are not of the cascade. */
const KINDS = new Map(Object.entries({ coefficients: 'coefficients', history: 'fluid', plasma: 'plasma' }));
const EDGES = ['low', 'high'];
const NOT_DRAWN = ['collision_matrix', 'probes', 'collision', MAPS];

const LABELS = new Map(
  Object.entries({
    anisotropy: 'PL/PT',
    momentum_anisotropy: '2⟨pz²⟩/⟨pT²⟩',
    temperature: 'T [GeV]',
    density: 'n [1/fm³]',
    energy_density: 'e [GeV/fm³]',
    energy_ratio: 'e/e₀',
    mass2: 'screening mass² [GeV²]',
    mean_free_path: 'Λ [fm]',
    rate: 'rate for a parton [1/fm]',
    moment: '⟨Eᵏ⟩ over its thermal value',
    sigma: '⟨vσ⟩ [mb]',
    alpha_s: 'αs',
    cooling_exponent: '−d ln T/d ln t',
    dn_dy: 'dN/dy',
    dnch_deta: 'charged dN/dη',
    dn_dpt_dy: 'dN/dpT dy [1/GeV]',
    mean_pt: '⟨pT⟩ [GeV]',
    impact: 'b [fm]',
    raa: 'RAA',
    r: 'HBT radius [fm]',
    field: 'energy of a site',
    share: 'share of dijets',
    det_dy: 'dET/dy [GeV]',
  }),
);

interface Curve {
  readonly family: string;
  readonly across: string;
  readonly quantity: string;
  readonly layer: Omit<Layer, 'colour'>;
}

function curvesOf({ label, name, table: { columns, rows } }: LabelledTable, isAlone: boolean): Curve[] {
  const place = columns.findIndex((column) => ACROSS.has(column));
  if (place < 0 || columns.includes('value') || NOT_DRAWN.includes(name)) return [];
  const varying = columns
    .slice(0, place)
    .filter((column, k) => !EDGES.includes(column) && rows.some((row) => row[k] !== rows[0][k]));
  const settings = groupBy(rows, (row) =>
    varying.map((column) => `${column} ${Number(Number(row[columns.indexOf(column)]).toPrecision(6))}`).join(', '),
  );
  const isOfEvents = ['centrality', 'pt_mid', 'kt_mid', 'imbalance'].includes(columns[place]);
  return columns.flatMap((column, k) => {
    if (k <= place || column === 'events' || column.endsWith('_error') || rows.every((row) => row[k] === 0)) return [];
    const [, shared, rest] = /^(rate|moment|sigma|r|field)_(.*)$/.exec(column) ?? [];
    const [quantity, kind] = shared
      ? [shared, rest]
      : [
          column.replace(PREFIX, ''),
          PREFIX.exec(column)?.[1] ?? KINDS.get(name) ?? (isOfEvents ? 'collisions' : 'cascade'),
        ];
    const error = columns.indexOf(`${column}_error`);
    return [...settings].map(([setting, own]) => ({
      family: FAMILIES.get(name) ?? name,
      across: columns[place],
      quantity,
      layer: {
        label: [isAlone ? '' : label, kind, setting].filter(Boolean).join(', '),
        style: kind === 'cascade' || isOfEvents ? 'markers' : 'line',
        dashed: kind === 'hydro' || kind === 'ideal',
        points: own.map((row) => ({
          x: row[place],
          y: row[k],
          ...(error >= 0 && { down: row[k] - row[error], up: row[k] + row[error] }),
        })),
      },
    }));
  });
}

export function seriesFigures(entries: readonly LabelledTable[]): Figure[] {
  const isAlone = entries.every(({ label }) => label === entries[0].label);
  const curves = entries.flatMap((entry) => curvesOf(entry, isAlone));
  return [...groupBy(curves, ({ family, across, quantity }) => `${family} ${across} ${quantity}`).values()].map(
    (own) => {
      const [{ family, across, quantity }] = own;
      const name = quantity.replace(/^(v\d+)_([24])$/, '$1{$2}').replaceAll('_', ' ');
      return {
        title: `${family === 'series' ? '' : `${family}: `}${name}`,
        xLabel: ACROSS.get(across) as string,
        yLabel: (family !== 'waves' && LABELS.get(quantity)) || name,
        showsZero: false,
        isLogY: ['spread', 'field'].includes(quantity) || undefined,
        layers: own.map(({ layer }, k) => ({ ...layer, colour: colourOf(k) })),
      };
    },
  );
}
