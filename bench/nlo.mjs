import { stripVTControlCharacters } from 'node:util';
import { MAIN, node, peakMegabytes, printTable, seconds } from './measure.mjs';
import { SHERPA, sherpaRun } from './sherpa.mjs';

const CASES = [
  ['drell-yan-nlo', 1_000_000, 5e-4, 'MCFM 7.0.1: 22 s'],
  ['w-jet-nlo', 1_000_000, 1e-2, 'MCFM 7.0.1: 2.4% in 17 s'],
  ['dis-dijet-nlo', 2_000_000, 5e-3, 'DISENT: 31 s'],
  ['dijet-nlo', 2_000_000, 5e-3, ''],
  ['ee-three-jets-nlo', 2_000_000, 1.1e-3, ''],
];
const SHERPA_SECONDS = 40;

const rows = CASES.map(([card, events, aim, baseline]) => {
  const timed = (count) => {
    let found;
    const time = seconds(() => {
      found = JSON.parse(
        node([MAIN, 'run', card, '-n', `${count}`, '--workers', '1', '--json', '-o', 'none'], { oneCore: true }).stdout,
      );
    });
    return [time, found.crossSection.error / found.crossSection.value];
  };
  // The first run fills the cache, and so measures the set-up.
  const [[setUp], [time, error]] = [timed(10), timed(events)];
  return [card, setUp, time, 100 * error, 100 * aim, setUp + time * (error / aim) ** 2, baseline];
});
console.log(
  'One core, no event file. The last time includes the set-up. The baselines are stated figures, not timed in this run.\n',
);
printTable(['card', 'set-up [s]', 'run [s]', 'error [%]', 'aim [%]', 'time to the aim [s]', 'baseline'], rows);

/** One part of the same Drell-Yan process, until it is stopped: its value and error in pb, and the seconds that they took. */
function sherpa(part) {
  const { stdout } = sherpaRun(
    {
      energy: 4000,
      settings: 'ME_SIGNAL_GENERATOR Comix Amegic Internal; ERROR 1e-5;',
      process: `11 -11; Order (*,2); NLO_QCD_Mode Fixed_Order; NLO_QCD_Part ${part}; ME_Generator Comix; Loop_Generator Internal;`,
      cuts: 'Mass 11 -11 66 116;',
    },
    SHERPA_SECONDS,
  )(0);
  const steps = stripVTControlCharacters(stdout).matchAll(/(\S+) pb \+- \( (\S+) pb.*\s+.*\( (\d+)s elapsed/g);
  return [...steps].at(-1).slice(1).map(Number);
}

if (SHERPA) {
  const [first, second] = [sherpa('BVI'), sherpa('RS')];
  const [total, [, , , , aim, ours]] = [first[0] + second[0], rows[0]];
  // With the time shared between the parts at best.
  const needed = ((first[1] * Math.sqrt(first[2]) + second[1] * Math.sqrt(second[2])) / ((aim / 100) * total)) ** 2;
  console.log(
    '\nSherpa with Comix and its own PDF, for the first card. Its time to the aim is extrapolated, and leaves out its start.\n',
  );
  printTable(
    ['run [s]', 'error [%]', 'time to the aim [s]', 'over ours'],
    [[first[2] + second[2], (100 * Math.hypot(first[1], second[1])) / total, needed, needed / ours]],
  );
} else console.log('\nPARTONIC_COMIX names no Sherpa program, so that comparison is left out.');

const peaks = ['5e5', '5e6'].map((events) => peakMegabytes(['run', 'w-jet-nlo', '-n', events, '-o', 'none']));
console.log('\nPeak resident memory of w-jet-nlo with two workers.\n');
printTable(['5e5 events [MB]', '5e6 events [MB]', 'ratio'], [[...peaks, peaks[1] / peaks[0]]]);
