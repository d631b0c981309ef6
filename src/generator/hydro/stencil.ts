/** What the fluid's kernels are written in. Components that a grid cannot have are zero, and fold away. */
import { range } from '../../core/collections.js';
import { constant, isZero, type Kernel, negate, ONE, type Real, Trace, ZERO } from '../../core/simd/trace.js';
import type { EquationOfState } from './eos.js';
import { CHARGE, CONSERVED, FIELD, type Grid, SHEAR } from './grid.js';

export const SCHEME_NAMES = ['hll', 'ppm', 'shasta', 'kt'] as const;
export type SchemeName = (typeof SCHEME_NAMES)[number];

export interface FluidModel {
  readonly scheme: SchemeName;
  readonly hasCharge: boolean;
  /** Whether it flows along η although it has no cells there. */
  readonly flowsLengthwise: boolean;
  /** τ_π over η/(e + P), and δ_ΠΠ over τ_Π. */
  readonly shearTime: number;
  readonly bulkExpansion: number;
  readonly eos: EquationOfState;
  readonly isMilne: boolean;
  /** η/s; and the peak of ζ/s, its temperature and its width. */
  readonly shear: number;
  readonly bulk?: readonly [peak: number, temperature: number, width: number];
  readonly hasFullTerms: boolean;
  readonly hasVorticity: boolean;
  readonly shearCap: number;
  /** In GeV/fm³. */
  readonly dilute: number;
}

/** The rows of operand 0, each of one number for all cells. τ is 1 in Cartesian coordinates. */
export const CLOCK = { tau: 0, inverse: 1, step: 2, perStep: 3 } as const;
export const CLOCK_ROWS = 4;

export type Vector = readonly Real[];
export type Tensor = readonly Vector[];

export const isViscous = ({ shear, bulk }: FluidModel): boolean => shear > 0 || bulk !== undefined;
export const tensor = (entry: (mu: number, nu: number) => Real): Tensor =>
  range(4).map((mu) => range(4).map((nu) => entry(mu, nu)));
/** A component with one index lowered. */
export const lowered = (value: Real, mu: number): Real => (mu === 0 ? value : negate(value));

export class Stencil {
  readonly t = new Trace();

  constructor(
    readonly grid: Grid,
    readonly model: FluidModel,
  ) {}

  clock(row: number): Real {
    return !this.model.isMilne && row <= CLOCK.inverse ? ONE : this.t.load(0, row * this.grid.width);
  }

  /** `shift` cells along an axis. */
  at(field: number, axis = 0, shift = 0): Real {
    return this.t.load(1, this.grid.reach + field * this.grid.width + shift * this.grid.strides[axis]);
  }

  put(field: number, value: Real): void {
    if (!isZero(value)) this.t.store(1, this.grid.reach + field * this.grid.width, value);
  }

  finish(): Kernel {
    return this.t.finish(2);
  }

  /** Whether vectors have this component, or there is a charge. */
  has(mu: number): boolean {
    if (mu === CHARGE) return this.model.hasCharge;
    return mu === 0 || this.grid.axes.includes(mu - 1) || (mu === 3 && this.model.flowsLengthwise);
  }

  conserved(): number[] {
    return range(CONSERVED).filter((mu) => this.has(mu));
  }

  vector(field: number, axis = 0, shift = 0): Vector {
    return range(3).map((k) => (this.has(k + 1) ? this.at(field + k, axis, shift) : ZERO));
  }

  kappa(): Real {
    return this.model.eos.isConformal ? constant(1 / 3) : this.at(FIELD.kappa);
  }

  /** The five of π and Π. */
  stresses(field: number, axis = 0, shift = 0): Vector {
    const { shear, bulk } = this.model;
    const exists = [
      ...SHEAR.map(([i, j]) => shear > 0 && (i === j || (this.has(i) && this.has(j)))),
      bulk !== undefined,
    ];
    return exists.map((is, k) => (is ? this.at(field + k, axis, shift) : ZERO));
  }

  /** 1 over the length of a cell. */
  perLength(axis: number): Real {
    return this.t.scale(axis === 2 ? this.clock(CLOCK.inverse) : ONE, 1 / this.grid.spacings[axis]);
  }

  product(...factors: Vector): Real {
    return factors.reduce((all, factor) => this.t.mul(all, factor));
  }

  dot(a: Vector, b: Vector): Real {
    return this.t.sum(a.map((own, k) => this.t.mul(own, b[k])));
  }

  /** A:B */
  contract(a: Tensor, b: Tensor): Real {
    return this.t.sum(
      tensor((mu, nu) =>
        mu > nu ? ZERO : this.t.scale(lowered(lowered(this.t.mul(a[mu][nu], b[mu][nu]), mu), nu), mu === nu ? 1 : 2),
      ).flat(),
    );
  }

  /** π is traceless, and across the flow. */
  wholeShear([xx, xy, xz, yy, yz]: Vector, v: Vector): Tensor {
    const { t } = this;
    const known = [
      [xx, xy, xz],
      [xy, yy, yz],
      [xz, yz, ZERO],
    ];
    const zz = t.div(
      t.sub(
        this.dot(
          v,
          known.map((row) => this.dot(row, v)),
        ),
        t.add(xx, yy),
      ),
      t.sub(ONE, t.mul(v[2], v[2])),
    );
    const spatial = [known[0], known[1], [xz, yz, zz]];
    const mixed = spatial.map((row) => this.dot(row, v));
    return [[this.dot(mixed, v), ...mixed], ...spatial.map((row, i) => [mixed[i], ...row])];
  }

  /** Δ^μν */
  projector(u: Vector): Tensor {
    return tensor((mu, nu) => this.t.sub(mu === nu ? lowered(ONE, mu) : ZERO, this.t.mul(u[mu], u[nu])));
  }

  fourVelocity(u: Vector): Vector {
    return [this.t.sqrt(this.t.add(ONE, this.dot(u, u))), ...u];
  }
}
