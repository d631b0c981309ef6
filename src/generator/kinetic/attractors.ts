/** How Bjorken flow forgets its start: Ambruş et al. (2021), section III and appendix A. */
import { range, sum } from '../../core/collections.js';
import { HBAR_C } from '../../core/constants.js';
import { gaussLegendre } from '../../core/numerics/gauss.js';
import { lagrangeWeights } from '../../core/numerics/lagrange.js';
import { rootOf } from '../../core/numerics/search.js';
import type { Solver } from './bjorken.js';
import { anisotropyOf, HARD_SPHERE_VISCOSITY, type MasslessGas, squeezeOf, temperatureOf } from './massless-gas.js';

/** The step in ln τ at which a flow is looked at, and the most steps. */
const [STEP, MOST_STEPS] = [0.01, 1200];

/** w̃ = τT/(4π η/s), eq. (15). */
export const scaledTime = (gas: MasslessGas, tau: number, energy: number): number =>
  (tau * temperatureOf(gas, energy, gas.tau0 / tau)) / (4 * Math.PI * gas.viscosity * HBAR_C);

/** The cubic through the four samples about a place, which counts samples from 0. */
function between(samples: readonly number[], place: number): number {
  const [first, weights] = [Math.max(0, Math.min(samples.length - 4, Math.floor(place) - 1)), new Float64Array(4)];
  lagrangeWeights(place - first, weights);
  return sum(weights.map((weight, k) => weight * samples[first + k]));
}

/** P_L/P_T at zero chemical potential, at rising w̃, for a flow that started long before. */
export function attractor(solver: Solver, times: readonly number[]): number[] {
  const gas: MasslessGas = {
    closure: 'zero_mu',
    viscosity: 1,
    temperature: 1,
    tau0: 4 * Math.PI * HBAR_C * 1e-5 * times[0],
  };
  const flow = solver(gas, 1e-4, gas.tau0 * Math.exp(40));
  const [logs, anisotropies]: number[][] = [[], []];
  const end = Math.log(times[times.length - 1]) + 8 * STEP;
  for (let tau = gas.tau0; !(logs[logs.length - 1] > end); tau *= Math.exp(2 * STEP)) {
    const { energy, anisotropy } = flow(tau);
    logs.push(Math.log(scaledTime(gas, tau, energy)));
    anisotropies.push(anisotropy);
  }
  return times.map((time) =>
    between(
      anisotropies,
      rootOf((place) => between(logs, place) - Math.log(time), 0, logs.length - 1),
    ),
  );
}

function variance(values: readonly number[], weights: readonly number[]): number {
  const mean = sum(values.map((value, k) => value * weights[k]));
  return sum(values.map((value, k) => (value - mean) ** 2 * weights[k]));
}

export interface Hydrodynamization {
  /** In fm: where the spread of eq. (14) falls to each threshold, or else has its first minimum. */
  readonly times: readonly number[];
  /** That minimum; nothing if there is none within e¹² τ0. */
  readonly minimum?: { readonly time: number; readonly spread: number };
}

export function hydrodynamization(
  solver: Solver,
  gas: MasslessGas,
  starts: number,
  thresholds: readonly number[],
): Hydrodynamization {
  const timeAt = (place: number): number => gas.tau0 * Math.exp(step * place);
  // A small viscosity forgets within a small share of τ0.
  const step =
    STEP *
    Math.min(
      1,
      4 *
        Math.min(
          gas.viscosity,
          gas.closure === 'hard_sphere' ? 1 : (gas.viscosity * HBAR_C) / (gas.tau0 * gas.temperature),
        ),
    );
  const flows = range(starts).map((k) => solver(gas, (k + 0.5) / starts, gas.tau0 * Math.exp(STEP * MOST_STEPS)));
  const even = flows.map(() => 1 / starts);
  const variances: number[] = [];
  const hasTurned = (): boolean =>
    variances.length > 4 && variances[variances.length - 2] > variances[variances.length - 3];
  while (variances.length < MOST_STEPS && !hasTurned()) {
    const tau = timeAt(variances.length);
    variances.push(
      variance(
        flows.map((flow) => flow(tau).anisotropy),
        even,
      ),
    );
  }
  const last = variances.length - 1;
  const lowest = hasTurned()
    ? rootOf((place) => between(variances, place + 0.01) - between(variances, place - 0.01), last - 3, last - 1)
    : last;
  return {
    times: thresholds.map((threshold) =>
      timeAt(rootOf((place) => threshold ** 2 - between(variances, place), 0, lowest)),
    ),
    minimum: hasTurned()
      ? { time: timeAt(lowest), spread: Math.sqrt(Math.max(0, between(variances, lowest))) }
      : undefined,
  };
}

const POWER = Math.sqrt(101 / 5) / 7;

/** P_L/P_T without collisions at τ/τ0 = `ratio`: eqs. (42) and (34). */
export const FREE_STREAMING = {
  kinetic: (start: number) => {
    const stretch = 1 + squeezeOf(start);
    return (ratio: number): number => anisotropyOf(ratio * ratio * stretch - 1);
  },
  fluid:
    (start: number) =>
    (ratio: number): number => {
      const share = (5 / 7 + 3 * POWER - (start - 1) / (1 + start / 2)) / (6 * POWER);
      const [growing, fading] = [share * ratio ** POWER, (1 - share) * ratio ** -POWER];
      const [p, pi] = [growing + fading, growing * (5 / 7 - 3 * POWER) + fading * (5 / 7 + 3 * POWER)];
      return (p + pi) / (p - pi / 2);
    },
} as const;

/** (τ − τ0)/τ0 at which the spread over all starts falls to the threshold: eqs. (40) and (47). */
export function freeStreamingDelay(kind: keyof typeof FREE_STREAMING, threshold: number): number {
  const { nodes, weights } = gaussLegendre(64);
  const flows = nodes.map(FREE_STREAMING[kind]);
  return Math.expm1(
    rootOf(
      (log) =>
        threshold ** 2 -
        variance(
          flows.map((flow) => flow(Math.exp(log))),
          weights,
        ),
      0,
      20,
    ),
  );
}

/** The late P_L/P_T of hard spheres in the relaxation-time approximation, where e falls as τ^(−a). */
export function hardSphereLimit(knudsen: number): number {
  const kappa = 1.25 * HARD_SPHERE_VISCOSITY * knudsen;
  const { nodes, weights } = gaussLegendre(200);
  // 2κ = ∫ x^(1/κ − a) [x + arccos(x)/√(1 − x²)] dx, with the power of x taken into the variable.
  const excess = (a: number): number => {
    const power = 1 + 1 / kappa - a;
    const terms = nodes.map((z, k) => {
      const x = z ** (4 / power);
      return 4 * z ** 3 * weights[k] * (x + (x < 1 - 1e-12 ? Math.acos(x) / Math.sqrt(1 - x * x) : 1));
    });
    return sum(terms) / power - 2 * kappa;
  };
  const a = rootOf(excess, 1, Math.min(4 / 3, 1 + 1 / kappa));
  return (2 * (a - 1)) / (2 - a);
}
