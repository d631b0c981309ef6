import { rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { MAIN, node, peakMegabytes, printTable, SCRATCH } from './measure.mjs';

const COMMANDS = [
  ['info', 'big.lhe'],
  ['convert', 'big.lhe', 'big.hepmc'],
  ['analyze', 'big.hepmc', '--hist', 'ht:50:0:1000'],
];
const sizes = [];
const [small, large] = [160_000, 1_600_000].map((events) => {
  node([MAIN, 'run', 'top-decays', '-n', String(events), '-o', 'big.lhe']);
  sizes.push(`${(statSync(join(SCRATCH, 'big.lhe')).size / 1e9).toFixed(1)} GB of LHE [MB]`);
  const peaks = COMMANDS.map((words) => peakMegabytes(words));
  for (const name of ['big.lhe', 'big.hepmc']) rmSync(join(SCRATCH, name));
  return peaks;
});
console.log('Peak resident memory with two workers.\n');
printTable(
  ['command', ...sizes, 'ratio'],
  COMMANDS.map((words, k) => [
    words.slice(0, 3).join(' ').replace(' --hist', ''),
    small[k],
    large[k],
    large[k] / small[k],
  ]),
);
