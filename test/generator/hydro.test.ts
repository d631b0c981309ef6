import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runAndAnalyze } from 'partonic/analysis';
import { expect, test } from 'vitest';
import { conformalGas } from '../../dist/generator/hydro/eos.js';
import { Fluid } from '../../dist/generator/hydro/fluid.js';
import { Grid } from '../../dist/generator/hydro/grid.js';
import { probe } from '../../dist/generator/hydro/readings.js';
import { hotShare } from '../../dist/generator/hydro/surface-finder.js';
import { inline, tablesOf, total } from '../support/cascade.js';
import { expectNear, expectRelative, partonic, scratch } from '../support/harness.js';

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

test.each(['hll', 'ppm', 'shasta', 'kt'])(
  '%s keeps the charge, and in an ideal flow its ratio to the entropy',
  async (scheme) => {
    const { probes, history } = await tablesOf(
      `BLOCK HYDRO; scheme ${scheme}; spot 8 0 0 1 1.3; eos conformal 40; charge 0.1; spacing 0.2; extent 8; until 2; probe 2 0 0; probe 2 1.5 1`,
    );
    expectRelative(history.at(-1).charge, history[0].charge, 1e-5);
    for (const { charge_density: density, energy, temperature } of probes)
      expectRelative(density, (0.4 * energy) / (3 * temperature), 3e-3);
  },
);

test.each(['hll', 'ppm', 'shasta', 'kt'])(
  'in Cartesian coordinates a ball stays round and keeps its energy: %s',
  async (scheme) => {
    const { probes, history } = await tablesOf(
      `BLOCK HYDRO; scheme ${scheme}; coordinates cartesian; spot 8 0 0 1 1; eta_width 1; eta_s 0.1; eos conformal 40; spacing 0.4; eta_spacing 0.4; extent 6; eta_extent 6; probe 0.6 1.2 0 0; probe 0.6 0 0 1.2`,
    );
    expectRelative(history.at(-1).energy, 8 * (2 * Math.PI) ** 1.5, 1e-4);
    for (const [across, along] of [
      ['temperature', 'temperature'],
      ['ux', 'ueta'],
    ])
      expectRelative(probes[0][across], probes[1][along], 2e-3, across);
    // The stress along z follows from the trace, so it has another truncation error.
    expectRelative(probes[0].pi_xx, probes[1].pi_etaeta, 0.01);
    expect(probes[0].ux).toBeGreaterThan(0.1);
  },
);

/** Without collisions dP_ij/dt = −P_ik ∂_k v_j − P_jk ∂_k v_i, so in rigid rotation dπ_xy/dt = −2Ω π_xx. */
test.each([true, false])('the stress turns as in free streaming only with the vorticity term: %s', (hasVorticity) => {
  const model = {
    eos: conformalGas(40),
    scheme: 'hll',
    isMilne: false,
    shear: 1e6,
    shearTime: 5,
    hasVorticity,
    shearCap: 0.8,
    dilute: 0,
  };
  const fluid = new Fluid(new Grid([31, 31, 1], [0.2, 0.2, 1]), model, 0, 0.15, 'simd');
  fluid.fill((x, y) => ({ energy: 10, u: [-0.01 * y, 0.01 * x, 0], stresses: [0.01, 0, 0, -0.01] }));
  for (let k = 0; k < 10; k++) fluid.advance(0.05);
  expectNear(probe(fluid, [0, 0, 0]).pi_xy, hasVorticity ? -1e-4 : 0, 1e-6);
});

test('the surface of an ideal fluid carries the entropy that starts hot, to 0.3%', async () => {
  const { surface } = await tablesOf('BLOCK HYDRO; spot 30 0 0 1.8 2.6; eos conformal 40; spacing 0.2');
  const energy = ((40 * Math.PI ** 2) / 30) * (0.15 ** 4 / 0.1973269804 ** 3);
  expectRelative(surface[0].volume, 0.6 * 2 * Math.PI * 1.8 * 2.6 * (4 / 3) * ((30 / energy) ** 0.75 - 1), 0.003);
});

test.each([
  ['music-text', ''],
  ['is3d', '; eta_width 0.5; eta_spacing 0.4; eta_extent 2.4'],
  ['music-text', '; eta_width 0.5; eta_spacing 0.4; eta_extent 2.4'],
  ['osu', ''],
])('a surface that is written as %s%s gives the same hadrons again', async (format, keys) => {
  const fluid = `BLOCK HYDRO; spot 3 0.3 0 1 1.3; spot 2 1 1 1 1; eta_s 0.1; zeta_s 0.04 0.18 0.03; spacing 0.5; extent 5${keys}`;
  const hadrons = 'BLOCK PARTICLIZATION; method integrate; species 2212';
  const surface = join(scratch(), 'surface.dat');
  const direct = await tablesOf(`${fluid}; ${hadrons}`, { surface, surfaceFormat: format });
  const stored = await tablesOf(
    `BLOCK SURFACE; file ${surface}; format ${format}; boost_invariant ${keys ? 'off' : 'on'}; ${hadrons}`,
  );
  for (const name of ['value', 'mean_pt', 'v2'])
    expectRelative(stored.yields[0][name], direct.yields[0][name], 1e-6, name);
});

test('the command writes a surface and draws the maps', () => {
  const folder = scratch({ 'a.slha': inline('BLOCK HYDRO; spot 3 0 0 1 1; maps 0.6 1').text });
  const { status, stderr } = partonic(folder, 'run a.slha --surface a.dat -o a.svg'.split(' '));
  expect(status, stderr).toBe(0);
  expect(readFileSync(join(folder, 'a.svg'), 'utf8')).toContain('temperature at τ = 1 fm');
  expect(readFileSync(join(folder, 'a.dat'), 'utf8').split('\n')[0].split(' ')).toHaveLength(29);
  expect(partonic(folder, 'run gubser --surface b.dat'.split(' ')).stderr).toMatch(
    /--surface: only BLOCK HYDRO makes one/,
  );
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
  ['start gubser 1 1.2; coordinates cartesian', /^card:3: .*has other coordinates/],
  ['spot 1 0 0 1 1; maps 0.1', /^card:3: a time is outside the run/],
  ['eta_s 0.1', /^card:1: the fluid needs a start/],
])('%s is refused', async (keys, message) => {
  await expect(runAndAnalyze(inline(`BLOCK HYDRO; ${keys}`), { dryRun: true })).rejects.toThrow(message);
});
