import { closeSync, openSync, rmSync, statSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { MAIN, node, printTable, SCRATCH, seconds } from './measure.mjs';

const EVENTS = 1e7;
const FILE = join(SCRATCH, 'events.arrow');

const generate = (workers, output) => () => {
  node([MAIN, 'run', 'drell-yan', '-n', String(EVENTS), '--workers', String(workers), '-o', output], {
    oneCore: workers === 1,
  });
};

let bytes = 0;
/** The baseline: as many bytes, with no work at all. */
function writeOnly() {
  const [descriptor, block] = [openSync(FILE, 'w'), Buffer.alloc(2 ** 21, 1)];
  for (let done = 0; done < bytes; done += block.length) writeSync(descriptor, block);
  closeSync(descriptor);
}

node([MAIN, 'run', 'drell-yan', '-o', 'none']);
const cases = [
  ['one worker on one core, into a file', generate(1, FILE)],
  ['two workers, into a file', generate(2, FILE)],
  ['one worker on one core, no file', generate(1, 'none')],
  ['two workers, no file', generate(2, 'none')],
  ['writing the bytes alone', writeOnly],
];
const best = cases.map(() => Infinity);
for (let round = 0; round < 3; round++) {
  for (const [k, [, action]] of cases.entries()) {
    best[k] = Math.min(best[k], seconds(action));
    bytes ||= statSync(FILE).size;
    rmSync(FILE, { force: true });
  }
}
console.log(
  `${EVENTS} weighted Drell-Yan events of ${Math.round(bytes / EVENTS)} bytes; wall time of the whole command, best of three.\n`,
);
printTable(
  ['case', 'events a second', 'over the first'],
  cases.map(([name], k) => [name, EVENTS / best[k], best[0] / best[k]]),
);
