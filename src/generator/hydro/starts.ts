import { HBAR_C } from '../../core/constants.js';
import { type Derivative, RungeKutta } from '../../core/numerics/runge-kutta.js';
import { rootOf } from '../../core/numerics/search.js';
import type { HydroKeys } from './block.js';
import { type EquationOfState, lookUp } from './eos.js';
import type { FluidStart } from './fluid.js';
import { VACUUM } from './recovery-kernels.js';

export const energyAt = (eos: EquationOfState, temperature: number): number =>
  rootOf((root) => lookUp(eos, 1, root ** 4) - temperature, 0, 1e3) ** 4;

export const entropyAt = (eos: EquationOfState, energy: number): number =>
  (energy * (1 + lookUp(eos, 0, energy))) / lookUp(eos, 1, energy);

export function charged(start: FluidStart, { charge }: HydroKeys, eos: EquationOfState): FluidStart {
  if (charge === undefined) return start;
  return (x, y, eta) => {
    const state = start(x, y, eta);
    return { ...state, density: charge * entropyAt(eos, Math.max(VACUUM, state.energy)) };
  };
}

const RHO_STEP = 0.02;

/** T̂ and π̄ = π^ηη/(e + P) at a de Sitter time, with the minimal terms: Marrochio et al., Phys. Rev. C 91 (2015) 014903. */
function gubserState(first: number, viscosity: number): (rho: number) => readonly number[] {
  if (viscosity === 0) return (rho) => [first / Math.cosh(rho) ** (2 / 3), 0];
  const stepped = (from: number, state: readonly number[], h: number): number[] => {
    const derivative: Derivative = (share, [t, pi], slope) => {
      const tanh = Math.tanh(from + share * h);
      slope[0] = (h * t * (pi - 2) * tanh) / 3;
      slope[1] = h * ((4 / 15 - (4 * pi * pi) / 3) * tanh - (pi * t) / (5 * viscosity));
    };
    return [...new RungeKutta(0, Float64Array.from(state), derivative, () => 1).advanceTo(1).y];
  };
  const step = RHO_STEP * Math.min(1, (5 * viscosity) / first);
  const [later, earlier] = [[[first, 0]], [[first, 0]]];
  return (rho) => {
    const [known, h, count] = [rho < 0 ? earlier : later, Math.sign(rho) * step, Math.floor(Math.abs(rho) / step)];
    while (known.length <= count) known.push(stepped((known.length - 1) * h, known[known.length - 1], h));
    return stepped(count * h, known[count], rho - count * h);
  };
}

/** Gubser, Phys. Rev. D 82 (2010) 085027. */
function gubser(q: number, first: number, viscosity: number, tau: number, eos: EquationOfState): FluidStart {
  const [stateAt, perFourth] = [gubserState(first, viscosity), energyAt(eos, 1)];
  return (x, y) => {
    const square = q * q * (x * x + y * y);
    const [t, pi] = stateAt(-Math.asinh((1 - (q * tau) ** 2 + square) / (2 * q * tau)));
    const perRadius = (2 * q * q * tau) / Math.sqrt((1 + (q * tau) ** 2 + square) ** 2 - 4 * square * (q * tau) ** 2);
    const [energy, ux, uy] = [perFourth * ((HBAR_C * t) / tau) ** 4, perRadius * x, perRadius * y];
    return {
      energy,
      u: [ux, uy, 0],
      stresses: [1 + ux * ux, ux * uy, 0, 1 + uy * uy].map((part) => (-2 / 3) * energy * pi * part),
    };
  };
}

/** The factor on a start's density: Somanathan's eq. (4.34). */
export const alongEta = ({ eta_width: width = Infinity, eta_plateau: plateau = 0 }: HydroKeys, eta: number): number =>
  Math.exp(-((Math.max(0, Math.abs(eta) - plateau) / width) ** 2) / 2);

/** That of nuclei is empty, since each collision has its own. */
export function startOf(keys: HydroKeys, tau0: number, eos: EquationOfState): FluidStart {
  const { start: [kind, first, second] = ['spots'], spot: spots, eta_s: viscosity } = keys;
  if (kind === 'gubser') return gubser(first, second, viscosity, tau0, eos);
  if (kind === 'riemann') return (x) => ({ energy: x < 0 ? first : x > 0 ? second : (first + second) / 2 });
  if (kind === 'spots' || kind === 'nuclei')
    return (x, y, eta) => ({
      energy: spots.reduce(
        (total, [peak, a, b, wide, high]) =>
          total + peak * alongEta(keys, eta) * Math.exp(-(((x - a) / wide) ** 2 + ((y - b) / high) ** 2) / 2),
        0,
      ),
    });
  const energy = energyAt(eos, first);
  return (_x, _y, eta) => ({ energy, u: [0, 0, -Math.sinh(eta)] });
}
