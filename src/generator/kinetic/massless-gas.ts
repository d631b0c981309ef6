/** The start and the closures of Ambruş et al. (2021), on Bjorken attractors, section II. Densities are in units of those at the start. */
import { HBAR_C } from '../../core/constants.js';
import { rootOf } from '../../core/numerics/search.js';
import type { KineticSettings } from './block.js';

/** η = this × T/σ for hard spheres: eq. (A2). */
export const HARD_SPHERE_VISCOSITY = 1.2654;

export interface MasslessGas extends Pick<KineticSettings, 'closure' | 'tau0' | 'temperature'> {
  /** η/s, or the Knudsen number of hard spheres. */
  readonly viscosity: number;
}

/** P_L/P_T of the Romatschke-Strickland distribution, eq. (13). */
export function anisotropyOf(xi: number): number {
  if (xi < 1e-4) return 1 - (4 * xi) / 5 + (124 * xi * xi) / 175;
  const arc = Math.atan(Math.sqrt(xi)) / Math.sqrt(xi);
  return (2 * ((1 + xi) * arc - 1)) / ((1 + xi) * (1 + (xi - 1) * arc));
}

/** The ξ that gives this anisotropy. */
export const squeezeOf = (anisotropy: number): number =>
  Math.expm1(rootOf((log) => anisotropy - anisotropyOf(Math.expm1(log)), 0, 40));

/** In GeV. */
export function temperatureOf({ closure, temperature }: MasslessGas, e: number, n: number): number {
  return temperature * (closure === 'zero_mu' ? e ** 0.25 : e / n);
}

/** 5η/4p, in fm. */
export function relaxationTime(gas: MasslessGas, e: number, n: number): number {
  const { closure, viscosity, tau0 } = gas;
  if (closure === 'hard_sphere') return (1.25 * HARD_SPHERE_VISCOSITY * viscosity * tau0) / n;
  const entropyPerParticle = closure === 'zero_mu' ? 4 : 4 - Math.log(n * (n / e) ** 3);
  return (1.25 * viscosity * entropyPerParticle * HBAR_C) / temperatureOf(gas, e, n);
}
