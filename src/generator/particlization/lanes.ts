/** The kernels of the sampler and of the integrator work on many cells side by side. This is what they know of each, and the algebra that they share. */
import { constant, isZero, negate, ONE, type Real, type Trace, ZERO } from '../../core/simd/trace.js';
import { EMITTER, EMITTER_SIZE, type EmissionModel } from './model.js';

/**
 * After a cell's emitter: M⁻¹ and k; a rotation by rows; and of the species in hand its mass, baryon number, Θ, α and T of what is thermal, and the
 * factor on that distribution.
 */
export const LANE = {
  inverse: EMITTER_SIZE,
  drift: EMITTER_SIZE + 6,
  rotation: EMITTER_SIZE + 9,
  mass: 50,
  baryon: 51,
  statistics: 52,
  alpha: 53,
  temperature: 54,
  factor: 55,
} as const;
export const LANE_SLOTS = 56;

/** What the kernels of one kind of cell are traced for. */
export interface Form extends Pick<EmissionModel, 'flux' | 'clip'> {
  readonly isLinear: boolean;
  readonly isGrad: boolean;
  readonly hasDiffusion: boolean;
  readonly isBoostInvariant: boolean;
}

export type Vector = readonly Real[];

/** Traces formulas over the cell that is operand 0. What is known to vanish is folded away. */
export class CellAlgebra {
  readonly u: Vector;
  readonly sigma: Vector;
  readonly time: Real;
  readonly current: Vector;
  readonly mass: Real;
  readonly baryon: Real;

  constructor(
    readonly t: Trace,
    readonly form: Form,
  ) {
    this.u = this.flat(EMITTER.u);
    this.sigma = this.flat(EMITTER.sigma + 1);
    this.current = form.hasDiffusion ? this.flat(EMITTER.diffusion) : [ZERO, ZERO, ZERO];
    [this.time, this.mass, this.baryon] = [EMITTER.sigma, LANE.mass, LANE.baryon].map((slot) => this.of(slot));
  }

  of(slot: number): Real {
    return this.t.load(0, slot);
  }

  load(operand: number, first: number, count: number): Real[] {
    return Array.from({ length: count }, (_, k) => this.t.load(operand, first + k));
  }

  store(operand: number, values: Vector): void {
    for (const [k, value] of values.entries()) this.t.store(operand, k, value);
  }

  /** Adds to the slots of an operand. */
  accumulate(operand: number, values: Vector): void {
    for (const [k, value] of values.entries())
      if (!isZero(value)) this.t.store(operand, k, this.t.add(this.t.load(operand, k), value));
  }

  /** A vector of the cell. */
  flat(slot: number): Vector {
    return [this.of(slot), this.of(slot + 1), this.form.isBoostInvariant ? ZERO : this.of(slot + 2)];
  }

  product(...factors: Vector): Real {
    return factors.reduce((total, factor) => this.t.mul(total, factor));
  }

  dot(a: Vector, b: Vector): Real {
    return this.t.sum(a.map((own, k) => this.t.mul(own, b[k])));
  }

  /** a + factor × b */
  plus(a: Vector, factor: Real, b: Vector): Vector {
    return a.map((own, k) => this.t.add(own, this.t.mul(factor, b[k])));
  }

  /** The symmetric matrix at `slot`, times a vector. */
  apply(slot: number, vector: Vector): Vector {
    const [xx, xy, xz, yy, yz, zz] = this.load(0, slot, 6).map((own, k) =>
      this.form.isBoostInvariant && (k === 2 || k === 4) ? ZERO : own,
    );
    return [
      [xx, xy, xz],
      [xy, yy, yz],
      [xz, yz, zz],
    ].map((row) => this.dot(row, vector));
  }

  /** u⁰, and 1/(1 + u⁰). */
  gamma(): [Real, Real] {
    const gamma = this.t.sqrt(this.t.add(ONE, this.dot(this.u, this.u)));
    return [gamma, this.t.div(ONE, this.t.add(ONE, gamma))];
  }

  /** The flux that counts. `time` is σ₀ in the same measure. */
  counted(flux: Real, time: Real): Real {
    const { t, form } = this;
    if (form.flux === 'signed') return flux;
    const most = t.add(time, time);
    const below = form.flux === 'reflect' ? t.selectLess(flux, most, flux, most) : flux;
    return t.selectLess(below, ZERO, ZERO, below);
  }

  /** 1 + δf/f */
  corrected(correction: Real): Real {
    const { t } = this;
    const [sum, two] = [t.add(ONE, correction), constant(2)];
    return this.form.clip ? t.selectLess(sum, ZERO, ZERO, t.selectLess(two, sum, two, sum)) : sum;
  }

  /** The bracket of δf/f at an energy, as its scalar part and the factors on pMp and on V·p. */
  bracket(energy: Real, inverse: Real): [scalar: Real, tensor: Real, vector: Real] {
    const { t, mass, baryon } = this;
    const [[k0, k1, k2], [v0, v1]] = [this.load(0, EMITTER.scalars, 3), this.load(0, EMITTER.vectors, 2)];
    const square = t.mul(mass, mass);
    if (this.form.isGrad)
      return [
        t.add(t.mul(k0, square), t.mul(energy, t.add(t.mul(k1, baryon), t.mul(k2, energy)))),
        ONE,
        t.add(t.mul(v0, baryon), t.mul(v1, energy)),
      ];
    return [
      t.sum([t.mul(k0, baryon), t.mul(t.add(k1, k2), energy), negate(this.product(k2, square, inverse))]),
      inverse,
      t.add(v1, this.product(v0, baryon, inverse)),
    ];
  }
}
