/** Sampled hadrons against the integral of Cooper and Frye. */
import type { JobOptions } from '../../generator/run/job.js';
import { run } from '../../generator/run/run.js';
import { againstTwin, type Check, statistically, type Verdict } from './check.js';

const CASES = [
  ['none', 'signed'],
  ['14', 'outflow'],
  ['ce', 'reflect'],
  ['ptm', 'fixed-yield'],
  ['ptb', 'signed'],
];

async function twins(hadrons: number, sharpness: number, options: JobOptions): Promise<Verdict> {
  const comparisons = [];
  for (const [df, flux] of CASES) {
    const keys = { df, flux, hadrons, tables: 'dn_dpt' };
    const set = [
      'BLASTWAVE.wall=2',
      'BLASTWAVE.rings=10',
      ...Object.entries(keys).map((entry) => `PARTICLIZATION.${entry.join('=')}`),
    ];
    const { tables = {} } = await run('particlization', { ...options, set });
    comparisons.push(
      ...againstTwin(tables.yields, tables.yields_grid),
      ...againstTwin(tables.dn_dpt, tables.dn_dpt_grid),
    );
  }
  return statistically(comparisons, sharpness);
}

const claim = 'sampled yields and spectra are those of the integrator, for each correction and each rule for the flux';

export const PARTICLIZATION_CHECKS: readonly Check[] = [
  { subject: 'particlization', name: 'cooper-frye', claim, judge: (options) => twins(5e5, 3e-3, options) },
  {
    subject: 'particlization',
    name: 'cooper-frye-precise',
    claim,
    isLong: true,
    judge: (options) => twins(5e7, 3e-4, options),
  },
];
