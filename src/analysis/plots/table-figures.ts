import { groupBy } from '../../core/collections.js';
import type { Table } from '../../core/table.js';
import { isParton, particleName } from '../../generator/model/particles.js';
import { colourOf, type Figure, type Layer, type Point } from './figure.js';

export interface LabelledTable {
  readonly label: string;
  readonly name: string;
  readonly table: Table;
}

type Row = Readonly<Record<string, number>>;

const AXIS_LABELS = new Map([
  ['q', 'Q [GeV]'],
  ['pdf', 'x f'],
  ['alphas', 'αs'],
]);

/** The gluon first, then each quark in its own colour, with its antiquark dashed. */
function partonLayer(id: number): Pick<Layer, 'label' | 'colour' | 'dashed'> {
  return { label: particleName(id), colour: colourOf(id === 21 ? 0 : Math.abs(id)), dashed: id < 0 };
}

function pointOf(row: Row, across: string): Point {
  const { value: y, error } = row;
  return { x: row[across], y, ...(error === undefined ? {} : { down: y - error, up: y + error }) };
}

/**
 * `value` against the column with the most distinct entries, with a curve for each flavour, and a figure for each
 * setting of the other columns. Tables of one name from several files share their figures.
 */
export function tableFigures(entries: readonly LabelledTable[], warn: (message: string) => void): Figure[] {
  return [...groupBy(entries, ({ name }) => name)].flatMap(([name, tables]) => {
    const { columns } = tables[0].table;
    const rows = tables.flatMap(({ table }, file) =>
      table.rows.map(
        (row): Row => ({ ...Object.fromEntries(table.columns.map((column, k) => [column, row[k]])), file }),
      ),
    );
    const keys = columns.slice(0, columns.indexOf('value')).filter((column) => column !== 'flavour');
    if (!columns.includes('value') || keys.length === 0) {
      warn(`The table ${name} is not drawn: it has no column "value" with something to draw it against.`);
      return [];
    }
    const distinct = (column: string): number => new Set(rows.map((row) => row[column])).size;
    const across = keys.reduce((best, column) => (distinct(column) >= distinct(best) ? column : best));
    const setting = (row: Row): string =>
      keys
        .filter((column) => column !== across)
        .map((column) => `, ${column} = ${row[column]}`)
        .join('');
    return [...groupBy(rows, setting)].map(([suffix, own]): Figure => {
      const curves = [...groupBy(own, ({ file, flavour }) => `${file} ${flavour}`).values()].filter((curve) =>
        curve.some(({ value }) => value !== 0),
      );
      const layers = curves.map((curve, k): Layer => {
        const [{ file, flavour }] = curve;
        const look = isParton(flavour) ? partonLayer(flavour) : { label: String(flavour ?? name), colour: colourOf(k) };
        const points = curve.map((row) => pointOf(row, across)).sort((a, b) => a.x - b.x);
        const label = tables.length > 1 ? `${tables[file].label}: ${look.label}` : look.label;
        return { ...look, label, style: file > 0 || points.length === 1 ? 'markers' : 'line', points };
      });
      return {
        title: name + suffix,
        xLabel: AXIS_LABELS.get(across) ?? across,
        yLabel: AXIS_LABELS.get(name) ?? name,
        layers,
      };
    });
  });
}
