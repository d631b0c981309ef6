import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BinFinder } from '../../src/core/numerics/bin-finder.js';
import { leastSquares } from '../../src/core/numerics/least-squares.js';
import { CellSampler, enclosingCell } from '../../src/core/random/cell-sampler.js';
import { RandomStream } from '../../src/core/random/stream.js';
import { estimate } from '../../src/core/tally.js';
import { expectAgreement } from '../support/harness.js';

test('cells give the modulus of a density that changes its sign, with that sign', () => {
  const density = (_, x) => x * x - 0.25;
  const cells = [0, 1, 2, 3, 4].map((k) =>
    enclosingCell(
      k / 5,
      (k + 1) / 5,
      0,
      [0, 0.1, 0.2].map((step) => density(0, k / 5 + step)),
    ),
  );
  const [sampler, random, draws] = [
    new CellSampler(cells),
    new RandomStream({ engine: 'xoshiro', seed: 1 }, 'cells', 0),
    400_000,
  ];
  let [sum, squares] = [0, 0];
  for (let k = 0; k < draws; k++) {
    sampler.draw(random, density);
    sum += (sampler.isNegative ? -1 : 1) * sampler.place;
    squares += sampler.place ** 2;
  }
  // ∫ x f = 1/8, and ∫ |f| = 1/4.
  expectAgreement(estimate(sum, squares, draws), 0.5);
  expect(sampler.violations).toBe(0);
});

test('a bin is found as a plain search finds it, on the edges too', () => {
  const number = fc.double({ min: 0, max: 1e6, noNaN: true });
  const property = fc.property(fc.uniqueArray(number, { minLength: 2 }), fc.array(number), (found, values) => {
    const edges = found.map(Math.abs).sort((a, b) => a - b);
    const finder = new BinFinder(edges);
    for (const value of [...values, ...edges.slice(0, -1), ...edges.map((edge) => edge * (1 - 1e-12))].filter(
      (own) => own !== edges.at(-1),
    )) {
      expect(finder.find(value)).toBe(value > edges.at(-1) ? -1 : edges.findLastIndex((edge) => edge <= value));
    }
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test('a straight line is fitted with the textbook covariance, and a redundant parameter is noticed', () => {
  const points = [
    [-1, 0.9],
    [0, 3.1],
    [1, 5],
  ];
  const { best, uncertainty } = leastSquares(([a, b]) => points.map(([x, y]) => (a + b * x - y) / 0.1), [0, 0]);
  for (const [k, expected] of [3, 2.05].entries()) expect(best[k]).toBeCloseTo(expected, 6);
  for (const [k, expected] of [0.01 / 3, 0, 0, 0.005].entries())
    expect(uncertainty.covariance.flat()[k]).toBeCloseTo(expected, 8);
  expect(leastSquares(([a, b]) => points.map(([, y]) => a + b - y), [1, 1]).uncertainty).toBeUndefined();
});
