/** What the tables say of a fluid and of its surface. */
import { combinations, range } from '../../core/collections.js';
import { lagrangeWeights } from '../../core/numerics/lagrange.js';
import { CELL, CELL_SIZE, type Surface } from '../../formats/surface/cells.js';
import type { Fluid } from './fluid.js';
import { BULK, FIELD, packed } from './grid.js';

export type Row = Record<string, number>;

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
export function probe({ grid, data }: Fluid, place: readonly number[]): Row {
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
  return { ...row, pi_etaeta: row.pi_etaeta - row.bulk * (1 + row.ueta ** 2) };
}

/** Sums over the grid: the anisotropy of the ideal T^μν, the mean transverse velocity, and τ∫T^ττ in GeV. */
export function totals({ grid, data, rows }: Fluid): Row {
  const { width, counts, axes, spacings } = grid;
  let [difference, both, moving, all, energy] = [0, 0, 0, 0, 0];
  for (const row of rows)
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
    }
  return {
    flow_anisotropy: difference / both,
    velocity: moving / all,
    energy: axes.reduce((total, axis) => total * spacings[axis], energy),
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
