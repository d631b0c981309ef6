import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { bestSeconds, MAIN, node, printTable, SCRATCH } from './measure.mjs';

const unweighted = [MAIN, 'run', 'drell-yan', '-n', '10000', '--set', 'RUN.unweight=on', '--force'];
const cases = [
  ['Node doing nothing', () => node(['-e', ''])],
  ['`--help`', () => node([MAIN, '--help'])],
  [
    '10,000 unweighted Drell-Yan events, cold cache',
    () => node(unweighted, { env: { PARTONIC_CACHE: mkdtempSync(join(SCRATCH, 'cold-')) } }),
  ],
  [
    'the same on one core',
    () => node(unweighted, { oneCore: true, env: { PARTONIC_CACHE: mkdtempSync(join(SCRATCH, 'cold-')) } }),
  ],
  ['the same with a warm cache', () => node(unweighted)],
];
const times = bestSeconds(4, ...cases.map(([, action]) => action));
printTable(
  ['case', 'seconds', 'over the first'],
  cases.map(([name], k) => [name, times[k], times[k] / times[0]]),
);
