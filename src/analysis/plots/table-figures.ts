import { groupBy } from '../../core/collections.js';
import { GLUON } from '../../core/constants.js';
import { type Row, rowsOf, type Table } from '../../core/table.js';
import { builtInHadrons } from '../../generator/hadrons/from-card.js';
import { isParton, particleName } from '../../generator/model/particles.js';
import { colourOf, dividedBy, type Figure, type Layer, type Point } from './figure.js';

export interface LabelledTable {
  readonly label: string;
  readonly name: string;
  readonly table: Table;
}

/** A table called NAME_grid, NAME_fit or NAME_css is the curve that the table NAME is held against. */
const REFERENCE = /_(grid|fit|css)$/;

/** Columns that tell the curves of one figure apart. */
const CURVE_COLUMNS = ['flavour', 'id', 'jets', 't', 'tau'];

const LOG_COLUMNS = ['x', 'q', 'kt', 'k', 'y_cut', 'steps', 'points'];
const builtInName = (id: number | undefined): string | undefined =>
  id === undefined ? undefined : builtInHadrons().find((hadron) => hadron.id === id)?.name;

const X_LABELS = new Map([
  ['q', 'Q [GeV]'],
  ['k', 'k [GeV]'],
  ['qt', 'qT [GeV]'],
  ['sqrt_s', '√s [GeV]'],
  ['kt', 'kT [GeV]'],
  ['pt', 'pT [GeV]'],
  ['e', 'E [GeV]'],
  ['eta', 'η'],
  ['cos', 'cos θ'],
  ['tau', 'τ [fm]'],
  ['r', 'r [fm]'],
  ['phi', 'φ'],
  ['phi_s', 'φ of the production point'],
  ['eta_s', 'space-time rapidity'],
  ['w', 'weight over its bound'],
]);
const Y_LABELS = new Map(
  Object.entries({
    bk: 'Φ(y, k)',
    dipole: 'N(y, r)',
    gluon_density: 'transform of ∇²(2N − N²)',
    saturation: 'Qs [GeV]',
    corrections: 'largest relative correction',
    line_shape: 'σ [pb]',
    s_prime: 'dσ/dz [pb], with z = s′/s',
    photons: 'σ [pb]',
    photon_energy: 'dσ/dE [pb/GeV]',
    hankel: 'transform',
    tmd_pdf: 'x f(x, kT) [1/GeV²]',
    tmd_ff: 'z D(z, pT) [1/GeV²]',
    sidis_multiplicity: 'dN/dz dpT² [1/GeV²]',
    sidis_pt: 'dσ/dx dy dz dpT² [pb/GeV²]',
    qt: 'dσ/dqT [pb/GeV]',
    pdf: 'x f',
    nucleon: 'x f',
    f2: 'F₂',
    fl: 'FL',
    xf1: 'xF₁',
    xf3: 'xF₃',
    xg1: 'xg₁',
    g1_over_f1: 'g₁/F₁',
    f2_ratio: 'F₂ of the nucleus over that of the nucleon',
    higher_twist: 'x G_HT',
    sidis_f2: 'F₂(x, z)',
    sidis_fl: 'FL(x, z)',
    sidis_sigma: 'dσ/dx dQ² dz [pb/GeV²]',
    drell_yan: 'dσ/dQ dy [pb/GeV]',
    convergence: 'largest relative error',
    virtual: 'Born plus virtual, over the Born',
    accuracy: 'amplitudes',
    constrained: 'x f',
    fold: 'x f',
    markov: 'x f, mean over the bin',
    alphas: 'αs',
    kt: 'd(momentum)/dkT [1/GeV]',
    tmd: 'kT² x A',
    multiplicity: 'share of ladders',
    weights: 'share of trials per unit',
    reduced: 'reduced cross section',
    jet_rates: 'share of events',
    spectrum: 'partons per GeV',
    spectra: 'dN/(2π pT dpT dy) [1/GeV²]',
    azimuthal: 'E dN/d³p [1/GeV²]',
    flow: 'vn',
    dn_dpt: 'dN/dpT dy [1/GeV]',
    dn_dtau: 'dN/dτ [1/fm]',
    dn_dr: 'dN/dr [1/fm]',
    dn_dphi_s: 'dN/dφ',
    dn_deta_s: 'dN/dη',
    dn_dy: 'dN/dy',
    dn_deta: 'dN/dη',
    det_dy: 'dET/dy [GeV]',
    de_dy: 'dE/dy [GeV]',
    ...Object.fromEntries(['elastic', 'leading', 'radiated'].map((kind) => [`angle_${kind}`, 'share per unit'])),
  }),
);

const rowsOfFile = (table: Table, file: number): Row[] => rowsOf(table).map((row) => ({ ...row, file }));

/** Between the columns NAME_low and NAME_high the value is an integral, and is drawn over the bin's width. */
function pointOf(row: Row, across: string): Point {
  const [low, high] = [row[`${across}_low`], row[`${across}_high`]];
  const width = low === undefined ? 1 : high - low;
  const place =
    low === undefined
      ? { x: row[across] }
      : { x: low > 0 && LOG_COLUMNS.includes(across) ? Math.sqrt(low * high) : (low + high) / 2, low, high };
  const [y, error] = [row.value / width, row.error / width];
  return { ...place, y, ...(row.error === undefined ? {} : { down: y - error, up: y + error }) };
}

function curveOf(rows: readonly Row[], across: string, label: string, index: number): Layer {
  const [{ flavour, id, jets, t, tau }] = rows;
  const points = rows.map((row) => pointOf(row, across)).sort((a, b) => a.x - b.x);
  const style = points[0].low !== undefined ? 'steps' : points.length > 1 ? 'line' : 'markers';
  // The gluon has the first colour and each quark its own, with its antiquark dashed.
  if (isParton(flavour))
    return {
      label: label + particleName(flavour),
      colour: colourOf(flavour === GLUON ? 0 : Math.abs(flavour)),
      dashed: flavour < 0,
      style,
      points,
    };
  return {
    label:
      label +
      ((t ?? tau) !== undefined
        ? `${t ?? tau} fm`
        : jets === undefined
          ? (builtInName(id) ?? String(id ?? flavour ?? ''))
          : `${jets} jets`),
    colour: colourOf(index),
    style,
    points,
  };
}

/** The innermost binned column; or else the column with the most distinct entries. */
function horizontalColumn(keys: readonly string[], rows: readonly Row[]): string {
  const binned = keys.findLast((key) => key.endsWith('_low'));
  const distinct = (column: string): number => new Set(rows.map((row) => row[column])).size;
  return binned?.slice(0, -4) ?? keys.reduce((best, column) => (distinct(column) >= distinct(best) ? column : best));
}

function figuresOf(name: string, tables: readonly LabelledTable[], reference: LabelledTable | undefined): Figure[] {
  const { columns } = tables[0].table;
  const rows = tables.flatMap(({ table }, file) => rowsOfFile(table, file));
  const keys = columns
    .slice(0, Math.max(0, columns.indexOf('value')))
    .filter((column) => !CURVE_COLUMNS.includes(column));
  if (keys.length === 0) return [];
  const isEvolving = columns[0] === 'y' && keys.length === 2;
  const across = isEvolving ? keys[1] : horizontalColumn(keys, rows);
  const rest = keys.filter((column) => column.replace(/_(low|high)$/, '') !== across);
  // A function of the rapidity, or of the scale with no flavours, has a curve for each value of its last other column.
  const inner =
    isEvolving || (columns[0] === 'q' && !columns.includes('flavour') && !reference) ? rest.at(-1) : undefined;
  const others = rest.filter((column) => column !== inner);
  const setting = (row: Row): string =>
    others.map((column) => `, ${column} = ${Number(Number(row[column]).toPrecision(6))}`).join('');
  const curveName = (row: Row): string => `${setting(row)} ${row.id ?? row.flavour} ${row[inner ?? '']}`;
  const expected = groupBy(reference ? rowsOfFile(reference.table, 0) : [], curveName);

  return [...groupBy(rows, setting)].map(([suffix, own]): Figure => {
    const curves = [
      ...groupBy(own, (row) => ['file', inner ?? '', ...CURVE_COLUMNS].map((column) => row[column]).join()).values(),
    ].filter((curve) => curve.some(({ value }) => value !== 0));
    const parts = curves.map((curve, k) => {
      const [{ file }] = curve;
      const value = inner ? `${inner} = ${Number(curve[0][inner].toPrecision(6))}` : '';
      const layer = curveOf(curve, across, (tables.length > 1 ? `${tables[file].label} ` : '') + value, k);
      const twin = expected.get(curveName(curve[0]));
      if (twin === undefined)
        return { layers: [file > 0 ? { ...layer, style: 'markers' as const } : layer], ratios: [] };
      const line = { ...curveOf(twin, across, '', k), label: '' };
      const markers: Layer = { ...layer, style: 'markers' };
      return {
        layers: [line, markers],
        ratios: dividedBy([markers], ({ x }) => line.points.find((point) => point.x === x)?.y),
      };
    });
    const kind = reference?.name.slice(name.length + 1);
    return {
      title: `${name}${suffix}${kind ? ` (lines: ${kind})` : ''}`,
      xLabel: name === 'dipole' ? 'r [1/GeV]' : (X_LABELS.get(across) ?? across),
      yLabel: Y_LABELS.get(name.replace(/\[.*/, '')) ?? name,
      isLogY: /^(dn|det|de)_d(?!pt)/.test(name) ? false : name === 'convergence' || undefined,
      showsZero: name !== 'f2_ratio',
      isLogX:
        name === 'tmd_pdf' || name === 'hankel'
          ? false
          : LOG_COLUMNS.includes(across) || name === 'dipole' || undefined,
      layers: parts.flatMap(({ layers }) => layers),
      ratio:
        kind && name !== 'vn' ? { label: `over ${kind}`, layers: parts.flatMap(({ ratios }) => ratios) } : undefined,
    };
  });
}

/**
 * Every table with a column `value` is drawn, with a curve for each flavour, and a figure for each setting of the
 * columns before it. Tables of one name from several files share their figures.
 */
export function tableFigures(entries: readonly LabelledTable[]): Figure[] {
  const byName = groupBy(entries, ({ name }) => name);
  return [...byName].flatMap(([name, tables]) => {
    if (REFERENCE.test(name) && byName.has(name.replace(REFERENCE, ''))) return [];
    return figuresOf(
      name,
      tables,
      [...byName].find(([other]) => other !== name && other.replace(REFERENCE, '') === name)?.[1][0],
    );
  });
}
