/** Partons that cross a fluid and lose energy, to first order in the opacity: Hirano and Nara (2012), eqs. (4.2) to (4.7). */
import { range, sum } from '../../core/collections.js';
import { CA, CF, HBAR_C } from '../../core/constants.js';
import type { Fluid } from '../hydro/fluid.js';
import { FIELD } from '../hydro/grid.js';
import { GAUSSIAN_REACH } from '../nuclei/plane.js';
import type { QuenchingKeys } from './block.js';

/** It starts at t = z = 0, so its η is its rapidity, and it crosses the beam at the speed of light. */
export interface Jet {
  readonly isGluon: boolean;
  readonly pt: number;
  readonly rapidity: number;
  readonly x: number;
  readonly y: number;
  readonly cos: number;
  readonly sin: number;
}

/** The density of scatterers is the entropy's over this. */
const ENTROPY_PER_PARTON = 4;

export class Jets {
  /** The transverse momentum that each has lost, in GeV. */
  readonly losses: Float64Array;
  /** At the last visit: the rate of each loss, and the time. */
  private readonly rates: Float64Array;
  private time = Number.NaN;
  private start = 0;
  /** The cells about a parton, and their weights. */
  private readonly corners = new Int32Array(8);
  private readonly weights = new Float64Array(8);

  constructor(
    private readonly jets: readonly Jet[],
    private readonly keys: QuenchingKeys,
  ) {
    [this.losses, this.rates] = [new Float64Array(jets.length), new Float64Array(jets.length)];
  }

  /** Adds the loss since the last visit, by the trapezoid rule. */
  readonly visit = (fluid: Fluid): void => {
    const { jets, losses, rates } = this;
    const step = fluid.time - this.time;
    this.time = fluid.time;
    if (Number.isNaN(step)) this.start = fluid.time;
    for (let k = 0; k < jets.length && step > 0; k++) {
      const jet = jets[k];
      if (losses[k] === jet.pt) continue;
      const rate = this.rateOf(jet, fluid);
      const loss = Math.min(jet.pt - losses[k], 0.5 * step * (rates[k] + rate));
      losses[k] = loss < jet.pt - losses[k] ? losses[k] + loss : jet.pt;
      rates[k] = rate;
      if (this.keys.feed && loss > 0) this.deposit(jet, loss, fluid, fluid.time - step / 2);
    }
  };

  /** Linear weights; returns how many cells there are, which is none outside the grid. */
  private locate({ grid }: Fluid, x: number, y: number, eta: number): number {
    const { corners, weights } = this;
    let count = 1;
    corners[0] = grid.indexOf(0, 0, 0);
    weights[0] = 1;
    for (const axis of grid.axes) {
      const place = (axis === 0 ? x : axis === 1 ? y : eta) / grid.spacings[axis] + (grid.counts[axis] - 1) / 2;
      const cell = Math.floor(place);
      if (!(cell >= 0 && cell + 1 < grid.counts[axis])) return 0;
      for (let k = 0; k < count; k++) {
        corners[k] += cell * grid.strides[axis];
        corners[count + k] = corners[k] + grid.strides[axis];
        weights[count + k] = weights[k] * (place - cell);
        weights[k] -= weights[count + k];
      }
      count *= 2;
    }
    return count;
  }

  private valueOf({ data, grid }: Fluid, field: number, count: number): number {
    let value = 0;
    for (let k = 0; k < count; k++) value += this.weights[k] * data[this.corners[k] + field * grid.width];
    return value;
  }

  private rateOf({ isGluon, pt, rapidity, x, y, cos, sin }: Jet, fluid: Fluid): number {
    const { kappa, screening, length, flow } = this.keys;
    const count = this.locate(fluid, x + fluid.time * cos, y + fluid.time * sin, rapidity);
    const temperature = this.valueOf(fluid, FIELD.temperature, count);
    if (!(temperature > fluid.hot)) return 0;
    const entropy =
      (this.valueOf(fluid, FIELD.energy, count) * (1 + this.valueOf(fluid, FIELD.kappa, count))) / temperature;
    const ux = this.valueOf(fluid, FIELD.u, count);
    const uy = this.valueOf(fluid, FIELD.u + 1, count);
    const doppler =
      Math.sqrt(1 + ux * ux + uy * uy + this.valueOf(fluid, FIELD.u + 2, count) ** 2) - ux * cos - uy * sin;
    const logarithm = Math.log(
      (2 * pt * (flow === 'factor' ? 1 : doppler) * HBAR_C) / (screening * screening * length),
    );
    return (
      (kappa *
        (isGluon ? CA / CF : 1) *
        HBAR_C *
        (fluid.time - this.start) *
        entropy *
        (flow === 'factor' ? doppler : 1) *
        Math.max(0, logarithm)) /
      ENTROPY_PER_PARTON
    );
  }

  /** The Gaussian is normalised on the grid. Without cells in η the loss fills one unit of it. */
  private deposit({ x, y, cos, sin, rapidity }: Jet, loss: number, { grid, data }: Fluid, time: number): void {
    const [across, up, along] = [x + time * cos, y + time * sin, rapidity].map((centre, axis) => {
      const spacing = grid.spacings[axis];
      if (grid.counts[axis] === 1) return [{ cell: 0, weight: 1, offset: 0 }];
      const width = Math.max(2 * spacing, (this.keys.feed_width ?? 0) / (axis === 2 ? time : 1));
      const near = range(grid.counts[axis])
        .map((cell) => ({ cell, offset: centre - grid.placeOf(axis, cell) }))
        .filter(({ offset }) => Math.abs(offset) < GAUSSIAN_REACH * width);
      const heights = near.map(({ offset }) => Math.exp(-0.5 * (offset / width) ** 2));
      return near.map((own, k) => ({ ...own, weight: heights[k] / (spacing * sum(heights)) }));
    });
    for (const k of along) {
      const momentum = [Math.cosh(k.offset), cos, sin, Math.sinh(k.offset)];
      for (const j of up)
        for (const i of across)
          for (let mu = 0; mu < 4; mu++)
            data[grid.indexOf(i.cell, j.cell, k.cell) + (FIELD.q + mu) * grid.width] +=
              loss * i.weight * j.weight * k.weight * momentum[mu];
    }
  }
}
