/** Centrality, as the rank of a collision in a sample of them. */
import { range, sum } from '../../core/collections.js';
import { FM2_PER_MB } from '../../core/constants.js';
import { firstAbove } from '../../core/numerics/search.js';
import { definePart } from '../../core/part.js';
import { Pool } from '../../core/pool.js';
import { RandomStream, type Seeding } from '../../core/random/stream.js';
import { type Tables, tableOf } from '../../core/table.js';
import type { RunContext } from '../card/subject.js';
import type { RANKS } from './block.js';
import { type InitialModel, type InitialState, initialStates } from './initial-states.js';
import { HARMONICS } from './plane.js';

export interface Ranking {
  readonly model: InitialModel;
  readonly rankBy: (typeof RANKS)[number];
  readonly samples: number;
}

export const STATE_NAMES = ['impact', 'participants', 'collisions', 'entropy', ...HARMONICS.map((n) => `epsilon${n}`)];

/** In the order of `STATE_NAMES`. */
export const numbersOf = (state: InitialState): number[] => [
  state.impact,
  state.participants,
  state.collisions,
  state.total,
  ...state.eccentricities,
];

/** It rises from central to peripheral. */
const rankOf = ({ rankBy }: Ranking, [impact, , , entropy]: readonly number[]): number =>
  rankBy === 'impact' ? impact : -entropy;

const [TASK_STATES, STATE_COST] = [250, 2e6];

/** A row is the numbers of a state, and its trials. */
export function createStateSampler({
  model,
  samples,
  seeding,
}: Ranking & { seeding: Seeding }): (task: number) => number[][] {
  const draw = initialStates(model);
  return (task) => {
    const random = new RandomStream(seeding, 'centrality', task);
    return range(Math.min(TASK_STATES, samples - task * TASK_STATES)).map(() => {
      const state = draw(random);
      return [...numbersOf(state), state.trials];
    });
  };
}

/** The most central first. */
export async function rankedStates(ranking: Ranking, { seeding, workersFor, status }: RunContext): Promise<number[][]> {
  const rows: number[][] = [];
  await Pool.forEach<number, number[][]>(
    definePart(import.meta.url, createStateSampler, { ...ranking, seeding }),
    workersFor(ranking.samples * STATE_COST),
    range(Math.ceil(ranking.samples / TASK_STATES)),
    (more) => {
      rows.push(...more);
      status(`colliding nuclei: ${Math.floor((100 * rows.length) / ranking.samples)}%`);
    },
  );
  return rows.sort((a, b) => rankOf(ranking, a) - rankOf(ranking, b));
}

export const ranksOf = (ranking: Ranking, rows: readonly number[][]): Float64Array =>
  Float64Array.from([...rows.map((row) => rankOf(ranking, row)), Infinity]);

/** In percent: the middle of the state's place among the ranks. */
export const centralityOf = (ranking: Ranking, ranks: Float64Array, state: InitialState): number =>
  (100 * (firstAbove(ranks, rankOf(ranking, numbersOf(state))) + 0.5)) / ranks.length;

/** Eccentricities are root mean squares. The errors take the edges of the classes as exact. */
export function centralityTables(
  { impact: [near, far] }: InitialModel,
  rows: readonly number[][],
  edges: readonly number[],
): Tables {
  const classes = edges.slice(1).map((high, k) => {
    const own = rows.slice(...[edges[k], high].map((edge) => Math.round((edge * rows.length) / 100)));
    const columns = STATE_NAMES.flatMap((name, column) => {
      const power = name.startsWith('epsilon') ? 2 : 1;
      const mean = sum(own.map((row) => row[column] ** power)) / own.length;
      const error = Math.sqrt(
        sum(own.map((row) => (row[column] ** power - mean) ** 2)) / Math.max(1, own.length * (own.length - 1)),
      );
      return [
        [name, mean ** (1 / power)],
        [`${name}_error`, error && error / (power * mean ** (1 - 1 / power))],
      ];
    });
    return { low: edges[k], high, centrality: (edges[k] + high) / 2, ...Object.fromEntries(columns) };
  });
  const share = rows.length / sum(rows.map((row) => row[STATE_NAMES.length]));
  const value = (share * Math.PI * (far * far - near * near)) / FM2_PER_MB;
  return {
    classes: tableOf(classes),
    ...(near < far && {
      inelastic: tableOf([{ sigma_mb: value, sigma_mb_error: value * Math.sqrt((1 - share) / rows.length) }]),
    }),
  };
}
