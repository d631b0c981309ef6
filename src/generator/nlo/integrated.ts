/** The integrated counterterms at Born kinematics: Frederix et al., JHEP 10 (2009) 003, eqs. (4.6), (4.12) and (A.6). */
import { dilogarithm } from '../../core/numerics/dilogarithm.js';
import { dot } from '../observables/four-vectors.js';
import type { RealMap } from './real-map.js';
import type { NloSetup } from './setup.js';
import { casimir, colourLink, gamma, gammaPrime } from './splittings.js';
import type { Region } from './subtraction.js';

/** The derivative of `integratedTerms` by ln μF². */
export function factorisationSlope({ particles, coloured }: Region, { flavours, settings }: NloSetup): number {
  let total = 0;
  for (const k of coloured)
    if (k < 2) total -= gamma(particles[k], flavours) + 2 * casimir(particles[k]) * Math.log(settings.xi_cut);
  return total;
}

/** In units of B α_s/2π, at μF = Q. `scale` is the Ellis-Sexton scale Q, in GeV. */
export function integratedTerms(
  { particles, coloured, charge }: Region,
  { born: p, s }: RealMap,
  { flavours, settings }: NloSetup,
  scale: number,
): number {
  const logCut = Math.log(settings.xi_cut);
  const logS = Math.log(s / (scale * scale));
  const soft = logS + 2 * logCut;
  let total = 0;
  for (const k of coloured) {
    if (k > 1) {
      const [own, colour] = [gamma(particles[k], flavours), casimir(particles[k])];
      const logEnergy = Math.log((2 * p[4 * k]) / Math.sqrt(s));
      total +=
        gammaPrime(particles[k], flavours) -
        (logS + Math.log(settings.delta_o / 2)) * (own - 2 * colour * (logEnergy - logCut));
      total += 2 * colour * (logEnergy * logEnergy - logCut * logCut) - 2 * own * logEnergy;
    }
    for (const l of coloured) {
      if (l <= k) continue;
      const r = Math.min(1, dot(p, 4 * k, p, 4 * l) / (2 * p[4 * k] * p[4 * l]));
      const log = Math.log(r);
      const eikonal = (soft + log) ** 2 / 2 - dilogarithm(r) - (r < 1 ? Math.log(1 - r) * log : 0);
      total += colourLink(particles[k], particles[l], charge) * eikonal;
    }
  }
  return total;
}
