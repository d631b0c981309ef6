/** The grid solver against published tables and sum rules. */
import type { JobOptions } from '../../generator/run/job.js';
import { run } from '../../generator/run/run.js';
import { type Check, rowsOf, type Verdict, within } from './check.js';

/** x g at x = 0.001 and 0.1, and 100 GeV, with variable flavours: Giele et al., hep-ph/0204316, and Dittmar et al., hep-ph/0511119. */
const GLUONS = { lo: [31.333, 0.84358], nlo: [30.245, 0.85586], nnlo: [30.404, 0.85266] };

async function lesHouches(options: JobOptions): Promise<Verdict> {
  const pairs: [number, number][] = [];
  for (const [order, expected] of Object.entries(GLUONS)) {
    const set = [`QCD.order=${order}`, 'EVOLUTION.x=0.001 0.1', 'EVOLUTION.sum_rules=on'];
    const { tables = {} } = await run('dglap', { ...options, set });
    const [gluons, [sums]] = [rowsOf(tables.pdf).filter(({ flavour }) => flavour === 21), rowsOf(tables.sum_rules)];
    pairs.push([gluons[0].value, expected[0]], [gluons[1].value, expected[1]], [sums.momentum, 1], [sums.u_valence, 2]);
  }
  return within(pairs, 1e-4);
}

export const EVOLUTION_CHECKS: readonly Check[] = [
  {
    subject: 'evolution',
    name: 'les-houches',
    claim: 'the grid solver gives the published gluons, and keeps the sum rules, up to NNLO',
    judge: lesHouches,
  },
];
