/** Initial states against TRENTo and a separate implementation. PARTONIC_LONG=1 adds all classes of the Glauber tables. */
import { expect, test } from 'vitest';
import { klnGluons } from '../../dist/generator/nuclei/kln.js';
import { correlators } from '../../dist/generator/observables/flow-sums.js';
import { tablesOf } from '../support/cascade.js';
import { expectRelative } from '../support/harness.js';
import { referenceRows, withReference } from './peers.js';

const reference = (name) => referenceRows(`hydro/${name}.tsv`);
const LEAD = 'species Pb Pb; sqrt_s 2760; sigma_nn 64';

function expectGlauber(found, row) {
  const label = `from ${row.cent_lo}%`;
  expectRelative(found.participants, row.Npart, 0.015, label);
  expectRelative(found.collisions, row.Ncoll, 0.025, label);
  for (const n of [2, 3]) expectRelative(found[`epsilon${n}`], row[`eps${n}_rms`], 0.04, label);
}

withReference('NUCLEI', () => {
  test('the optical model', async () => {
    for (const { b, Npart, Ncoll, eps2 } of reference('glauber-optical')) {
      const [found] = (await tablesOf(`BLOCK NUCLEI; model optical; sigma_nn 42; impact_parameter ${b}`)).classes;
      expectRelative(found.participants, Npart, 0.002);
      expectRelative(2 * found.entropy, Npart, 0.002);
      expectRelative(found.collisions, Ncoll, 0.002);
      expect(Math.abs(found.epsilon2 - eps2)).toBeLessThan(0.002 * eps2 + 1e-9);
    }
  });

  test('the gluons of KLN', () => {
    for (const { sqrt_s: energy, lambda, y, rhoA, rhoB, dN } of reference('kln'))
      expectRelative(klnGluons(energy, lambda, [rhoA, rhoB], y), dN, 0.005);
  });

  test('Monte Carlo Glauber between the impact parameters of a class', async () => {
    const [before, row] = reference('glauber-mc-pbpb').slice(2);
    const { classes } = await tablesOf(
      `BLOCK NUCLEI; model glauber; ${LEAD}; min_distance 0.4; impact_parameter ${before.b_max} ${row.b_max}; classes 0 100; samples 4000`,
    );
    expectGlauber(classes[0], row);
  });

  test.runIf(process.env.PARTONIC_LONG).each([
    ['auau', 'sigma_nn 42', 6802],
    ['pbpb', `${LEAD}; min_distance 0.4`, 7662],
  ])('Monte Carlo Glauber: %s', async (name, keys, sigma) => {
    const { classes, inelastic } = await tablesOf(
      `BLOCK NUCLEI; model glauber; rank_by impact; samples 100000; ${keys}`,
    );
    expectRelative(inelastic[0].sigma_mb, sigma, 0.015);
    for (const [k, row] of reference(`glauber-mc-${name}`).slice(0, 7).entries()) expectGlauber(classes[k], row);
  });

  test('TRENTo', async () => {
    const { classes } = await tablesOf(`BLOCK NUCLEI; ${LEAD}; samples 20000`);
    for (const [k, row] of reference('trento-pbpb').slice(0, 7).entries()) {
      const tolerance = 0.03 + (0.05 * row.cent_lo) / 50;
      expectRelative(classes[k].participants, row.Npart, tolerance, `class ${k}`);
      expectRelative(classes[k].entropy, row.mult, tolerance, `class ${k}`);
      for (const n of [2, 3]) expectRelative(classes[k][`epsilon${n}`], row[`eps${n}_rms`], 0.05, `class ${k}`);
    }
  });
});

withReference('FLOW', () => {
  test('correlators of single events', () => {
    for (const { M, n, two, four } of reference('cumulants')) {
      const angles = Array.from({ length: M }, (_, k) => 0.37 * (k + 1) ** 2 + 1.1 * (k + 1));
      const [sums, tuples] = [n, 0].map((harmonic) => correlators(angles, new Array(M).fill(1), harmonic));
      for (const [k, value] of [two, four].entries()) expect(Math.abs(sums[k] / tuples[k] - value)).toBeLessThan(1e-11);
    }
  });
});
