import { range, sum } from '../../core/collections.js';
import type { Table, Tables } from '../../core/table.js';
import { estimate } from '../../core/tally.js';
import { slotFlavour } from '../model/flavour-slots.js';
import {
  type ConstrainedPoint,
  type MethodSettings,
  MULTIPLICITIES,
  TALLY,
  valuePlace,
  WEIGHT_EDGES,
} from './constrained-source.js';
import { gridValues } from './grid-twin.js';
import { solvesDglap } from './kernel-model.js';
import type { LadderEnd } from './ladder-sampler.js';
import { tableName } from './ladder-setup.js';

/** `ends` are all the card's points; `sums` are those of the `points` among them at which a ladder can end. */
export function constrainedTables(
  settings: MethodSettings,
  ends: readonly LadderEnd[],
  points: readonly ConstrainedPoint[],
  sums: readonly Float64Array[],
): Tables {
  const { ktEdges, variations, model, method, input, scales } = settings;
  const all = ends.map(({ scale, x, slot }, k) => {
    const tally =
      sums[points.findIndex(({ process }) => process === k + 1)] ??
      new Float64Array(valuePlace(settings, variations.length + 1, -1));
    const trials = tally[TALLY.trials];
    const result = (weight: number, ktBin: number): number[] => {
      const place = valuePlace(settings, weight, ktBin);
      return Object.values(estimate(tally[place], tally[place + 1], trials));
    };
    return {
      q: scale,
      x,
      slot,
      id: slotFlavour(slot),
      tally,
      trials,
      result,
      total: tally[valuePlace(settings, 0, -1)],
    };
  });
  const drawn = all.filter(({ trials }) => trials > 0);
  const tables: Record<string, Table> = {};
  for (const weight of range(variations.length + 1)) {
    tables[tableName('constrained', settings, weight)] = {
      columns: ['q', 'x', 'flavour', 'value', 'error', 'efficiency'],
      rows: all.map(({ q, x, id, tally, trials, result }) => [
        q,
        x,
        id,
        ...result(weight, -1),
        tally[TALLY.efficiency] / (trials || 1),
      ]),
    };
    if (ktEdges.length === 0) continue;
    tables[tableName('kt', settings, weight)] = {
      columns: ['q', 'x', 'kt_low', 'kt_high', 'flavour', 'value', 'error'],
      rows: drawn.flatMap(({ q, x, id, result }) =>
        ktEdges.slice(1).map((high, bin) => [q, x, ktEdges[bin], high, id, ...result(weight, bin)]),
      ),
    };
  }
  const counts = range(MULTIPLICITIES).filter((count) =>
    drawn.some(({ tally }) => tally[TALLY.multiplicity + count] !== 0),
  );
  tables.ladders = {
    columns: ['q', 'x', 'flavour', 'branchings', 'flavour_changes', 'ln_x0', 'from_gluon'],
    rows: drawn.map(({ q, x, id, tally, total }) => {
      const branchings = sum(counts.map((count) => count * tally[TALLY.multiplicity + count]));
      return [
        q,
        x,
        id,
        ...[branchings, tally[TALLY.changes], tally[TALLY.logStart], tally[TALLY.fromGluon]].map(
          (value) => value / total,
        ),
      ];
    }),
  };
  tables.multiplicity = {
    columns: ['q', 'x', 'branchings', 'flavour', 'value'],
    rows: drawn.flatMap(({ q, x, id, tally, total }) =>
      counts.map((count) => [q, x, count, id, tally[TALLY.multiplicity + count] / total]),
    ),
  };
  tables.weights = {
    columns: ['q', 'x', 'w_low', 'w_high', 'flavour', 'value'],
    rows: drawn.flatMap(({ q, x, id, tally, trials }) =>
      WEIGHT_EDGES.slice(1).map((high, bin) => [
        q,
        x,
        WEIGHT_EDGES[bin],
        high,
        id,
        tally[TALLY.spectrum + bin] / trials,
      ]),
    ),
  };
  if (solvesDglap(model) && method !== 'class-i') {
    const xs = [...new Set(ends.map(({ x }) => x))];
    const exact = gridValues(input, xs, scales);
    tables.constrained_grid = {
      columns: ['q', 'x', 'flavour', 'value'],
      rows: all.map(({ q, x, id, slot }) => [q, x, id, exact[scales.indexOf(q)][xs.indexOf(x)][slot]]),
    };
  }
  return tables;
}
