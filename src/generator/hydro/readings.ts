/** What the tables say of a fluid and of its surface. */
import { combinations, range } from '../../core/collections.js';
import { HBAR_C } from '../../core/constants.js';
import { lagrangeWeights } from '../../core/numerics/lagrange.js';
import type { Row } from '../../core/table.js';
import { CELL, CELL_SIZE, type Surface } from '../../formats/surface/cells.js';
import type { Fluid } from './fluid.js';
import { BULK, CHARGE, FIELD, packed } from './grid.js';

const PROBED = {
  temperature: FIELD.temperature,
  ux: FIELD.u,
  uy: FIELD.u + 1,
  ueta: FIELD.u + 2,
  energy: FIELD.energy,
  pi_xx: FIELD.stress,
  pi_xy: FIELD.stress + 1,
  pi_xeta: FIELD.stress + 2,
  pi_yy: FIELD.stress + 3,
  pi_yeta: FIELD.stress + 4,
  pi_etaeta: FIELD.viscous + packed(3, 3),
  bulk: FIELD.stress + BULK,
};

/** The fields at a place within the grid, by cubics. */
export function probe({ grid, data, model }: Fluid, place: readonly number[]): Row {
  const stencils = grid.counts.map((count, axis) => {
    const [weights, index] = [
      new Float64Array(Math.min(4, count)),
      count > 1 ? place[axis] / grid.spacings[axis] + (count - 1) / 2 : 0,
    ];
    const first = Math.max(0, Math.min(count - weights.length, Math.floor(index) - 1));
    lagrangeWeights(index - first, weights);
    return range(weights.length).map((k) => ({ index: first + k, weight: weights[k] }));
  });
  const value = (field: number): number =>
    combinations(stencils).reduce(
      (total, [i, j, k]) =>
        total + i.weight * j.weight * k.weight * data[grid.indexOf(i.index, j.index, k.index) + field * grid.width],
      0,
    );
  const row = Object.fromEntries(Object.entries(PROBED).map(([name, field]) => [name, value(field)]));
  return {
    ...row,
    pi_etaeta: row.pi_etaeta - row.bulk * (1 + row.ueta ** 2),
    ...(model.hasCharge && { charge_density: value(FIELD.density) }),
  };
}

const MAP_NODES = 80;

/** At η = 0, and at up to about `MAP_NODES` cells each way. */
export function temperatureMap({ grid, data }: Fluid): Row[] {
  const [count, , planes] = grid.counts;
  const stride = Math.ceil(count / MAP_NODES);
  const cells = range(count).filter((k) => (k - (count >> 1)) % stride === 0);
  return combinations([cells, cells]).map(([j, i]) => ({
    x: grid.placeOf(0, i),
    y: grid.placeOf(1, j),
    temperature: data[grid.indexOf(i, j, planes >> 1) + FIELD.temperature * grid.width],
  }));
}

export function eventPlane({ grid: { width, counts }, data, rows }: Fluid): number {
  let [cos, sin] = [0, 0];
  for (const row of rows)
    for (let at = row; at < row + counts[0]; at++) {
      const enthalpy = data[at + FIELD.energy * width] * (1 + data[at + FIELD.kappa * width]);
      const [x, y] = [data[at + FIELD.u * width], data[at + (FIELD.u + 1) * width]];
      cos += enthalpy * (x * x - y * y);
      sin += enthalpy * 2 * x * y;
    }
  return Math.atan2(sin, cos) / 2;
}

/**
 * Sums over the grid: the anisotropy of the ideal and of the whole T^μν (Somanathan, eqs. 5.48 and 5.47), the mean transverse velocity, τ∫T^ττ in GeV, the
 * charge, and the angular momentum about y at η = 0, in ħ for a unit of η.
 */
export function totals({ grid, data, rows, model }: Fluid): Row {
  const { width, counts, axes, spacings } = grid;
  let [difference, both, moving, all, energy] = [0, 0, 0, 0, 0];
  let [stressX, stressY, charge, spin] = [0, 0, 0, 0];
  for (const row of rows) {
    for (let at = row; at < row + counts[0]; at++) {
      const e = data[at + FIELD.energy * width];
      const pressure = e * data[at + FIELD.kappa * width];
      const xx = data[at + FIELD.u * width] ** 2;
      const yy = data[at + (FIELD.u + 1) * width] ** 2;
      difference += (e + pressure) * (xx - yy);
      both += (e + pressure) * (xx + yy) + 2 * pressure;
      moving += e * Math.sqrt(xx + yy);
      all += e * Math.sqrt(1 + xx + yy + data[at + (FIELD.u + 2) * width] ** 2);
      energy += data[at + FIELD.q * width];
      stressX += data[at + (FIELD.viscous + packed(1, 1)) * width];
      stressY += data[at + (FIELD.viscous + packed(2, 2)) * width];
      charge += data[at + (FIELD.q + CHARGE) * width];
      spin -= grid.placeOf(0, at - row) * data[at + (FIELD.q + 3) * width];
    }
  }
  const volume = axes.reduce((total, axis) => total * spacings[axis], 1);
  return {
    flow_anisotropy: difference / both,
    velocity: moving / all,
    energy: energy * volume,
    stress_anisotropy: (difference + stressX - stressY) / (both + stressX + stressY),
    ...(model.hasCharge && { charge: charge * volume }),
    ...(model.flowsLengthwise && { angular_momentum: (spin * volume) / HBAR_C }),
  };
}

/** ∫u·dσ in fm³, ∫dσ_μ T^μτ in GeV, and means with the first as their weight. */
export function surfaceSums({ blocks, cells: count }: Surface): Row {
  const sums = { volume: 0, energy: 0, tau: 0, flow: 0, difference: 0, both: 0 };
  for (const cells of blocks)
    for (let at = 0; at < cells.length; at += CELL_SIZE) {
      const of = (first: number, k: number): number => cells[at + first + k];
      const [time, ux, uy, uz] = [of(CELL.sigma, 0), of(CELL.u, 0), of(CELL.u, 1), of(CELL.u, 2)];
      const [x, y, z, pressure] = [
        of(CELL.sigma, 1),
        of(CELL.sigma, 2),
        of(CELL.sigma, 3),
        of(CELL.pressure, 0) + of(CELL.bulk, 0),
      ];
      const [xx, xy, xz, yy, yz] = [
        of(CELL.shear, 0),
        of(CELL.shear, 1),
        of(CELL.shear, 2),
        of(CELL.shear, 3),
        of(CELL.shear, 4),
      ];
      const pushed =
        ux * ((pressure + xx) * x + xy * y + xz * z) +
        uy * (xy * x + (pressure + yy) * y + yz * z) +
        uz * (xz * x + yz * y + (pressure - xx - yy) * z);
      sums.volume += time;
      sums.energy += Math.hypot(1, ux, uy, uz) * of(CELL.energy, 0) * time + pushed;
      sums.tau += time * cells[at + CELL.tau];
      sums.flow += time * Math.hypot(ux, uy);
      sums.difference += time * (ux * ux - uy * uy);
      sums.both += time * (ux * ux + uy * uy);
    }
  const { volume, energy, tau, flow, difference, both } = sums;
  return {
    cells: count,
    volume,
    energy,
    mean_tau: tau / volume || 0,
    mean_ut: flow / volume || 0,
    flow_anisotropy: difference / both || 0,
  };
}
