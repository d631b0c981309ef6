import { appendFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { peakMegabytes, printTable, python, SCRATCH, timedRuns } from './measure.mjs';

const SURFACE = join(process.env.PARTONIC_REFERENCE ?? '', 'particlization/surfaces/pbpb-2d.music.bin');
const [COLUMNS, EVENTS, Y_MAX] = [34, 1000, 5];
/** iS3D2's integrand points in a second, with its 32 azimuths and 48 rapidities. They are stated figures. */
const [IS3D2, IS3D2_POINTS] = [{ ce: 2.6e7, ptm: 1.2e7 }, 32 * 48];

/** Each cell so many times, with that share of its element. */
function repeated(times) {
  const cells = new Float32Array(new Uint8Array(readFileSync(SURFACE)).buffer);
  const parts = new Float32Array(COLUMNS * times);
  const path = join(SCRATCH, `surface-${times}.bin`);
  for (let at = 0; at < cells.length; at += COLUMNS) {
    const cell = cells.slice(at, at + COLUMNS).map((value, k) => (k >= 4 && k < 8 ? value / times : value));
    for (let copy = 0; copy < times; copy++) parts.set(cell, COLUMNS * copy);
    appendFileSync(path, parts);
  }
  return { path, cells: (times * cells.length) / COLUMNS };
}

const cardOf = ({ path }, keys) => ({
  text: `BLOCK SURFACE; file ${path}; boost_invariant on; BLOCK PARTICLIZATION; y_max ${Y_MAX}; ${keys}`.replaceAll(
    '; ',
    '\n',
  ),
});

function sampled(surface, df) {
  const [setUp, whole] = [1, EVENTS].map((events) => timedRuns(cardOf(surface, `df ${df}`), { events }, 3));
  const hadrons = 2 * Y_MAX * EVENTS * whole.result.tables.yields.rows.reduce((total, row) => total + row[1], 0);
  return { setUp, rate: hadrons / (whole.best - setUp.best) };
}

function frzout({ path }) {
  return python(
    `import frzout, numpy as np, time
c = np.fromfile('${path}', '<f4').reshape(-1, ${COLUMNS}).astype(float)
h = 0.1973269804
surface = frzout.Surface(c[:, :3], c[:, 4:7], c[:, 9:11] / c[:, 8:9], pi=dict(xx=h * c[:, 22], xy=h * c[:, 23], yy=h * c[:, 25]), Pi=h * c[:, 28], ymax=${Y_MAX})
gas = frzout.HRG(0.15, res_width=False)
def rate():
    start = time.perf_counter()
    return sum(frzout.sample(surface, gas).size for _ in range(100)) / (time.perf_counter() - start)
print(max(rate() for _ in range(3)))`,
    process.env.PARTONIC_FRZOUT,
  );
}

if (process.env.PARTONIC_REFERENCE) {
  const [small, large] = [repeated(1), repeated(64)];
  const peer = process.env.PARTONIC_FRZOUT && frzout(large);
  console.log(
    `MUSIC's Pb+Pb surface of ${small.cells} cells, and the same cut into ${large.cells}. One core, y_max ${Y_MAX}, the yields tallied, no file; best of three.\n`,
  );
  printTable(
    [
      'df',
      'set-up: first [s]',
      'best [s]',
      'hadrons a second',
      'over frzout',
      'time for a hadron, over the small surface',
    ],
    ['ptb', 'ptm', 'ce', '14'].map((df) => {
      const [{ setUp, rate }, few] = [sampled(large, df), sampled(small, df)];
      return [df, setUp.first, setUp.best, rate, df === 'ptb' && peer ? rate / peer : '', few.rate / rate];
    }),
  );
  console.log(
    peer
      ? `\nfrzout makes ${peer.toPrecision(3)} a second.`
      : '\nPARTONIC_FRZOUT names no Python with frzout, so that comparison is left out.',
  );

  const pt = Array.from({ length: 60 }, (_, k) => (k + 1) / 20);
  console.log(
    '\nSpectra of three species at 60 pT, with the whole run. Points are counted as iS3D2 needs them for the same accuracy, and its rate is a stated figure.\n',
  );
  printTable(
    ['df', 'SIMD [s]', 'scalar / SIMD', 'points a second', 'over iS3D2'],
    Object.entries(IS3D2).map(([df, rate]) => {
      const card = cardOf(small, `df ${df}; method integrate; species 211 321 2212; pt ${pt.join(' ')}`);
      const [simd, scalar] = [timedRuns(card, {}, 3).best, timedRuns(card, { set: ['RUN.kernels=scalar'] }, 1).best];
      const points = (3 * pt.length * small.cells * IS3D2_POINTS) / simd;
      return [df, simd, scalar / simd, points, points / rate];
    }),
  );

  console.log('\nPeak resident memory with two workers.\n');
  const peaks = [large, repeated(642)].map(({ path, cells }) => {
    appendFileSync(`${path}.slha`, cardOf({ path }, 'df ptm').text);
    return [cells, peakMegabytes(['run', `${path}.slha`, '-n', '300', '-o', 'none'])];
  });
  printTable(
    ['cells', 'memory [MB]', 'over the first'],
    peaks.map(([cells, peak]) => [cells, peak, peak / peaks[0][1]]),
  );
} else console.log("PARTONIC_REFERENCE, the folder with MUSIC's surface, is not set.");
