import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { peakMegabytes, printTable, SCRATCH } from './measure.mjs';

const COMMANDS = [
  (events) => ['run', 'drell-yan', '-n', events, '-o', 'plain.arrow'],
  () => ['reweight', 'plain.arrow', '--scales', '7', '--pdf', 'mstw2008-lo', '-o', 'varied.arrow'],
  () => ['analyze', 'varied.arrow', '--hist', 'pt(l1):50:0:100', '-o', 'page.html'],
  (events) => ['run', 'markov', '-n', events, '-o', 'none'],
];

const [small, large] = ['1e6', '1e7'].map((events) => {
  const peaks = COMMANDS.map((command) => peakMegabytes(command(events)));
  for (const name of ['plain.arrow', 'varied.arrow', 'page.html']) rmSync(join(SCRATCH, name), { force: true });
  return peaks;
});
console.log('Peak resident memory with two workers.\n');
printTable(
  ['command', '1e6 events [MB]', '1e7 events [MB]', 'ratio'],
  COMMANDS.map((command, k) => [command('').slice(0, 2).join(' '), small[k], large[k], large[k] / small[k]]),
);
