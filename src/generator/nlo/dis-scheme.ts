/**
 * K of Frederix et al., JHEP 10 (2009) 003, eq. (4.41), for the DIS scheme, in units of α_s/2π. Quark densities take in the whole
 * correction to F₂, and the gluon's keeps the momentum sum.
 */
import { GLUON } from '../../core/constants.js';
import { DIS_COEFFICIENTS } from '../kernels/coefficients.js';
import type { Splitting } from './splittings.js';

const {
  softLogs: [soft, softLog],
  delta,
  regular,
} = DIS_COEFFICIENTS;

/** K from an incoming quark, over that from a quark to a quark. */
const quarkSign = (kind: Splitting['kind'], born: number): number =>
  kind === 'quark' ? -1 : kind === 'gluon' && born !== GLUON ? 1 : 0;

const singularPart = (xi: number): number => (soft.f2Quark + softLog.f2Quark * Math.log(xi)) / xi;

/** K at z = 1 − ξ, for the Born parton `born`. */
export function schemeKernel(kind: Splitting['kind'], born: number, xi: number, flavours: number): number {
  const { f2Quark, f2Gluon } = regular(1 - xi, xi);
  const sign = quarkSign(kind, born);
  if (sign !== 0) return (sign * (f2Quark + singularPart(xi))) / 2;
  return (f2Gluon / 4) * (born === GLUON ? -2 * flavours : 1);
}

/** What its distributions put at z = 1, spread evenly over ξ from 0 to `xiMax`. */
export function schemeEndPoint(kind: Splitting['kind'], born: number, xi: number, xiMax: number): number {
  const log = Math.log(xiMax);
  const whole = delta.f2Quark + log * (soft.f2Quark + (softLog.f2Quark * log) / 2);
  return (quarkSign(kind, born) * (whole / xiMax - singularPart(xi))) / 2;
}
