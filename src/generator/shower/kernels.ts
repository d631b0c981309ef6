/**
 * Final-final dipoles with masses: Catani, Dittmaier, Seymour and Trócsányi, Nucl. Phys. B 627 (2002) 189, section 5.1. An end
 * radiates with dP = a (dy/y) dz J V, where y = pi·pj/(pi·pj + pi·pk + pj·pk) and z = pi·pk/(pi·pk + pj·pk).
 * A gluon's kernels keep only the mass terms of the quasi-collinear limit. Masses are squared, in GeV².
 */
import { kallenRoot } from '../phase-space/kinematics.js';

/** ṽ, the relative velocity of emitter and spectator, with `product` = 2 pi·pk. */
export function dipoleVelocity(product: number, emitter: number, spectator: number): number {
  return emitter === 0 || spectator === 0 ? 1 : kallenRoot(product + emitter + spectator, emitter, spectator) / product;
}

/** V/C of a quark, or of any other particle that stays what it is, eq. (5.16). */
export function quarkKernel(y: number, z: number, product: number, emitter: number, spectator: number): number {
  const soft = 2 / (1 - z * (1 - y));
  if (emitter === 0 && spectator === 0) return soft - 1 - z;
  const recoil = product * (1 - y);
  const square = (2 * spectator + recoil) ** 2 - 4 * spectator * (product + emitter + spectator);
  if (!(square > 0)) return 0;
  return (
    soft -
    ((dipoleVelocity(product, emitter, spectator) * recoil) / Math.sqrt(square)) *
      (1 + z + (2 * emitter) / (y * product))
  );
}

/** V/(CA/2) of g → g g, for one end. */
export function gluonKernel(y: number, z: number): number {
  return 2 / (1 - z * (1 - y)) - 2 + z * (1 - z);
}

/** V/(TR/2) of g → q q̄, for one end and flavour. `share` is the quark's squared mass over the pair's. */
export function pairKernel(z: number, share: number): number {
  return 1 - 2 * z * (1 - z) + 2 * share;
}

/**
 * The matrix element of a vector current into q q̄ g (the same paper, appendix D.1) over the sum of its two dipoles. `r` is the
 * quark's squared mass over s, and y and z are those of either end.
 */
export function firstEmissionFactor(y: number, z: number, r: number): number {
  const product = 1 - 2 * r;
  // 1 − x of the spectator and of the emitter.
  const u = y * product;
  const w = (1 - z) * (1 - y) * product;
  const half = (own: number, other: number): number =>
    ((2 * product) / (u + w) - 2 - (2 * r) / own + other / (1 + 2 * r)) / own;
  const dipole = (own: number): number =>
    Math.max(0, quarkKernel(own / product, (product - u - w) / (product - own), product, r, r)) / own;
  return (half(u, w) + half(w, u)) / (dipole(u) + dipole(w));
}
