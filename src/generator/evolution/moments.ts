import { gaussLegendre } from '../../core/numerics/gauss.js';
import { type NestedGrid, valueAt } from './grid.js';

const RULE = gaussLegendre(6);
/** A tail that falls more slowly than e^(−y) to this power does not converge. */
const LEAST_FALL = 0.02;
/** One that is below the first share of the whole is rounding. */
const [NEGLIGIBLE, SMALL] = [1e-9, 1e-5];

/** ∫ dx x^(n−1) f from the vector of x f. `tail` is its part below the grid, where x f is continued as a power; it is NaN if that diverges. */
export function momentOf(grid: NestedGrid, vector: Float64Array, n: number): { value: number; tail: number } {
  const end = -Math.log(grid.smallestX);
  const integrand = (y: number): number => Math.exp((1 - n) * y) * valueAt(grid, vector, Math.exp(-y));
  let [total, size] = [0, 0];
  for (let y = 0; y < end; ) {
    const width = Math.min(end - y, 4 * grid.levelAt(y).spacing);
    for (const [k, node] of RULE.nodes.entries()) {
      const term = width * RULE.weights[k] * integrand(y + width * node);
      total += term;
      size += Math.abs(term);
    }
    y += width;
  }
  const last = integrand(end);
  const fall = Math.log(integrand(end - grid.spacing) / last) / grid.spacing;
  // Near a change of sign the slope says nothing, and a small tail is judged by the fall over a longer way.
  const earlier = Math.max(...[0.7, 0.85].map((share) => Math.abs(integrand(share * end))));
  const isSmall =
    Math.abs(last) <= NEGLIGIBLE * (1 + size) || (Math.abs(last) < SMALL * size && Math.abs(last) < earlier / 10);
  const tail = fall > LEAST_FALL && last !== 0 ? last / fall : isSmall ? 0 : Number.NaN;
  return { value: total + tail, tail };
}
