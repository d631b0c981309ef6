import { expect, test } from 'vitest';
import { RandomStream } from '../../dist/core/random/stream.js';
import { EventView, JETS, kindsOf } from '../../src/generator/observables/event-view.js';
import { observable } from '../../src/generator/observables/vocabulary.js';

const momentum = (pt, y, phi, m = 0) =>
  Float64Array.of(
    Math.hypot(pt, m) * Math.cosh(y),
    pt * Math.cos(phi),
    pt * Math.sin(phi),
    Math.hypot(pt, m) * Math.sinh(y),
  );

function viewOf(particles, jets = {}) {
  const view = new EventView({ algorithm: 'antikt', size: 0.4, minPt: 0, maxRapidity: Infinity, ...jets });
  view.beams.set([20, 0, 0, 20, 500, 0, 0, -500]);
  for (const [id, ...kinematics] of particles) view.add(kindsOf(id, kinematics[3] ?? 0), momentum(...kinematics), 0);
  return view;
}

test.each([
  ['pt(l1)', 40],
  ['pt(lp1)', 30],
  ['y(t1)', 0.5],
  ['m(t1)', 173],
  ['mt(t1)', Math.hypot(173, 60)],
  ['eta(l2)', -1],
  ['phi(j1)', 3],
  ['m(l1 + l2)', Math.sqrt(2 * 40 * 30 * (Math.cosh(2) - Math.cos(2)))],
  ['dr(j1, j2)', Math.hypot(1, 2 * Math.PI - 6)],
  ['pt(miss)', 25],
  ['njets', 2],
  ['ht', 40 + 30 + 50 + 20 + 60 + 25],
  ['sqrts', 200],
  ['mz', 91],
  ['pt(j3)', Number.NaN],
  ['e(l1)', 40 * Math.cosh(1)],
])('%s', (text, expected) => {
  const view = viewOf([
    [-11, 30, -1, 2],
    [11, 40, 1, 0],
    [21, 20, 1, -3],
    [2, 50, 0, 3],
    [6, 60, 0.5, 1, 173],
    [12, 25, 2, 1],
  ]);
  expect(observable(text, view, { masses: { 23: 91 }, beams: [11, 2212], scales: [] })().toPrecision(10)).toBe(
    expected.toPrecision(10),
  );
});

test.each([
  // The middle parton is nearer to the soft one: kt and Cambridge join those two, and anti-kt gives it to the hard one.
  ['antikt', 110],
  ['kt', 100],
  ['cambridge', 100],
])('%s clusters in its own order', (algorithm, hardest) => {
  const jets = viewOf(
    [
      [21, 100, 0, 0],
      [21, 10, 0.35, 0],
      [21, 11, 0.6, 0],
    ],
    { algorithm },
  ).objects(JETS);
  expect(jets.count).toBe(2);
  expect(jets.p[1]).toBeCloseTo(hardest, 9);
});

test('jets join across the seam of the azimuth, and are cut after clustering', () => {
  const partons = [
    [21, 15, 0, 3.1],
    [21, 15, 0, -3.1],
    [21, 19, 0, 0],
    [21, 50, 3, 1],
  ];
  expect(viewOf(partons, { minPt: 20, maxRapidity: 2.5 }).objects(JETS).count).toBe(1);
});

test('cone jets do not change with a soft particle or a collinear splitting', () => {
  const random = new RandomStream({ engine: 'xoshiro', seed: 1 }, 'cones', 0);
  const particle = (pt) => {
    const [y, phi] = [2 * random.next() - 1, 2 + 2.5 * random.next()];
    return [Math.cosh(y), Math.cos(phi), Math.sin(phi), Math.sinh(y)].map((part) => pt * part);
  };
  const energies = (particles) => {
    const view = new EventView({ algorithm: 'siscone', size: 0.6, minPt: 0.5, maxRapidity: Infinity });
    for (const own of particles) view.add(1 << JETS, Float64Array.from(own), 0);
    const { count, p } = view.objects(JETS);
    return Array.from({ length: count }, (_, k) => p[4 * k]);
  };
  for (let event = 0; event < 200; event++) {
    const [first, ...rest] = Array.from({ length: 8 }, () => particle(1 + 50 * random.next() ** 3));
    const half = first.map((part) => part / 2);
    const expected = energies([first, ...rest]).map((energy) => expect.closeTo(energy, 6));
    expect(energies([half, ...rest, half, particle(1e-9), particle(1e-9)])).toEqual(expected);
  }
});
