import { range, sum } from '../../core/collections.js';
import { gaussLegendre } from '../../core/numerics/gauss.js';
import { CellSampler, enclosingCell } from '../../core/random/cell-sampler.js';
import type { InputDensity } from '../evolution/densities.js';
import { FLAVOUR_SLOTS, slotFlavour } from '../model/flavour-slots.js';
import { logitEdges } from './timeline.js';

/** Chains start above this x, and so no smaller one can be tallied. */
export const SMALLEST_X = 1e-9;

/** Rising edges in x, fine where most of the momentum is. */
const EDGES = [
  ...logitEdges(0.01, SMALLEST_X, 0.2).slice(1).reverse(),
  ...logitEdges(0.99, 0.01, 0.04).reverse(),
  ...logitEdges(1 - 1e-6, 0.99, 0.5)
    .reverse()
    .slice(1),
  1,
];
const RULE = gaussLegendre(4);

/** For each flavour slot, the integrals over x of the positive and of the negative part of x f. */
export function inputMomenta(density: InputDensity): { positive: number; negative: number }[] {
  return range(FLAVOUR_SLOTS).map((slot) => {
    const parts = EDGES.slice(1).flatMap((high, k) => {
      const width = high - EDGES[k];
      return RULE.nodes.map(
        (node, point) => width * RULE.weights[point] * density(slotFlavour(slot), EDGES[k] + node * width),
      );
    });
    return { positive: sum(parts.filter((part) => part > 0)), negative: -sum(parts.filter((part) => part < 0)) };
  });
}

/** Draws a flavour slot (the cell's kind) and x in proportion to |x f|. */
export function startSampler(density: InputDensity): CellSampler {
  const cells = range(FLAVOUR_SLOTS).flatMap((slot) =>
    EDGES.slice(1).map((high, k) => {
      const values = [0, 0.25, 0.5, 0.75, 1].map((part) =>
        density(slotFlavour(slot), EDGES[k] + part * (high - EDGES[k])),
      );
      return enclosingCell(EDGES[k], high, slot, values);
    }),
  );
  return new CellSampler(cells);
}

/** The largest x^power |x f| of each flavour slot above `smallest`, with a margin for the steps of the search. */
export function inputBounds(density: InputDensity, smallest: number, powers: readonly number[]): Float64Array[] {
  const xs = logitEdges(1 - 1e-12, smallest, 0.01);
  const values = range(FLAVOUR_SLOTS).map((slot) => xs.map((x) => Math.abs(density(slotFlavour(slot), x))));
  return powers.map((power) => {
    const factors = xs.map((x) => x ** power);
    return Float64Array.from(
      values,
      (own) => 1.0002 * own.reduce((most, value, k) => Math.max(most, value * factors[k]), 0),
    );
  });
}
