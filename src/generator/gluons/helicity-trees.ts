import type { Complex } from '../../core/numerics/complex.js';
import type { KernelPath } from '../../core/simd/machine.js';
import type { ColourPoint } from './colours.js';
import { type Configuration, setLane } from './configuration.js';
import { Trees } from './trees.js';

/** What gives the trees of some configurations, at g = 1: with these colours, or else ordered. */
export function helicityTrees(
  legs: number,
  kernels: KernelPath,
): (points: readonly Configuration[], colours?: ColourPoint) => Complex[] {
  const trees = Trees.alone(legs, 'complex', legs > 8 ? 2 : 16, kernels);
  const { machine } = trees.currents;
  return (points, colours) => {
    const found: Complex[] = [];
    while (found.length < points.length) {
      const scales = points
        .slice(found.length, found.length + machine.lanes)
        .map((point, lane) => setLane(trees, lane, point));
      machine.active = scales.length;
      if (colours) trees.dressed(colours);
      else trees.ordered();
      machine.flush();
      found.push(...scales.map((scale, lane) => trees.amplitude(lane).scaled(scale ** (legs - 4))));
    }
    return found;
  };
}
