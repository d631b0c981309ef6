/** From the conserved densities back to e and u. They are never changed, so conservation stays exact. */
import { range } from '../../core/collections.js';
import { constant, type Kernel, negate, ONE, ZERO } from '../../core/simd/trace.js';
import { BULK, CHARGE, FIELD, packed } from './grid.js';
import { CLOCK, isViscous, type Stencil } from './stencil.js';

/** In GeV/fm³. */
export const VACUUM = 1e-7;
/** 1 − v² is at least about this; and P + Π stays within these shares of e. */
const [LEAST_REST, LEAST_PRESSURE, MOST_PRESSURE] = [0.002, -0.3, 0.6];

/** Keeps the stresses below the enthalpy, and fades them out in dilute matter. `regulated` is the factor that was needed. */
export function regulationKernel(s: Stencil): Kernel {
  const { t, model } = s;
  const [energy, next] = [s.at(FIELD.energy), s.stresses(FIELD.nextStress)];
  const square = t.mul(energy, energy);
  const room = s.product(
    energy,
    t.add(ONE, s.kappa()),
    model.dilute > 0 ? t.div(square, t.add(square, constant(model.dilute ** 2))) : ONE,
  );
  const pi = s.wholeShear(next, s.vector(FIELD.v));
  const [most, quarter] = [t.scale(room, model.shearCap), t.scale(room, 0.25)];
  const factor = model.shear > 0 ? t.div(most, t.max(most, t.sqrt(t.abs(s.contract(pi, pi))))) : ONE;
  for (const k of range(BULK)) s.put(FIELD.stress + k, t.mul(factor, next[k]));
  if (model.bulk) s.put(FIELD.stress + BULK, t.max(negate(quarter), t.min(quarter, next[BULK])));
  s.put(FIELD.regulated, model.bulk ? t.selectLess(quarter, t.abs(next[BULK]), ZERO, factor) : factor);
  return s.finish();
}

/** One pass, from the last v, e and P/e. It is exact for an ideal conformal fluid. */
export function recoveryKernel(s: Stencil): Kernel {
  const { t } = s;
  const [stresses, inverse] = [s.stresses(FIELD.stress), s.clock(CLOCK.inverse)];
  const [[stress, ...stressFlux]] = s.wholeShear(stresses, s.vector(FIELD.v));
  const whole = t.max(constant(VACUUM), t.mul(s.at(FIELD.q), inverse));
  const density = t.max(t.scale(whole, 0.25), t.sub(whole, stress));
  const momentum = s.vector(FIELD.q + 1).map((own, k) => t.sub(t.mul(own, inverse), stressFlux[k]));
  const kappa = s.model.bulk
    ? t.max(
        constant(LEAST_PRESSURE),
        t.min(constant(MOST_PRESSURE), t.add(s.kappa(), t.div(stresses[BULK], s.at(FIELD.energy)))),
      )
    : s.kappa();
  const [square, moving] = [t.mul(density, density), s.dot(momentum, momentum)];
  const [rest, lead] = [t.max(t.scale(square, LEAST_REST), t.sub(square, moving)), t.mul(t.sub(ONE, kappa), density)];
  const energy = t.max(
    constant(VACUUM),
    t.div(t.add(rest, rest), t.add(lead, t.sqrt(t.add(t.mul(lead, lead), t.scale(t.mul(kappa, rest), 4))))),
  );
  const perMomentum = t.div(
    ONE,
    t.max(t.add(density, t.mul(kappa, energy)), t.sqrt(t.scale(moving, 1 / (1 - 1.5 * LEAST_REST)))),
  );
  s.put(FIELD.root, t.sqrt(t.sqrt(energy)));
  s.put(FIELD.energy, energy);
  for (const k of range(3)) s.put(FIELD.v + k, t.mul(momentum[k], perMomentum));
  return s.finish();
}

/** u, n and the viscous tensor; and at the start, the conserved densities too. */
export function completionKernel(s: Stencil, isStart: boolean): Kernel {
  const { t } = s;
  const [v, stresses, energy] = [s.vector(FIELD.v), s.stresses(FIELD.stress), s.at(FIELD.energy)];
  const gamma = t.div(ONE, t.sqrt(t.sub(ONE, s.dot(v, v))));
  const u = [gamma, ...v.map((own) => t.mul(gamma, own))];
  const [pi, delta, pressure] = [s.wholeShear(stresses, v), s.projector(u), t.mul(s.kappa(), energy)];
  if (s.has(CHARGE)) {
    const factor = t.mul(s.clock(CLOCK.tau), gamma);
    if (isStart) s.put(FIELD.q + CHARGE, t.mul(s.at(FIELD.density), factor));
    else s.put(FIELD.density, t.div(s.at(FIELD.q + CHARGE), factor));
  }
  for (const mu of range(4)) {
    const viscous = range(4).map((nu) => t.sub(pi[mu][nu], t.mul(stresses[BULK], delta[mu][nu])));
    if (mu > 0) s.put(FIELD.u + mu - 1, u[mu]);
    if (mu > 0 && isViscous(s.model))
      for (const nu of range(mu + 1)) s.put(FIELD.viscous + packed(mu, nu), viscous[nu]);
    if (!isStart) continue;
    if (mu > 0) s.put(FIELD.last + mu - 1, u[mu]);
    s.put(
      FIELD.q + mu,
      t.mul(
        s.clock(CLOCK.tau),
        t.sum([s.product(energy, gamma, u[mu]), negate(t.mul(pressure, delta[0][mu])), viscous[0]]),
      ),
    );
  }
  return s.finish();
}
