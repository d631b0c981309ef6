/** The energy-momentum tensor of the colour fields, averaged over the charges and to second order in τ: Somanathan, eqs. (5.32) to (5.37). */
import { range, sum } from '../../core/collections.js';
import { HBAR_C } from '../../core/constants.js';
import type { NuclearShape } from './woods-saxon.js';

/** In fm: of the radial table, its end, and of the sum along the beam. */
const [SPACING, LAST_RADIUS, DEPTH_STEP] = [0.02, 50, 0.25];

/** δ/ε₀ in 1/fm², eq. (5.36). */
export const glasmaDecay = ([scale, cutoff]: readonly number[]): number =>
  (2 * (scale / HBAR_C) ** 2) / Math.log(scale / cutoff);

/** ln μ, with μ the thickness over that at the centre; its gradient; and its Laplacian. */
function logThickness({ radius, skin }: NuclearShape): (x: number, y: number) => readonly number[] {
  const logs = range(LAST_RADIUS / SPACING + 3).map((k) => {
    const depths = range(LAST_RADIUS / DEPTH_STEP).map((z) => Math.hypot((k - 1) * SPACING, (z + 0.5) * DEPTH_STEP));
    // The factor keeps the far tail of a thin skin from underflowing.
    const outside = Math.max(0, depths[0] - radius) / skin;
    return (
      Math.log(sum(depths.map((r) => 1 / (Math.exp(-outside) + Math.exp((r - radius) / skin - outside))))) - outside
    );
  });
  const knot = (k: number): number[] => {
    const bend = (logs[k + 2] - 2 * logs[k + 1] + logs[k]) / SPACING ** 2;
    return [logs[k + 1] - logs[1], k > 0 ? (logs[k + 2] - logs[k]) / (2 * k * SPACING ** 2) : bend, bend];
  };
  return (x, y) => {
    const place = Math.min(LAST_RADIUS - SPACING, Math.hypot(x, y)) / SPACING;
    const [k, next] = [Math.floor(place), knot(Math.floor(place) + 1)];
    const [log, perRadius, bend] = knot(k).map((value, entry) => value + (place - k) * (next[entry] - value));
    return [log, perRadius * x, perRadius * y, perRadius + bend];
  };
}

/** Orthonormal components at (τ, x, y), over ε₀ at the centre of a head-on collision. */
export type GlasmaTensor = (tau: number, x: number, y: number) => number[][];

/** T^τη has the sign that conserves momentum, and T^ηη that which leaves no trace; eq. (5.32) has the others. */
export function glasma(shapes: readonly NuclearShape[], scales: readonly number[]): (impact: number) => GlasmaTensor {
  const [[first, second], delta] = [shapes.map(logThickness), glasmaDecay(scales)];
  return (b) => (tau, x, y) => {
    const [one, two] = [second(x + b / 2, y), first(x - b / 2, y)];
    const [log, sumX, sumY, sumBend] = one.map((value, k) => value + two[k]);
    const [, gapX, gapY, gapBend] = one.map((value, k) => value - two[k]);
    const [laplacian, half, square] = [sumX ** 2 + sumY ** 2 + sumBend, tau / 2, (tau * tau) / 8];
    const [across, lengthwise] = [1 + 2 * square * (laplacian - delta), square * (sumX * gapX + sumY * gapY + gapBend)];
    return [
      [1 + square * (2 * laplacian - delta), -half * sumX, -half * sumY, lengthwise],
      [-half * sumX, across, 0, -half * gapX],
      [-half * sumY, 0, across, -half * gapY],
      [lengthwise, -half * gapX, -half * gapY, square * (3 * delta - 2 * laplacian) - 1],
    ].map((row) => row.map((value) => value * Math.exp(log)));
  };
}
