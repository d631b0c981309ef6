/** Structure functions of massless quarks, as convolutions of the densities. F₂, F_L and g₁ are of photon exchange; xF₃ is that of Σ(q − q̄). */
import { range, remembered, sum } from '../../core/collections.js';
import { DIS_COEFFICIENTS, twoLoopCoefficients } from '../kernels/coefficients.js';
import { GLUON_SLOT } from '../model/flavour-slots.js';
import { threeCharge } from '../model/particles.js';
import { beta0 } from '../model/running-coupling.js';
import { type Densities, quarkSum, slotsOf } from './densities.js';
import { combined, type NestedGrid } from './grid.js';
import type { Solver } from './solver.js';

export const chargeSquared = (quark: number): number => (threeCharge(quark) / 3) ** 2;

export type StructureName = 'f2' | 'fl' | 'xf3' | 'xg1';

/** The factor on the sum of quarks; and its sign of the antiquarks, and the names of its coefficient functions. */
const STRUCTURES = {
  f2: { factor: chargeSquared, sign: 1, quark: 'f2Quark', gluon: 'f2Gluon', singlet: 'f2Singlet' },
  fl: { factor: chargeSquared, sign: 1, quark: 'flQuark', gluon: 'flGluon', singlet: 'flSinglet' },
  xf3: { factor: () => 1, sign: -1, quark: 'f3Quark', gluon: 'none', singlet: 'none' },
  xg1: {
    factor: (quark: number) => chargeSquared(quark) / 2,
    sign: 1,
    quark: 'f3Quark',
    gluon: 'g1Gluon',
    singlet: 'none',
  },
} as const;

type Weights = Partial<Record<string, Float64Array>>;

export class Coefficients {
  private readonly known = new Map<number, Weights>();

  constructor(private readonly grid: NestedGrid) {}

  weights(order: number, flavours: number): Weights {
    return remembered(this.known, order === 1 ? 0 : flavours, () =>
      order === 1 ? this.grid.weights(DIS_COEFFICIENTS) : this.grid.weights(twoLoopCoefficients(flavours)),
    );
  }

  /** The coefficient of a^order, with both scales at Q, from x f by flavour slot. */
  term(name: StructureName, order: number, slots: readonly Float64Array[], flavours: number): Float64Array {
    const [{ grid }, { factor, sign, quark, gluon, singlet }] = [this, STRUCTURES[name]];
    const quarks = quarkSum(slots, flavours, sign, factor);
    if (order === 0) return name === 'fl' ? quarks.fill(0) : quarks;
    const [weights, total, all] = [
      this.weights(order, flavours),
      new Float64Array(grid.size),
      sum(range(flavours).map((k) => factor(k + 1))),
    ];
    grid.addConvolution(weights[quark] as Float64Array, quarks, total);
    if (weights[gluon]) grid.addConvolution(weights[gluon], slots[GLUON_SLOT], total, all);
    if (weights[singlet]) grid.addConvolution(weights[singlet], quarkSum(slots, flavours), total, all);
    grid.lock(total);
    return total;
  }

  /** Up to a^(loops − 1). */
  whole(name: StructureName, loops: number, slots: readonly Float64Array[], flavours: number, a: number): Float64Array {
    return combined(range(loops).map((order) => [a ** order, this.term(name, order, slots, flavours)]));
  }

  /** At Q, from densities at their own scale μF and the coupling `a` at μR. The densities and the coupling at Q are expanded about those. */
  atScales(name: StructureName, solver: Solver, densities: Densities, q: number, mur: number, a: number): Float64Array {
    const { flavours, scale } = densities;
    const { loops } = solver.theory.qcd;
    const [ofQ, ofMur, b0] = [2 * Math.log(q / scale), 2 * Math.log(mur / scale), beta0(flavours)];
    const split = (order: number, values: Float64Array): Float64Array => {
      const result = new Float64Array(values.length);
      solver.load(values, flavours);
      solver.apply(solver.theory.splitting(flavours)[order]);
      solver.store(result);
      return result;
    };
    const series = [densities.values];
    const once = split(0, densities.values);
    if (loops > 1) series.push(combined([[ofQ, once]]));
    if (loops > 2)
      series.push(
        combined([
          [ofQ, split(1, densities.values)],
          [ofQ ** 2 / 2, split(0, once)],
          [b0 * ofQ * (ofMur - ofQ / 2), once],
        ]),
      );
    const terms = series.flatMap((values, k) =>
      range(loops - k).map((order) => {
        const running = order === 1 && k === 0 && loops > 2 ? 1 + a * b0 * (ofMur - ofQ) : 1;
        return [running * a ** (order + k), this.term(name, order, slotsOf(values), flavours)] as const;
      }),
    );
    return combined(terms);
  }
}

/** σ_r = F₂ − y² F_L/(1 + (1−y)²), at an inelasticity. */
export const reducedCrossSection = (f2: number, fl: number, y: number): number =>
  f2 - (y * y * fl) / (1 + (1 - y) ** 2);
