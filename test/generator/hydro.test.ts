import { runAndAnalyze } from 'partonic/analysis';
import { expect, test } from 'vitest';
import { hotShare } from '../../dist/generator/hydro/surface-finder.js';
import { inline, tablesOf, total } from '../support/cascade.js';
import { expectNear, expectRelative } from '../support/harness.js';

test('ideal Gubser flow is met at second order', async () => {
  const radii = [0, 0.6, 1.2, 1.8, 2.4];
  const errorAt = async (spacing) => {
    const { probes } = await tablesOf(
      `BLOCK HYDRO; start gubser 1 1.2; spacing ${spacing}; ${radii.map((r) => `probe 2 ${r} 0`).join('; ')}`,
    );
    const exact = (r) =>
      (0.1973269804 * 1.2 * 4 ** (2 / 3)) / (2 * (1 + 2 * (4 + r * r) + (4 - r * r) ** 2) ** (1 / 3));
    return total(probes, ({ x, temperature }) => Math.abs(temperature / exact(x) - 1)) / radii.length;
  };
  const [coarse, fine] = [await errorAt(0.1), await errorAt(0.05)];
  expect(fine).toBeLessThan(5e-4);
  expect(coarse / fine).toBeGreaterThan(3);
});

test.each([0, 0.2])('matter at rest stays so in Milne coordinates, at eta/s = %d', async (viscosity) => {
  const { probes } = await tablesOf(
    `BLOCK HYDRO; start rest 0.3; eta_s ${viscosity}; step 0.002; probe 0.6 0 0; ${[-1, 0, 0.4, 1].map((eta) => `probe 1.6 0 0 ${eta}`).join('; ')}`,
  );
  for (const { energy } of probes.slice(1)) expectRelative(energy, probes[0].energy, 5e-4);
});

test('a plane cuts a square and a cube in the right shares', () => {
  const cube = (level) => Array.from({ length: 8 }, (_, k) => level - (k & 1) - ((k >> 1) & 1) - (k >> 2));
  expectNear(hotShare(cube(0.7).slice(0, 4)), 0.7 ** 2 / 2, 1e-14);
  expectNear(hotShare(cube(1.3)), (1.3 ** 3 - 3 * 0.3 ** 3) / 6, 1e-14);
});

test('the surface of a fluid in 3+1 dimensions carries the energy of its start', async () => {
  const fluid =
    'BLOCK HYDRO; spot 6 0 0 1 1.3; eta_width 0.7; eta_s 0.08; spacing 0.35; extent 4.9; eta_spacing 0.25; eta_extent 2.8';
  const { balance, history } = await tablesOf(`${fluid}; BLOCK PARTICLIZATION; df none; flux signed; skip_inward off`);
  // Only what starts hot reaches the surface: a ball of the Gaussian, weighted by cosh η.
  const hot = total(
    Array.from({ length: 400 }, (_, k) => (k - 199.5) / 100),
    (eta) => 0.01 * Math.cosh(eta) * Math.max(0, 6 * Math.exp(-((eta / 0.7) ** 2) / 2) - 0.24149),
  );
  expectRelative(balance[0].surface, 0.6 * 2 * Math.PI * 1.3 * hot, 0.02);
  expect(history.at(-1).temperature).toBeLessThan(0.15);
});

test('a narrow spot beside vacuum runs through', async () => {
  const { surface, warnings } = await tablesOf(
    'BLOCK HYDRO; spot 300 0 0 0.3 0.3; eta_s 0.2; zeta_s 0.08 0.18 0.03; vorticity on; extent 6; spacing 0.1',
  );
  expect(surface[0].volume).toBeGreaterThan(10);
  expect(warnings).toEqual([]);
});

test('stresses that are cut back in hot fluid are reported', async () => {
  const { warnings } = await tablesOf('BLOCK HYDRO; spot 3 0 0 1 1; eta_s 0.5; shear_cap 0.1');
  expect(warnings.join()).toMatch(/updates of cells above the switching temperature .* HYDRO eta_s/);
});

test('hot fluid at the edge or at the end is reported', async () => {
  const { warnings } = await tablesOf('BLOCK HYDRO; spot 30 0 0 2 2; extent 3; until 1');
  expect(warnings).toEqual([
    expect.stringMatching(/edge at tau = 0.600 fm.*Raise HYDRO extent/),
    expect.stringMatching(/Raise HYDRO until/),
  ]);
});

test('scalar kernels give the bits of SIMD', async () => {
  const text = 'BLOCK HYDRO; spot 3 0.3 0 1 1.3; eta_s 0.1; zeta_s 0.04 0.18 0.03; extent 4; probe 1 0.5 0.2';
  expect(await tablesOf(`${text}; BLOCK RUN; kernels scalar`)).toEqual(await tablesOf(text));
});

test.each([
  ['start gubser 1 1.2; spacing 0.05; step 0.02', /^card:4: this step is not stable.* 0.0125 fm/],
  ['start gubser 1', /^card:2: .*expected "gubser Q T"/],
  ['start gubser 1 1.2; eos lattice', /^card:3: .*conformal gas/],
  ['start gubser 1 1.2; until 2; probe 3 0 0', /^card:4: 3 fm is outside the run/],
  ['start gubser 1 1.2; extent 2; probe 2 3 0', /^card:4: this probe is outside the grid/],
  ['spot 1 0 0 1 1; spacing 0.001', /^card:3: a grid of .* GB/],
  ['start gubser 1 1.2; eta_s 1e-9', /^card:3: Gubser's start needs 0/],
  ['eta_s 0.1', /^card:1: the fluid needs a start/],
])('%s is refused', async (keys, message) => {
  await expect(runAndAnalyze(inline(`BLOCK HYDRO; ${keys}`), { dryRun: true })).rejects.toThrow(message);
});
