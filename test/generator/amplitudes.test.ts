import { loadAmplitude } from 'partonic/generator';
import { describe, expect, test } from 'vitest';
import { dot, generate, legMomenta } from '../support/events.js';
import { card, expectRelative, NO_WIDTHS } from '../support/harness.js';

const G2 = 4 * Math.PI * 0.118;
const E2 = (4 * Math.PI) / 132.507;
const VEV = 1 / Math.sqrt(Math.SQRT2 * 1.16639e-5);

const square = (process, points, blocks = {}, orders = []) =>
  loadAmplitude(card({ PROCESS: [`generate ${process}`, ...orders], ...blocks })).evaluate(points);

/** A 2 -> 2 point, with s, t = (p1 - p3)² and u. */
function twoToTwo(m3 = 0, m4 = 0, energy = 700, cos = 0.37) {
  const s = energy ** 2;
  const e3 = (s + m3 ** 2 - m4 ** 2) / (2 * energy);
  const [x, y, z] = [0.6 * Math.sqrt(1 - cos ** 2), 0.8 * Math.sqrt(1 - cos ** 2), cos].map(
    (n) => n * Math.sqrt(e3 ** 2 - m3 ** 2),
  );
  const point = [
    [energy / 2, 0, 0, energy / 2],
    [energy / 2, 0, 0, -energy / 2],
    [e3, x, y, z],
    [energy - e3, -x, -y, -z],
  ];
  return { point, s, t: m3 ** 2 - 2 * dot(point[0], point[2]), u: m3 ** 2 - 2 * dot(point[1], point[2]) };
}

async function pointsOf(process, blocks = {}) {
  const cuts = {
    CUTS: ['jets antikt 0.4', 'jet_pt 40', 'photon_pt 40', 'photon_dr 0.4', 'dilepton_mass 20 900'],
    INTEGRATION: ['iterations 0', 'points 1000'],
  };
  const beams = [`particles ${process.split('>')[0]}`, 'energies 500 500'];
  return (
    await generate(card({ PROCESS: [`generate ${process}`], BEAMS: beams, ...cuts, ...blocks }), { events: 5 })
  ).rows.map(legMomenta);
}

describe('closed forms', () => {
  // Combridge, Kripfganz & Ranft, Phys. Lett. B 70 (1977) 234; a half for identical final particles.
  const { point, s, t, u } = twoToTwo();
  test.each([
    ['u d > u d', ((4 / 9) * (s * s + u * u)) / (t * t)],
    [
      'u u > u u',
      ((4 / 9) * ((s * s + u * u) / (t * t) + (s * s + t * t) / (u * u)) - ((8 / 27) * s * s) / (u * t)) / 2,
    ],
    ['u u~ > u u~', (4 / 9) * ((s * s + u * u) / (t * t) + (t * t + u * u) / (s * s)) - ((8 / 27) * u * u) / (s * t)],
    ['u u~ > g g', (((32 / 27) * (t * t + u * u)) / (t * u) - ((8 / 3) * (t * t + u * u)) / (s * s)) / 2],
    ['g u > g u', (-(4 / 9) * (s * s + u * u)) / (s * u) + (u * u + s * s) / (t * t)],
    ['g g > g g', ((9 / 2) * (3 - (t * u) / (s * s) - (s * u) / (t * t) - (s * t) / (u * u))) / 2],
  ])('%s', (process, expected) => {
    expectRelative(square(process, [point])[0], G2 ** 2 * expected, 1e-12);
  });

  test('e+ e- > a a', () => {
    expectRelative(square('e+ e- > a a', [point])[0], E2 ** 2 * (t / u + u / t), 1e-12);
  });

  test('g g > t t~', () => {
    const massive = twoToTwo(173, 173);
    const [tau1, tau2, rho] = [173 ** 2 - massive.t, 173 ** 2 - massive.u, 4 * 173 ** 2].map(
      (value) => value / massive.s,
    );
    const expected = (1 / (6 * tau1 * tau2) - 3 / 8) * (tau1 ** 2 + tau2 ** 2 + rho - rho ** 2 / (4 * tau1 * tau2));
    expectRelative(square('g g > t t~', [massive.point])[0], G2 ** 2 * expected, 1e-12);
  });

  test('g g > g h in the heavy-top limit (Ellis et al., Nucl. Phys. B 297 (1988) 221)', () => {
    const higgs = twoToTwo(0, 125);
    const kinematics = (125 ** 8 + higgs.s ** 4 + higgs.t ** 4 + higgs.u ** 4) / (higgs.s * higgs.t * higgs.u);
    const expected = ((32 / (3 * Math.PI)) * 0.118 ** 3 * kinematics) / VEV ** 2 / 256;
    expectRelative(square('g g > g h', [higgs.point], { MODEL: ['heavy_top on'] })[0], expected, 1e-12);
  });

  test('five gluons (Berends et al., Phys. Lett. B 103 (1981) 124)', async () => {
    const points = await pointsOf('g g > g g g');
    const orders = (rest) =>
      rest.length === 0 ? [[]] : rest.flatMap((leg, k) => orders(rest.toSpliced(k, 1)).map((tail) => [leg, ...tail]));
    for (const [k, found] of square('g g > g g g', points).entries()) {
      const pair = (i, j) => 2 * dot(points[k][i], points[k][j]) * (i < 2 === j < 2 ? 1 : -1);
      const numerator = [0, 1, 2, 3, 4]
        .flatMap((i) => [0, 1, 2, 3, 4].filter((j) => j > i).map((j) => pair(i, j) ** 4))
        .reduce((a, b) => a + b);
      const cycles = orders([1, 2, 3, 4]).reduce(
        (sum, order) =>
          sum + 1 / [0, ...order].reduce((product, leg, i, all) => product * pair(leg, all[(i + 1) % 5]), 1),
        0,
      );
      expectRelative(found, (2 * G2 ** 3 * 27 * 8 * numerator * Math.abs(cycles)) / 1536, 1e-10);
    }
  });
});

describe('invariants', () => {
  const transformed = ([e, x, y, z]) =>
    [1.25 * e + 0.75 * x, 0.8 * y - 0.6 * z, 0.6 * y + 0.8 * z, 0.75 * e + 1.25 * x].map((value, mu) =>
      mu === 1 ? -value : value,
    );

  // A boost mixes each polarisation with its momentum, so only a gauge-invariant amplitude is unchanged.
  test.each([
    'u u~ > t t~ g g',
    'u d~ > w+ z g',
    'e+ e- > w+ w- a h',
    'g g > h g g',
    'g g > t t~ z',
    'u u > u u g a',
    'e+ e- > z h h h',
  ])('%s is the same after a boost, with its legs reversed, and on the scalar path', async (process) => {
    const blocks = { ...NO_WIDTHS, MODEL: [`heavy_top ${process === 'g g > h g g' ? 'on' : 'off'}`] };
    const points = await pointsOf(process, blocks);
    const expected = square(process, points, blocks);
    const [incoming, final] = process.split(' > ').map((side) => side.split(' ').reverse().join(' '));
    const reversed = points.map((point) => [point[1], point[0], ...point.slice(2).reverse()]);
    for (const found of [
      square(
        process,
        points.map((point) => point.map(transformed)),
        blocks,
      ),
      square(`${incoming} > ${final}`, reversed, blocks),
    ]) {
      for (const [k, value] of found.entries()) expectRelative(value, expected[k], 1e-9);
    }
    expect(square(process, points, { ...blocks, RUN: ['kernels scalar'] })).toEqual(expected);
  });

  test('the Higgs boson cancels the growth of W W scattering', () => {
    const at = (energy) => {
      const mw = 80.41900244575616;
      const { point } = twoToTwo(mw, mw, energy);
      const pz = Math.sqrt(energy ** 2 / 4 - mw ** 2);
      return square(
        'w+ w- > w+ w-',
        [[[energy / 2, 0, 0, pz], [energy / 2, 0, 0, -pz], point[2], point[3]]],
        NO_WIDTHS,
      )[0];
    };
    expectRelative(at(2e4), at(1e4), 0.01);
  });

  test('mixing scales a W vertex by |V|², and the matrix is unitary', () => {
    const { point } = twoToTwo();
    const mixing = { VCKMIN: ['1 0.2253', '2 0.808', '3 0.132', '4 0.341'] };
    const [diagonal] = square('u d~ > e+ ve', [point]);
    const shares = ['d~', 's~', 'b~'].map((quark) => square(`u ${quark} > e+ ve`, [point], mixing)[0] / diagonal);
    expectRelative(shares[0] + shares[1] + shares[2], 1, 1e-12);
    expectRelative(shares[1], 0.2253 ** 2, 1e-4);
    // Every down-type quark is exchanged, so only unitarity keeps the diagonal result.
    const pair = twoToTwo(80.41900244575616, 80.41900244575616).point;
    expectRelative(square('c c~ > w+ w-', [pair], mixing)[0], square('c c~ > w+ w-', [pair])[0], 1e-10);
  });
});

test.each([
  ['e+ e- > mu+ mu+', [], /violates the conservation of electric charge/],
  ['e+ e- > mu+ e-', [], /conservation of electron number/],
  ['e+ e- > g g', [], /no amplitude at tree level/],
  ['g g > h g', [], /heavy_top on/],
  ['u u~ > d d~', ['qcd 1'], /It has diagrams at: qcd 2 with qed 0; qcd 0 with qed 2/],
  ['g g > g g g g g g g', [], /limit of/],
  ['e+ e- > a a a a a a a a a', [], /11 legs; the limit is 10/],
  ['p p > e+ e-', [], /one flavour for each leg/],
])('%s %j is refused', (process, orders, message) => {
  expect(() => square(process, [], {}, orders)).toThrow(message);
});

test('a point that is off shell or does not balance is named', () => {
  const { point } = twoToTwo();
  expect(() => square('g g > t t~', [point])).toThrow(/point 1: leg 3 \(t\) is off shell/);
  expect(() => square('g g > g g', [point, point.with(2, point[3])])).toThrow(/point 2: the momenta do not balance/);
});
