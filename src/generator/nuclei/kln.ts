/** Gluons from kT factorisation, with the saturated densities of Kharzeev, Levin and Nardi: Hirano and Nara (2012), eqs. (3.5)–(3.7). */
import { HBAR_C } from '../../core/constants.js';
import { gaussLegendre } from '../../core/numerics/gauss.js';

/** In GeV. */
const [LOWEST_PT, HIGHEST_PT] = [0.1, 12];
const [MOMENTA, SHARES, ANGLES] = [48, 24, 16].map(gaussLegendre);

function coupling(square: number): number {
  return square > 0.04 ? Math.min(0.5, (4 * Math.PI) / (9 * Math.log(square / 0.04))) : 0.5;
}

/** dN/(d²r dy) in 1/fm² at κ = 1, between two densities of participants in 1/fm². kT stays below pT. */
export function klnGluons(sqrtS: number, lambda: number, densities: readonly number[], rapidity = 0): number {
  const span = Math.log(HIGHEST_PT / LOWEST_PT);
  let total = 0;
  for (const [i, node] of MOMENTA.nodes.entries()) {
    const pt = LOWEST_PT * Math.exp(span * node);
    const fractions = [rapidity, -rapidity].map((y) => (pt * Math.exp(y)) / sqrtS);
    if (Math.max(...fractions) >= 1) continue;
    const [first, second] = fractions.map((x, k) => ((2 * densities[k]) / 1.53) * (0.01 / x) ** lambda);
    let inner = 0;
    for (const [j, share] of SHARES.nodes.entries())
      for (let k = 0; k < ANGLES.nodes.length; k++) {
        const cross = 2 * share * Math.cos(Math.PI * ANGLES.nodes[k]);
        const plus = (pt * pt * (1 + share * share + cross)) / 4;
        const minus = (pt * pt * (1 + share * share - cross)) / 4;
        inner +=
          (SHARES.weights[j] * ANGLES.weights[k] * share * coupling(Math.max(plus, minus))) /
          (Math.max(first, plus) * Math.max(second, minus));
      }
    const tails = ((1 - fractions[0]) * (1 - fractions[1])) ** 4;
    total += (MOMENTA.weights[i] * pt * pt * inner * first * second * tails) / (coupling(first) * coupling(second));
  }
  // 4Nc/(Nc² − 1), the two azimuths, and the quarter in the measure of kT.
  return (1.5 * (2 * Math.PI) ** 2 * span * total) / (4 * HBAR_C ** 2);
}
