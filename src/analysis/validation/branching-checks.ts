import { range, sum } from '../../core/collections.js';
import { GLUON } from '../../core/constants.js';
import type { Tables } from '../../core/table.js';
import { rowsOf } from '../../core/table.js';
import type { CardSource } from '../../generator/run/cards.js';
import type { JobOptions } from '../../generator/run/job.js';
import { run } from '../../generator/run/run.js';
import {
  againstTwin,
  allOf,
  type Check,
  type Comparison,
  provided,
  statistically,
  type Verdict,
  within,
} from './check.js';
import { BREMSSTRAHLUNG, FROM_ONE_GLUON, JADACH_CARD, MOMENTUM_BELOW_KT } from './reference-values.js';

async function tablesOf(
  card: CardSource,
  events: number,
  set: readonly string[],
  options: JobOptions,
): Promise<Tables> {
  return (await run(card, { ...options, events, set })).tables ?? {};
}

function chainsAgainstGrid(order: string, events: number, sharpness: number): Check['judge'] {
  return async (options) => {
    const set = [`QCD.order=${order}`, 'MARKOV.kt_bins=', 'MARKOV.q=3.16 31.6 316'];
    const { markov, markov_grid } = await tablesOf('markov', events, set, options);
    const comparisons = againstTwin(markov, markov_grid);
    // Three standard errors must fit into 0.05% for a bin to show that precision.
    const precise = comparisons.filter(({ expected, error }) => 3 * error < 5e-4 * expected);
    const verdict = statistically(comparisons, sharpness);
    return precise.length > 0
      ? allOf(
          verdict,
          within(
            precise.map(({ found, expected }) => [found, expected]),
            5e-4,
          ),
        )
      : verdict;
  };
}

function laddersAgainstGrid(order: string): Check['judge'] {
  return async (options) => {
    const set = [`QCD.order=${order}`, 'CONSTRAINED.kt_bins=', 'CONSTRAINED.partons=g d u~ s c b'];
    const { constrained, constrained_grid } = await tablesOf('constrained', 20_000, set, options);
    const least = Math.min(...rowsOf(constrained).map(({ efficiency }) => efficiency));
    const efficient = provided(least > 0.1, `least efficiency ${least.toFixed(2)}`);
    return allOf(statistically(againstTwin(constrained, constrained_grid), 0.003), efficient);
  };
}

/** Rows of x and then the value for each of two partons, against a run of the card of Jadach and Skrzypek. */
async function againstMellin(
  method: string,
  partons: string,
  rows: readonly (readonly number[])[],
  options: JobOptions,
): Promise<Verdict> {
  const text = `${JADACH_CARD}BLOCK CONSTRAINED\n method ${method}\n q 100\n partons ${partons}\n x ${rows.map(([x]) => x).join(' ')}`;
  const { constrained } = await tablesOf({ text }, 40_000, [], options);
  return statistically(
    rowsOf(constrained).map(({ value, error }, k) => ({ found: value, expected: rows[k >> 1][1 + (k & 1)], error })),
    0.005,
  );
}

const MODEL_KEYS: Readonly<Record<keyof typeof MOMENTUM_BELOW_KT, readonly string[]>> = {
  'LO-ang': [],
  'NLO-ang': ['QCD.order=nlo'],
  'LO-pt3': ['MARKOV.ordering=pt', 'MARKOV.epsilon=1e-3'],
  'LO-ang-qt': ['MARKOV.coupling=pt'],
  'LO-ang-qt-dyn': ['MARKOV.coupling=pt', 'MARKOV.resolution=1'],
};

/** The kT spectrum of the gluon at x = 0.01 by one method, as shares of its total. */
async function spectrum(
  block: 'MARKOV' | 'CONSTRAINED',
  events: number,
  set: readonly string[],
  options: JobOptions,
): Promise<Comparison[]> {
  const point = block === 'MARKOV' ? ['MARKOV.bins=0.008 0.0125'] : ['CONSTRAINED.x=0.01', 'CONSTRAINED.partons=g'];
  const { kt } = await tablesOf(
    block.toLowerCase(),
    events,
    [...point, `${block}.q=100`, `${block}.kt_bins=0 1 3 10 30 1000`, ...set],
    options,
  );
  const rows = rowsOf(kt).filter(({ flavour }) => flavour === GLUON);
  const total = sum(rows.map(({ value }) => value));
  return rows.map(({ value, error }) => ({ found: value / total, expected: 0, error: error / total }));
}

function between(first: readonly Comparison[], second: readonly Comparison[]): Comparison[] {
  return first.map(({ found, error }, k) => ({
    found,
    expected: second[k].found,
    error: Math.hypot(error, second[k].error),
  }));
}

const subject = 'branching';

export const BRANCHING_CHECKS: readonly Check[] = [
  {
    subject,
    name: 'markov-lo',
    claim: 'Forward chains against the grid solver',
    judge: chainsAgainstGrid('lo', 4e6, 0.003),
  },
  {
    subject,
    name: 'markov-nlo',
    claim: 'The same with signed weights at NLO',
    judge: chainsAgainstGrid('nlo', 4e6, 0.003),
  },
  {
    subject,
    name: 'markov-lo-precise',
    claim: 'The same at LO, to 0.05%',
    isLong: true,
    judge: chainsAgainstGrid('lo', 5e8, 1.5e-4),
  },
  {
    subject,
    name: 'markov-nlo-precise',
    claim: 'The same at NLO, to 0.05%',
    isLong: true,
    judge: chainsAgainstGrid('nlo', 5e8, 1.5e-4),
  },
  {
    subject,
    name: 'tilted-lo',
    claim: 'Tilted ladders against the grid solver, and their efficiency',
    judge: laddersAgainstGrid('lo'),
  },
  { subject, name: 'tilted-nlo', claim: 'The same at NLO', judge: laddersAgainstGrid('nlo') },
  {
    subject,
    name: 'bremsstrahlung',
    claim: 'Methods II.a and II.b against Mellin inversion',
    judge: async (options) =>
      allOf(
        await againstMellin('ii.a', 'g u', BREMSSTRAHLUNG, options),
        await againstMellin('ii.b', 'g u', BREMSSTRAHLUNG, options),
      ),
  },
  {
    subject,
    name: 'class-i',
    claim: 'Ladders from one gluon against Mellin inversion',
    judge: (options) => againstMellin('class-i', 'g d', FROM_ONE_GLUON, options),
  },
  {
    subject,
    name: 'kt-spectra',
    claim: 'The kT of forward chains in five kernel models against the solution in impact-parameter space',
    async judge(options) {
      const comparisons: Comparison[] = [];
      for (const [model, { g, u }] of Object.entries(MOMENTUM_BELOW_KT)) {
        const set = [
          'MARKOV.q=100',
          'MARKOV.bins=0 1',
          'MARKOV.kt_bins=0 1 5 20',
          ...MODEL_KEYS[model as keyof typeof MODEL_KEYS],
        ];
        const rows = rowsOf((await tablesOf('markov', 400_000, set, options)).kt);
        for (const [id, below] of [
          [21, g],
          [2, u],
        ] as const) {
          const own = rows.filter(({ flavour }) => flavour === id);
          comparisons.push(
            ...range(3).map((bin) => ({
              found: own[bin].value,
              expected: below[bin] - (below[bin - 1] ?? 0),
              error: Math.hypot(own[bin].error, 1e-4),
            })),
          );
        }
      }
      return statistically(comparisons, 0.005);
    },
  },
  {
    subject,
    name: 'three-ways',
    claim: 'The kT at fixed x from tilted ladders against forward chains and backward evolution',
    async judge(options) {
      const tilted = await spectrum('CONSTRAINED', 200_000, [], options);
      const forward = await spectrum('MARKOV', 2e6, [], options);
      const backward = await spectrum('CONSTRAINED', 8000, ['CONSTRAINED.method=backward'], options);
      return allOf(statistically(between(tilted, forward), 0.01), statistically(between(tilted, backward), 0.03));
    },
  },
  {
    subject,
    name: 'variation-weights',
    claim: 'Weights for a changed coupling and input against the grid solver with those settings',
    async judge(options) {
      const fixed = ['QCD.flavours=4', 'MARKOV.kt_bins=', 'MARKOV.epsilon=1e-3', 'MARKOV.q=10'];
      const varied = await tablesOf(
        'markov',
        1e6,
        [...fixed, 'MARKOV.vary_mur=2', 'MARKOV.vary_term=g 1 0.5 3'],
        options,
      );
      // At one loop, α_s(2μ) is the coupling whose reference scale is halved.
      const coupling = await tablesOf('markov', 1, [...fixed, 'QCD.alpha_s=0.118 45.5938'], options);
      const extra = (await tablesOf('markov', 1, [...fixed, 'INPUT.term=g 1 0.5 3'], options)).markov_grid;
      const rows = varied.markov_grid.rows.map((row, k) => row.with(4, row[4] + extra.rows[k][4]));
      // The resolution leaves a bias of its own order.
      const comparisons = [
        againstTwin(varied['markov[mur2]'], coupling.markov_grid, 1e-3),
        againstTwin(varied['markov[input]'], { ...extra, rows }, 1e-3),
      ];
      return allOf(...comparisons.map((own) => statistically(own, 0.006)));
    },
  },
];
