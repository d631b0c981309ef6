/** How far a solution can be trusted. */
import { type Table, tableOf } from '../../../core/table.js';
import type { Card } from '../../card/card.js';
import { atScales, type Flow } from '../../evolution/densities.js';
import { Dglap } from '../../evolution/dglap.js';
import { NestedGrid } from '../../evolution/grid.js';
import { Theory } from '../../evolution/theory.js';
import { EVOLUTION } from '../blocks.js';
import { type SetUp, USUAL_STEPS } from '../flows.js';
import { type EvolutionInput, startOf } from '../from-card.js';
import { densityTable } from './densities.js';
import type { Solution } from './solution.js';

const TOLERATED = 1e-3;

const rowsOf = (solution: Solution, flow: Flow): Table['rows'] =>
  densityTable(flow.mesh, flow === solution.flow ? solution : { ...solution, densities: atScales(flow, solution.q) })
    .rows;

/** The largest difference, over the largest density at its x and scale. */
function distance(rows: Table['rows'], exact: Table['rows']): number {
  const largest = new Map<string, number>();
  for (const [q, x, , value] of exact)
    largest.set(`${q} ${x}`, Math.max(largest.get(`${q} ${x}`) ?? 0, Math.abs(value)));
  return rows.reduce(
    (most, [q, x, , value], k) =>
      Math.max(most, Math.abs(value - exact[k][3]) / (largest.get(`${q} ${x}`) || Infinity)),
    0,
  );
}

/** The older methods against the usual one, as their steps double. */
export function convergence(
  card: Card,
  input: EvolutionInput,
  solution: Solution,
  setUp: SetUp,
  smallestX: number,
): Table {
  const { method, steps = USUAL_STEPS[method as keyof typeof USUAL_STEPS], spacing } = card.read(EVOLUTION);
  const grid = new NestedGrid(smallestX, spacing);
  const usual = new Dglap(new Theory(input.qcd, grid, { ...solution.dglap.theory.options, eulerStep: undefined }));
  const exact = rowsOf(solution, usual.flow(startOf(input, grid)));
  return tableOf(
    [8, 4, 2, 1].map((coarser) => ({
      steps: steps[0] / coarser,
      value: distance(rowsOf(solution, coarser > 1 ? setUp(smallestX, coarser).flow : solution.flow), exact),
    })),
  );
}

/** Compares with the same equations on another grid. */
export function checkWayDown(solution: Solution, other: Flow): void {
  const found = distance(rowsOf(solution, other), rowsOf(solution, solution.flow));
  if (found > TOLERATED)
    solution.warn(
      `Evolving down amplifies every error of the input and of the grid: another grid changes these densities by up to ${(100 * found).toPrecision(2)}%. Start at a lower scale, or use a smaller spacing.`,
    );
}
