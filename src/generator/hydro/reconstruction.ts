/** The value of a field on a face, from five cells in a row. The face lies after the middle one. */
import { constant, ONE, type Real, type Trace, ZERO } from '../../core/simd/trace.js';

export type Reconstruction = (t: Trace, cell: (shift: number) => Real) => Real;

/** The one of least size if all have one sign, and else zero. */
export function minmod(t: Trace, ...values: readonly Real[]): Real {
  const [least, most] = [values.reduce((a, b) => t.min(a, b)), values.reduce((a, b) => t.max(a, b))];
  return t.add(t.max(ZERO, least), t.min(ZERO, most));
}

/** A slope that is of third order where the field is smooth: Koren (1993). */
export const limitedLine: Reconstruction = (t, cell) => {
  const [a, b] = [t.sub(cell(0), cell(-1)), t.sub(cell(1), cell(0))];
  return t.add(cell(0), minmod(t, a, b, t.scale(t.add(a, t.add(b, b)), 1 / 6)));
};

/**
 * Hirano and Nara (2012), eqs. (2.23), (2.24) and (2.33) to (2.35). Each face value is first kept between its two cells, as Colella and
 * Woodward (1984) ask.
 */
export const parabola: Reconstruction = (t, cell) => {
  const rise = (side: number): Real => {
    const face = t.sub(
      t.scale(t.add(cell(0), cell(side)), 7 / 12),
      t.scale(t.add(cell(-side), cell(2 * side)), 1 / 12),
    );
    return minmod(t, t.sub(face, cell(0)), t.sub(cell(side), cell(0)));
  };
  return t.add(cell(0), minmod(t, rise(1), t.scale(rise(-1), -2)));
};

/** Of each stencil: its ideal weight, its value, and the two differences that tell how rough it is. */
const WENO_STENCILS = [
  { ideal: 0.1, value: [2 / 6, -7 / 6, 11 / 6], slope: [1, -4, 3] },
  { ideal: 0.6, value: [-1 / 6, 5 / 6, 2 / 6], slope: [1, 0, -1] },
  { ideal: 0.3, value: [2 / 6, 5 / 6, -1 / 6], slope: [3, -4, 1] },
];
const WENO_FLOOR = 1e-6;

/** Jiang and Shu, J. Comput. Phys. 126 (1996) 202; Somanathan, eqs. (3.32) to (3.36), whose (3.33c) has a wrong sign. */
export const weno: Reconstruction = (t, cell) => {
  const parts = WENO_STENCILS.map(({ ideal, value, slope }, first) => {
    const combined = (factors: readonly number[]): Real =>
      t.sum(factors.map((factor, k) => t.scale(cell(first + k - 2), factor)));
    const [bend, tilt] = [combined([1, -2, 1]), combined(slope)];
    const rough = t.sum([constant(WENO_FLOOR), t.scale(t.mul(bend, bend), 13 / 12), t.scale(t.mul(tilt, tilt), 1 / 4)]);
    return { weight: t.scale(t.div(ONE, t.mul(rough, rough)), ideal), value: combined(value) };
  });
  return t.div(t.sum(parts.map(({ weight, value }) => t.mul(weight, value))), t.sum(parts.map(({ weight }) => weight)));
};
