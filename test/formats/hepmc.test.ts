import { readFileSync } from 'node:fs';
import { convert, info } from 'partonic/analysis';
import { expect, test } from 'vitest';
import {
  HEPMC2_FILE,
  hepmc3Event,
  hepmc3File,
  lheEvent,
  lheFile,
  OSCAR_FILE,
  readAny,
  rowsOfFile,
  saved,
} from '../support/event-files.js';

const GOOD = hepmc3File();

test('vertices become mothers and production points in fm', async () => {
  const [{ particles }] = await rowsOfFile(saved(GOOD));
  expect(particles.map(({ mothers }) => mothers)).toEqual([[], [], [1, 2], [1, 2], [3], [3]]);
  expect(particles[4]).toMatchObject({
    colour: 501,
    vz: expect.closeTo(1000, 9),
    vt: expect.closeTo(2000, 9),
    mother1: 3,
    mother2: 0,
  });
});

test('MeV and cm are converted, and a vertex with no position inherits one', async () => {
  const text = hepmc3File([
    hepmc3Event(1).replace('GEV MM', 'MEV CM').replace('E 1 2 6', 'E 1 3 7').concat('P 7 5 22 1 0 0 1 0 1\n'),
  ]);
  const [{ particles }] = await rowsOfFile(saved(text));
  expect(particles[6]).toMatchObject({ px: 0.001, mothers: [5], vz: expect.closeTo(10_000, 8) });
});

test('with no end line the last event is kept, with a warning', async () => {
  for (const text of [GOOD, HEPMC2_FILE]) {
    const { rows, warnings } = await readAny(saved(text.replace(/HepMC::\S+END.*\n/, '')));
    expect([rows.length, warnings]).toEqual([2, [expect.stringMatching(/END_EVENT_LISTING line is missing/)]]);
  }
});

test('the nominal weight is found by its name', async () => {
  const third = hepmc3File([hepmc3Event(1, '7 8 2'), hepmc3Event(2, '7 8 4')], 'up\\|down\\|Weight');
  expect(await info(saved(third))).toMatchObject({
    sumWeights: 6,
    weightNames: ['up', 'down', 'Weight'],
    crossSection: { value: 1200, error: 3 },
  });
  expect((await rowsOfFile(saved(third)))[0]).toMatchObject({ weight: 800, weights: { up: 2800, down: 3200 } });
  expect((await rowsOfFile(saved(HEPMC2_FILE), { asWritten: true }))[0]).toMatchObject({
    weight: 1.5,
    weights: { 'a b': 0.5 },
  });
});

test("the last event's cross section counts, and HepMC to HepMC leaves the weights as they are", async () => {
  const path = saved(hepmc3File([hepmc3Event(1, '2', '900 900'), hepmc3Event(2, '4', '1200 3')]));
  for (const extension of ['hepmc', 'hepmc2', 'hmpb']) {
    await convert(path, `${path}.${extension}`);
    expect(await info(`${path}.${extension}`)).toMatchObject({
      sumWeights: 6,
      crossSection: { value: 1200, error: 3 },
    });
  }
});

test('a vertex with three mothers survives Arrow and Parquet, and LHE says what it drops', async () => {
  const lines = [
    'E 0 1 5',
    'U GEV MM',
    ...[1, 2, 3].map((k) => `P ${k} 0 21 ${k} 0 0 ${k} 0 71`),
    'V -1 0 [1,2,3]',
    'P 4 -1 211 2 0 0 2 0 1',
    'P 5 -1 -211 4 0 0 4 0 1',
    '',
  ];
  const path = saved(hepmc3File([lines.join('\n')]));
  const expected = await rowsOfFile(path);
  expect(expected[0].particles[4]).toMatchObject({ mothers: [1, 2, 3], mother1: 1, mother2: 3 });
  for (const extension of ['arrow', 'parquet']) {
    await convert(path, `${path}.${extension}`);
    await convert(`${path}.${extension}`, `${path}.${extension}.hepmc`);
    expect((await rowsOfFile(`${path}.${extension}.hepmc`))[0].particles).toEqual(expected[0].particles);
  }
  expect((await convert(path, `${path}.lhe`)).warnings).toEqual([
    expect.stringMatching(/particles of the history.*\(3\)/),
  ]);
});

test("an LHE file's lifetimes become displaced vertices", async () => {
  const particles = ['15 2 0 0 0 0 0 0 3 5 4 0.2 9', '16 1 1 0 0 0 0 0 4 4 0 0 9', '-211 1 1 0 0 0 0 0 -1 1 0 0 9'];
  const path = saved(lheFile({ events: [lheEvent({ particles })] }));
  await convert(path, `${path}.hepmc`);
  const [x, y, z, t] = /^V -1 0 \[1\] @ (.*)$/m
    .exec(readFileSync(`${path}.hepmc`, 'utf8'))[1]
    .split(' ')
    .map(Number);
  expect([x, y, z, t]).toEqual([0, 0, expect.closeTo(0.15, 14), expect.closeTo(0.25, 14)]);
});

test('particles with no vertex keep their positions in HepMC3, and are not lost in HepMC2', async () => {
  const path = saved(OSCAR_FILE);
  const rows = await rowsOfFile(path);
  for (const extension of ['hepmc', 'hmpb']) {
    await convert(path, `${path}.${extension}`);
    expect(await rowsOfFile(`${path}.${extension}`)).toEqual(rows);
  }
  const { warnings } = await convert(path, `${path}.hepmc2`);
  expect(warnings.join()).toMatch(/given a mother of code 90.*production points/);
  expect(
    (await rowsOfFile(`${path}.hepmc2`)).map(({ particles, info: own }) => [particles.map(({ px }) => px), own.impact]),
  ).toEqual([
    [[0.5, 0], 7.5],
    [[0.5, 0], 7.5],
  ]);
});

test('of several OSCAR lists the last is kept', async () => {
  const earlier = '# event 0 in 1\n0 0 0 0 1 1 0 0 0 2212 0 1\n# event 0 out 1\n5 0 0 0 1 1 0 0 0 2212 0 1\n';
  const path = saved(OSCAR_FILE.replace('# event 0 out', `${earlier}# event 0 out`));
  expect(await rowsOfFile(path)).toEqual(await rowsOfFile(saved(OSCAR_FILE)));
  expect((await convert(path, `${path}.arrow`)).warnings).toEqual([
    expect.stringMatching(/particles of earlier times \(2\)/),
  ]);
});

test.each([
  [GOOD.replace('E 1 2 6', 'E 1 2 7'), /:5: the event announces 7 particles, but has 6/],
  [GOOD.replace('E 1 2 6', 'E 1 3 6'), /:5: the event announces 3 vertices, but has 2/],
  [GOOD.replace('E 1 2 6', 'E 1 2 2000000000'), /:5: the event claims 2000000000 particles/],
  [GOOD.replace('[1,2]', '[1,9]'), /:13: the incoming particle 9 is out of range/],
  [GOOD.replace('[3]', '[2]'), /:16: particle 2 enters two vertices/],
  [
    GOOD.replace('W 1\n', 'W 1 2\n').replace('W Default', 'W a\\|b\\|c'),
    /:5: the event has 2 weights, but the file has 3/,
  ],
  [GOOD.replace('GEV MM', 'TEV MM'), /:6: expected the units/],
  [GOOD.replace('45.6', '45,6'), /:11: pz: .*comma/],
  [HEPMC2_FILE.replace(/^V -1.*\n/m, ''), /:7: a particle comes before any vertex/],
  [HEPMC2_FILE.replace('2 0 0 -2 0', '2 0 0 -7 0'), /:3: particle 3 ends in the vertex -7/],
  [HEPMC2_FILE.replace('1 0 2 1 2', '1 0 3 1 2'), /:3: the event announces 3 vertices, but has 2/],
  [OSCAR_FILE.replace('211 0 1', '211 0'), /:5: expected charge, but the line ends/],
  [OSCAR_FILE.replace('out 2', 'out 3'), /:7: the list announces 3 particles, but has 2/],
  [OSCAR_FILE.replace('out 2', 'out 2000000000'), /:4: the list claims/],
  [OSCAR_FILE.replace(/# event 1 end.*\n/, ''), /has no "end" line/],
  [OSCAR_FILE.replace('0.138', '0,138'), /:5: mass: .*comma/],
])('refusal %#', async (text, message) => {
  await expect(info(saved(text))).rejects.toThrow(message);
});
