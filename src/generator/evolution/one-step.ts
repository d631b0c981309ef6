/**
 * The one-step method of Miyama and Kumano (1996), eqs. (2.12) to (2.18): each quark is replaced by its part of a structure function, (1 + aD) ⊗ f, and
 * that evolves. At NLO its kernel gains [D, P⁰] − β₀D.
 */
import { remembered } from '../../core/collections.js';
import { GLUON_SLOT } from '../model/flavour-slots.js';
import { beta0, type QcdSettings } from '../model/running-coupling.js';
import { type Densities, slotsOf } from './densities.js';
import { Dglap } from './dglap.js';
import { combined, type NestedGrid } from './grid.js';
import { ENTRIES, GG, GQ, MINUS, PLUS, QG, QQ, Theory, type TheoryOptions, VALENCE } from './theory.js';

/** D: for q + q̄, for q − q̄, and from the gluon to q + q̄ of one flavour. */
export interface Conversion {
  readonly plus: Float64Array;
  readonly minus: Float64Array;
  readonly gluon: Float64Array;
}

class ConvertedTheory extends Theory {
  private readonly converted = new Map<number, Float64Array[]>();

  constructor(
    qcd: QcdSettings,
    grid: NestedGrid,
    options: TheoryOptions,
    readonly conversion: Conversion,
  ) {
    super(qcd, grid, options);
  }

  rowsOfD(flavours: number): Float64Array {
    const [{ plus, minus, gluon }, { size }] = [this.conversion, this.grid];
    const rows = new Float64Array(ENTRIES * size);
    for (const [entry, row] of [
      [QQ, plus],
      [QG, combined([[flavours, gluon]])],
      [PLUS, plus],
      [MINUS, minus],
      [VALENCE, minus],
    ] as const)
      rows.set(row, entry * size);
    return rows;
  }

  override splitting(flavours: number): Float64Array[] {
    return remembered(this.converted, flavours, () => {
      const [[first, second], d, { grid }] = [super.splitting(flavours), this.rowsOfD(flavours), this];
      const rows = combined([
        [1, second],
        [-beta0(flavours), d],
      ]);
      const row = (all: Float64Array, entry: number): Float64Array =>
        all.subarray(entry * grid.size, (entry + 1) * grid.size);
      const commutator = [
        [QQ, QG, GQ, 1],
        [QG, QQ, QG, 1],
        [QG, QG, GG, 1],
        [QG, QG, QQ, -1],
        [GQ, QQ, GQ, -1],
        [GG, QG, GQ, -1],
      ];
      for (const [target, ofD, ofP, sign] of commutator)
        grid.addConvolution(row(d, ofD), row(first, ofP), row(rows, target), sign);
      return [first, rows];
    });
  }
}

export class OneStep extends Dglap {
  declare readonly theory: ConvertedTheory;

  constructor({ qcd, grid, options }: Theory, conversion: Conversion) {
    super(new ConvertedTheory(qcd, grid, options, conversion));
  }

  /** From partons. */
  convert(densities: Densities): Densities {
    const { solver, theory } = this;
    const change = new Float64Array(densities.values.length);
    solver.load(densities.values, densities.flavours);
    solver.apply(theory.rowsOfD(densities.flavours));
    solver.store(change);
    return {
      ...densities,
      values: combined([
        [1, densities.values],
        [theory.reduced(densities.scale, densities.flavours), change],
      ]),
    };
  }

  /** A new flavour starts with what the gluon gives it. */
  override cross(densities: Densities, flavours: number): Densities {
    const crossed = super.cross(densities, flavours);
    const [slots, { grid, conversion }] = [slotsOf(crossed.values), this.theory];
    for (const quark of flavours > densities.flavours ? [flavours, -flavours] : []) {
      grid.addConvolution(
        conversion.gluon,
        slots[GLUON_SLOT],
        slots[GLUON_SLOT + quark],
        this.theory.reduced(densities.scale, flavours) / 2,
      );
      grid.lock(slots[GLUON_SLOT + quark]);
    }
    return crossed;
  }
}
