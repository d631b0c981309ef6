import { createConvolution, createEvolution } from 'partonic/generator';
import { expect, test } from 'vitest';
import { expectNear, expectRelative } from '../support/harness.js';

const NNLO = { order: 'nnlo', alphaS: [0.35, Math.SQRT2], flavours: [Math.SQRT2, 4.5, 175] };
const sea = (x) => 0.1939875 * x ** -0.1 * (1 - x) ** 6;
const strange = (x) => 0.2 * sea(x) * (2 - x);
const SHAPES = {
  21: (x) => 1.7 * x ** -0.1 * (1 - x) ** 5,
  2: (x) => 5.1072 * x ** 0.8 * (1 - x) ** 3 + (1 - x) * sea(x),
  1: (x) => 3.06432 * x ** 0.8 * (1 - x) ** 4 + sea(x),
  '-1': sea,
  '-2': (x) => (1 - x) * sea(x),
  3: strange,
  '-3': strange,
};
const input = (flavour, x) => SHAPES[flavour]?.(x) ?? 0;
const X = [1e-5, 3e-4, 0.0123, 0.1, 0.37, 0.7];

function expectSame(found, expected, tolerance, flavours = [21, 2, 1, -1, 3]) {
  for (const flavour of flavours)
    for (const x of X) expectRelative(found(flavour, x), expected.xf(flavour, x), tolerance, `${flavour} at ${x}`);
}

const evolution = createEvolution(NNLO);
const start = evolution.partons(input, Math.SQRT2);

test('operators, whole and composed, give what direct evolution does', () => {
  const direct = evolution.evolve(start, 300);
  expect(direct.flavours).toBe(6);
  expectSame(evolution.operator(start, 300).apply(start).xf, direct, 1e-5, [21, 2, -1, 4, 5]);
  const steps = [3, 100, 120, 300].map((scale, k, all) =>
    evolution.operator(k ? evolution.evolve(start, all[k - 1]) : start, scale),
  );
  expectSame(steps[0].followedBy(steps[1]).followedBy(steps[2].followedBy(steps[3])).apply(start).xf, direct, 1e-5);
  const short = evolution.operator(evolution.evolve(start, 120), 150);
  expect(steps[2].followedBy(short).links).toHaveLength(1);
  expectSame(steps[2].followedBy(short).apply(evolution.evolve(start, 100)).xf, evolution.evolve(start, 150), 1e-5);
});

test('the way down undoes the way up, across thresholds', () => {
  const fine = createEvolution({ ...NNLO, spacing: 0.02 });
  const low = fine.evolve(fine.partons(input, Math.SQRT2), 2);
  expectSame(fine.evolve(fine.evolve(low, 200), 2).xf, low, 1e-5);
});

test('tables of two inputs, used in turn, hold the evolved densities', () => {
  const tabulate = evolution.tabulator(start, 1e4);
  const starts = [start, evolution.partons((flavour, x) => (1 + x) * input(flavour, x), Math.SQRT2)];
  const tables = starts.map((own) => tabulate(own));
  for (const q of [1.7, 4.5, 4.5001, 91.2, 1e4])
    for (const [k, table] of tables.entries())
      expectSame((flavour, x) => table.xf(flavour, x, q), evolution.evolve(starts[k], q), 2e-5);
  expect(tabulate(starts[0], tables[1]).xf(21, 0.1, 9)).toBe(tables[0].xf(21, 0.1, 9));
  const x = Float64Array.from({ length: 300 }, (_, k) => 0.97 ** k);
  const q = x.map((_, k) => 2 + k);
  const all = tables[0].evaluate(x, q);
  for (const k of [0, 127, 128, 299])
    expect([all[13 * k + 6], all[13 * k + 1]]).toEqual([21, -5].map((flavour) => tables[0].xf(flavour, x[k], q[k])));
});

test.each([
  ['lo', 1e-5],
  ['nlo', 1e-5],
  ['nnlo', 1e-4],
])('momentum and valence are conserved at %s', (order, tolerance) => {
  const own = createEvolution({ ...NNLO, order, smallestX: 1e-12 });
  const [before, after] = [Math.SQRT2, 100].map((scale) => own.evolve(own.partons(input, Math.SQRT2), scale));
  const momentum = (partons) =>
    [21, 1, 2, 3, 4, 5, -1, -2, -3, -4, -5].reduce((sum, flavour) => sum + partons.moment(flavour, 2), 0);
  expectRelative(momentum(after), momentum(before), tolerance);
  expect(() => after.moment(21, 1)).toThrow(/does not converge/);
});

test.each(['lo', 'nlo', 'nnlo'].flatMap((order) => ['exact', 'expanded'].map((running) => [order, running])))(
  'the coupling returns its input at %s, %s',
  (order, running) => {
    for (const alphaS of [
      [0.118, 91.1876],
      [0.33, 1.777],
      [0.5, 1],
    ])
      for (const mur2OverMuf2 of [1, 2])
        expectRelative(
          createEvolution({ ...NNLO, order, running, alphaS, mur2OverMuf2 }).alphaS(alphaS[1]),
          alphaS[0],
          1e-12,
        );
  },
);

test('an added kernel with a delta function scales the densities', () => {
  const options = { order: 'lo', alphaS: [0.3, 2], flavours: 4 };
  const none = { plus: 0, minus: 0, sea: 0, ps: 0, qg: 0, gq: 0, gg: 0 };
  const added = (alphaS) => ({
    regular: () => none,
    softLogs: [],
    delta: { plus: alphaS ** 2, minus: alphaS ** 2, gg: alphaS ** 2 },
  });
  const [plain, changed] = [createEvolution(options), createEvolution({ ...options, added })];
  // ∫ α² d ln μ² = 4π Δα/β₀.
  const factor = Math.exp((4 * Math.PI * (0.3 - plain.alphaS(50))) / (25 / 3));
  const [without, found] = [plain, changed].map((own) => own.evolve(own.partons(input, 2), 50));
  expectSame((flavour, x) => found.xf(flavour, x) / factor, without, 1e-6);
});

test.each([1, 0.6])('a convolution with the rescaling %d', (eta) => {
  const found = createConvolution({ regular: () => 3, softLogs: [1], delta: 2 }, { eta })((x) => x * (1 - x) ** 4);
  const { length } = X;
  for (const x of X.slice(0, length - 1)) {
    const [low, steps] = [x / eta, 20_000];
    const f = (z) => (1 - low / z) ** 4 / z;
    let integral = f(1) * (2 + Math.log(1 - low));
    for (let k = 0.5; k < steps; k++) {
      const z = low ** (k / steps);
      integral -= (z * Math.log(low) * (3 * f(z) + (f(z) - f(1)) / (1 - z))) / steps;
    }
    expectNear(found(x), x * integral, 2e-6 * Math.abs(x * integral), `${x}`);
  }
  expect(found(1)).toBeCloseTo(0, 12);
});

test.each([
  [() => start.xf(21, 1e-7), /reaches from smallestX = 0.00001 to 1/],
  [() => start.xf(11, 0.1), /no parton/],
  [() => evolution.tabulator(start, 10)(start).xf(21, 0.1, 11), /outside the table.* to 10 GeV/],
  [() => evolution.evolve(start, 0.2), /Landau pole/],
  [() => evolution.partons(() => Number.NaN, 2), /must be finite/],
  [() => evolution.operator(start, 10).apply(evolution.evolve(start, 3)), /starts at 1.41/],
  [() => createEvolution({ ...NNLO, flavours: [4.5, 1.4] }), /rising masses/],
  [() => createEvolution({ ...NNLO, kind: 'polarised' }), /LO and NLO only/],
])('misuse %# is refused', (action, message) => {
  expect(action).toThrow(message);
});
