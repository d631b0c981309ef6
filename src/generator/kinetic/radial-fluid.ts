/**
 * Bjorken flow with radial expansion in second-order hydrodynamics, with the coefficients of Ambruş et al. (2021), eq. (5). The unknowns are
 * ln e, ln n, the radial rapidity y, and π/p along the radius and along the beam, all of which stay smooth in a Gaussian's tail.
 */
import { range, sum } from '../../core/collections.js';
import { lagrangeWeights } from '../../core/numerics/lagrange.js';
import { RungeKutta } from '../../core/numerics/runge-kutta.js';
import { type MasslessGas, relaxationTime } from './massless-gas.js';
import type { RadialState } from './radial.js';

const [ENERGY, NUMBER, RAPIDITY, RADIAL, ALONG, UNKNOWNS] = range(6);
const CELLS_PER_WIDTH = 24;
const GHOSTS = 3;
/** Of the sixth difference, which damps only the shortest waves. */
const DAMPING = 1 / 128;
/** β_π/p and τ_ππ/τ_π. */
const [STIFFNESS, COUPLING] = [4 / 5, 10 / 7];

/** The unknowns at a radius. */
export type RadialStart = (r: number) => readonly number[];

/** That of eq. (48), with the stress of eq. (7). */
export function gaussianStart(anisotropy: number, width: number): RadialStart {
  const along = (anisotropy - 1) / (1 + anisotropy / 2);
  return (r) => [(-4 / 3) * (r / width) ** 2, -((r / width) ** 2), 0, -along / 2, along];
}

export class RadialFluid {
  private readonly spacing: number;
  private readonly cells: number;
  private readonly solver: RungeKutta;
  private readonly padded: Float64Array;
  private readonly slopes: Float64Array;
  private fastestRate = 0;

  /** `width` is the scale of the start, in fm. */
  constructor(
    private readonly gas: MasslessGas,
    start: RadialStart,
    width: number,
    end: number,
  ) {
    this.spacing = width / CELLS_PER_WIDTH;
    // Nothing from the outer edge reaches three widths by the end.
    this.cells = Math.ceil((3.5 * width + end) / this.spacing);
    [this.padded, this.slopes] = [new Float64Array(this.cells + 2 * GHOSTS), new Float64Array(UNKNOWNS * this.cells)];
    const states = range(this.cells).map((cell) => start((cell + 0.5) * this.spacing));
    this.solver = new RungeKutta(
      gas.tau0,
      Float64Array.from(range(UNKNOWNS).flatMap((k) => states.map((state) => state[k]))),
      (tau, y, slope) => this.derivative(tau, y, slope),
      (tau) => Math.min(0.5 * this.spacing, 0.03 * tau, 0.5 / (this.fastestRate || 1)),
    );
  }

  /** To be asked at rising times. Its values are not finite where the equations have broken down. */
  at(tau: number, radius: number): RadialState {
    const { y } = this.solver.advanceTo(tau);
    const [place, weights] = [radius / this.spacing - 0.5, new Float64Array(4)];
    const first = Math.floor(place) - 1;
    lagrangeWeights(place - first, weights);
    const value = (unknown: number): number => {
      this.pad(y, unknown);
      return sum(weights.map((weight, k) => weight * this.padded[GHOSTS + first + k]));
    };
    const along = value(ALONG);
    return {
      energy: Math.exp(value(ENERGY)),
      density: Math.exp(value(NUMBER)),
      anisotropy: (1 + along) / (1 - along / 2),
      velocity: radius === 0 ? 0 : Math.tanh(value(RAPIDITY)),
    };
  }

  /** Mirrors an unknown at the axis, and continues it as a line at the edge. */
  private pad(y: Float64Array, unknown: number): void {
    const { padded, cells } = this;
    padded.set(y.subarray(unknown * cells, (unknown + 1) * cells), GHOSTS);
    for (let k = 0, end = GHOSTS + cells; k < GHOSTS; k++, end++) {
      padded[GHOSTS - 1 - k] = (unknown === RAPIDITY ? -1 : 1) * padded[GHOSTS + k];
      padded[end] = 2 * padded[end - 1] - padded[end - 2];
    }
  }

  private derivative(tau: number, y: Float64Array, change: Float64Array): void {
    const { padded: f, cells, slopes, spacing } = this;
    for (let unknown = 0; unknown < UNKNOWNS; unknown++) {
      this.pad(y, unknown);
      for (let k = GHOSTS, at = unknown * cells; k < GHOSTS + cells; k++, at++) {
        slopes[at] = (f[k - 2] - f[k + 2] + 8 * (f[k + 1] - f[k - 1])) / (12 * spacing);
        change[at] =
          (DAMPING * (f[k - 3] + f[k + 3] - 6 * (f[k - 2] + f[k + 2]) + 15 * (f[k - 1] + f[k + 1]) - 20 * f[k])) /
          spacing;
      }
    }
    this.fastestRate = 0;
    for (let cell = 0; cell < cells; cell++) this.addRates(tau, cell, y, change);
  }

  /** The rates along the flow are linear in the radial stretching θ_r, which itself holds the acceleration. */
  private addRates(tau: number, cell: number, y: Float64Array, change: Float64Array): void {
    const { cells, slopes } = this;
    const [logE, logN, rapidity, radial, along] = range(UNKNOWNS).map((k) => y[k * cells + cell]);
    const [r, cosh, sinh, around] = [
      (cell + 0.5) * this.spacing,
      Math.cosh(rapidity),
      Math.sinh(rapidity),
      -radial - along,
    ];
    const rate = 1 / relaxationTime(this.gas, Math.exp(logE), Math.exp(logN));
    if (rate > this.fastestRate) this.fastestRate = rate;
    const [wider, longer] = [sinh / r, cosh / tau];
    const ratesAt = (stretch: number): number[] => {
      const third = (stretch + wider + longer) / 3;
      const work = (radial * stretch + around * wider + along * longer) / 3;
      const stress = (pi: number, own: number): number =>
        pi * (work - rate) - 2 * STIFFNESS * (own - third) - COUPLING * (pi * (own - third) - work);
      return [-4 * third - work, -3 * third, 0, stress(radial, stretch), stress(along, longer)];
    };
    /** Of the radial pressure, over p. */
    const pressure = (of: ArrayLike<number>, step = 1, at = 0): number =>
      (1 + radial) * of[at + ENERGY * step] + of[at + RADIAL * step];
    const [idle, tanh, shearing] = [pressure(ratesAt(0)), sinh / cosh, slopes[RAPIDITY * cells + cell] / cosh];
    const response = pressure(ratesAt(1)) - idle;
    const force =
      pressure(slopes, cells, cell) / cosh +
      tanh * (idle + response * shearing) +
      ((radial - around) * cosh) / r +
      ((radial - along) * sinh) / tau;
    const acceleration = -force / (4 + radial + response * tanh * tanh);
    const rates = ratesAt(shearing + tanh * acceleration);
    rates[RAPIDITY] = acceleration;
    for (let k = 0, at = cell; k < UNKNOWNS; k++, at += cells) change[at] += rates[k] / cosh - tanh * slopes[at];
  }
}
