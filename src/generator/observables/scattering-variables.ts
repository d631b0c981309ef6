import type { Evaluator } from '../../core/expression/compile.js';
import { CURRENT_SHAPES } from './current-shapes.js';
import { pt, spatialLength } from './four-vectors.js';
import type { Scattering } from './scattering.js';

/** The names that expressions have in lepton-hadron scattering. */
export function scatteringVariables(event: () => Scattering): Record<string, Evaluator> {
  const sumOf = (quantity: (p: Float64Array, at: number) => number) => (): number => {
    const { p, count } = event().hadrons;
    let total = 0;
    for (let k = 0; k < count; k++) total += quantity(p, 4 * k);
    return total;
  };
  const shapes = Object.entries(CURRENT_SHAPES).map(([name, shape]) => [
    `breit_${name}`,
    (): number => shape(event().current, event().breit.scale),
  ]);
  return {
    q2: () => event().q2,
    xbj: () => event().x,
    ybj: () => event().y,
    w2: () => event().w2,
    xi: () => event().xi,
    lepton_energy: () => event().lepton[0],
    lepton_angle: () => (180 / Math.PI) * Math.acos(event().cosine),
    breit_pt: sumOf(pt),
    breit_kt: sumOf((p, at) => p[at] * Math.sqrt(2 * Math.max(0, 1 - p[at + 3] / spatialLength(p, at)))),
    ...Object.fromEntries(shapes),
  };
}
