/** The flux through a face: an approximate Riemann solver on the ideal part, and the mean of the viscous part. */
import { range } from '../../core/collections.js';
import { constant, type Kernel, negate, ONE, type Real, ZERO } from '../../core/simd/trace.js';
import { CHARGE, CONSERVED, FIELD, packed } from './grid.js';
import type { Reconstruction } from './reconstruction.js';
import { isViscous, type Stencil, type Vector } from './stencil.js';

/** The fastest signal of the viscous equations, which is above the speed of sound. */
const VISCOUS_SPEED = 0.8;

/** The ideal densities of what is conserved, their fluxes along an axis, and the velocity along it. */
export interface IdealState {
  readonly density: Vector;
  readonly flux: Vector;
  readonly velocity: Real;
}

export function idealState(s: Stencil, axis: number, field: (index: number) => Real): IdealState {
  const { t, model } = s;
  const square = s.product(field(FIELD.root), field(FIELD.root));
  const energy = t.mul(square, square);
  const pressure = t.mul(energy, model.eos.isConformal ? s.kappa() : field(FIELD.kappa));
  const u = s.fourVelocity(range(3).map((k) => (s.has(k + 1) ? field(FIELD.u + k) : ZERO)));
  const row = (mu: number): Real[] => [
    ...u.map((own, nu) =>
      t.add(s.product(t.add(energy, pressure), u[mu], own), mu !== nu ? ZERO : t.scale(pressure, mu === 0 ? -1 : 1)),
    ),
    s.has(CHARGE) ? t.mul(field(FIELD.density), u[mu]) : ZERO,
  ];
  return { density: row(0), flux: row(axis + 1), velocity: t.div(u[axis + 1], u[0]) };
}

/** Of a cell. */
export const viscousFlux = (s: Stencil, axis: number, mu: number, shift: number): Real =>
  isViscous(s.model) && mu < CHARGE ? s.at(FIELD.viscous + packed(axis + 1, mu), axis, shift) : ZERO;

/** The fastest signals forwards and backwards, from the velocities on the two sides. */
export type Signals = (s: Stencil, axis: number, left: Real, right: Real) => readonly [ahead: Real, behind: Real];

const added = ({ t }: Stencil, velocity: Real, signal: Real): Real =>
  t.div(t.add(velocity, signal), t.add(ONE, t.mul(velocity, signal)));

export const boundingSignals: Signals = (s, _, left, right) => {
  const { t } = s;
  const speed = constant(isViscous(s.model) ? VISCOUS_SPEED : Math.sqrt(1 / 3));
  return [t.max(ZERO, added(s, t.max(left, right), speed)), t.min(ZERO, added(s, t.min(left, right), negate(speed)))];
};

/** Einfeldt's: Hirano and Nara (2012), eqs. (2.38) to (2.41). An ideal fluid takes the larger speed of sound of the two cells. */
export const einfeldtSignals: Signals = (s, axis, left, right) => {
  const { t } = s;
  const speed = isViscous(s.model)
    ? constant(VISCOUS_SPEED)
    : t.sqrt(t.max(s.at(FIELD.sound), s.at(FIELD.sound, axis, 1)));
  const mean = t.scale(t.add(left, right), 0.5);
  return [t.max(ZERO, added(s, t.max(mean, right), speed)), t.min(ZERO, added(s, t.min(mean, left), negate(speed)))];
};

/** With equal speeds both ways the HLL flux is that of Kurganov and Tadmor: Somanathan, eqs. (3.37) and (3.38). */
export const centralSignals: Signals = (s, axis, left, right) => {
  const [ahead, behind] = boundingSignals(s, axis, left, right);
  const fastest = s.t.max(ahead, negate(behind));
  return [fastest, negate(fastest)];
};

/** Hirano and Nara (2012), eq. (2.49). e^¼, P/e, u and n are reconstructed, so no face needs a root. */
export function riemannKernel(s: Stencil, axis: number, reconstruct: Reconstruction, signals: Signals): Kernel {
  const { t } = s;
  const [left, right] = [0, 1].map((side) =>
    idealState(s, axis, (field) => reconstruct(t, (shift) => s.at(field, axis, side === 0 ? shift : 1 - shift))),
  );
  const [ahead, behind] = signals(s, axis, left.velocity, right.velocity);
  const inverse = t.div(ONE, t.sub(ahead, behind));
  for (const mu of s.conserved()) {
    const ideal = t.add(
      t.sub(t.mul(ahead, left.flux[mu]), t.mul(behind, right.flux[mu])),
      s.product(ahead, behind, t.sub(right.density[mu], left.density[mu])),
    );
    const viscous = t.scale(t.add(viscousFlux(s, axis, mu, 0), viscousFlux(s, axis, mu, 1)), 0.5);
    s.put(FIELD.flux + CONSERVED * axis + mu, t.add(t.mul(ideal, inverse), viscous));
  }
  return s.finish();
}
