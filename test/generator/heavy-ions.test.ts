import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runAndAnalyze } from 'partonic/analysis';
import { run } from 'partonic/generator';
import { expect, test } from 'vitest';
import { gamma } from '../../dist/core/random/gamma.js';
import { RandomStream } from '../../dist/core/random/stream.js';
import { gaussianNucleons, nucleonSampler } from '../../dist/generator/nuclei/glauber.js';
import { correlators } from '../../dist/generator/observables/flow-sums.js';
import { inline, tablesOf, total } from '../support/cascade.js';
import { expectAgreement, expectRelative, rowsOf, scratch } from '../support/harness.js';
import { oscar } from '../support/oscar.js';

const stream = () => new RandomStream({ engine: 'xoshiro', seed: 1 }, 'test', 0);
const SMALL = 'BLOCK NUCLEI; species Cu Cu; samples 50; impact_parameter 4 6';

test.each([0.4, 1.4])('gamma numbers of shape %d have that mean and variance', (shape) => {
  const random = stream();
  const values = Array.from({ length: 2e5 }, () => gamma(random, shape));
  expectRelative(total(values, (x) => x) / 2e5, shape, 0.015);
  expectRelative(total(values, (x) => (x - shape) ** 2) / 2e5, shape, 0.04);
});

test.each([0.3, 0.8, 2])('Gaussian nucleons of width %d have the cross section', (width) => {
  const { reach, chance } = gaussianNucleons(6.4, width);
  const squares = Array.from({ length: 1e4 }, (_, k) => ((k + 0.5) * reach) / 1e4);
  expectRelative((Math.PI * reach * total(squares, chance)) / 1e4, 6.4, 1e-5);
});

test('a deformed nucleus has the mean square radius of its density', () => {
  const [random, draw] = [
    stream(),
    nucleonSampler({ nucleons: 238, radius: 6.81, skin: 0.6, deformation: [0.5, 0] }, 0),
  ];
  const squares = Array.from(
    { length: 600 },
    () => total(draw(random), (axis) => total([...axis], (x) => x * x)) / 238,
  );
  const moment = (power) => {
    let sum = 0;
    for (let cosine = 0.005; cosine < 1; cosine += 0.01)
      for (let r = 0.01; r < 20; r += 0.02)
        sum += r ** power / (1 + Math.exp((r - 6.81 * (1 + 0.5 * 0.31539 * (3 * cosine ** 2 - 1))) / 0.6));
    return sum;
  };
  expectRelative((1.5 * total(squares, (x) => x)) / 600, moment(4) / moment(2), 0.025);
});

test('weighted correlators are the sums over distinct pairs and quadruplets', () => {
  const [angles, weights] = [
    [0.3, 1.9, 2.2, 4, 5.1, 0.9],
    [1, -1, 0.5, 2, 1, 0.2],
  ];
  const over = (signs, used = []) =>
    used.length === signs.length
      ? used.reduce(
          (product, k) => product * weights[k],
          Math.cos(3 * total([...used.keys()], (k) => signs[k] * angles[used[k]])),
        )
      : total([...angles.keys()], (k) => (used.includes(k) ? 0 : over(signs, [...used, k])));
  const [two, four] = correlators(angles, weights, 3);
  expectRelative(two, over([1, -1]), 1e-12);
  expectRelative(four, over([1, 1, -1, -1]), 1e-12);
});

test.each([0, 1])('the flow of a blast wave is that of the integrator, with a gap of %d', async (gap) => {
  const wave = 'BLOCK BLASTWAVE; flow2 0.2; BLOCK PARTICLIZATION; species 211';
  const [smooth] = (await tablesOf(`${wave}; method integrate`)).yields;
  const {
    flow,
    identified,
    identified_spectra: spectra,
    differential_flow: bins,
  } = await tablesOf(
    `${wave}; y_max 3; oversample 4; BLOCK RUN; events 300; BLOCK FLOW; species 211; eta_max 15; eta_gap ${gap}; pt 0 20; pt_bins 0 20; harmonics 2`,
  );
  const pull = (row, name, expected) => Math.abs(row[name] - expected) / row[`${name}_error`];
  expect(pull(identified[0], 'dn_dy', smooth.value)).toBeLessThan(4);
  expect(pull(identified[0], 'mean_pt', smooth.mean_pt)).toBeLessThan(4);
  for (const name of ['v2_2', 'v2_4']) expect(pull(flow[0], name, Math.abs(smooth.v2)), name).toBeLessThan(4);
  expect(flow[0].v2_2_error).toBeLessThan(0.03 * flow[0].v2_2);
  expectRelative(identified[0].dn_dy_error, Math.sqrt(smooth.value / 1200), 0.4);
  expectRelative(20 * spectra[0].dn_dpt_dy, identified[0].dn_dy, 1e-12);
  expectRelative(bins[0].v2_2, flow[0].v2_2, 1e-9);
});

test.each(['trento', 'glauber', 'kln', 'optical'])(
  'an ideal fluid from %s takes its hot entropy to the surface',
  async (model) => {
    const normalisation = model === 'kln' ? 0.01 : 25;
    const { collision, surface, warnings } = await tablesOf(
      `${SMALL}; model ${model}; normalisation ${normalisation}; BLOCK HYDRO; eos conformal 40; switching 0.12`,
    );
    const density = (((4 / 3) * 40 * Math.PI ** 2) / 30) * (0.12 / 0.1973269804) ** 3;
    expect(warnings).toEqual([]);
    expectRelative(density * surface[0].volume, normalisation * collision[0].entropy * (1 - collision[0].corona), 0.02);
  },
);

test('the chain in 3+1 dimensions gives the same file on two threads, and FLOW the same from that file', async () => {
  const folder = scratch();
  const chain = `${SMALL}; normalisation 25; centrality 20 60; BLOCK HYDRO; eta_width 0.7; eta_spacing 0.5; spacing 0.6; BLOCK PARTICLIZATION; BLOCK RESCATTERING; BLOCK RUN; events 3; BLOCK FLOW; classes 20 60`;
  const [first] = await Promise.all(
    [1, 2].map((workers) => run(inline(chain), { workers, output: join(folder, `${workers}.arrow`) })),
  );
  expect(readFileSync(join(folder, '1.arrow')).equals(readFileSync(join(folder, '2.arrow')))).toBe(true);
  const { flow } = await tablesOf(`BLOCK EVENTS; file ${join(folder, '1.arrow')}; BLOCK FLOW; classes 20 60`);
  expect(flow).toEqual(rowsOf(first.tables.flow));
  expect(flow[0].events).toBe(3);
  expect(flow[0].dnch_deta).toBeGreaterThan(5);
});

test('a profile from a file, as a matrix or as places, starts the fluid that it describes', async () => {
  const places = Array.from({ length: 61 }, (_, k) => (k - 30) / 5);
  const density = (x, y) => 20 * Math.exp(-(x * x) / 2 - (y * y) / 4.5);
  const folder = scratch({
    matrix: `# event 0\n# b = 3.5\n# npart = 200\n${places.map((y) => places.map((x) => density(x, y)).join(' ')).join('\n')}`,
    places: `x,y,s\r\n${places.flatMap((x) => places.map((y) => [x + 7, y, density(x, y)].join())).join('\r\n')}`,
    negative: '0 0 0 0\n0 -1 0 0\n0 0 0 0',
    holes: '0 0 1\n0 1 1\n1 0 1',
  });
  const from = (file) =>
    tablesOf(
      `BLOCK NUCLEI; model file; normalisation 1; profile ${join(folder, file)}; BLOCK HYDRO; eos conformal 40; probe 0.6 1 -1`,
    );
  const [matrix, listed] = [await from('matrix; profile_spacing 0.2'), await from('places')];
  expect(matrix.collision[0]).toMatchObject({ impact: 3.5, participants: 200 });
  for (const {
    collision,
    probes: [{ energy, temperature }],
  } of [matrix, listed]) {
    expectRelative(collision[0].epsilon2, 1.25 / 3.25, 2e-3);
    expectRelative((0.6 * 4 * energy) / (3 * temperature), density(1, 1), 1e-4);
  }
  await expect(from('matrix')).rejects.toThrow(/^card:4: a matrix needs the key "profile_spacing"/);
  await expect(from('negative')).rejects.toThrow(/negative:2: a density is negative/);
  await expect(from('holes')).rejects.toThrow(/3 rows do not fill a lattice of 2 x 2/);
});

test('HBT radii are the widths of a source at rest, with its duration in R_out', async () => {
  const random = new RandomStream({ engine: 'xoshiro', seed: 1 }, 'source', 0);
  const gauss = (width) => width * Math.sqrt(-2 * Math.log(1 - random.next())) * Math.cos(2 * Math.PI * random.next());
  const pion = (k) => {
    const [angle, y, mt] = [7 * random.next(), random.next() - 0.5, Math.hypot(0.3, 0.14)];
    const [t, z] = [k % 5 === 0 ? 500 : 20 + gauss(3), gauss(2)];
    return [
      t * Math.cosh(y) + z * Math.sinh(y),
      gauss(4),
      gauss(4),
      z * Math.cosh(y) + t * Math.sinh(y),
      0.3 * Math.cos(angle),
      0.3 * Math.sin(angle),
      mt * Math.sinh(y),
      211,
      0.14,
    ];
  };
  const events = Array.from({ length: 50 }, () => Array.from({ length: 200 }, (_, k) => pion(k)));
  const [found] = (await tablesOf(`BLOCK EVENTS; file ${oscar(...events)}; BLOCK FLOW; hbt 0.2 0.4`)).hbt;
  for (const [name, radius] of Object.entries({
    r_out: Math.hypot(4, 0.9 / Math.hypot(0.3, 0.14)),
    r_side: 4,
    r_long: 2,
  }))
    expectAgreement({ value: found[name], error: found[`${name}_error`] }, radius, 0, 0.015);
  expectRelative(found.lambda, 0.64, 1e-9);
});

test('a collision with no hot cell is an empty event', async () => {
  const { flow, fluids } = await tablesOf(
    `${SMALL}; normalisation 0.01; BLOCK HYDRO; BLOCK PARTICLIZATION; BLOCK RESCATTERING; BLOCK DECAYS; BLOCK FLOW; BLOCK RUN; events 2`,
  );
  expect([flow[0].events, flow[0].dnch_deta, fluids[0].corona]).toEqual([2, 0, 1]);
});

test.each([
  ['BLOCK NUCLEI; model glauber; trento 0 1', /^card:3: "trento" is a key that "model glauber" does not use/],
  ['BLOCK NUCLEI; species U U; model optical', /^card:1: the optical model has spherical nuclei only/],
  ['BLOCK NUCLEI; model kln; BLOCK CASCADE', /^card:2: .*minijets do not use/],
  ['BLOCK NUCLEI; model glasma; normalisation 9; BLOCK HYDRO', /^card:4: a glasma starts with a shear stress/],
  ['BLOCK NUCLEI; samples 5', /^card:2: a class would be empty/],
  ['BLOCK NUCLEI; BLOCK HYDRO', /^card:1: a fluid needs the key "normalisation"/],
  ['BLOCK HYDRO; start nuclei', /^card:2: .*go together/],
  ['BLOCK NUCLEI; normalisation 9; BLOCK HYDRO; BLOCK PARTICLIZATION; method integrate', /^card:5: .*for one surface/],
  ['BLOCK BLASTWAVE; BLOCK FLOW; classes 0 5', /^card:3: these events have no centrality/],
])('%s is refused', async (text, message) => {
  await expect(runAndAnalyze(inline(text), { dryRun: true })).rejects.toThrow(message);
});
