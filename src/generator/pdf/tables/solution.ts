/** What the tables of an evolution are made from. */
import { type Table, tableOf } from '../../../core/table.js';
import type { Densities, Flow } from '../../evolution/densities.js';
import type { Dglap } from '../../evolution/dglap.js';
import { type Mesh, valueAt } from '../../evolution/grid.js';

export interface Solution {
  readonly dglap: Dglap;
  readonly flow: Flow;
  readonly x: readonly number[];
  readonly q: readonly number[];
  /** At each of `q`. */
  readonly densities: readonly Densities[];
  warn(message: string): void;
}

/** From a vector at each scale. */
export function curveTable(mesh: Mesh, { x, q }: Pick<Solution, 'x' | 'q'>, vectors: readonly Float64Array[]): Table {
  return {
    columns: ['q', 'x', 'value'],
    rows: q.flatMap((scale, j) => x.map((fraction) => [scale, fraction, valueAt(mesh, vectors[j], fraction)])),
  };
}

/** Of two tables with the same rows. It is 0 where there is nothing to divide by. */
export const ratioTable = (top: Table, bottom: Table): Table => ({
  columns: top.columns,
  rows: top.rows.map(([q, x, value], k) => [q, x, bottom.rows[k][2] === 0 ? 0 : value / bottom.rows[k][2]]),
});

/** The rows of points that a collision can reach, with a warning for the others. */
export function reachable(
  name: string,
  rows: readonly (Record<string, number> | undefined)[],
  warn: Solution['warn'],
): Record<string, Table> {
  const kept = rows.filter((row) => row !== undefined);
  if (kept.length < rows.length)
    warn(
      `${rows.length - kept.length} of the ${rows.length} points are beyond the reach of sqrt_s, and are not in the table "${name}".`,
    );
  return kept.length > 0 ? { [name]: tableOf(kept) } : {};
}
