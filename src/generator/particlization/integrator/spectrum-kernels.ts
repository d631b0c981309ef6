/**
 * E dN/d³p at given momenta. In the rest frame a momentum is the sum of a part that depends on m⊥ and y − η, and one that depends on p⊥ and φ. Each
 * has a kernel, and a third joins them. In a linear cell the exponential is a product of two as well, so the third needs none.
 */
import { range } from '../../../core/collections.js';
import { exp, roughExp } from '../../../core/simd/elementary.js';
import { type Kernel, negate, ONE, type Real, Trace, ZERO } from '../../../core/simd/trace.js';
import { CellAlgebra, type Form, LANE, type Vector } from '../lanes.js';
import { EMITTER } from '../model.js';

export const PART_SLOTS = 10;
/** The values of y − η that one row of the joining kernel takes in a boost-invariant cell. */
export const RAPIDITIES_PER_ROW = 16;
/** The terms of the exponential's series, which leave an error of 5e-9. */
const EXP_TERMS = 8;

/** The energy and the momentum in the rest frame, and p·dσ. */
function inRestFrame(cell: CellAlgebra, energy: Real, p: Vector): [energy: Real, p: Vector, flux: Real] {
  const { t } = cell;
  const [[gamma, bend], along] = [cell.gamma(), cell.dot(cell.u, p)];
  const [own, momentum] = [t.sub(t.mul(gamma, energy), along), cell.plus(p, t.sub(t.mul(along, bend), energy), cell.u)];
  return [own, momentum, t.add(t.mul(own, cell.time), cell.dot(momentum, cell.sigma))];
}

/** Both exponents are shifted by p⊥|u⊥|/T, which keeps each factor below 1. */
function headroom({ t, u }: CellAlgebra, pt: Real): Real {
  return t.mul(pt, t.sqrt(t.add(t.mul(u[0], u[0]), t.mul(u[1], u[1]))));
}

/**
 * Operand 1 is p⊥. Operand 2 is e^y; or in a boost-invariant cell sinh t and cosh t dt, with sinh(y − η) = M_zz √(T/m⊥) sinh t. It stores the
 * weight, E and p·dσ; and then of a linear cell the exponential, V·p, pMp and 2Mp, and of another M⁻¹(p − v₀bTV).
 */
export function rapidityKernel(form: Form): Kernel {
  const t = new Trace();
  const cell = new CellAlgebra(t, form);
  const [pt, [first, second], temperature] = [t.load(1, 0), cell.load(2, 0, 2), cell.of(LANE.temperature)];
  const mt = t.sqrt(t.add(t.mul(pt, pt), t.mul(cell.mass, cell.mass)));
  const scale = t.mul(form.isLinear ? ONE : cell.of(EMITTER.matrix + 5), t.sqrt(t.div(temperature, mt)));
  const power = t.div(first, cell.of(EMITTER.boost));
  const sinh = form.isBoostInvariant ? t.mul(scale, first) : t.scale(t.sub(power, t.div(ONE, power)), 0.5);
  const cosh = t.sqrt(t.add(ONE, t.mul(sinh, sinh)));
  const weight = t.mul(cell.of(LANE.factor), form.isBoostInvariant ? t.div(t.mul(scale, second), cosh) : ONE);
  const [energy, p, flux] = inRestFrame(cell, t.mul(mt, cosh), [ZERO, ZERO, t.mul(mt, sinh)]);
  const mapped = cell.apply(EMITTER.matrix, p);
  const rest = form.isLinear
    ? [
        exp(t, t.sub(cell.of(LANE.alpha), t.div(t.sub(energy, headroom(cell, pt)), temperature))),
        cell.dot(cell.current, p),
        cell.dot(p, mapped),
        ...mapped.map((own) => t.add(own, own)),
      ]
    : cell.apply(
        LANE.inverse,
        cell.plus(p, negate(cell.product(cell.of(EMITTER.vectors), cell.baryon, cell.of(EMITTER.state))), cell.current),
      );
  cell.store(3, [weight, energy, flux, ...rest]);
  return t.finish(4);
}

/** Operand 1 is p⊥, and 2 is cos φ and sin φ. It stores the same, but with no weight, and p in place of 2Mp. */
export function azimuthKernel(form: Form): Kernel {
  const t = new Trace();
  const cell = new CellAlgebra(t, form);
  const pt = t.load(1, 0);
  const [energy, p, flux] = inRestFrame(cell, ZERO, [...cell.load(2, 0, 2).map((own) => t.mul(own, pt)), ZERO]);
  const rest = form.isLinear
    ? [
        roughExp(t, negate(t.div(t.add(energy, headroom(cell, pt)), cell.of(LANE.temperature))), EXP_TERMS),
        cell.dot(cell.current, p),
        cell.dot(p, cell.apply(EMITTER.matrix, p)),
        ...p,
      ]
    : cell.apply(LANE.inverse, p);
  cell.store(3, [ZERO, energy, flux, ...rest]);
  return t.finish(4);
}

function linearDensity(cell: CellAlgebra, energy: Real, along: Vector, across: Vector): Real {
  const { t } = cell;
  const fugacity = t.mul(along[0], across[0]);
  const crowded = t.add(ONE, t.mul(cell.of(LANE.statistics), fugacity));
  // One division gives both f̄ and 1/E.
  const both = t.div(ONE, cell.form.isGrad ? crowded : t.mul(crowded, energy));
  const free = cell.form.isGrad ? both : t.mul(both, energy);
  const [scalar, tensor, vector] = cell.bracket(energy, t.mul(both, crowded));
  const square = t.sum([
    along[2],
    across[2],
    cell.dot(along.slice(3, cell.form.isBoostInvariant ? 5 : 6), across.slice(3)),
  ]);
  const bracket = t.sum([
    scalar,
    t.mul(tensor, square),
    cell.form.hasDiffusion ? t.mul(vector, t.add(along[1], across[1])) : ZERO,
  ]);
  return cell.product(fugacity, free, cell.corrected(t.add(cell.of(EMITTER.scalars + 3), t.mul(free, bracket))));
}

/** With w = M⁻¹(p − v₀bTV), p′ = w + kE′. */
function modifiedDensity(cell: CellAlgebra, along: Vector, across: Vector): Real {
  const { t, form } = cell;
  const w = range(3).map((k) => t.add(along[k], k === 2 && form.isBoostInvariant ? ZERO : across[k]));
  const drift = form.hasDiffusion ? cell.flat(LANE.drift) : [ZERO, ZERO, ZERO];
  const [lead, rest] = [cell.dot(w, drift), t.sub(ONE, cell.dot(drift, drift))];
  const energy = t.add(
    lead,
    t.sqrt(t.add(t.mul(lead, lead), t.mul(rest, t.add(t.mul(cell.mass, cell.mass), cell.dot(w, w))))),
  );
  const exponent = t.sub(t.mul(energy, t.div(ONE, t.mul(rest, cell.of(LANE.temperature)))), cell.of(LANE.alpha));
  return t.div(ONE, t.add(roughExp(t, exponent, EXP_TERMS), cell.of(LANE.statistics)));
}

/** Operand 1 holds the rapidity parts, 2 the azimuth part, and 3 the sum. */
export function spectrumKernel(form: Form): Kernel {
  const t = new Trace();
  const cell = new CellAlgebra(t, form);
  const [, ownEnergy, ownFlux, ...across] = cell.load(2, 0, PART_SLOTS);
  const terms = range(form.isBoostInvariant ? RAPIDITIES_PER_ROW : 1).map((node) => {
    const [weight, partEnergy, partFlux, ...along] = cell.load(1, PART_SLOTS * node, PART_SLOTS);
    const energy = t.add(partEnergy, ownEnergy);
    const density = form.isLinear ? linearDensity(cell, energy, along, across) : modifiedDensity(cell, along, across);
    return cell.product(weight, cell.counted(t.add(partFlux, ownFlux), t.mul(energy, cell.time)), density);
  });
  cell.accumulate(3, [t.sum(terms)]);
  return t.finish(4);
}
