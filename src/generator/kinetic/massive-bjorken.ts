/** Bjorken flow of a massive classical gas at zero chemical potential: Ambruş and Molnár (2024), eqs. (34) to (38). */
import { range } from '../../core/collections.js';
import { HBAR_C } from '../../core/constants.js';
import { RungeKutta } from '../../core/numerics/runge-kutta.js';
import type { KineticSettings } from './block.js';
import { IdealGas, type RelaxationTimes } from './thermodynamics.js';

export interface MassiveState {
  /** In GeV. */
  readonly temperature: number;
  /** P_L/P_T */
  readonly anisotropy: number;
  /** Π and π = ⅔(P_T − P_L), over the pressure. */
  readonly bulk: number;
  readonly shear: number;
  /** (Π²/ζ + 3π²/4η)/T for one degree of freedom, in 1/fm⁴. */
  readonly entropyProduction: number;
}

type Start = Pick<KineticSettings, 'mass' | 'tau0' | 'temperature'>;
type MassiveFlow = (tau: number) => MassiveState;

/** The trapezoid rules in ln p⊥ and ln(τ p_z). */
const SPACING = 0.25;

const longestStep =
  ({ bulk, shear }: RelaxationTimes) =>
  (tau: number): number =>
    Math.min(0.04 * tau, 0.25 * bulk, 0.25 * shear);

/** `bulk` and `shear` are in GeV⁴. */
function stateOf(mass: number, temperature: number, bulk: number, shear: number, times: RelaxationTimes): MassiveState {
  const gas = new IdealGas(mass / temperature);
  const [unit, { zeta, eta }] = [temperature ** 4, gas.transport(times)];
  const pressure = gas.pressure * unit;
  return {
    temperature,
    anisotropy: (pressure + bulk - shear) / (pressure + bulk + shear / 2),
    bulk: bulk / pressure,
    shear: shear / pressure,
    entropyProduction:
      (bulk ** 2 / (zeta * times.bulk) + (0.75 * shear ** 2) / (eta * times.shear)) /
      (unit * temperature * HBAR_C ** 3),
  };
}

/** Free streaming keeps p⊥ and τ p_z, so on those nothing is advected. */
export function massiveKineticFlow(
  { mass, tau0, temperature: first }: Start,
  times: RelaxationTimes,
  end: number,
): MassiveFlow {
  const axis = (low: number, high: number): number[] =>
    range(Math.ceil(Math.log(high / low) / SPACING)).map((k) => high * Math.exp(-k * SPACING));
  // A heavy gas has momenta of √(mT), in a narrower peak.
  const typical = Math.sqrt(first * (first + mass / 20));
  const [across, along] = [axis(1e-4 * first, 50 * typical), axis(1e-8 * first * tau0, 50 * typical * end)];
  const transverse = Float64Array.from(across.flatMap((p) => along.map(() => p * p)));
  const labels = Float64Array.from(across.flatMap(() => along));
  const energies = labels.slice();
  let [temperature, pressure, enthalpy, bulk, shear] = [first, 0, 0, 0, 0];
  const measure = (tau: number, f: Float64Array): void => {
    let [energy, longitudinal, sideways] = [0, 0, 0];
    for (let k = 0; k < f.length; k++) {
      const pz = labels[k] / tau;
      energies[k] = Math.sqrt(mass * mass + transverse[k] + pz * pz);
      const weight = (SPACING * SPACING * transverse[k] * pz * f[k]) / (2 * Math.PI ** 2 * energies[k]);
      energy += weight * energies[k] ** 2;
      longitudinal += weight * pz * pz;
      sideways += (weight * transverse[k]) / 2;
    }
    for (let change = 1; Math.abs(change) > 1e-10; temperature *= Math.exp(change)) {
      const gas = new IdealGas(mass / temperature);
      change = (Math.log(energy / (gas.energy * temperature ** 4)) * gas.energy) / gas.integral(3, 0);
      pressure = gas.pressure * temperature ** 4;
    }
    [enthalpy, bulk, shear] = [
      energy + pressure,
      (2 * sideways + longitudinal) / 3 - pressure,
      (2 * (sideways - longitudinal)) / 3,
    ];
  };
  const solver = new RungeKutta(
    tau0,
    labels.map((label, k) => Math.exp(-Math.sqrt(mass * mass + transverse[k] + (label / tau0) ** 2) / first)),
    (tau, f, slope) => {
      measure(tau, f);
      const skew = ((1 - times.bulk / times.shear) * shear) / (2 * temperature ** 2 * enthalpy);
      for (let k = 0; k < f.length; k++)
        slope[k] =
          (Math.exp(-energies[k] / temperature) * (1 + skew * (transverse[k] / 2 - (labels[k] / tau) ** 2)) - f[k]) /
          times.bulk;
    },
    longestStep(times),
  );
  return (tau) => {
    measure(tau, solver.advanceTo(tau).y);
    return stateOf(mass, temperature, bulk, shear, times);
  };
}

/**
 * The unknowns are T, Π and π. Some coefficients grow with τ_Π/τ_π, and where that is in the hundreds the solution runs away: there is no state
 * once Π or π has passed e + P.
 */
export function massiveFluidFlow(
  { mass, tau0, temperature: first }: Start,
  times: RelaxationTimes,
): (tau: number) => MassiveState | undefined {
  let isSound = true;
  const solver = new RungeKutta(
    tau0,
    Float64Array.of(first, 0, 0),
    (tau, [temperature, bulk, shear], slope) => {
      isSound &&= temperature > 0;
      if (!isSound) return;
      const gas = new IdealGas(mass / temperature);
      const [unit, c] = [temperature ** 4, gas.transport(times)];
      isSound = Math.max(Math.abs(bulk), Math.abs(shear)) < (gas.energy + gas.pressure) * unit;
      slope[0] = (-temperature * (gas.energy + gas.pressure + (bulk - shear) / unit)) / (tau * gas.integral(3, 0));
      slope[1] = -bulk / times.bulk + (c.bulkShear * shear - c.bulkBulk * bulk - c.zeta * unit) / tau;
      slope[2] =
        -shear / times.shear +
        ((4 / 3) * c.eta * unit + (2 / 3) * c.shearBulk * bulk - (c.shearTrace + c.shearShear / 3) * shear) / tau;
    },
    longestStep(times),
  );
  return (tau) => {
    const [temperature, bulk, shear] = solver.advanceTo(tau).y;
    return isSound && temperature > 0 ? stateOf(mass, temperature, bulk, shear, times) : undefined;
  };
}
