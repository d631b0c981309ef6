/** The densities themselves, their moments, and their sum rules. */
import { range } from '../../../core/collections.js';
import { type Table, type Tables, tableOf } from '../../../core/table.js';
import { quarkSum, slotsOf } from '../../evolution/densities.js';
import { combined, type Mesh } from '../../evolution/grid.js';
import { momentOf } from '../../evolution/moments.js';
import { FLAVOUR_SLOTS, flavourSlot, GLUON_SLOT, tabulatedPartons } from '../../model/flavour-slots.js';
import type { Solution } from './solution.js';

const partonsOf = ({ flow, densities }: Solution): number[] =>
  tabulatedPartons(Math.max(flow.start.flavours, ...densities.map(({ flavours }) => flavours)));

export function densityTable(
  mesh: Mesh,
  solution: Solution,
  values = solution.densities.map((own) => own.values),
): Table {
  const [partons, found] = [partonsOf(solution), new Float64Array(FLAVOUR_SLOTS)];
  const rows = solution.q.flatMap((scale, j) => {
    const slots = slotsOf(values[j]);
    return solution.x.flatMap((x) => {
      mesh.interpolate(slots, x, found);
      return partons.map((id) => [scale, x, id, found[flavourSlot(id)]]);
    });
  });
  return { columns: ['q', 'x', 'flavour', 'value'], rows };
}

export function momentTable(solution: Solution, orders: readonly number[]): Tables {
  const { dglap, q, densities, warn } = solution;
  const rows = orders.flatMap((n) =>
    q.flatMap((scale, j) =>
      partonsOf(solution).map((flavour) => ({
        n,
        q: scale,
        flavour,
        ...momentOf(dglap.theory.grid, slotsOf(densities[j].values)[flavourSlot(flavour)], n),
      })),
    ),
  );
  const kept = rows.filter(({ value }) => Number.isFinite(value));
  if (kept.length < rows.length)
    warn(`${rows.length - kept.length} moments do not converge at small x, and are left out.`);
  return kept.length > 0 ? { moments: tableOf(kept) } : {};
}

/** A row for each scale, with the nth moment of each named vector. One that diverges is left out. */
export function integralTable(
  { dglap, q, warn }: Solution,
  vectors: (scale: number) => Record<string, readonly [n: number, vector: Float64Array]>,
): Table {
  const rows = q.map((_, j) =>
    Object.entries(vectors(j)).map(
      ([name, [n, vector]]) => [name, momentOf(dglap.theory.grid, vector, n).value] as const,
    ),
  );
  const divergent = new Set(rows.flat().flatMap(([name, value]) => (Number.isFinite(value) ? [] : [name])));
  for (const name of divergent) warn(`The integral "${name}" does not converge at small x, and is left out.`);
  return tableOf(
    rows.map((row, j) => ({ q: q[j], ...Object.fromEntries(row.filter(([name]) => !divergent.has(name))) })),
  );
}

export function sumRules(solution: Solution): Table {
  const { kind } = solution.dglap.theory.options;
  return integralTable(solution, (j): ReturnType<Parameters<typeof integralTable>[1]> => {
    const { values, flavours } = solution.densities[j];
    const slots = slotsOf(values);
    const [quarks, gluon] = [quarkSum(slots, flavours), slots[GLUON_SLOT]];
    const weighted = (sign: number, ...factors: number[]): Float64Array =>
      quarkSum(slots, 3, sign, (quark) => factors[quark - 1]);
    if (kind === 'polarised')
      return {
        quark_spin: [1, quarks],
        gluon_spin: [1, gluon],
        a3: [1, weighted(1, -1, 1, 0)],
        a8: [1, weighted(1, 1, 1, -2)],
      };
    const valence = ['d', 'u', 's'].map((name, k) => [
      `${name}_valence`,
      [1, weighted(-1, ...range(3).map((own) => Number(own === k)))],
    ]);
    return {
      ...(kind !== 'fragmentation' && {
        momentum: [
          2,
          combined([
            [1, quarks],
            [1, gluon],
          ]),
        ],
      }),
      quark_momentum: [2, quarks],
      gluon_momentum: [2, gluon],
      ...Object.fromEntries(valence),
    };
  });
}
