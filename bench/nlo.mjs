import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { MAIN, node, PIN, peakMegabytes, printTable, SCRATCH, seconds } from './measure.mjs';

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
  const cwd = join(SCRATCH, `sherpa-${part}`);
  const described = {
    Order: { QCD: 0, EW: 2 },
    NLO_Mode: 'Fixed_Order',
    NLO_Order: { QCD: 1, EW: 0 },
    NLO_Part: part,
    Loop_Generator: 'Internal',
  };
  const settings = {
    ...Object.fromEntries(['MI_HANDLER', 'SHOWER_GENERATOR', 'FRAGMENTATION'].map((key) => [key, 'None'])),
    BEAMS: 2212,
    BEAM_ENERGIES: 4000,
    EVENTS: 0,
    BEAM_REMNANTS: false,
    ME_GENERATORS: ['Comix', 'Internal'],
    SCALES: 'VAR{8315.18}',
    INTEGRATION_ERROR: 1e-5,
    PROCESSES: [{ '93 93 -> 11 -11': described }],
    SELECTORS: [['Mass', 11, -11, 66, 116]],
  };
  mkdirSync(cwd);
  writeFileSync(join(cwd, 'Sherpa.yaml'), JSON.stringify(settings));
  const [command, ...words] = [...PIN, process.env.PARTONIC_SHERPA];
  const { stdout } = spawnSync(command, words, {
    cwd,
    encoding: 'utf8',
    timeout: 1000 * SHERPA_SECONDS,
    killSignal: 'SIGKILL',
  });
  const steps = stripVTControlCharacters(stdout).matchAll(/(\S+) pb \+- \( (\S+) pb.*\s+.*\( (\d+)s elapsed/g);
  return [...steps].at(-1).slice(1).map(Number);
}

if (process.env.PARTONIC_SHERPA) {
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
} else console.log('\nPARTONIC_SHERPA names no Sherpa program, so that comparison is left out.');

const peaks = ['5e5', '5e6'].map((events) => peakMegabytes(['run', 'w-jet-nlo', '-n', events, '-o', 'none']));
console.log('\nPeak resident memory of w-jet-nlo with two workers.\n');
printTable(['5e5 events [MB]', '5e6 events [MB]', 'ratio'], [[...peaks, peaks[1] / peaks[0]]]);
