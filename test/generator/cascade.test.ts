import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { runAndAnalyze } from 'partonic/analysis';
import { expect, test } from 'vitest';
import { HBAR_C } from '../../dist/core/constants.js';
import { Lottery } from '../../dist/generator/cascade/lottery.js';
import { TurnedNucleus } from '../../dist/generator/nuclei/deformed.js';
import { inline, mean, tablesOf, total } from '../support/cascade.js';
import { generate } from '../support/events.js';
import { expectAgreement, expectRelative, partonic, scratch } from '../support/harness.js';
import { oscar } from '../support/oscar.js';

const ELASTIC = 'BLOCK CASCADE; collisions isotropic; sigma22';
const sumOf = (particles, name) => total(particles, (particle) => particle.weight * particle[name]);
const withStatus = ({ particles }, status) => particles.filter((particle) => particle.status === status);

test.each([
  'flavours 3; alpha_s running',
  'flavours 2; element improved; lpm_frame medium',
  'collisions isotropic; sigma22 2; sigma23 2',
])('a periodic box keeps four-momentum and flavour, and its partons stay massless and inside: %s', async (keys) => {
  const { rows } = await generate(
    inline(
      `BLOCK BOX; size 2; particles 60; quarks 40; start transverse 1; BLOCK CASCADE; ${keys}; test_particles 10; store 0; until 3`,
    ),
  );
  const [first, last] = [101, 1].map((status) => withStatus(rows[0], status));
  expect(last.length).not.toBe(first.length);
  for (const name of ['e', 'px', 'py', 'pz'])
    expect(Math.abs(sumOf(last, name) - sumOf(first, name))).toBeLessThan(1e-12 * sumOf(first, 'e'));
  for (const flavour of [1, 2, 3])
    expect(total(last, ({ id }) => Number(id === flavour) - Number(id === -flavour))).toBe(0);
  expect(
    last.every(
      ({ e, px, py, pz, vt, vx, vy, vz, weight }) =>
        Math.abs(Math.hypot(px, py, pz) / e - 1) < 1e-12 &&
        vt === 3 &&
        weight === 0.1 &&
        [vx, vy, vz].every((place) => place >= 0 && place <= 2),
    ),
  ).toBe(true);
});

test.each([1, 4, 20])('the elastic rate is n sigma at %i partons in a cell', async (occupancy) => {
  const { rates } = await tablesOf(
    `BLOCK BOX; size 20; particles 8000; BLOCK CASCADE; collisions isotropic; sigma22 10; test_particles ${occupancy}; cell 1; times 0; until ${130 / occupancy}; step 0.25`,
  );
  expectRelative(rates[0].rate_gg_gg, 1, 0.005);
});

test('the geometric rate is n sigma in a dilute gas, and rises to it with the test particles in a dense one', async () => {
  const rate = async (sigma, testParticles, until) =>
    (
      await tablesOf(
        `BLOCK BOX; size 5; particles 2000; ${ELASTIC} ${sigma}; method geometric; test_particles ${testParticles}; times ${until / 4}; until ${until}`,
      )
    ).rates[1].rate_gg_gg /
    (1.6 * sigma);
  expectRelative(await rate(0.1, 1, 150), 1, 0.02);
  const dense = [await rate(10, 1, 0.5), await rate(10, 8, 0.25)];
  expect(dense[0]).toBeLessThan(dense[1] - 0.05);
  expect(dense[1]).toBeLessThan(1.02);
});

test('geometric pQCD collisions come at the rates of the stochastic method, channel by channel', async () => {
  const rates = async (method) =>
    (
      await tablesOf(
        `BLOCK BOX; size 8; particles 300; quarks 600; BLOCK CASCADE; element none; masses 0.8 0.3; test_particles 8; method ${method}; times 0.5; until 60`,
      )
    ).rates[1];
  const [geometric, stochastic] = [await rates('geometric'), await rates('stochastic')];
  for (const name of ['gg_gg', 'gq_gq', 'qq_qq', 'gg_qqbar', 'qqbar_gg'].map((channel) => `rate_${channel}`))
    expectAgreement(
      { value: geometric[name], error: Math.hypot(geometric[`${name}_error`], stochastic[`${name}_error`]) },
      stochastic[name],
      0,
      0.15,
    );
});

test('a box of thin cells that all fall back on the geometric method has the rate n sigma', async () => {
  const { rates } = await tablesOf(
    `BLOCK BOX; size 8; particles 2048; ${ELASTIC} 0.25; cell 0.8; fallback 50; times 1; until 150`,
  );
  expectAgreement({ value: rates[1].rate_gg_gg, error: rates[1].rate_gg_gg_error }, 0.1, 0, 0.02);
});

test("the paper's slabs turn energy sideways as the default cells do", async () => {
  const energy = async (keys) =>
    (await tablesOf(`BLOCK NUCLEI; ${ELASTIC} ${keys}; test_particles 30; until 0.3`)).midrapidity.at(-1);
  const [free, usual, paper] = [
    await energy(0),
    await energy('10; cell_eta 0.03'),
    await energy('10; slab_partons 800'),
  ];
  expect(usual.det_dy).toBeGreaterThan(1.3 * free.det_dy);
  expectAgreement({ value: paper.det_dy, error: paper.det_dy_error }, usual.det_dy, usual.det_dy_error, 0.02);
});

test('the geometric method gives one flow in the laboratory and in a frame boosted by two units', async () => {
  const [still, boosted] = await Promise.all(
    [0, 2].map(async (boost) =>
      (
        await tablesOf(
          `BLOCK TUBE; radius 1; rapidity 2; boost ${boost}; ${ELASTIC} 2; test_particles 200; method geometric; until 0.5`,
        )
      ).series.at(-1),
    ),
  );
  // Free streaming would leave 0.21.
  for (const name of ['anisotropy', 'temperature'])
    expectAgreement(
      { value: boosted[name], error: boosted[`${name}_error`] },
      still[name],
      still[`${name}_error`],
      0.05,
    );
});

test('deformed nuclei keep their nucleons, and make minijets in an ellipse even head on', async () => {
  const events = async (beta) =>
    (
      await generate(
        inline(`BLOCK NUCLEI; species U U; deformation ${beta} 0 ${beta} 0; sigma_nn 200; BLOCK MINIJETS; k_factor 4`),
        { events: 12 },
      )
    ).rows;
  const [round, nearlyRound, long] = [await events(0), await events(1e-6), await events(0.5)];
  const average = (rows, value) => total(rows, value) / rows.length;
  expectRelative(nearlyRound[0].info.participants, round[0].info.participants, 1e-3);
  expectRelative(
    average(nearlyRound, (row) => row.particles.length),
    average(round, (row) => row.particles.length),
    0.04,
  );
  expect(average(long, (row) => row.info.eccentricity_2)).toBeGreaterThan(
    3 * average(round, (row) => row.info.eccentricity_2),
  );
  const nucleus = new TurnedNucleus({ nucleons: 238, radius: 6.81, skin: 0.6, deformation: [0.5, 0.1] });
  const places = Array.from({ length: 81 }, (_, k) => (k - 40) / 2);
  expectRelative(
    0.25 * nucleus.centralDensity() * total(places, (x) => total(places, (y) => nucleus.depth(x, y))),
    238,
    1e-4,
  );
});

test('isotropic 2 <-> 3 reaches equilibrium in cells of a few partons', async () => {
  const { chemistry } = await tablesOf(
    'BLOCK BOX; size 8; particles 5000; start thermal 0.3; BLOCK CASCADE; collisions isotropic; sigma23 2; cell 0.8; until 20',
  );
  expectRelative(mean(chemistry.slice(10), 'gluon_fugacity') ** 0.25, 1, 0.006);
});

test('hard spheres have eta = 1.2675 T/sigma, and 1.2 T/sigma with one trial function', async () => {
  const [found] = (await tablesOf(`BLOCK BOX; particles 0; ${ELASTIC} 10; equilibrium ${HBAR_C}`)).equilibrium;
  const entropy = 64 / Math.PI ** 2;
  expectAgreement({ value: found.eta_s, error: found.eta_s_error }, 1.2675 / entropy, 0, 0.005);
  expectRelative(found.eta_s_grad * entropy, 1.2, 0.02);
});

test('the ideal tube has the anisotropy 0.6505 at fixed t: Xu and Greiner (2005), eq. (70)', async () => {
  const { series } = await tablesOf(
    `BLOCK TUBE; radius 1; rapidity 1; web 1 1; ${ELASTIC} 300; test_particles 1500; surface t; cell_eta 0.006; times 0.3; until 0.3`,
  );
  expectRelative(1 / series[0].momentum_anisotropy, 0.6505, 0.05);
});

const NUCLEI = 'BLOCK NUCLEI; species Cu 90; impact_parameter 2 6; BLOCK MINIJETS; formation on';

test('nuclei keep their energy, give the same bytes on two threads, and the stored card runs again', async () => {
  const source = inline(`${NUCLEI}; BLOCK CASCADE; alpha_s running; test_particles 100; until 0.3; times 0.3`);
  const [one, two] = [await generate(source, { events: 3 }), await generate(source, { events: 3, workers: 2 })];
  const [again, start] = [
    await generate({ text: one.result.card }),
    await generate(inline(`${NUCLEI}; BLOCK CASCADE; test_particles 100; until 0`), { events: 3 }),
  ];
  for (const other of [two, again]) expect(readFileSync(other.path).equals(readFileSync(one.path))).toBe(true);
  expect(two.result.tables).toEqual(one.result.tables);
  for (const [k, { particles, info }] of one.rows.entries()) {
    expectRelative(sumOf(particles, 'e'), sumOf(start.rows[k].particles, 'e'), 1e-11);
    expect(particles.length).toBeGreaterThan(start.rows[k].particles.length);
    expect(particles.every(({ vt, vz }) => vt >= 0.3 && vt > Math.abs(vz))).toBe(true);
    expect(info.impact > 2 && info.impact < 6 && info.participants > 20 && info.participants < 153).toBe(true);
  }
});

test('an almond of partons builds elliptic flow only if they collide', async () => {
  const flow = async (sigma) =>
    (
      await tablesOf(
        `BLOCK NUCLEI; impact_parameter 8; ${ELASTIC} ${sigma}; test_particles 200; region_rapidity 2; times 3; until 3`,
      )
    ).midrapidity[0];
  const [free, dense] = [await flow(0), await flow(10)];
  expect(Math.abs(free.v2)).toBeLessThan(4 * free.v2_error);
  expect(dense.v2).toBeGreaterThan(4 * dense.v2_error);
});

test('a stored box goes on where it stopped', async () => {
  const box = 'BLOCK BOX; size 10';
  const { path } = await generate(
    inline(`${box}; particles 1e4; start monoenergetic 1; ${ELASTIC} 1; test_particles 5; until 1`),
  );
  const { moments, series, warnings } = await tablesOf(
    `BLOCK EVENTS; file ${path}; ${box}; ${ELASTIC} 1; until 3; times 3`,
  );
  expect(warnings).toEqual([]);
  expectRelative(series[0].density, 10, 1e-9);
  expectRelative(moments[0].moment_2, 1 - Math.exp(-1) / 4, 0.008);
  expect((await tablesOf(`BLOCK EVENTS; file ${path}; ${ELASTIC} 0; until 1.1`)).warnings).toEqual([
    expect.stringMatching(/from BLOCK BOX.*open space/),
  ]);
  await expect(tablesOf(`BLOCK EVENTS; file ${path}; BLOCK BOX; size 3; ${ELASTIC} 1`)).rejects.toThrow(
    /event 0: a parton at .* is outside the card's box/,
  );
  await expect(tablesOf(`BLOCK EVENTS; file ${path}; ${box}; ${ELASTIC} 1; test_particles 2`)).rejects.toThrow(
    /no whole number of test particles/,
  );
});

test.each(['', 'collisions isotropic; sigma22 10; sigma23 10', 'collisions isotropic; sigma22 10; method geometric'])(
  'no parton, one, and three at a point end cleanly: %s',
  async (keys) => {
    for (const particles of [0, 1, 3]) {
      const { rows, result } = await generate(
        inline(`BLOCK BOX; size 0.5; particles ${particles}; BLOCK CASCADE; ${keys}; until 1`),
      );
      expect(rows[0].particles.length > 1 ? 3 : rows[0].particles.length).toBe(particles);
      expect(
        Object.values(result.tables)
          .flatMap((table) => table.rows.flat())
          .every(Number.isFinite),
      ).toBe(true);
    }
    for (const momenta of [
      [
        [1, 0, 0],
        [0, 1, 0],
        [-1, -1, 0],
      ],
      [
        [0, 0, 1],
        [0, 0, 1],
        [0, 0, 1],
      ],
    ]) {
      const file = oscar(momenta.map((momentum) => [0, 1, 1, 1, ...momentum]));
      const { rows } = await generate(inline(`BLOCK EVENTS; file ${file}; BLOCK CASCADE; ${keys}; until 2`));
      expectRelative(
        sumOf(rows[0].particles, 'e'),
        total(momenta, (momentum) => Math.hypot(...momentum)),
        1e-12,
      );
      expect(rows[0].particles.every(({ vt }) => vt === 2)).toBe(true);
    }
  },
);

test('hadrons, masses and late partons of a file are kept or reported', async () => {
  const file = oscar([
    [0, 0, 0, 0, 1, 0, 0, 211, 0.14],
    [0, 5, 0, 0, 1, 0, 0, 3, 0.2],
    [9, 0, 5, 0, 0, 1, 0],
  ]);
  const { rows, result } = await generate(
    inline(`BLOCK EVENTS; file ${file}; ${ELASTIC} 1; until 2; test_particles 2`),
  );
  expect(rows[0].particles.map(({ id, vt, weight }) => [id, vt, weight]).sort()).toEqual([
    [21, 9, 0.5],
    [21, 9, 0.5],
    [211, 0, 1],
    [3, 2, 0.5],
    [3, 2, 0.5],
  ]);
  expect(result.warnings.join()).toMatch(/1 final particles .* stored unchanged.*1 partons had a mass/);
});

test('a cell above the mean free path gets a warning with the value to use', async () => {
  const warned = async (cell) =>
    (await tablesOf(`BLOCK BOX; particles 2000; ${ELASTIC} 1; test_particles 5; until 1; cell ${cell}`)).warnings;
  const [warning] = await warned(2.5);
  expect(warning).toMatch(/cell 2.5 a cell is [34]\.\d+ mean free paths long/);
  expect(await warned(/Use cell ([\d.]+)/.exec(warning)[1])).toEqual([]);
});

test.each([
  ['BLOCK BOX; size 100; BLOCK CASCADE; test_particles 1000', /^card:4: an event would hold about .* fits in memory/],
  ['BLOCK BOX; size 300; particles 1e6; start monoenergetic 30; BLOCK CASCADE', /^card:1: an event would hold/],
  ['BLOCK BOX; BLOCK CASCADE; sigma22 10', /^card:3: sigma22 is for "collisions isotropic"/],
  ['BLOCK BOX; BLOCK CASCADE; collisions isotropic', /^card:3: .*need sigma22/],
  ['BLOCK BOX; BLOCK CASCADE; method geometric', /^card:3: the geometric method needs/],
  ['BLOCK TUBE; BLOCK CASCADE; fallback 4', /^card:3: this key is for the stochastic method/],
  ['BLOCK BOX; BLOCK CASCADE; alpha_s runing', /Did you mean "running"/],
  ['BLOCK BOX; BLOCK CASCADE; times 1 5', /^card:3: 5 fm is outside the run/],
  ['BLOCK BOX; start thermal -1', /^card:2: .*out of range/],
  ['BLOCK BOX; BLOCK TUBE; BLOCK CASCADE', /^card:2: BLOCK TUBE cannot act/],
  ['BLOCK BOX; BLOCK SHOWER', /^card:2: BLOCK SHOWER cannot act/],
  ['BLOCK TUBE; BLOCK CASCADE; until 0.1', /^card:3: the partons start at 0.2 fm/],
  ['BLOCK NUCLEI; species Au Gold; BLOCK CASCADE', /^card:2: .*"Gold" is no known nucleus/],
  ['BLOCK MINIJETS; p0 80', /^card:2: .*at most 50 GeV/],
  ['BLOCK CASCADE', /nothing to run/],
  ['BLOCK KINETIC; closure hard_sphere; eta_s 1', /^card:3: the closure hard_sphere does not use eta_s/],
  ['BLOCK KINETIC; solve coefficients; statistics bose; mu_over_t 1', /^card:4: .*below their mass/],
])('%s is refused', async (text, message) => {
  await expect(runAndAnalyze(inline(text), { dryRun: true })).rejects.toThrow(message);
});

test('the command draws the cascade beside kinetic theory, and a stored result draws again', () => {
  const folder = scratch();
  writeFileSync(
    join(folder, 'a.slha'),
    inline('BLOCK BJORKEN; BLOCK CASCADE; collisions isotropic; eta_s 0.5; BLOCK KINETIC').text,
  );
  for (const words of ['run a.slha -o a.json -o a.csv -o a.oscar', 'plot a.json -o a.svg']) {
    const { status, stderr } = partonic(folder, words.split(' '));
    expect(status, stderr).toBe(0);
  }
  expect(readFileSync(join(folder, 'a.svg'), 'utf8')).toMatch(/cascade.*rta.*hydro/s);
});

test('a lottery picks in proportion to covers that are never below the weights', () => {
  const weight = fc.integer({ min: 0, max: 50 });
  const check = (weights, changes) => {
    const lottery = new Lottery();
    lottery.start(weights.length, total(weights, Number)).set(weights);
    lottery.pick(0.5);
    const now = [...weights];
    for (const [place, value] of changes) {
      const member = place % (now.length + 1);
      now[member] = value;
      lottery.set(member, value);
    }
    const counts = now.map(() => 0);
    for (let k = 0; k < lottery.total; k++) counts[lottery.pick((k + 0.5) / lottery.total)]++;
    expect(counts).toEqual([...lottery.covers.subarray(0, now.length)]);
    expect(counts.every((count, k) => count >= now[k])).toBe(true);
  };
  fc.assert(
    fc.property(
      fc.array(weight, { minLength: 1 }).filter((own) => own.some(Boolean)),
      fc.array(fc.tuple(fc.nat(20), weight), { maxLength: 40 }),
      check,
    ),
    { seed: 1 },
  );
});

test('slow: a gas too cold to collide has no viscosity to give, and says so', async () => {
  const { warnings } = await tablesOf(
    'BLOCK BOX; particles 0; BLOCK CASCADE; alpha_s running; element none; until 0; equilibrium 0.01',
  );
  expect(warnings).toContainEqual(expect.stringMatching(/hardly collide/));
});
