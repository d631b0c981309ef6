import { range, sum } from '../../core/collections.js';
import { type EquationOfState, lookUp } from './eos.js';
import type { FluidState } from './fluid.js';
import { SHEAR } from './grid.js';

const [MOST_PASSES, TOLERANCE] = [100, 1e-13];

type Matrix = readonly (readonly number[])[];

const determinant = ([[a, b, c], [d, e, f], [g, h, i]]: Matrix): number =>
  a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g);

/** The fluid with this T^μν: Somanathan, eqs. (5.38) to (5.43), with the pressure P + Π. A tensor with no rest frame has none. */
export function landauMatched(tensor: Matrix, eos: EquationOfState): FluidState | undefined {
  const [[density, ...momentum], ...rows] = tensor;
  for (let pass = 0, energy = density; pass < MOST_PASSES; pass++) {
    // T u = e u is (T^ij + e) v^j = T^τi and e = T^ττ − T^τi v^i.
    const matrix = rows.map(([, ...row], i) => row.map((value, j) => value + Number(i === j) * energy));
    const v = range(3).map((k) => determinant(matrix.map((row, i) => row.with(k, momentum[i]))) / determinant(matrix));
    const earlier = energy;
    energy = density - sum(v.map((own, k) => own * momentum[k]));
    if (!(Math.abs(energy - earlier) < TOLERANCE * density)) continue;
    const gamma = 1 / Math.sqrt(1 - sum(v.map((own) => own * own)));
    if (!(gamma < Infinity && energy > 0)) return undefined;
    const u = v.map((own) => gamma * own);
    const pressure = (energy - density + sum(rows.map((row, i) => row[i + 1]))) / 3;
    const shear = SHEAR.map(
      ([i, j]) => tensor[i][j] - (energy + pressure) * u[i - 1] * u[j - 1] - Number(i === j) * pressure,
    );
    return { energy, u, stresses: [...shear, pressure - energy * lookUp(eos, 0, energy)] };
  }
  return undefined;
}
