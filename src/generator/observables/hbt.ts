/** HBT radii as the variances of the points of last interaction, each seen from the frame in which its hadron has p_z = 0. */
import type { Particles } from '../../core/event-batch.js';
import { type Estimator, ratio } from './jackknife.js';

/** Of a bin: all hadrons, those of the core, and the first two moments along out, side and long. */
export const HBT_SUMS = 8;

/** Only a hadron that is made before the proper time `latest` is of the core. */
export function addEmission(
  sums: Float64Array,
  at: number,
  particles: Particles,
  k: number,
  weight: number,
  latest: number,
): void {
  const { px, py, pz, e, vt, vx, vy, vz } = particles as Required<Particles>;
  const [pt, mt] = [Math.hypot(px[k], py[k]), Math.sqrt((e[k] - pz[k]) * (e[k] + pz[k]))];
  const [time, along] = [(vt[k] * e[k] - vz[k] * pz[k]) / mt, (vz[k] * e[k] - vt[k] * pz[k]) / mt];
  sums[at] += weight;
  if (!(time * time - along * along < latest * latest)) return;
  sums[at + 1] += weight;
  const [cos, sin] = pt > 0 ? [px[k] / pt, py[k] / pt] : [1, 0];
  const places = [vx[k] * cos + vy[k] * sin - (pt * time) / mt, vy[k] * cos - vx[k] * sin, along];
  for (const [axis, place] of places.entries()) {
    sums[at + 2 + 2 * axis] += weight * place;
    sums[at + 3 + 2 * axis] += weight * place * place;
  }
}

/** In fm. `lambda` is the core's share, squared. */
export function hbtColumns(column: Estimator, at: number): Record<string, number> {
  const radii = ['r_out', 'r_side', 'r_long'].map((name, axis) =>
    column(name, (sums) =>
      Math.sqrt(Math.max(0, ratio(sums, at + 3 + 2 * axis, at + 1) - ratio(sums, at + 2 + 2 * axis, at + 1) ** 2)),
    ),
  );
  return Object.assign(
    {},
    ...radii,
    column('lambda', (sums) => ratio(sums, at + 1, at) ** 2),
  );
}
