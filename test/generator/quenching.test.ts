import { runAndAnalyze } from 'partonic/analysis';
import { expect, test } from 'vitest';
import { HBAR_C } from '../../dist/core/constants.js';
import { hadronsAbove } from '../../dist/generator/quenching/spectra.js';
import { inline, tablesOf, total } from '../support/cascade.js';
import { generate } from '../support/events.js';
import { expectNear, expectRelative, rowsOf } from '../support/harness.js';

test('in ideal Bjorken flow the loss is that of a density that falls as 1/tau', async () => {
  const { partons } = await tablesOf(
    'BLOCK HYDRO; start bjorken 0.3; eos conformal 40; tau0 1; until 5; BLOCK QUENCHING; kappa 0.6; parton quark 100 0 0 0; parton gluon 100 0 0 1; parton gluon 3 0 0 0',
  );
  const density = ((40 * Math.PI ** 2) / 90) * (0.3 / HBAR_C) ** 3;
  const loss = 0.6 * HBAR_C * density * (4 - Math.log(5)) * Math.log((200 * HBAR_C) / 0.75);
  expectRelative(partons[0].loss, loss, 1e-3);
  expectRelative(partons[1].loss, (9 / 4) * loss, 1e-3);
  expect(partons[2].loss).toBe(3);
});

test('a parton loses less with the flow than against it, and most of that through the factor', async () => {
  const losses = async (flow) =>
    (
      await tablesOf(
        `BLOCK HYDRO; start gubser 0.3 3; until 1.02; spacing 0.2; extent 6; BLOCK QUENCHING; flow ${flow}; parton quark 100 2 0 0; parton quark 100 4.04 0 ${Math.PI}`,
      )
    ).partons;
  const [[along, against], [plain]] = [await losses('factor'), await losses('logarithm')];
  const v = (2 * 0.09 * 1.02 * 3.02) / (1 + 0.09 * (1.02 ** 2 + 3.02 ** 2));
  const [doppler, log] = [Math.sqrt((1 - v) / (1 + v)), Math.log((200 * HBAR_C) / 0.75)];
  expectRelative(along.loss / against.loss, doppler ** 2, 0.01);
  expectRelative(along.loss / plain.loss, (doppler * log) / (log + Math.log(doppler)), 0.01);
});

test('the fluid gets the momentum that is fed to it, and heats up along the path', async () => {
  const fluid = (feed) =>
    tablesOf(
      `BLOCK HYDRO; spot 20 0 0 2 2; spacing 0.25; extent 9; until 2.5; maps 2.5; BLOCK QUENCHING; kappa 1; feed ${feed}; parton quark 200 -2 0 0`,
    );
  const [fed, plain] = [await fluid('on'), await fluid('off')];
  const gain = fed.history.at(-1).energy - plain.history.at(-1).energy;
  // The heated fluid does some more work along the beam.
  expect(gain / fed.partons[0].loss).toBeGreaterThan(0.9);
  expect(gain / fed.partons[0].loss).toBeLessThan(1.02);
  const warming = fed.maps.map((node, k) => ({ ...node, rise: node.temperature - plain.maps[k].temperature }));
  const hottest = warming.reduce((a, b) => (a.rise > b.rise ? a : b));
  expectNear(Math.hypot(hottest.x - 0.25, hottest.y), 0, 0.6);
});

test('fragmentation has the integral of its function', () => {
  expectRelative(hadronsAbove(2)(0.3), 3 * (-Math.log(0.3) - 2 * 0.7 + (1 - 0.09) / 2), 1e-6);
});

const DIJETS =
  'BLOCK PROCESS; generate g g > g g; BLOCK CUTS; jets antikt 0.4; jet_pt 15; jet_y 1; BLOCK NUCLEI; species Cu Cu; model optical; impact_parameter 5; normalisation 40; BLOCK HYDRO; spacing 0.5';

test('the tables are of the stored partons, which lose more out of the plane', async () => {
  const events = (kappa) =>
    generate(
      inline(
        `${DIJETS}; BLOCK RUN; events 20000; BLOCK QUENCHING; kappa ${kappa}; events_per_fluid 5000; pt_bins 15 1e4`,
      ),
    );
  const [free, quenched] = [await events(0), await events(0.4)];
  const above = ({ rows }, of = () => 1) =>
    total(
      rows,
      ({ weight, particles }) =>
        weight * total(particles, (own) => (own.status === 1 && Math.hypot(own.px, own.py) > 15 ? of(own) : 0)),
    );
  const [found] = rowsOf(quenched.result.tables.quenching);
  expect(rowsOf(free.result.tables.quenching)[0].hadron_raa).toBe(1);
  expectRelative(found.parton_raa, above(quenched) / above(free), 1e-9);
  expectNear(
    found.parton_v2,
    above(quenched, ({ px, py }) => (px * px - py * py) / (px * px + py * py)) / above(quenched),
    1e-4,
  );
  expect(found.parton_raa).toBeLessThan(0.6);
  expect(found.parton_v2).toBeGreaterThan(0.02);
});

test('with feeding, an event has the hadrons of its own fluid, which has gained the lost energy', async () => {
  const events = (feed) =>
    generate(
      inline(
        `${DIJETS}; BLOCK RUN; events 3; BLOCK QUENCHING; kappa 1; feed ${feed}; BLOCK PARTICLIZATION; BLOCK RESCATTERING`,
      ),
    );
  const [fed, plain] = [await events('on'), await events('off')];
  const [[on], [off]] = [fed, plain].map(({ result }) => rowsOf(result.tables.losses));
  expect(on.fluids).toBe(3);
  expect(on.surface_energy - off.surface_energy).toBeGreaterThan(0.3 * 2 * on.mean_loss);
  expect(fed.rows.every(({ particles }) => particles.filter(({ id }) => id === 211).length > 5)).toBe(true);
});

test.each([
  ['BLOCK HYDRO; spot 1 0 0 1 1; BLOCK QUENCHING', /^card:3: BLOCK QUENCHING needs BLOCK HYDRO, and partons/],
  ['BLOCK PROCESS; generate e+ e- > u u~; BLOCK QUENCHING', /^card:3: events are quenched in the fluids of/],
  [`${DIJETS}; BLOCK QUENCHING; feed on; events_per_fluid 5`, /each event has its own fluid/],
])('%s is refused', async (text, message) => {
  await expect(runAndAnalyze(inline(text), { dryRun: true })).rejects.toThrow(message);
});
