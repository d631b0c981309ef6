/** The flux through a face: limited linear values on its two sides, the HLL solver on the ideal part, and the mean of the viscous part. */
import { range } from '../../core/collections.js';
import { constant, type Kernel, ONE, type Real, ZERO } from '../../core/simd/trace.js';
import { FIELD, packed } from './grid.js';
import { isViscous, type Stencil } from './stencil.js';

/** The fastest signal of the viscous equations, which is above the speed of sound. */
const VISCOUS_SPEED = 0.8;

export function fluxKernel(s: Stencil, axis: number): Kernel {
  const { t, model } = s;
  /** Half a slope of third order where the field is smooth: Koren (1993). */
  const limited = (a: Real, b: Real): Real => {
    const mean = t.scale(t.add(a, t.add(b, b)), 1 / 6);
    return t.add(t.max(ZERO, t.min(t.min(a, b), mean)), t.min(ZERO, t.max(t.max(a, b), mean)));
  };
  const onSide = (field: number, side: number): Real => {
    const [far, near, across] = (side === 0 ? [-1, 0, 1] : [2, 1, 0]).map((shift) => s.at(field, axis, shift));
    return t.add(near, limited(t.sub(near, far), t.sub(across, near)));
  };
  const [left, right] = [0, 1].map((side) => {
    const square = s.product(onSide(FIELD.root, side), onSide(FIELD.root, side));
    const energy = t.mul(square, square);
    const pressure = t.mul(energy, model.eos.isConformal ? s.kappa() : onSide(FIELD.kappa, side));
    const u = s.fourVelocity(range(3).map((k) => (s.has(k + 1) ? onSide(FIELD.u + k, side) : ZERO)));
    const row = (mu: number): Real[] =>
      u.map((own, nu) =>
        t.add(s.product(t.add(energy, pressure), u[mu], own), mu !== nu ? ZERO : t.scale(pressure, mu === 0 ? -1 : 1)),
      );
    return { density: row(0), flux: row(axis + 1), velocity: t.div(u[axis + 1], u[0]) };
  });
  const speed = isViscous(model) ? VISCOUS_SPEED : Math.sqrt(1 / 3);
  const added = (velocity: Real, signal: number): Real =>
    t.div(t.add(velocity, constant(signal)), t.add(ONE, t.scale(velocity, signal)));
  const [ahead, behind] = [
    t.max(ZERO, added(t.max(left.velocity, right.velocity), speed)),
    t.min(ZERO, added(t.min(left.velocity, right.velocity), -speed)),
  ];
  const inverse = t.div(ONE, t.sub(ahead, behind));
  for (const mu of range(4).filter((own) => s.has(own))) {
    const ideal = t.add(
      t.sub(t.mul(ahead, left.flux[mu]), t.mul(behind, right.flux[mu])),
      s.product(ahead, behind, t.sub(right.density[mu], left.density[mu])),
    );
    const field = FIELD.viscous + packed(axis + 1, mu);
    s.put(
      FIELD.flux + 4 * axis + mu,
      t.add(t.mul(ideal, inverse), isViscous(model) ? t.scale(t.add(s.at(field), s.at(field, axis, 1)), 0.5) : ZERO),
    );
  }
  return s.finish();
}
