import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { printTable, SCRATCH, timedRuns } from './measure.mjs';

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

console.log(
  '\nPions in a box for 20 fm, at 0.15 to the fm³, on one core: what a run takes more than one that ends at once.\n',
);
const sizes = [20, 30, 60].map((edge) => {
  const lines = Array.from({ length: 0.15 * edge ** 3 }, (_, k) => {
    const spread = [2, 3, 5, 7, 11, 13].map((prime) => (k * Math.sqrt(prime)) % 1);
    const [place, p, charge] = [
      spread.slice(0, 3).map((own) => edge * own),
      spread.slice(3).map((own) => 0.8 * own - 0.4),
      (k % 3) - 1,
    ];
    return [0, ...place, 0.138, Math.hypot(0.138, ...p), ...p, 211 * charge || 111, k, charge].join(' ');
  });
  const head = ['#!OSCAR2013 particle_lists t x y z mass p0 px py pz pdg ID charge', `# event 0 out ${lines.length}`];
  writeFileSync(join(SCRATCH, 'box.oscar'), [...head, ...lines, '# event 0 end 0\n'].join('\n'));
  const [plain, { best, result }] = [0, 20].map((until) =>
    timedRuns({ text: `BLOCK EVENTS\nfile box.oscar\nBLOCK RESCATTERING\nbox ${edge}\nuntil ${until}` }, {}, 2),
  );
  const [, hadrons, formed, elastic] = result.tables.rescattering.rows[0];
  return [hadrons, formed + elastic, best - plain.best, (1e6 * (best - plain.best)) / hadrons];
});
printTable(['hadrons', 'collisions', 'time [s]', 'a hadron [µs]'], sizes);
