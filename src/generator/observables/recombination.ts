/** How two pseudojets become one: Hadig and McCance, hep-ph/9909491, section 5.4. */
import { azimuth, type MomentumList, pseudorapidity, pt, spatialLength, wrappedAngle } from './four-vectors.js';

export const RECOMBINATIONS = ['e', 'e0', 'p', 'snowmass'] as const;
export type Recombination = (typeof RECOMBINATIONS)[number];

/** The scalar sum of pT, at the pT-weighted means of pseudorapidity and azimuth. */
function snowmass(p: Float64Array, a: number, b: number): void {
  const total = pt(p, a) + pt(p, b);
  const share = pt(p, b) / total;
  const turn = azimuth(p, b) - azimuth(p, a);
  const phi = azimuth(p, a) + share * wrappedAngle(turn);
  const eta = (1 - share) * pseudorapidity(p, a) + share * pseudorapidity(p, b);
  p[a] = total * Math.cosh(eta);
  p[a + 1] = total * Math.cos(phi);
  p[a + 2] = total * Math.sin(phi);
  p[a + 3] = total * Math.sinh(eta);
}

/** Adds entry `from` to entry `to`, and leaves the list as long as it is. Every scheme but `e` gives a massless sum. */
export function recombine({ p }: MomentumList, to: number, from: number, scheme: Recombination = 'e'): void {
  const at = 4 * to;
  if (scheme === 'snowmass' && pt(p, at) > 0 && pt(p, 4 * from) > 0) {
    snowmass(p, at, 4 * from);
    return;
  }
  for (let mu = 0; mu < 4; mu++) p[at + mu] += p[4 * from + mu];
  if (scheme === 'p') p[at] = spatialLength(p, at);
  if (scheme === 'e0') for (let k = 1, stretch = p[at] / spatialLength(p, at); k < 4; k++) p[at + k] *= stretch;
}
