/** The kinetic solvers against the tables of a separate implementation. */
import { run } from 'partonic/generator';
import { expect, test } from 'vitest';
import { groupBy } from '../../dist/core/collections.js';
import { card, expectRelative, rowsOf } from '../support/harness.js';
import { referenceJson, referenceRows, withReference } from './peers.js';

const solved = async (keys, name) =>
  rowsOf((await run(card({ KINETIC: Object.entries(keys).map((entry) => entry.join(' ')) }))).tables[name]);
const settings = (file, ...columns) =>
  groupBy(referenceRows(`cascade/${file}.tsv`), (row) => columns.map((name) => row[name]).join()).values();
const column = (rows, name) => rows.map((row) => row[name]).join(' ');

/** `pairs` maps our columns to theirs. */
function expectRows(found, expected, pairs, tolerance, isAbsolute = false) {
  expect(found.length).toBe(expected.length);
  for (const [k, row] of expected.entries())
    for (const [ours, theirs] of Object.entries(pairs)) {
      const label = `${ours} of ${JSON.stringify(row)}`;
      if (isAbsolute) expect(Math.abs(found[k][ours] - row[theirs]), label).toBeLessThan(tolerance);
      else expectRelative(found[k][ours], row[theirs], tolerance, label);
    }
}

withReference('KINETIC', () => {
  test('Bjorken flow with each closure', async () => {
    for (const rows of settings('bjorken_rta', 'closure', 'par', 'chi0')) {
      const [{ closure, par, chi0 }] = rows;
      const found = await solved(
        {
          closure,
          [closure === 'hard_sphere' ? 'knudsen' : 'eta_s']: par,
          anisotropy: chi0,
          times: column(rows, 'tau_fm'),
        },
        'bjorken',
      );
      expectRows(
        found,
        rows,
        { rta_energy_ratio: 'e_rta', hydro_energy_ratio: 'e_hydro', rta_anisotropy: 'chi_rta' },
        1e-5,
      );
      expectRows(found, rows, { hydro_anisotropy: 'chi_hydro' }, 1e-6, true);
    }
    const limits = referenceRows('cascade/bjorken_hard_sphere_limit.tsv');
    expectRows(
      await solved({ closure: 'hard_sphere', knudsen: column(limits, 'Kn') }, 'late_limit'),
      limits,
      { anisotropy: 'chi_infinity' },
      1e-5,
    );
  });

  test('hydrodynamization times', async () => {
    const rows = referenceRows('cascade/bjorken_hydrodynamization.tsv');
    const pairs = ['rta', 'hydro'].flatMap((kind) =>
      [
        ['tau', 'tau_001'],
        ['tau_min', 'tau_min'],
        ['spread_min', 'sigma_min'],
      ].map((names) => names.map((name) => `${kind}_${name}`)),
    );
    expectRows(
      await solved({ solve: 'hydrodynamization', eta_s: column(rows, 'eta_over_s') }, 'hydrodynamization'),
      rows,
      Object.fromEntries(pairs),
      0.002,
    );
  });

  test('the delays of free streaming', async () => {
    const {
      sigma_th: thresholds,
      hydro,
      rta,
    } = referenceJson('cascade/paper_numbers.json').attractors.free_streaming_delta_tau;
    const found = await solved({ solve: 'hydrodynamization', threshold: thresholds.join(' ') }, 'free_streaming');
    expectRows(
      found,
      thresholds.map((_, k) => ({ hydro: hydro[k], rta: rta[k] })),
      { hydro_delay: 'hydro', rta_delay: 'rta' },
      1e-5,
    );
  });

  test('radial expansion', async () => {
    for (const rows of settings('rta_transverse', 'w_fm', 'chi0')) {
      const found = await solved(
        { solve: 'radial', width: rows[0].w_fm, anisotropy: rows[0].chi0, times: column(rows, 'tau_fm') },
        'radial',
      );
      for (const [k, at] of ['0', '1', '15'].entries())
        expectRows(
          found.filter((_, row) => row % 3 === k),
          rows,
          { rta_anisotropy: `chi_${at}`, rta_energy_ratio: `e_${at}`, ...(k > 0 && { rta_velocity: `v_${at}` }) },
          0.01,
        );
    }
  });

  test("the Shakhov model's coefficients", async () => {
    const pairs = {
      zeta: 'zeta_mu0',
      eta: 'eta',
      zeta_conserved: 'zeta_conserved',
      kappa: 'kappa',
      delta_bulk: 'deltaPiPi',
      lambda_bulk: 'lambdaPipi',
      delta_shear: 'deltapipi',
      tau_shear: 'taupipi',
      lambda_shear: 'lambdapiPi',
    };
    for (const rows of settings('shakhov_coefficients', 'tauPi_over_taupi'))
      expectRows(
        await solved(
          {
            solve: 'coefficients',
            tau_shear: 1,
            tau_bulk: rows[0].tauPi_over_taupi,
            m_over_t: column(rows, 'm_over_T'),
          },
          'coefficients',
        ),
        rows,
        pairs,
        1e-5,
      );
  });

  test('its massive Bjorken flow', async () => {
    for (const rows of settings('shakhov_bjorken', 'tauPi', 'taupi')) {
      const found = await solved(
        { solve: 'massive', tau0: 0.5, tau_shear: rows[0].taupi, tau_bulk: rows[0].tauPi, times: column(rows, 'tau') },
        'massive',
      );
      for (const [ours, theirs] of [
        ['kinetic_', ''],
        ['hydro_', 'hydro_'],
      ]) {
        expectRows(
          found,
          rows,
          {
            [`${ours}temperature`]: `${theirs}T_GeV`,
            [`${ours}anisotropy`]: `${theirs}PL_over_PT`,
            [`${ours}shear`]: `${theirs}pi_over_P`,
          },
          1e-4,
        );
        // One curve has a row at its zero, so the bulk pressure is measured on the curve's own scale.
        const scale = Math.max(...rows.map((row) => Math.abs(row[`${theirs}Pi_over_P`])));
        expectRows(found, rows, { [`${ours}bulk`]: `${theirs}Pi_over_P` }, 2e-4 * scale, true);
      }
    }
  });

  test('its sound waves', async () => {
    const names = Object.entries({ diffusion: 'V', shear: 'pi', density: 'n', velocity: 'v' });
    const pairs = Object.fromEntries(
      names.flatMap(([ours, theirs]) => [
        [`kinetic_${ours}`, theirs],
        [`hydro_${ours}`, `hydro_${theirs}`],
      ]),
    );
    for (const rows of settings('shakhov_waves', 'k_taupi', 'k_tauV'))
      expectRows(
        await solved(
          {
            solve: 'waves',
            wavelength: 2 * Math.PI,
            tau_shear: rows[0].k_taupi,
            tau_diffusion: rows[0].k_tauV,
            times: column(rows, 'k_t'),
          },
          'waves',
        ),
        rows,
        pairs,
        1e-4,
        true,
      );
  });
});
