/**
 * Bjorken flow with radial expansion in the relaxation-time approximation: Ambruş et al. (2021), eqs. (48), (B18) and (B19). The
 * unknowns are ∫dp⊥ p⊥² f and ∫dp⊥ p⊥³ f, on the radius, on the momentum's azimuth to it, and on ζ = τ p_z/p⊥.
 */
import { range, sum } from '../../core/collections.js';
import { lagrangeWeights } from '../../core/numerics/lagrange.js';
import { RungeKutta } from '../../core/numerics/runge-kutta.js';
import { type MasslessGas, relaxationTime, squeezeOf } from './massless-gas.js';

const [CELLS_PER_WIDTH, ANGLES, ZETA_SPACING] = [12, 16, 0.4];
const ANGLE_STEP = Math.PI / ANGLES;
const COSINES = Float64Array.from(range(ANGLES), (j) => Math.cos((j + 0.5) * ANGLE_STEP));
const SINES = COSINES.map((cos) => Math.sqrt(1 - cos * cos));
/** Below this share of the central energy density at the start, nothing collides. */
const VACUUM = 1e-10;
/** The fifth-order upwind derivative, from three cells behind to two ahead. */
const UPWIND = [-2, 15, -60, 20, 30, -3].map((weight) => weight / 60);
const GHOSTS = 3;

export interface RadialState {
  /** In the Landau frame, over that at the centre at the start. */
  readonly energy: number;
  readonly density: number;
  readonly anisotropy: number;
  readonly velocity: number;
}

export class RadialFlow {
  private readonly spacing: number;
  private readonly cells: number;
  private readonly zeta: Float64Array;
  private readonly zetaWeights: Float64Array;
  /** At the time of the last `aim`: v = p⊥/E, and the weight in u = ζ/τ with that of an angle. */
  private readonly speeds: Float64Array;
  private readonly weights: Float64Array;
  /** Both unknowns are laid out as [ζ][r][φ], the second from here on. */
  private readonly half: number;
  private readonly padded: Float64Array;
  private readonly solver: RungeKutta;
  private fastestRate = 0;

  /** Lengths are in fm. */
  constructor(
    private readonly gas: MasslessGas,
    anisotropy: number,
    width: number,
    end: number,
  ) {
    const stretch = 1 + squeezeOf(anisotropy);
    const unit = (0.6 * gas.tau0) / Math.sqrt(stretch);
    const places = range(Math.ceil(Math.asinh((25 * end) / unit) / ZETA_SPACING)).map((k) => (k + 0.5) * ZETA_SPACING);
    this.spacing = width / CELLS_PER_WIDTH;
    this.cells = Math.ceil(Math.max(6 * width, 3 * width + end) / this.spacing);
    this.zeta = Float64Array.from(places, (place) => unit * Math.sinh(place));
    this.zetaWeights = Float64Array.from(places, (place) => (unit * Math.cosh(place) * ZETA_SPACING) / ANGLES);
    [this.speeds, this.weights] = [this.zeta.slice(), this.zeta.slice()];
    this.half = places.length * this.cells * ANGLES;
    this.padded = new Float64Array((this.cells + 2 * GHOSTS) * ANGLES);
    const shapes = [-1.5, -2].map((power) => this.zeta.map((own) => (1 + stretch * (own / gas.tau0) ** 2) ** power));
    this.aim(gas.tau0);
    const norms = shapes.map(
      (shape, kind) => ANGLES * sum(shape.map((own, k) => (own * this.weights[k]) / this.speeds[k] ** kind)),
    );
    const start = new Float64Array(2 * this.half).map((_, at) => {
      const [kind, cell] = [Math.floor(at / this.half), Math.floor(at / ANGLES) % this.cells];
      const shape = shapes[kind][Math.floor((at % this.half) / (this.cells * ANGLES))];
      return (shape / norms[kind]) * Math.exp(-(1 + kind / 3) * ((cell + 0.5) / CELLS_PER_WIDTH) ** 2);
    });
    this.solver = new RungeKutta(
      gas.tau0,
      start,
      (tau, phi, slope) => this.derivative(tau, phi, slope),
      (tau) => Math.min(0.7 * this.spacing * ANGLE_STEP, 0.06 * tau, 1 / this.fastestRate),
    );
  }

  /** To be asked at rising times. */
  at(tau: number, radius: number): RadialState {
    const { y } = this.solver.advanceTo(tau);
    const [place, weights] = [radius / this.spacing - 0.5, new Float64Array(4)];
    const first = Math.floor(place) - 1;
    lagrangeWeights(place - first, weights);
    this.aim(tau);
    const states = range(4).map((k) => this.state(y, first + k < 0 ? -1 - first - k : first + k));
    const mean = (key: keyof RadialState): number =>
      sum(states.map((state, k) => weights[k] * state[key] * (key === 'velocity' && first + k < 0 ? -1 : 1)));
    return {
      energy: mean('energy'),
      density: mean('density'),
      anisotropy: mean('anisotropy'),
      velocity: radius === 0 ? 0 : mean('velocity'),
    };
  }

  private aim(tau: number): void {
    for (let k = 0; k < this.zeta.length; k++) {
      this.speeds[k] = 1 / Math.sqrt(1 + (this.zeta[k] / tau) ** 2);
      this.weights[k] = this.zetaWeights[k] / tau;
    }
  }

  private state(phi: Float64Array, cell: number): RadialState {
    const { speeds, weights, half, cells } = this;
    let [number, current, energy, flux, radial, longitudinal] = [0, 0, 0, 0, 0, 0];
    for (let k = 0; k < speeds.length; k++) {
      const v = speeds[k];
      for (let j = 0, at = (k * cells + cell) * ANGLES; j < ANGLES; j++, at++) {
        const n = weights[k] * phi[at];
        const e = weights[k] * phi[half + at];
        number += n;
        current += n * v * COSINES[j];
        energy += e / v;
        flux += e * COSINES[j];
        radial += e * v * COSINES[j] * COSINES[j];
        longitudinal += e * (1 / v - v);
      }
    }
    const landau = (energy - radial + Math.sqrt((energy + radial) ** 2 - 4 * flux * flux)) / 2;
    const velocity = flux / (landau + radial);
    const density = (number - velocity * current) / Math.sqrt(1 - velocity * velocity);
    return { energy: landau, density, anisotropy: (2 * longitudinal) / (landau - longitudinal), velocity };
  }

  private derivative(tau: number, phi: Float64Array, slope: Float64Array): void {
    const { speeds, cells } = this;
    this.aim(tau);
    for (let plane = 0; plane < 2 * speeds.length; plane++)
      this.advect(phi, slope, plane * cells * ANGLES, speeds[plane % speeds.length]);
    this.fastestRate = 0;
    for (let cell = 0; cell < cells; cell++) this.collide(phi, slope, cell);
  }

  /** Φ(−r, φ) = Φ(r, π − φ), and Φ is even about φ = 0 and π. */
  private advect(phi: Float64Array, slope: Float64Array, start: number, v: number): void {
    const { padded, cells, spacing } = this;
    const [w0, w1, w2, w3, w4, w5] = UPWIND;
    padded.set(phi.subarray(start, start + cells * ANGLES), GHOSTS * ANGLES);
    for (let at = 0; at < GHOSTS * ANGLES; at++) padded[GHOSTS * ANGLES - 1 - at] = phi[start + at];
    for (let j = 0; j < ANGLES; j++) {
      const step = COSINES[j] > 0 ? ANGLES : -ANGLES;
      const [outward, turning] = [(v * Math.abs(COSINES[j])) / spacing, (v * SINES[j]) / (12 * ANGLE_STEP * spacing)];
      const [a, b, c, d] = [-2, -1, 1, 2].map(
        (shift) => (j + shift < 0 ? -1 - j - shift : j + shift < ANGLES ? j + shift : 2 * ANGLES - 1 - j - shift) - j,
      );
      for (let cell = 0, at = GHOSTS * ANGLES + j; cell < cells; cell++, at += ANGLES) {
        const along =
          w0 * padded[at - 3 * step] +
          w1 * padded[at - 2 * step] +
          w2 * padded[at - step] +
          w3 * padded[at] +
          w4 * padded[at + step] +
          w5 * padded[at + 2 * step];
        const around = padded[at + a] - padded[at + d] + 8 * (padded[at + c] - padded[at + b]);
        slope[start + at - GHOSTS * ANGLES] = (turning * around) / (cell + 0.5) - outward * along;
      }
    }
  }

  /** The equilibrium is normalised on the grid, so that number and energy are kept. */
  private collide(phi: Float64Array, slope: Float64Array, cell: number): void {
    const { speeds, weights, half, cells } = this;
    const { energy, density, velocity } = this.state(phi, cell);
    const rate = 1 / relaxationTime(this.gas, energy, density);
    if (!(energy > VACUUM && density > 0 && rate > 0)) return;
    const gamma = 1 / Math.sqrt(1 - velocity * velocity);
    this.fastestRate = Math.max(this.fastestRate, rate * gamma * (1 + Math.abs(velocity)));
    let norm = 0;
    for (let k = 0; k < speeds.length; k++)
      for (let j = 0; j < ANGLES; j++)
        norm +=
          (weights[k] * speeds[k] * speeds[k] * speeds[k]) / (gamma * (1 - velocity * speeds[k] * COSINES[j])) ** 2;
    for (let k = 0; k < speeds.length; k++)
      for (let j = 0, at = (k * cells + cell) * ANGLES; j < ANGLES; j++, at++) {
        const doppler = gamma * (1 - velocity * speeds[k] * COSINES[j]);
        const ratio = speeds[k] / doppler;
        const shape = (ratio * ratio * ratio) / norm;
        slope[at] += rate * doppler * (density * shape - phi[at]);
        slope[half + at] += rate * doppler * (energy * shape * ratio - phi[half + at]);
      }
  }
}
