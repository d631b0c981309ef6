import { expect, test } from 'vitest';
import { HBAR_C } from '../../dist/core/constants.js';
import { RungeKutta } from '../../dist/core/numerics/runge-kutta.js';
import { RadialFluid } from '../../dist/generator/kinetic/radial-fluid.js';
import { tablesOf, total } from '../support/cascade.js';
import { expectRelative } from '../support/harness.js';

test('with no collisions the flow is that of free streaming', async () => {
  const [found] = (await tablesOf('BLOCK KINETIC; eta_s 1e9; tau0 1; times 3')).bjorken;
  expectRelative(found.rta_energy_ratio, (1 / 9 + Math.atan(Math.sqrt(8)) / Math.sqrt(8)) / 2, 1e-6);
});

test('late on, both solvers are Navier-Stokes', async () => {
  const [found] = (await tablesOf('BLOCK KINETIC; closure zero_mu; eta_s 0.05; times 100')).bjorken;
  for (const kind of ['rta', 'hydro'])
    expectRelative(1 - found[`${kind}_anisotropy`], (8 * 0.05 * HBAR_C) / (100 * found[`${kind}_temperature`]), 0.005);
});

test('a wide profile is Bjorken flow at its centre', async () => {
  const { bjorken, radial } = await tablesOf('BLOCK KINETIC; solve bjorken radial; width 60; radii 0; times 0.6');
  for (const name of ['rta_anisotropy', 'rta_energy_ratio', 'hydro_anisotropy', 'hydro_energy_ratio'])
    expectRelative(radial[0][name], bjorken[0][name], 0.002);
});

/** Denicol et al., Phys. Rev. D 90 (2014) 125026, with q = 1/fm. */
test('radial hydrodynamics follows viscous Gubser flow', () => {
  const exact = (tau, r) => {
    const rho = -Math.asinh((1 - tau * tau + r * r) / (2 * tau));
    const sign = Math.sign(rho);
    const [t, pi] = new RungeKutta(
      0,
      Float64Array.of(1.2, 0),
      (at, [heat, stress], slope) => {
        slope[0] = (heat * (stress - 2) * Math.tanh(at)) / 3;
        slope[1] = (4 / 15 + (10 * stress) / 21 - (4 * stress * stress) / 3) * Math.tanh(at) - sign * stress * heat;
      },
      () => 0.01,
    ).advanceTo(Math.abs(rho)).y;
    return [4 * Math.log(t / tau), 0, Math.atanh((2 * tau * r) / (1 + tau * tau + r * r)), -2 * pi, 4 * pi];
  };
  const fluid = new RadialFluid(
    { closure: 'zero_mu', viscosity: 0.2, tau0: 1, temperature: HBAR_C },
    (r) => exact(1, r),
    1,
    2,
  );
  for (const r of [0, 0.7, 2, 3]) {
    const [found, [logE, , rapidity, , along]] = [fluid.at(2, r), exact(2, r)];
    expectRelative(found.energy, Math.exp(logE), 1e-4);
    expectRelative(found.anisotropy, (1 + along) / (1 - along / 2), 1e-4);
    expect(found.velocity).toBeCloseTo(Math.tanh(rapidity), 4);
  }
});

test('the transseries has the coefficients of Ambruş et al. (2021), eqs. (22) and (23), and its first sector is the late attractor', async () => {
  const { transseries, attractor } = await tablesOf('BLOCK KINETIC; solve attractor');
  const published = [
    [1, -2, 6 / 7],
    [1, -3 / 10, 2657 / 12600],
    [5 / 12, -5 / 24, 349 / 1080],
  ];
  for (const { m, n, coefficient } of transseries.filter((row) => row.m < 3 && row.n < 3))
    expectRelative(coefficient, published[m][n] / Math.PI ** n, 1e-12);
  const late = attractor.at(-1);
  expectRelative(
    total(transseries, ({ m, n, coefficient }) => (m === 0 ? coefficient / late.scaled_time ** n : 0)),
    late.hydro_anisotropy,
    1e-6,
  );
});

test('at small viscosity the spread decays as the transseries says, from 1/sqrt(12)', async () => {
  const keys = 'BLOCK KINETIC; closure zero_mu; eta_s 0.005; tau0 5; starts 40';
  const [found, later] = (await tablesOf(`${keys}; solve hydrodynamization; threshold 0.01 0.001`)).hydrodynamization;
  expectRelative(later.hydro_tau - found.hydro_tau, later.transseries_tau - found.transseries_tau, 0.03);
  const { spread } = await tablesOf(`${keys}; solve spread; times 5 ${found.hydro_tau}`);
  expectRelative(spread[0].rta_spread, 1 / Math.sqrt(12), 1e-3);
  expectRelative(spread[1].hydro_spread, 0.01, 1e-3);
});

const ZETA = { 2: Math.PI ** 2 / 6, 3: 1.2020569031595942, 4: Math.PI ** 4 / 90 };
const alternating = (k) => (1 - 2 ** (1 - k)) * ZETA[k];

/** Without mass, η = τ(e + P)/5 and κ = τT[(∂n/∂μ)/3 − n²/(e + P)]. The mass shifts κ of bosons in first order. */
test.each([
  ['boltzmann', () => 1],
  ['fermi', alternating],
  ['bose', (k) => ZETA[k]],
])('the nearly massless %s gas has its exact coefficients', async (statistics, zeta) => {
  const [found] = (await tablesOf(`BLOCK KINETIC; solve coefficients; statistics ${statistics}; m_over_t 0.01`))
    .coefficients;
  expectRelative(found.eta, 1 / 5, 1e-3);
  expectRelative(found.kappa, zeta(2) / (3 * zeta(3)) - zeta(3) / (4 * zeta(4)), statistics === 'bose' ? 0.03 : 1e-3);
});

test('entropy grows in the Shakhov model', async () => {
  const { massive } = await tablesOf('BLOCK KINETIC; solve massive; tau_bulk 0.2; times 0.5 1 3');
  expect(massive.every((row) => row.kinetic_entropy_production > 0)).toBe(true);
});

test('relaxation times that are far apart give warnings', async () => {
  const { massive, warnings } = await tablesOf('BLOCK KINETIC; solve massive; tau_bulk 1e6; times 0.2 3');
  expect(warnings).toEqual([expect.stringMatching(/hydrodynamics of the massive gas breaks down/)]);
  expect(massive.map((row) => row.hydro_temperature)).toEqual([0.5, 0]);
  const negative = await tablesOf('BLOCK KINETIC; solve massive; tau_shear 50; tau_bulk 0.5; tau0 0.5; times 10');
  expect(negative.warnings).toEqual([expect.stringMatching(/distribution negative/)]);
});
