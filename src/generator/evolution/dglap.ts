import { range, remembered } from '../../core/collections.js';
import { InputError } from '../../core/errors.js';
import { type ByChannel, CHANNELS, splittingFunctions } from '../kernels/splitting.js';
import { FLAVOUR_SLOTS, GLUON_SLOT, slotFlavour } from '../model/flavour-slots.js';
import { activeFlavours, beta0, MAX_ALPHA_S, type QcdSettings, RunningCoupling } from '../model/running-coupling.js';
import type { NestedGrid } from './grid.js';

/** x f at the starting scale, by PDG code. */
export type InputDensity = (flavour: number, x: number) => number;

/** The Runge–Kutta step in ln α_s. It leaves errors of about 1e-6. */
const LOG_COUPLING_STEP = 0.03;
/** And at most this in ∫ a d ln μ², which keeps the steps stable where the coupling is large. */
const TIME_STEP = 0.005;

/**
 * The exact solution of the DGLAP equations on a grid, up or down in the scale.
 * Through NLO the densities are continuous at a threshold, where a heavy flavour starts from zero.
 */
export class DglapEvolution {
  /** x f for each flavour slot, on the grid, at the current scale. */
  readonly densities: readonly Float64Array[];
  private readonly coupling: RunningCoupling;
  private readonly weightsByFlavours = new Map<number, ByChannel<Float64Array>[]>();
  private readonly kernel: ByChannel<Float64Array>;
  private scale: number;

  constructor(
    private readonly qcd: QcdSettings,
    private readonly grid: NestedGrid,
    input: InputDensity,
    startScale: number,
  ) {
    this.coupling = new RunningCoupling(qcd);
    this.scale = startScale;
    this.densities = range(FLAVOUR_SLOTS).map((slot) => grid.sample((x) => input(slotFlavour(slot), x)));
    this.kernel = Object.fromEntries(
      CHANNELS.map((name) => [name, new Float64Array(grid.size)]),
    ) as ByChannel<Float64Array>;
  }

  /** Moves to μF = `target` in GeV. */
  evolveTo(target: number): void {
    const between = this.qcd.thresholds.filter((mass) => (mass - this.scale) * (mass - target) < 0);
    for (const stop of [...(target > this.scale ? between : between.reverse()), target]) {
      if (stop === this.scale) continue;
      this.evolveWithin(
        activeFlavours(this.qcd, Math.sqrt(stop * this.scale)),
        2 * Math.log(this.scale),
        2 * Math.log(stop),
      );
      this.scale = stop;
    }
  }

  /** a(μR) at ln μF². */
  private reducedCoupling(logScale: number, flavours: number): number {
    const a = this.coupling.reduced(logScale + Math.log(this.qcd.scaleRatio), flavours);
    if (4 * Math.PI * a < MAX_ALPHA_S) return a;
    const scale = Math.exp(logScale / 2).toPrecision(4);
    throw new InputError(
      `at ${scale} GeV the coupling is at or near its Landau pole (alpha_s above ${MAX_ALPHA_S}). Use a higher scale.`,
    );
  }

  /** Sums the orders into one kernel. With μR ≠ μF, P¹ gains β₀ ln(μR²/μF²) P⁰. */
  private setKernel(logScale: number, flavours: number): void {
    const a = this.reducedCoupling(logScale, flavours);
    const orders = remembered(this.weightsByFlavours, flavours, () => {
      return splittingFunctions(this.qcd.loops, flavours).map((kernels) => this.grid.weights(kernels));
    });
    const factors = orders.length > 1 ? [a + a * a * beta0(flavours) * Math.log(this.qcd.scaleRatio), a * a] : [a];
    for (const name of CHANNELS) {
      const total = this.kernel[name].fill(0);
      for (const [order, weights] of orders.entries()) addScaled(total, total, factors[order], weights[name]);
    }
  }

  /** d/d ln μ² of [g, q⁺ of each flavour, q⁻ of each flavour]. */
  private derivative(state: readonly Float64Array[], target: readonly Float64Array[], flavours: number): void {
    const { grid, kernel } = this;
    const singlet = new Float64Array(grid.size);
    for (let q = 1; q <= flavours; q++) addScaled(singlet, singlet, 1, state[q]);
    for (const vector of target) vector.fill(0);
    grid.addConvolution(kernel.gq, singlet, target[0]);
    grid.addConvolution(kernel.gg, state[0], target[0]);
    const shared = new Float64Array(grid.size);
    grid.addConvolution(kernel.ps, singlet, shared);
    grid.addConvolution(kernel.qg, state[0], shared);
    for (let q = 1; q <= flavours; q++) {
      addScaled(target[q], target[q], 1 / flavours, shared);
      grid.addConvolution(kernel.plus, state[q], target[q]);
      grid.addConvolution(kernel.minus, state[flavours + q], target[flavours + q]);
    }
    for (const vector of target) grid.lock(vector);
  }

  /** Fourth-order Runge–Kutta from one ln μ² to another, with a fixed number of flavours. */
  private evolveWithin(flavours: number, from: number, to: number): void {
    const { densities, grid } = this;
    const blank = (): Float64Array[] => range(2 * flavours + 1).map(() => new Float64Array(grid.size));
    const [state, trial, slope, next] = [blank(), blank(), blank(), blank()];
    state[0].set(densities[GLUON_SLOT]);
    for (let q = 1; q <= flavours; q++) {
      addScaled(state[q], densities[GLUON_SLOT + q], 1, densities[GLUON_SLOT - q]);
      addScaled(state[flavours + q], densities[GLUON_SLOT + q], -1, densities[GLUON_SLOT - q]);
    }
    this.reducedCoupling(to, flavours);
    for (let t = from; t !== to; ) {
      const longest = Math.min(LOG_COUPLING_STEP / beta0(flavours), TIME_STEP) / this.reducedCoupling(t, flavours);
      const end = Math.abs(to - t) <= longest ? to : t + Math.sign(to - t) * longest;
      const h = end - t;
      for (const [stage, [at, weight, ahead]] of RUNGE_KUTTA.entries()) {
        this.setKernel(t + at * h, flavours);
        this.derivative(stage === 0 ? state : trial, slope, flavours);
        for (const [k, vector] of slope.entries()) {
          addScaled(next[k], stage === 0 ? state[k] : next[k], weight * h, vector);
          addScaled(trial[k], state[k], ahead * h, vector);
        }
      }
      for (const [k, vector] of next.entries()) state[k].set(vector);
      t = end;
    }
    for (const vector of densities) vector.fill(0);
    densities[GLUON_SLOT].set(state[0]);
    for (let q = 1; q <= flavours; q++) {
      for (let i = 0; i < grid.size; i++) {
        densities[GLUON_SLOT + q][i] = (state[q][i] + state[flavours + q][i]) / 2;
        densities[GLUON_SLOT - q][i] = (state[q][i] - state[flavours + q][i]) / 2;
      }
    }
  }
}

/** For each stage: where in the step it lies, its weight, and how far the next stage's trial goes. */
const RUNGE_KUTTA = [
  [0, 1 / 6, 1 / 2],
  [1 / 2, 1 / 3, 1 / 2],
  [1 / 2, 1 / 3, 1],
  [1, 1 / 6, 0],
] as const;

/** target = base + factor × other */
function addScaled(target: Float64Array, base: Float64Array, factor: number, other: Float64Array): void {
  for (let i = 0; i < target.length; i++) target[i] = base[i] + factor * other[i];
}
