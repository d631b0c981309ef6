/** An ideal gas with one degree of freedom, in units of its temperature: Ambruş and Molnár (2024), eqs. (8) to (11), (27) to (29) and (SM-6) to (SM-12). */
import { range } from '../../core/collections.js';
import type { KineticSettings } from './block.js';

const STATISTICS = { boltzmann: 0, bose: -1, fermi: 1 } as const;
/** The trapezoid rule in ln p, and the kinetic energy at which it ends. */
const [SPACING, LAST_ENERGY] = [0.1, 60];
const ODD_FACTORIALS = [1, 3, 15];

/** In fm. The collision term relaxes the bulk pressure at its own rate. */
export interface RelaxationTimes {
  readonly bulk: number;
  readonly diffusion: number;
  readonly shear: number;
}

export class IdealGas {
  readonly density: number;
  readonly energy: number;
  readonly pressure: number;
  private readonly nodes: readonly {
    readonly p2: number;
    readonly e: number;
    readonly f: number;
    readonly blocked: number;
  }[];

  constructor(
    readonly mass: number,
    statistics: KineticSettings['statistics'] = 'boltzmann',
    potential = 0,
  ) {
    const a = STATISTICS[statistics];
    const [low, high] = [
      Math.log(Math.min(1, mass)) - 10,
      Math.log((LAST_ENERGY + Math.max(mass, potential)) ** 2 - mass * mass) / 2,
    ];
    // A degenerate Fermi gas has a sharp edge.
    const spacing = SPACING / Math.max(1, potential / 4);
    this.nodes = range(Math.ceil((high - low) / spacing)).map((k) => {
      const p = Math.exp(high - k * spacing);
      const e = Math.sqrt(p * p + mass * mass);
      const f = 1 / (Math.exp(e - potential) + a);
      return { p2: p * p, e, f: (spacing * p * p * p * f) / (2 * Math.PI ** 2 * e), blocked: 1 - a * f };
    });
    [this.density, this.energy, this.pressure] = [
      this.integral(1, 0, false),
      this.integral(2, 0, false),
      this.integral(2, 1, false),
    ];
  }

  /** J_nq; or I_nq, which lacks the factor for quantum statistics. */
  integral(n: number, q: number, isBlocked = true): number {
    let total = 0;
    for (const { p2, e, f, blocked } of this.nodes) total += e ** (n - 2 * q) * p2 ** q * f * (isBlocked ? blocked : 1);
    return total / ODD_FACTORIALS[q];
  }

  /** α_r of a rank. With `isConserved`, the particle number is. */
  alpha(rank: number, r: number, isConserved = false): number {
    const { density, energy, pressure } = this;
    if (rank === 2) return this.integral(r + 3, 2);
    const first = this.integral(r + 1, 1);
    if (rank === 1) return first - (density / (energy + pressure)) * this.integral(r + 2, 1);
    if (isConserved) return ((energy + pressure) * this.g(2, r) - density * this.g(3, r)) / this.g(2, 2) - first;
    return (this.integral(3, 1) / this.integral(3, 0)) * this.integral(r + 1, 0) - first;
  }

  /** 𝓕_{−r,0}: the moment r of the Shakhov term of a rank, over its moment 0. */
  shakhovMoment(rank: number, r: number): number {
    const moment = (n: number): number => {
      if (rank === 2) return this.integral(n + 4, 2);
      if (rank === 1)
        return this.integral(n + 2, 1) * this.integral(4, 1) - this.integral(n + 3, 1) * this.integral(3, 1);
      return (
        this.integral(n, 0) * this.g(3, 3) -
        this.integral(n + 1, 0) * this.g(2, 3) +
        this.integral(n + 2, 0) * this.g(2, 2)
      );
    };
    return moment(r) / moment(0);
  }

  /** Those of Bjorken flow without a conserved charge, each over its own relaxation time. */
  transport({
    bulk,
    shear,
  }: RelaxationTimes): Record<
    'zeta' | 'eta' | 'bulkBulk' | 'bulkShear' | 'shearTrace' | 'shearShear' | 'shearBulk',
    number
  > {
    const third = this.mass ** 2 / 3;
    const heat = this.integral(1, 0) / this.integral(3, 0);
    const scalar = this.alpha(0, -2) / this.alpha(0, 0);
    const tensor =
      ((bulk / shear) * this.alpha(2, -2)) / this.alpha(2, 0) + (1 - bulk / shear) * this.shakhovMoment(2, -2);
    return {
      zeta: third * this.alpha(0, 0),
      eta: this.alpha(2, 0),
      bulkBulk: 2 / 3 + third * (heat + scalar),
      bulkShear: third * (heat + tensor),
      shearTrace: 4 / 3 + third * tensor,
      shearShear: 10 / 7 + (12 / 7) * third * tensor,
      shearBulk: 6 / 5 + (6 / 5) * third * scalar,
    };
  }

  private g(n: number, m: number): number {
    return this.integral(n, 0) * this.integral(m, 0) - this.integral(n - 1, 0) * this.integral(m + 1, 0);
  }
}
