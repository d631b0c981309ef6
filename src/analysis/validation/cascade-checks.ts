/** The cascade against exact solutions, and against kinetic theory. */

import { range, sum } from '../../core/collections.js';
import { type Row, rowsOf } from '../../core/table.js';
import type { JobOptions } from '../../generator/run/job.js';
import { run } from '../../generator/run/run.js';
import { allOf, type Check, statistically, type Verdict, within } from './check.js';

async function tablesOf(text: string, events: number, options: JobOptions): Promise<(name: string) => Row[]> {
  const { tables = {} } = await run({ text: text.replaceAll(';', '\n') }, { ...options, events });
  return (name) => rowsOf(tables[name]);
}

const mean = (rows: readonly Row[], name: string): number => sum(rows.map((row) => row[name])) / rows.length;

/** Bazow et al., Phys. Rev. Lett. 116 (2016) 022301, at s = nσt. */
const EXACT_MOMENTS: Record<string, (k: number, s: number) => number> = {
  bkw: (k, s) => (1 - Math.exp(-s / 6) / 4) ** (k - 1) * (1 + ((k - 1) * Math.exp(-s / 6)) / 4),
  monoenergetic: (k, s) => (k === 2 ? 1 - Math.exp(-s / 3) / 4 : 1 - 0.75 * Math.exp(-s / 3) + 0.2 * Math.exp(-s / 2)),
};

async function relaxation(options: JobOptions): Promise<Verdict> {
  const verdicts: Verdict[] = [];
  for (const [start, exact] of Object.entries(EXACT_MOMENTS)) {
    const table = await tablesOf(
      `BLOCK BOX;size 10;particles 1e5;start ${start} 1;BLOCK CASCADE;collisions isotropic;sigma22 0.1;times 0.5 2;until 4`,
      10,
      options,
    );
    const rows = table('moments').filter(({ t }) => t > 0);
    verdicts.push(
      statistically(
        rows.flatMap((row) =>
          [2, 3].map((k) => ({
            found: row[`moment_${k}`],
            expected: exact(k, row.t),
            error: row[`moment_${k}_error`],
          })),
        ),
        1e-3,
      ),
    );
  }
  return allOf(...verdicts);
}

/** At 0.4 GeV, the box of 3 fm holds this many gluons. */
const SATURATED = 364.6;

/** A start with `share` times the number that its energy has in equilibrium. At fixed energy, that share is the fugacity to the power ¼. */
async function balance(
  keys: string,
  share: number,
  testParticles: number,
  until: number,
  tolerance: number,
  options: JobOptions,
): Promise<Verdict> {
  const times = range(20).map((k) => until * (0.5 + k / 40));
  const start = `BLOCK BOX;size 3;particles ${share * SATURATED};start thermal ${0.4 / share}`;
  const table = await tablesOf(
    `${start};BLOCK CASCADE;${keys};test_particles ${testParticles};times ${times.join(' ')};until ${until}`,
    2,
    options,
  );
  const [chemistry, moments] = ['chemistry', 'moments'].map((name) => table(name).slice(1));
  const rates = table('rates').slice(1);
  const ratios = [
    mean(chemistry, 'gluon_fugacity') ** 0.25,
    mean(moments, 'moment_2'),
    mean(moments, 'moment_inverse'),
    mean(rates, 'rate_ggg_gg') / mean(rates, 'rate_gg_ggg'),
  ];
  return within(
    ratios.map((ratio) => [ratio, 1]),
    tolerance,
  );
}

const BALANCE_CLAIM = 'the number, <E^2>, <1/E> and R32/R23 of a gluon box reach those of equilibrium';

function preciseBalance(name: string, keys: string, until: number): Check {
  const judge = async (options: JobOptions): Promise<Verdict> =>
    allOf(await balance(keys, 0.5, 300, until, 0.003, options), await balance(keys, 2, 300, until, 0.003, options));
  return {
    subject: 'cascade',
    name,
    claim: `${BALANCE_CLAIM} to 0.3%, from half and from twice the number: ${keys.replaceAll(';', ', ')}`,
    isLong: true,
    judge,
  };
}

export const CASCADE_CHECKS: readonly Check[] = [
  {
    subject: 'cascade',
    name: 'box-relaxation',
    claim: 'the energy moments of an elastic box follow the exact solutions of the Boltzmann equation',
    judge: relaxation,
  },
  {
    subject: 'cascade',
    name: 'detailed-balance',
    claim: `${BALANCE_CLAIM}, from half the number`,
    judge: (options) => balance('element original', 0.5, 40, 16, 0.01, options),
  },
  preciseBalance('balance-original', 'element original', 24),
  preciseBalance('balance-improved', 'element improved;lpm_factor 0.3', 30),
  preciseBalance('balance-medium-cut', 'lpm_frame medium', 24),
  {
    subject: 'cascade',
    name: 'bjorken-flow',
    claim: 'the boost-invariant cascade follows the relaxation-time approximation at the same viscosity',
    async judge(options) {
      const times = 'times 0.4 1 3';
      const table = await tablesOf(
        `BLOCK BJORKEN;BLOCK CASCADE;collisions isotropic;eta_s 0.2;test_particles 100;${times};until 3;BLOCK KINETIC;${times}`,
        2,
        options,
      );
      const [series, cooling, exact] = [table('series').slice(1), table('cooling').slice(1), table('bjorken')];
      return allOf(
        within(
          exact.map((row, k) => [cooling[k].energy_ratio, row.rta_energy_ratio]),
          0.01,
        ),
        within(
          exact.map((row, k) => [series[k].anisotropy, row.rta_anisotropy]),
          0.05,
        ),
      );
    },
  },
];
