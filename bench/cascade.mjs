import { printTable, timedRuns } from './measure.mjs';

const ZPC_SECONDS = 9.4;

function measure(source, set = [], rounds = 3) {
  const { result, ...times } = timedRuns(source, { set }, rounds);
  return { ...times, collisions: result.tables.collisions.rows[0].slice(0, -1).reduce((a, b) => a + b) };
}

const inline = (text) => ({ text: text.replaceAll('; ', '\n') });
const elastic = inline(
  'BLOCK BOX; size 10; particles 16000; BLOCK CASCADE; collisions isotropic; sigma22 1; until 6.1; times 6.1',
);
console.log(
  "16,000 partons in a periodic box of 10 fm, at 1 mb, for 6.1 fm. ZPC's 9.4 s is a stated figure, not timed in this run.\n",
);
printTable(
  ['method', 'collisions', 'first run [s]', 'best [s]', 'ZPC / best'],
  [
    ['stochastic', []],
    ['stochastic, steps of 0.1 fm', ['CASCADE.step=0.1']],
    ['geometric', ['CASCADE.method=geometric']],
  ].map(([name, set]) => {
    const { first, best, collisions } = measure(elastic, set, 5);
    return [name, collisions, first, best, ZPC_SECONDS / best];
  }),
);

const thermal = inline('BLOCK BOX; size 3; BLOCK CASCADE; test_particles 50; until 8; times 8');
console.log('\nA thermal gluon box, with all that a step costs.\n');
const kinds = Object.entries({
  'gg -> gg alone': ['CASCADE.element=none'],
  'original element': [],
  'original, medium cut': ['CASCADE.lpm_frame=medium'],
  'improved, X = 0.3': ['CASCADE.element=improved', 'CASCADE.lpm_factor=0.3'],
}).map(([name, set]) => {
  const { best, collisions } = measure(thermal, set);
  return [name, (1e6 * best) / collisions];
});
printTable(
  ['collisions', 'one [µs]', 'over the first'],
  kinds.map(([name, time]) => [name, time, time / kinds[0][1]]),
);

console.log('\nOne event of auau-cascade, with its set-up and its tables.\n');
const events = [60, 600].map((count) => ({
  count,
  ...measure('auau-cascade', [`CASCADE.test_particles=${count}`], 1),
}));
printTable(
  ['test particles', 'time [s]', 'over the first', 'peak memory [MB]', 'over the first'],
  events.map(({ count, first, peak }) => [count, first, first / events[0].first, peak, peak / events[0].peak]),
);
