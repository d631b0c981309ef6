import { groupBy } from '../../core/collections.js';
import type { Figure } from './figure.js';
import type { LabelledTable } from './table-figures.js';

export const MAPS = 'maps';

function edgesOf(places: readonly number[]): number[] {
  const centres = [...new Set(places)];
  const half = centres.length > 1 ? (centres[1] - centres[0]) / 2 : 0.5;
  return [centres[0] - half, ...centres.map((centre) => centre + half)];
}

/** A fluid's temperature at each time. The table starts with the time, x and y, and x runs fastest. */
export function mapFigures(entries: readonly LabelledTable[]): Figure[] {
  const tables = entries.filter(({ name, table }) => name === MAPS && table.columns[3] === 'temperature');
  return tables.flatMap(({ label, table: { columns, rows } }) =>
    [...groupBy(rows, ([time]) => time)].map(([time, own]) => ({
      title: `${tables.length > 1 ? `${label}: ` : ''}temperature at ${columns[0] === 'tau' ? 'τ' : 't'} = ${time} fm`,
      xLabel: 'x [fm]',
      yLabel: 'y [fm]',
      layers: [],
      isLogX: false,
      isLogY: false,
      cells: {
        label: 'T [GeV]',
        xEdges: edgesOf(own.map((row) => row[1])),
        yEdges: edgesOf(own.map((row) => row[2])),
        values: own.map((row) => row[3]),
      },
    })),
  );
}
