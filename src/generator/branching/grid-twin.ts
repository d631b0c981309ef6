/** The deterministic solution that a Monte Carlo result is shown against. It shares only the splitting functions. */
import { range } from '../../core/collections.js';
import { gaussLegendre } from '../../core/numerics/gauss.js';
import { FLAVOUR_SLOTS } from '../model/flavour-slots.js';
import { evolveOnGrid } from '../pdf/flows.js';
import type { EvolutionInput } from '../pdf/from-card.js';
import { SMALLEST_X } from './start-sampler.js';

const SPACING = 0.1;
const RULE = gaussLegendre(6);

/** x f as [scale][x][slot]. */
export function gridValues(input: EvolutionInput, x: readonly number[], scales: readonly number[]): Float64Array[][] {
  return evolveOnGrid(input, x, scales, SPACING);
}

/** ∫ x f dx as [scale][bin][slot]. */
export function gridBins(input: EvolutionInput, edges: readonly number[], scales: readonly number[]): Float64Array[][] {
  const nodes = edges.slice(1).flatMap((high, bin) => {
    const [from, to] = [edges[bin], high].map((edge) => Math.log(Math.max(edge, SMALLEST_X)));
    const panels = Math.ceil((to - from) / 0.5);
    return range(panels).flatMap((panel) =>
      RULE.nodes.map((node, k) => {
        const x = Math.exp(from + ((panel + node) * (to - from)) / panels);
        return { bin, x, measure: (x * RULE.weights[k] * (to - from)) / panels };
      }),
    );
  });
  return gridValues(input, [...nodes.map(({ x }) => x), 0.5], scales).map((values) => {
    const sums = edges.slice(1).map(() => new Float64Array(FLAVOUR_SLOTS));
    for (const [k, { bin, measure }] of nodes.entries())
      for (const [slot, value] of values[k].entries()) sums[bin][slot] += measure * value;
    return sums;
  });
}
