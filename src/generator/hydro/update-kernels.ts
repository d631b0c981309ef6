/** The stages of a step, for the conserved densities and for the stresses of Israel and Stewart. */
import { range } from '../../core/collections.js';
import { HBAR_C } from '../../core/constants.js';
import { constant, isZero, type Kernel, negate, ONE, type Real, ZERO } from '../../core/simd/trace.js';
import { BULK, CONSERVED, FIELD, packed, SHEAR } from './grid.js';
import { CLOCK, isViscous, lowered, type Stencil, type Tensor, tensor, type Vector } from './stencil.js';

/** The first stage keeps the value, and the others mix the share `kept` of it in. */
function advance(s: Stencil, kept: number, [old, next]: readonly number[], value: Real, rate: Real): void {
  const { t } = s;
  const stepped = t.add(value, t.mul(s.clock(CLOCK.step), rate));
  if (kept === 0) s.put(old, value);
  s.put(next, kept === 0 ? stepped : t.scale(t.add(s.at(old), t.scale(stepped, 1 / kept - 1)), kept));
}

export function conservationKernel(s: Stencil, kept: number): Kernel {
  const { t, model, grid } = s;
  const [tau, energy, along] = [s.clock(CLOCK.tau), s.at(FIELD.energy), s.vector(FIELD.u)[2]];
  const pressure = t.mul(s.kappa(), energy);
  const lengthwise = t.sum([
    s.product(t.add(energy, pressure), along, along),
    pressure,
    isViscous(model) ? s.at(FIELD.viscous + packed(3, 3)) : ZERO,
  ]);
  for (const mu of s.conserved()) {
    const outflow = t.sum(
      grid.axes.map((axis) =>
        t.mul(
          s.perLength(axis),
          t.sub(s.at(FIELD.flux + CONSERVED * axis + mu), s.at(FIELD.flux + CONSERVED * axis + mu, axis, -1)),
        ),
      ),
    );
    const geometric = !model.isMilne
      ? ZERO
      : mu === 0
        ? lengthwise
        : mu === 3
          ? t.mul(s.at(FIELD.q + 3), s.clock(CLOCK.inverse))
          : ZERO;
    advance(
      s,
      kept,
      [FIELD.oldQ + mu, FIELD.q + mu],
      s.at(FIELD.q + mu),
      negate(t.add(t.mul(tau, outflow), geometric)),
    );
  }
  return s.finish();
}

/** θ, the acceleration, σ and ω, from ∂u/∂τ and central differences. */
function gradients(
  s: Stencil,
  u: Vector,
  v: Vector,
  rates: Vector,
): { theta: Real; acceleration: Vector; sigma: Tensor; omega: Tensor } {
  const { t } = s;
  const across = range(3).map((axis) =>
    range(3).map((j) => {
      const slope = s.grid.axes.includes(axis)
        ? t.mul(t.scale(s.perLength(axis), 0.5), t.sub(s.vector(FIELD.u, axis, 1)[j], s.vector(FIELD.u, axis, -1)[j]))
        : ZERO;
      return t.add(slope, s.model.isMilne && axis === 2 && j === 2 ? t.mul(u[0], s.clock(CLOCK.inverse)) : ZERO);
    }),
  );
  const slopes = [rates, ...across].map((row) => [s.dot(v, row), ...row]);
  const theta = t.sum(slopes.map((row, mu) => row[mu]));
  const acceleration = range(4).map((nu) =>
    s.dot(
      u,
      slopes.map((row) => row[nu]),
    ),
  );
  const [spatial, delta] = [
    tensor((mu, nu) => t.sub(lowered(slopes[mu][nu], mu), t.mul(u[mu], acceleration[nu]))),
    s.projector(u),
  ];
  return {
    theta,
    acceleration,
    sigma: tensor((mu, nu) =>
      t.sub(
        mu === nu ? spatial[mu][mu] : t.scale(t.add(spatial[mu][nu], spatial[nu][mu]), 0.5),
        t.mul(delta[mu][nu], t.scale(theta, 1 / 3)),
      ),
    ),
    omega: tensor((mu, nu) => t.scale(t.sub(spatial[mu][nu], spatial[nu][mu]), 0.5)),
  };
}

/** v·∇ of a stress, upwind and of third order. */
function advection(s: Stencil, v: Vector, entry: number): Real {
  const { t } = s;
  return t.sum(
    s.grid.axes.map((axis) => {
      const [a, b, c, d, e] = [-2, -1, 0, 1, 2].map((shift) => s.stresses(FIELD.stress, axis, shift)[entry]);
      const speed = t.mul(v[axis], t.scale(s.perLength(axis), 1 / 12));
      return t.add(
        t.mul(speed, t.add(t.sub(a, e), t.scale(t.sub(d, b), 8))),
        t.mul(t.abs(speed), t.sum([a, e, t.scale(t.add(b, d), -4), t.scale(c, 6)])),
      );
    }),
  );
}

/** u·∂ of each stress. The coefficients are those of Denicol, Jeon and Gale, Phys. Rev. C 90 (2014) 024912. Relaxation takes at least a step. */
function stressRates(s: Stencil, u: Vector, v: Vector, rates: Vector): Vector {
  const { t, model } = s;
  const { theta, acceleration, sigma, omega } = gradients(s, u, v, rates);
  const stresses = s.stresses(FIELD.stress);
  const [pi, bulk, delta, temperature] = [
    s.wholeShear(stresses, v),
    stresses[BULK],
    s.projector(u),
    s.at(FIELD.temperature),
  ];
  const [enthalpy, length] = [t.mul(s.at(FIELD.energy), t.add(ONE, s.kappa())), t.div(constant(HBAR_C), temperature)];
  const full = (term: Real): Real => (model.hasFullTerms ? term : ZERO);
  const shearRate =
    model.shear > 0
      ? t.min(s.clock(CLOCK.perStep), t.scale(temperature, 1 / (model.shearTime * model.shear * HBAR_C)))
      : ZERO;
  const twoEta = t.scale(t.mul(enthalpy, length), 2 * model.shear);
  // The three products of π with another tensor are one, with their sum.
  const square = full(t.div(t.scale(shearRate, 18 / 35), enthalpy));
  const symmetric = tensor((mu, nu) => t.add(full(t.scale(sigma[mu][nu], -10 / 7)), t.mul(square, pi[mu][nu])));
  const partner = tensor((mu, nu) => t.add(symmetric[mu][nu], model.hasVorticity ? t.scale(omega[mu][nu], 2) : ZERO));
  const joined = (i: number, other: Vector): Real => s.dot(pi[i], other.map(lowered));
  const trace = t.scale(s.contract(pi, symmetric), 1 / 3);
  const turning = model.isMilne ? t.mul(u[3], s.clock(CLOCK.inverse)) : ZERO;
  const ofShear = SHEAR.map(([i, j]) =>
    t.sum([
      t.mul(t.add(t.mul(twoEta, shearRate), full(t.scale(bulk, 6 / 5))), sigma[i][j]),
      negate(t.mul(t.add(shearRate, t.scale(theta, 4 / 3)), pi[i][j])),
      negate(t.add(t.mul(u[i], joined(j, acceleration)), t.mul(u[j], joined(i, acceleration)))),
      negate(j === 3 ? t.mul(turning, pi[0][i]) : ZERO),
      t.sub(t.scale(t.add(joined(i, partner[j]), joined(j, partner[i])), 0.5), t.mul(delta[i][j], trace)),
    ]),
  );
  if (model.bulk === undefined) return ofShear;
  const [peak, centre, width] = model.bulk;
  const [offset, softness] = [
    t.scale(t.sub(temperature, constant(centre)), 1 / width),
    t.sub(constant(1 / 3), s.at(FIELD.sound)),
  ];
  const time = t.div(t.scale(length, peak), t.add(ONE, t.mul(offset, offset)));
  const bulkRate = t.min(s.clock(CLOCK.perStep), t.div(t.scale(t.mul(softness, softness), 14.55), time));
  const relaxing = t.mul(bulkRate, t.add(s.product(time, enthalpy, theta), bulk));
  return [
    ...ofShear,
    t.sub(
      full(t.scale(t.mul(softness, s.contract(pi, sigma)), 8 / 5)),
      t.add(relaxing, t.scale(t.mul(theta, bulk), model.bulkExpansion)),
    ),
  ];
}

/** ∂u/∂τ is that of the last step in the first stage, and is extrapolated in the second, which makes the pair of second order. A third stage, at the middle, has this step's. */
export function stressKernel(s: Stencil, kept: number, isSecond: boolean): Kernel {
  const { t } = s;
  const [flow, v, earlier] = [FIELD.u, FIELD.v, FIELD.rate].map((field) => s.vector(field));
  const u = s.fourVelocity(flow);
  const latest = flow.map((own, k) => t.mul(t.sub(own, s.vector(FIELD.last)[k]), s.clock(CLOCK.perStep)));
  const rates = stressRates(s, u, v, isSecond ? latest.map((own, k) => t.sub(t.add(own, own), earlier[k])) : earlier);
  const inverse = t.div(ONE, u[0]);
  for (const [k, value] of s.stresses(FIELD.stress).entries())
    if (!isZero(value))
      advance(
        s,
        kept,
        [FIELD.oldStress + k, FIELD.nextStress + k],
        value,
        t.sub(t.mul(rates[k], inverse), advection(s, v, k)),
      );
  for (const k of isSecond ? range(3) : []) {
    s.put(FIELD.rate + k, latest[k]);
    s.put(FIELD.last + k, flow[k]);
  }
  return s.finish();
}
