/** The fluid against exact solutions from a separate implementation, and against MUSIC. */
import { expect, test } from 'vitest';
import { groupBy } from '../../dist/core/collections.js';
import { builtInHadrons } from '../../dist/generator/hadrons/from-card.js';
import { conformalGas, latticeMatter, lookUp } from '../../dist/generator/hydro/eos.js';
import { Fluid } from '../../dist/generator/hydro/fluid.js';
import { Grid } from '../../dist/generator/hydro/grid.js';
import { probe } from '../../dist/generator/hydro/readings.js';
import { energyAt, startOf } from '../../dist/generator/hydro/starts.js';
import { elasticCrossSection, formationCrossSection, speciesOf } from '../../dist/generator/rescattering/species.js';
import { tablesOf, total } from '../support/cascade.js';
import { expectNear, expectRelative } from '../support/harness.js';
import { referenceJson, referenceRows, withReference } from './peers.js';

const reference = (name) => referenceRows(`hydro/${name}.tsv`);
const SCHEMES = ['hll', 'ppm', 'shasta', 'kt'];
const OURS = {
  T: 'temperature',
  e: 'energy',
  pixx: 'pi_xx',
  piyy: 'pi_yy',
  pixy: 'pi_xy',
  pixeta: 'pi_xeta',
  piyeta: 'pi_yeta',
  Pi: 'bulk',
};
const probed = (keys, rows) =>
  tablesOf(
    `BLOCK HYDRO; ${keys}; ${rows.map(({ tau, x = 0, y = 0, eta = 0 }) => `probe ${tau} ${x} ${y} ${eta}`).join('; ')}`,
  );
/** Σ|difference|/Σ|reference| */
const distance = (probes, rows, name) =>
  total([...rows.keys()], (k) => Math.abs(probes[k][OURS[name] ?? name] - rows[k][name])) /
  total(rows, (row) => Math.abs(row[name]));

function expectDistances(probes, rows, limits) {
  for (const [name, limit] of Object.entries(limits)) expect(distance(probes, rows, name), name).toBeLessThan(limit);
}

/** Bjorken flow along (0.6, 0, 0.8) from t = −4 fm, at τ = 1 fm. Its e and φ = −π^ZZ are solved for here. */
function obliqueStart(eos) {
  const [step, states] = [1e-4, [[energyAt(eos, 0.4), 0]]];
  for (let l = 1; l < 7; l += step) {
    const [e, phi] = states.at(-1);
    const [w, relaxation] = [(4 * e) / 3, 0.1973269804 / lookUp(eos, 1, e)];
    const slope =
      (4 * w) / (15 * l) - phi / relaxation - (38 * phi) / (21 * l) + (9 * phi * phi) / (35 * w * relaxation);
    states.push([e - (step * (w - phi)) / l, phi + step * slope]);
  }
  return (x, _y, eta) => {
    const [t, d] = [Math.cosh(eta) + 4, 0.6 * x + 0.8 * Math.sinh(eta)];
    const l = Math.sqrt(t * t - d * d);
    const k = Math.floor((l - 1) / step);
    const [energy, phi] = states[k].map((value, own) => value + ((l - 1) / step - k) * (states[k + 1][own] - value));
    const milne = (time, along) => [(0.6 * along) / l, 0, (0.8 * along * Math.cosh(eta) - time * Math.sinh(eta)) / l];
    const [u, z] = [milne(t, d), milne(d, t)];
    const stresses = [
      [0, 0],
      [0, 1],
      [0, 2],
      [1, 1],
      [1, 2],
    ].map(([i, j]) => (phi / 2) * (Number(i === j) + u[i] * u[j] - 3 * z[i] * z[j]));
    return { energy, u, stresses };
  };
}

withReference('HYDRO', () => {
  test('viscous Bjorken flow along an oblique axis', () => {
    const eos = conformalGas(42.25);
    const model = {
      eos,
      scheme: 'hll',
      shearTime: 5,
      isMilne: true,
      shear: 0.2,
      hasFullTerms: true,
      shearCap: 0.8,
      dilute: 0,
    };
    const fluid = new Fluid(new Grid([81, 1, 121], [0.05, 0.05, 0.025]), model, 1, 0.15, 'simd');
    fluid.fill(obliqueStart(eos));
    for (let k = 0; k < 160; k++) fluid.advance(0.005);
    const rows = reference('oblique-bjorken').filter(({ tau }) => tau === 1.8);
    const probes = rows.map(({ x, eta }) => probe(fluid, [x, 0, eta]));
    expectDistances(probes, rows, {
      T: 2e-4,
      ux: 2e-4,
      ueta: 2e-4,
      pixx: 0.005,
      piyy: 0.005,
      pixeta: 0.005,
      pi_etaeta: 0.005,
    });
  });

  test('the equation of state', () => {
    const eos = latticeMatter(builtInHadrons().filter(({ isThermal }) => isThermal));
    for (const { T, e, P, cs2 } of reference('eos').filter((row) => row.T >= 0.05 && row.T < 0.85))
      for (const [entry, value] of [P / e, T, cs2].entries())
        expectRelative(lookUp(eos, entry, e), value, 1e-3, `entry ${entry} at ${T}`);
  });

  test.each(SCHEMES)('the shock tube with %s', async (scheme) => {
    const rows = reference('riemann').map(({ xi, e }) => ({ tau: 4, x: 4 * xi, e }));
    const { probes } = await probed(`start riemann 16 1; scheme ${scheme}`, rows);
    expectDistances(probes, rows, { e: 0.005 });
    expectRelative(probes.find(({ x }) => x > 1.5).energy, 3.9527483, 1e-3);
  });

  test('the glasma after its matching, and its temperature at 0.6 fm', async () => {
    const rows = reference('glasma-matched').map((row) => ({ ...row, tau: 0.1 }));
    const { probes } = await probed(
      'eta_s 0.08; zeta_s 0.04 0.18 0.03; until 0.6; extent 8; probe 0.6 0 0; BLOCK NUCLEI; model glasma; impact_parameter 6; normalisation 250; BLOCK HYDRO',
      rows,
    );
    expectRelative(probes[0].temperature, 0.39, 0.02);
    const names = ['e', 'ux', 'uy', 'ueta', 'pixx', 'piyy', 'pixy', 'pixeta', 'piyeta', 'pi_etaeta', 'Pi'];
    expectDistances(probes.slice(1), rows, Object.fromEntries(names.map((name) => [name, 0.005])));
  });

  test('the cross sections of hadrons', () => {
    const species = speciesOf(builtInHadrons());
    for (const { id1, id2, sqrt_s: mass, sigma_res: resonant, sigma_el: elastic } of reference(
      'hadron-cross-sections',
    )) {
      const [a, b] = [species.get(id1), species.get(id2)];
      expectNear(
        10 * total(a.formations.get(b) ?? [], (own) => formationCrossSection(own, mass)),
        resonant,
        0.005 * resonant + 1e-12,
        `${id1} ${id2} ${mass}`,
      );
      expectRelative(10 * elasticCrossSection(a, b), elastic, 0.005, `${id1} ${id2}`);
    }
  });

  test('Bjorken flow', async () => {
    for (const rows of groupBy(reference('bjorken'), (row) => Object.values(row).slice(0, 8).join()).values()) {
      const [{ eos, T0, tau0, eta_s: shear, zmax, zT, zw, terms }] = rows;
      const keys = `start bjorken ${T0}; tau0 ${tau0}; eos ${eos === 'lattice' ? eos : 'conformal 42.25'}; eta_s ${shear}; terms ${terms}; step 0.01; dilute 0${zmax > 0 ? `; zeta_s ${zmax} ${zT} ${zw}` : ''}`;
      const { probes } = await probed(keys, rows);
      for (const [k, row] of rows.entries())
        for (const [name, tolerance] of Object.entries({ T: 1e-4, pi_etaeta: 2e-3, Pi: 2e-3 }))
          if (row[name] !== 0)
            expectRelative(probes[k][OURS[name] ?? name], row[name], tolerance, `${keys}: ${name} at ${row.tau}`);
    }
  });

  test.each(
    SCHEMES.flatMap((scheme) => [
      ['ideal', scheme, 0, {}],
      ['viscous', scheme, 0.2, { pixx: 0.01, pixy: 0.02, pi_etaeta: 0.003 }],
    ]),
  )('%s Gubser flow with %s', async (name, scheme, viscosity, limits) => {
    // The table has the axis and the diagonal only. It vouches for the exact solution, which then covers the plane.
    const exact = startOf({ start: ['gubser', 1, 1.2], eta_s: viscosity }, 2, conformalGas(42.25));
    const rowAt = (x, y) => {
      const { energy, u, stresses } = exact(x, y);
      const [pixx, pixy, , piyy] = stresses;
      const alongFlow = (u[0] ** 2 * pixx + 2 * u[0] * u[1] * pixy + u[1] ** 2 * piyy) / (1 + u[0] ** 2 + u[1] ** 2);
      const T = lookUp(conformalGas(42.25), 1, energy);
      return { tau: 2, x, y, T, ux: u[0], pixx, pixy, pi_etaeta: alongFlow - pixx - piyy };
    };
    for (const row of reference(`gubser-${name}`).filter(({ tau }) => tau === 2))
      for (const field of ['T', 'ux', ...Object.keys(limits)])
        expect(Math.abs(rowAt(row.x, row.y)[field] - row[field]), field).toBeLessThan(
          1e-5 * Math.abs(row[field]) + 1e-9,
        );
    const places = Array.from({ length: 30 }, (_, k) => k / 10);
    const rows = places.flatMap((x) => places.filter((y) => Math.hypot(x, y) < 3).map((y) => rowAt(x, y)));
    const at = async (spacing) =>
      (await probed(`start gubser 1 1.2; scheme ${scheme}; eta_s ${viscosity}; extent 6; spacing ${spacing}`, rows))
        .probes;
    const fine = await at(0.05);
    expectDistances(fine, rows, { T: 5e-4, ux: 1e-3, ...limits });
    if (scheme !== 'hll') return;
    const coarse = await at(0.1);
    for (const field of ['T', 'ux', ...Object.keys(limits)])
      expect(distance(coarse, rows, field) / distance(fine, rows, field), field).toBeGreaterThan(3);
  });

  test.each([
    ['ideal', 'eta_s 0', {}],
    ['viscous', 'eta_s 0.12; zeta_s 0.04 0.18 0.03', { pixx: 0.05, piyy: 0.05, pi_etaeta: 0.05, Pi: 0.05 }],
  ])("MUSIC's %s event and its surface", async (name, keys, limits) => {
    const rows = reference(`music-2d-${name}`);
    const { probes, surface } = await probed(
      `spot 30 0 0 1.8 2.6; spot 15 1.5 1 0.8 0.8; spot 10 -1 -2.5 0.7 0.7; spacing 0.2; extent 11; ${keys}`,
      rows,
    );
    for (const [k, { T }] of rows.entries()) expectRelative(probes[k].temperature, T, 0.008);
    expectDistances(probes, rows, { ux: 0.01, uy: 0.01, ...limits });
    const expected = referenceJson('hydro/music-2d-summary.json')[name].surface;
    for (const [ours, theirs] of Object.entries({ volume: 'V', energy: 'E', mean_ut: 'uT_mean' }))
      expectRelative(surface[0][ours], expected[theirs], 0.01, ours);
    expectRelative(surface[0].flow_anisotropy, expected.u2_aniso, 0.02);
  });

  test("MUSIC's event in 3+1 dimensions", async () => {
    const rows = reference('music-3d-viscous');
    const { probes } = await probed(
      `spot 30 0 0 1.2 1.6; eta_width 0.8; eta_s 0.12; spacing 0.25; extent 6; until ${rows.at(-1).tau}`,
      rows,
    );
    for (const [k, { T }] of rows.entries()) expectRelative(probes[k].temperature, T, 0.01);
    expectDistances(probes, rows, { ux: 0.02, ueta: 0.04, pixx: 0.06, piyy: 0.06, pi_etaeta: 0.06 });
  });
});
