import { groupBy, range } from '../../../core/collections.js';
import { definePart } from '../../../core/part.js';
import { Pool } from '../../../core/pool.js';
import { CELL, CELL_SIZE, type Surface } from '../../../formats/surface/cells.js';
import type { RunContext } from '../../card/subject.js';
import { type Species, statisticsOf } from '../../hadrons/thermal.js';
import { gridPoints, type MomentumGrid, type Rules } from './program.js';
import { RAPIDITIES_PER_ROW } from './spectrum-kernels.js';
import { type CellRange, createIntegrator, type Integrals, type IntegratorSettings } from './worker.js';
import { SIZES_PER_ROW, YIELD_SUMS } from './yield-kernels.js';

export interface IntegrationTask extends Pick<IntegratorSettings, 'model' | 'edges' | 'hasDiffusion'> {
  /** Those with distributions, and those with yields alone. */
  readonly detailed: readonly Species[];
  readonly others: readonly Species[];
  readonly grids: readonly MomentumGrid[];
  readonly azimuths: number;
  readonly refine: number;
}

const TASK_CELLS = 256;
/** One cell alone has so many nodes in cos θ. Their number falls as the fourth root of the cells', whose errors cancel, but not below the least. */
const [MOST_POLAR, LEAST_POLAR] = [64, 4];
/** Rough operations for one point. */
const POINT_COST = 40;

/** The number of cells of equal size that would average as well. */
function effectiveCells({ blocks }: Surface): number {
  let [total, squares] = [0, 0];
  for (const cells of blocks)
    for (let at = CELL.sigma; at < cells.length; at += CELL_SIZE) {
      const square = cells[at] ** 2 + cells[at + 1] ** 2 + cells[at + 2] ** 2 + cells[at + 3] ** 2;
      total += Math.sqrt(square);
      squares += square;
    }
  return squares > 0 ? (total * total) / squares : 1;
}

async function sumOverCells(settings: IntegratorSettings, { workersFor, status }: RunContext): Promise<Integrals> {
  const { model, species, detailed, rules } = settings;
  const { blocks, cells, isBoostInvariant } = model.surface;
  const tasks = blocks.flatMap(({ length }, block) =>
    range(Math.ceil(length / CELL_SIZE / TASK_CELLS)).map(
      (k): CellRange => [block, k * TASK_CELLS, Math.min(length / CELL_SIZE, (k + 1) * TASK_CELLS)],
    ),
  );
  const points =
    species.length * 1.5 * rules.polar ** 2 * SIZES_PER_ROW * rules.sizeRows +
    detailed * gridPoints(rules) * (isBoostInvariant ? RAPIDITIES_PER_ROW * rules.rapidityRows : 2);
  const part = definePart(new URL('./worker.js', import.meta.url).href, createIntegrator, settings);
  let [total, done]: [Integrals | undefined, number] = [undefined, 0];
  await Pool.forEach<CellRange, Integrals>(
    part,
    Math.min(tasks.length, workersFor(POINT_COST * points * cells)),
    tasks,
    (own) => {
      for (const name of ['yields', 'places', 'spectra'] as const)
        if (total) for (let k = 0; k < own[name].length; k++) total[name][k] += own[name][k];
      total ??= own;
      if (++done % Math.ceil(tasks.length / 10) === 0 && points * cells > 1e9)
        status(`integrating: ${Math.round((100 * done) / tasks.length)}%`);
    },
  );
  return total as unknown as Integrals;
}

/** The yields are those of `detailed` and then of `others`. The others have half the directions each way, and those that are alike are done once. */
export async function integrate(
  { detailed, others, grids, azimuths, refine, ...task }: IntegrationTask,
  context: RunContext,
): Promise<Integrals> {
  const { model, hasDiffusion } = task;
  const cells = effectiveCells(model.surface);
  const polar = (share: number): number =>
    refine * Math.max(LEAST_POLAR, Math.ceil((share * MOST_POLAR) / cells ** 0.25));
  const rules: Rules = {
    polar: polar(1),
    sizeRows: refine * (cells < 100 ? 4 : 2),
    rapidityRows: refine,
    azimuths,
    grids,
  };
  const common = { ...task, path: context.kernels };
  const main = await sumOverCells({ ...common, species: detailed, detailed: detailed.length, rules }, context);
  const [usesB, usesS, usesQ] = model.potentials;
  const likeness = (own: Species): string =>
    [
      own.mass,
      statisticsOf(own),
      (usesB || hasDiffusion) && own.baryon,
      usesS && own.strangeness,
      usesQ && own.charge,
    ].join();
  const kinds = [...groupBy(others, likeness).values()].map(([first]) => first);
  const rest =
    kinds.length > 0 &&
    (await sumOverCells(
      { ...common, species: kinds, detailed: 0, rules: { ...rules, polar: polar(0.5), grids: [] } },
      context,
    ));
  const yields = new Float64Array(YIELD_SUMS * (detailed.length + others.length));
  yields.set(main.yields);
  const places = new Map(kinds.map((kind, k) => [likeness(kind), k]));
  for (const [k, own] of others.entries()) {
    const twin = places.get(likeness(own)) as number;
    if (rest)
      yields.set(
        rest.yields
          .slice(YIELD_SUMS * twin, YIELD_SUMS * (twin + 1))
          .map((sum) => (sum * own.degeneracy) / kinds[twin].degeneracy),
        YIELD_SUMS * (detailed.length + k),
      );
  }
  return { ...main, yields };
}
