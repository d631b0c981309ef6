import type { Surface } from '../../formats/surface/cells.js';
import type { Species } from '../hadrons/thermal.js';
import type { ParticlizationKeys } from './blocks.js';

/** What decides the distribution of hadrons, as plain data. */
export interface EmissionModel
  extends Pick<ParticlizationKeys, 'df' | 'shear' | 'bulk' | 'diffusion' | 'flux' | 'clip' | 'thermo'> {
  readonly surface: Surface;
  readonly gas: readonly Species[];
  readonly skipsInward: boolean;
  /** Whether μ_B, μ_S and μ_Q are used, and are anywhere other than zero. */
  readonly potentials: readonly boolean[];
  /** Whether they and the temperature are the same in all cells. */
  readonly isUniform: boolean;
}

/**
 * What a cell emits. `boost` is e^η; `u`, `sigma` and `diffusion` are the cell's; and `state` is T, μ_B/T, μ_S/T and μ_Q/T.
 *
 * In a linear cell `matrix` (xx, xy, xz, yy, yz, zz) is a multiple M of π. With the four `scalars` k and the two `vectors` v,
 * δf/f = k₃ + f̄[k₀m² + k₁bE + k₂E² + (v₀b + v₁E) V·p + pMp] for 14 moments, and else k₃ + f̄[k₀b + k₁E + v₁V·p + (k₂p² + v₀b V·p + pMp)/E].
 *
 * In any other, p′ is thermal at T + k₁T² and α + bk₀, and p = Mp′ + TV(v₁E′ + v₀b). Its density is `norm` times that of the linear form.
 */
export const EMITTER = {
  tau: 0,
  x: 1,
  y: 2,
  boost: 3,
  u: 4,
  sigma: 7,
  matrix: 11,
  diffusion: 17,
  scalars: 20,
  vectors: 24,
  state: 26,
  isLinear: 30,
  norm: 31,
} as const;
export const EMITTER_SIZE = 32;

/** Writes the inverse of the symmetric matrix at `at`, and returns its determinant. */
export function invert(from: Float64Array | Float32Array, at: number, to: Float64Array): number {
  const xx = from[at];
  const xy = from[at + 1];
  const xz = from[at + 2];
  const yy = from[at + 3];
  const yz = from[at + 4];
  const zz = from[at + 5];
  to[0] = yy * zz - yz * yz;
  to[1] = xz * yz - xy * zz;
  to[2] = xy * yz - xz * yy;
  to[3] = xx * zz - xz * xz;
  to[4] = xy * xz - xx * yz;
  to[5] = xx * yy - xy * xy;
  const determinant = xx * to[0] + xy * to[1] + xz * to[2];
  const inverse = 1 / determinant;
  for (let k = 0; k < 6; k++) to[k] *= inverse;
  return determinant;
}

/** Writes k = M⁻¹q of a modified cell, with q = −v₁TV, after its `inverse`. */
export function drift(emitter: Float64Array | Float32Array, at: number, inverse: Float64Array): void {
  const factor = -emitter[at + EMITTER.vectors + 1] * emitter[at + EMITTER.state];
  const x = factor * emitter[at + EMITTER.diffusion];
  const y = factor * emitter[at + EMITTER.diffusion + 1];
  const z = factor * emitter[at + EMITTER.diffusion + 2];
  inverse[6] = inverse[0] * x + inverse[1] * y + inverse[2] * z;
  inverse[7] = inverse[1] * x + inverse[3] * y + inverse[4] * z;
  inverse[8] = inverse[2] * x + inverse[4] * y + inverse[5] * z;
}
