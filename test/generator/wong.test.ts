import { runAndAnalyze } from 'partonic/analysis';
import { expect, test } from 'vitest';
import { Lattice } from '../../dist/generator/wong/lattice.js';
import { inline, tablesOf } from '../support/cascade.js';
import { expectNear, expectRelative } from '../support/harness.js';

const largest = (rows, name) => Math.max(...rows.map((row) => Math.abs(row[name])));

test.each(['smeared', 'nearest'])(
  "strong fields keep Gauss's law, and the energy to second order: %s",
  async (method) => {
    const plasma = async (step, density) =>
      (
        await tablesOf(
          `BLOCK WONG; method ${method}; sites 4 3 5; density ${density}; test_particles 4; momentum 2; noise 0.6; step ${step}; until 6`,
        )
      ).plasma;
    const [coarse, fine] = [await plasma(0.1, 0), await plasma(0.05, 0)];
    expectRelative(largest(coarse, 'energy_drift') / largest(fine, 'energy_drift'), 4, 0.1);
    const full = await plasma(0.02, 2);
    expect(largest(full, 'gauss')).toBeLessThan(1e-13);
    expect(largest(full, 'energy_drift')).toBeLessThan(0.02 * largest(full, 'particle_gain'));
  },
);

test.each([
  ['smeared', 20000],
  ['nearest', 320000],
])('a uniform field oscillates at the plasma frequency: %s', async (method, count) => {
  // ω² = (2/3) n ⟨Q₃²⟩/p = 1/144. It is low, so that most particles cross many links in a period. The shot noise of the nearest site makes the field unstable, so that run ends at the first zero.
  const { plasma } = await tablesOf(
    `BLOCK WONG; method ${method}; sites 1 1 2; density 10; test_particles ${count / 20}; charge 1; momentum 320; noise 0; field 20; step 0.5; until ${(method === 'nearest' ? 6 : 12) * Math.PI}`,
  );
  for (const { time, field_electric: energy } of plasma) expectNear(energy / 200, Math.cos(time / 12) ** 2, 0.03);
});

test('particles that move across z are unstable, at the rate of the linear theory', async () => {
  const { plasma } = await tablesOf(
    'BLOCK WONG; sites 1 1 12; density 10; test_particles 40; charge 1; momentum 20; squeeze 0; noise 1e-9; step 0.2; until 80',
  );
  // γ⁴ + γ²(k² + m²/2) = k²m²/2, with m² = n⟨Q₃²⟩/p. On the lattice the first k is 2 sin(k/2), the second sin k, and smearing weighs m².
  const growth = (k) => {
    const [square, half] = [4 * Math.sin(k / 2) ** 2, 1 / 12];
    const weight = (2 + Math.cos(k)) / 3;
    return Math.sqrt(
      (Math.sqrt((square + half * weight) ** 2 + 4 * Math.sin(k) ** 2 * half) - square - half * weight) / 2,
    );
  };
  const [early, late] = [plasma[30], plasma[45]];
  const rate = Math.log(late.field_magnetic_across / early.field_magnetic_across) / (2 * (late.time - early.time));
  expectRelative(rate, Math.max(...[1, 2, 3, 4, 5].map((n) => growth((Math.PI * n) / 6))), 0.05);
});

test('the energy does not depend on the gauge, in which a pure one has none', () => {
  const lattice = new Lattice([3, 3, 3]);
  const twist = (site) => Float64Array.of(Math.sin(site), Math.cos(2 * site), 0.3 * site);
  for (const [own, sign] of [
    [(link) => lattice.next[link], -1],
    [(link) => Math.floor(link / 3), 1],
  ])
    lattice.turn(
      lattice.electric.map((_, k) => twist(own(Math.floor(k / 3)))[k % 3]),
      sign,
    );
  lattice.measure();
  expect(Math.max(...lattice.magneticEnergies)).toBeLessThan(1e-25);
  expect(Math.abs(lattice.links[1])).toBeGreaterThan(0.01);
});

test.each([
  ['sites 500 500 500', /^card:2: the limit is 4000000 sites/],
  ['density 1e4; test_particles 1; momentum 1; sites 2 2 2', /^card:1: this step does not resolve/],
])('%s is refused', async (keys, message) => {
  await expect(runAndAnalyze(inline(`BLOCK WONG; ${keys}`), { dryRun: true })).rejects.toThrow(message);
});
