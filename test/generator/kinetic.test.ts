import { expect, test } from 'vitest';
import { HBAR_C } from '../../dist/core/constants.js';
import { tablesOf } from '../support/cascade.js';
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
  for (const name of ['rta_anisotropy', 'rta_energy_ratio']) expectRelative(radial[0][name], bjorken[0][name], 0.002);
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
