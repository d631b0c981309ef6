import { MAIN, node, printTable, seconds } from './measure.mjs';

const CASES = [
  ['drell-yan-nlo', 1_000_000, 5e-4, 'MCFM 7.0.1: 22 s'],
  ['w-jet-nlo', 400_000, 1e-2, ''],
  ['ee-three-jets-nlo', 400_000, 1.1e-3, ''],
];

const rows = CASES.map(([card, events, aim, baseline]) => {
  const timed = (count) => {
    let found;
    const time = seconds(() => {
      found = JSON.parse(
        node([MAIN, 'run', card, '-n', `${count}`, '--workers', '1', '--json', '-o', 'nlo.json', '--force'], {
          oneCore: true,
        }).stdout,
      );
    });
    return [time, found.crossSection.error / found.crossSection.value];
  };
  // The first run fills the cache, and so measures the set-up.
  const [[setUp], [time, error]] = [timed(10), timed(events)];
  return [card, setUp, time, 100 * error, 100 * aim, setUp + time * (error / aim) ** 2, baseline];
});
console.log(
  "One core, no event file. The last time includes the set-up. MCFM's is a stated figure, not timed in this run.\n",
);
printTable(['card', 'set-up [s]', 'run [s]', 'error [%]', 'aim [%]', 'time to the aim [s]', 'baseline'], rows);
