import { printTable, timedRuns } from './measure.mjs';

const SPOTS =
  'BLOCK HYDRO; spot 30 0 0 1.8 2.6; spot 15 1.5 1 0.8 0.8; spot 10 -1 -2.5 0.7 0.7; spacing 0.2; extent 11; step 0.05';
const [CELLS, MUSIC_MICROSECONDS] = [111 ** 2, 21];

console.log(
  "One event of 111 x 111 cells on one core, with its set-up and its surface; best of three. MUSIC's 21 µs is a stated figure.\n",
);
printTable(
  ['fluid', 'event [s]', 'a cell update [µs]', 'scalar / SIMD', 'MUSIC / SIMD'],
  Object.entries({ ideal: 'eta_s 0', viscous: 'eta_s 0.12; zeta_s 0.04 0.18 0.03' }).map(([name, keys]) => {
    const card = { text: `${SPOTS}; ${keys}`.replaceAll('; ', '\n') };
    const [{ best, result }, scalar] = [
      timedRuns(card, {}, 3),
      timedRuns(card, { set: ['RUN.kernels=scalar'] }, 2).best,
    ];
    const update = (1e6 * best) / ((CELLS * (result.tables.history.rows.at(-1)[0] - 0.6)) / 0.05);
    return [name, best, update, scalar / best, name === 'viscous' ? MUSIC_MICROSECONDS / update : ''];
  }),
);

console.log('\nThe card pbpb on one core: what 8 events with rescattering take more than 2, so without the ranking.\n');
const [few, many] = [2, 8].map((events) => timedRuns('pbpb', { events, set: ['NUCLEI.samples=500'] }, 2).best);
const [event, OSU_SECONDS] = [(many - few) / 6, 5.9];
printTable(['a whole event [s]', "VISHNew's stated time for the fluid above, over it"], [[event, OSU_SECONDS / event]]);

console.log('\nRescattering of a blast wave of growing radius, on one core: what a run takes more than without it.\n');
const sizes = [6, 12, 24].map((radius) => {
  const text = `BLOCK RUN\nevents 2\nBLOCK BLASTWAVE\nradius ${radius}\nBLOCK PARTICLIZATION\ny_max 2\n`;
  const [plain, { best, result }] = ['', 'BLOCK RESCATTERING\n'].map((block) =>
    timedRuns({ text: text + block }, {}, 2),
  );
  const [, hadrons, formed, elastic] = result.tables.rescattering.rows[0];
  return [hadrons, formed + elastic, (best - plain.best) / 2, (5e5 * (best - plain.best)) / hadrons];
});
printTable(['hadrons', 'collisions', 'an event [s]', 'a hadron [µs]'], sizes);
