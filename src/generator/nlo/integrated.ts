/** The integrated counterterms at Born kinematics: Frederix et al., JHEP 10 (2009) 003, eqs. (4.6) and (4.12), and appendix A. */
import { ZETA2 } from '../../core/constants.js';
import { dilogarithm } from '../../core/numerics/dilogarithm.js';
import { dot, spatialLength } from '../observables/four-vectors.js';
import type { RealMap } from './real-map.js';
import type { Region } from './regions.js';
import type { NloSetup } from './setup.js';
import { casimir, gamma, gammaPrime } from './splittings.js';

/** The derivative of 𝒬 by ln μF². */
export function factorisationSlope({ particles, coloured }: Region, { flavours, settings }: NloSetup): number {
  let total = 0;
  for (const k of coloured)
    if (k < 2) total -= gamma(particles[k], flavours) + 2 * casimir(particles[k]) * Math.log(settings.xi_cut);
  return total;
}

/** 𝒬 in units of α_s/2π, at μF = Q. `logS` is ln(s/Q²), for the Ellis-Sexton scale Q. */
export function collinearRemnants(
  { particles, coloured, masses }: Region,
  { born: p, s }: RealMap,
  { flavours, settings }: NloSetup,
  logS: number,
): number {
  const logCut = Math.log(settings.xi_cut);
  let total = 0;
  for (const k of coloured) {
    if (k < 2 || masses[k] > 0) continue;
    const own = gamma(particles[k], flavours);
    const colour = casimir(particles[k]);
    const logEnergy = Math.log((2 * p[4 * k]) / Math.sqrt(s));
    total +=
      gammaPrime(particles[k], flavours) -
      (logS + Math.log(settings.delta_o / 2)) * (own - 2 * colour * (logEnergy - logCut));
    total += 2 * colour * (logEnergy * logEnergy - logCut * logCut) - 2 * own * logEnergy;
  }
  return total;
}

/** Eq. (A.6). */
function bothMassless(p: Float64Array, k: number, l: number, soft: number): number {
  const r = Math.min(1, dot(p, k, p, l) / (2 * p[k] * p[l]));
  const log = Math.log(r);
  return (soft + log) ** 2 / 2 - dilogarithm(r) - (r < 1 ? Math.log(1 - r) * log : 0);
}

/** Eq. (A.8). The second momentum has the mass. */
function oneMassive(p: Float64Array, k: number, l: number, mass: number, soft: number): number {
  const product = dot(p, k, p, l) / p[k];
  const plus = p[l] + spatialLength(p, l);
  const minus = (mass * mass) / plus;
  return (
    soft * (soft / 4 + Math.log(product / mass)) -
    ZETA2 / 2 -
    Math.log(plus / minus) ** 2 / 4 +
    Math.log(product / minus) ** 2 / 2 -
    dilogarithm(1 - plus / product) +
    dilogarithm(1 - product / minus)
  );
}

/** The relative velocity of two massive momenta, eq. (A.14). */
export const velocity = (product: number, first: number, second: number): number =>
  Math.sqrt(1 - ((first * second) / product) ** 2);

/** Eq. (A.12), in which λν is (α²m_k² − m_l²)/2. */
function bothMassive(p: Float64Array, k: number, l: number, first: number, second: number, soft: number): number {
  const product = dot(p, k, p, l);
  const v = velocity(product, first, second);
  const alpha = ((1 + v) * product) / (first * first);
  const gap = (alpha * first) ** 2 - second * second;
  const inverse = (2 * (alpha * p[k] - p[l])) / gap;
  const part = (x: number, y: number): number =>
    Math.log((x - y) / (x + y)) ** 2 + 4 * dilogarithm(1 - (x + y) * inverse) + 4 * dilogarithm(1 - (x - y) * inverse);
  const difference = part(alpha * p[k], alpha * spatialLength(p, k)) - part(p[l], spatialLength(p, l));
  return (Math.atanh(v) / v) * soft + (alpha * product * difference) / (2 * gap);
}

/** ℰ_kl for the legs k and l of the partons' rest frame. `soft` is ln(ξcut² s/Q²). */
export function integratedEikonal(
  p: Float64Array,
  masses: readonly number[],
  k: number,
  l: number,
  soft: number,
): number {
  if (k === l) {
    const beta = spatialLength(p, 4 * k) / p[4 * k];
    return soft - (2 * Math.atanh(beta)) / beta;
  }
  if (masses[k] > 0)
    return masses[l] > 0
      ? bothMassive(p, 4 * k, 4 * l, masses[k], masses[l], soft)
      : oneMassive(p, 4 * l, 4 * k, masses[k], soft);
  return masses[l] > 0 ? oneMassive(p, 4 * k, 4 * l, masses[l], soft) : bothMassless(p, 4 * k, 4 * l, soft);
}
