import { run } from '../dist/generator/index.js';
import { printTable } from './measure.mjs';
import { EPSILON, LAMBDA, lockstepChains, plainChains, TOP_SCALE } from './plain-chain.mjs';

const coupling = `BLOCK QCD\n order lo\n flavours 3\n alpha_s ${(2 * Math.PI) / (9 * Math.log(1 / LAMBDA))} 1\n`;
const gluons = `${coupling}BLOCK INPUT\n scale 1\n term g 6 0 5\n`;
const proton = `${gluons} term u 0.6 0.5 3\n term d 0.3 0.5 4\n term u~ 0.1 -0.2 7\n`;
const chains = `BLOCK MARKOV\n q ${TOP_SCALE}\n epsilon ${EPSILON}\n`;
const ladders = `BLOCK CONSTRAINED\n q ${TOP_SCALE}\n epsilon ${EPSILON}\n x 1e-3 0.1\n partons g u\n`;

/** Whole runs on one worker, set-up and tables included. Each returns its trials, and a result to compare. */
function product(text, events, set = []) {
  return async () => {
    const { trials, tables } = await run({ text }, { events, set, workers: 1 });
    return [trials, tables.markov?.rows.reduce((total, row) => total + (row[3] === 21 ? row[4] : 0), 0)];
  };
}

const WHOLE_RANGE = 'MARKOV.bins=0 1e-4 1e-3 0.01 0.03 0.1 0.2 0.4 0.6 0.9 1';
const cases = [
  ['plain veto loop, LO', () => [1e6, plainChains(1e6)]],
  ['the same in SIMD lockstep', () => [2e6, lockstepChains(2e6)]],
  ['`MARKOV`, LO', product(gluons + chains, 1e7, [WHOLE_RANGE])],
  ['`MARKOV`, NLO', product(gluons + chains, 5e6, [WHOLE_RANGE, 'QCD.order=nlo'])],
  ['`CONSTRAINED` trials, LO', product(proton + ladders, 200_000)],
  ['`CONSTRAINED` trials, NLO', product(proton + ladders, 200_000, ['QCD.order=nlo'])],
];
const best = cases.map(() => [0]);
for (let round = 0; round < 3; round++) {
  for (const [k, [, action]] of cases.entries()) {
    const start = performance.now();
    const [trials, share] = await action();
    best[k] = [Math.max(best[k][0], (1000 * trials) / (performance.now() - start)), share];
  }
}
console.log(`From 1 to ${TOP_SCALE} GeV at epsilon = ${EPSILON}, on one worker, tallies included; best of three.\n`);
printTable(
  ['case', 'a second', 'over the first', 'momentum in gluons'],
  cases.map(([name], k) => [name, best[k][0], best[k][0] / best[0][0], best[k][1] ?? '']),
);
