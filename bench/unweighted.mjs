// Unweighted parton-level events on one core, beside Comix.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { peakMegabytes, printTable, SCRATCH, seconds, timedRuns } from './measure.mjs';
import { SHERPA, sherpaRun } from './sherpa.mjs';

const PATIENCE = Number(process.env.PARTONIC_COMIX_SECONDS ?? 1800);
/** The final particles, the jets, and the events for each program. */
const CASES = [
  ['e+ e-', 0, 1e6, 1e4],
  ['e+ e-', 1, 3e5, 5000],
  ['e+ e-', 2, 5e4, 1000],
  ['e+ e-', 3, 8000, 100],
  ['t t~', 0, 1e6, 1e4],
  ['t t~', 1, 2e5, 5000],
  ['t t~', 2, 2e4, 500],
];

function comix(final, jets, events) {
  const isZ = final === 'e+ e-';
  const run = sherpaRun(
    {
      energy: 6500,
      settings: `ME_SIGNAL_GENERATOR Comix; EVENT_GENERATION_MODE PartiallyUnweighted; WIDTH[6] 0; MASS[6] 173; ${jets > 2 ? 'FINISH_OPTIMIZATION Off; ERROR 0.05;' : ''}`,
      process: `${isZ ? '11 -11' : '6 -6'}${' 93'.repeat(jets)}; Order (*,${isZ ? 2 : 0}); Integration_Error 0.05;`,
      cuts: `${isZ ? 'Mass 11 -11 66 116;' : ''} ${jets > 0 ? `NJetFinder ${jets} 30 0 0.4 -1 999 5;` : ''}`,
    },
    PATIENCE,
  );
  const timed = (count) => {
    let result;
    const time = seconds(() => {
      result = run(count);
    });
    return result.isStopped ? undefined : time;
  };
  const first = timed(1);
  if (first === undefined) return { first: `over ${PATIENCE}` };
  const [start, whole] = [timed(1), timed(events)];
  return { first, rate: whole && events / (whole - start) };
}

const cardOf = (final, jets) =>
  `BLOCK RUN; unweight on; BLOCK PROCESS; generate p p > ${final}${' j'.repeat(jets)}; BLOCK SCALES; mur mz; muf mz; BLOCK CUTS${jets > 0 ? '; jets antikt 0.4; jet_pt 30; jet_y 5' : ''}${final === 'e+ e-' ? '; dilepton_mass 66 116' : ''}`.replaceAll(
    '; ',
    '\n',
  );

console.log(
  '13 TeV, jets above 30 GeV. The first event includes all set-up; the rate leaves it out. Comix integrates to 5%; with three jets it stops there, since finishing its optimisation takes hours.\n',
);
printTable(
  ['process', 'first event [s]', 'Comix', 'events a second', 'Comix', 'ratio'],
  CASES.map(([final, jets, events, theirs]) => {
    const text = cardOf(final, jets);
    const [first, start, whole] = [1, 1, events].map((count) => timedRuns({ text }, { events: count }, 1).first);
    const rate = events / (whole - start);
    const peer = SHERPA ? comix(final, jets, theirs) : {};
    console.error(`${final} + ${jets}: ${first} s, ${rate} a second; Comix ${peer.first} s, ${peer.rate}`);
    return [`${final} + ${jets}`, first, peer.first ?? '', rate, peer.rate ?? '', peer.rate ? rate / peer.rate : ''];
  }),
);
writeFileSync(join(SCRATCH, 'z3.slha'), cardOf('e+ e-', 3));
console.log(
  `\nZ + 3 jets peaks at ${Math.round(peakMegabytes(['run', 'z3.slha', '-n', '3000', '-o', 'none']))} MB with two workers.`,
);
