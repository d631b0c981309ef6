/**
 * Steps within one number of flavours. The state is in the basis in which the kernels are diagonal: Σ, g, the total valence V, and then
 * q⁺ − Σ/n_f and q⁻ − V/n_f of all flavours but the last. An operator is the state that grows from unit impulses, and has the rows of a kernel.
 */
import { range } from '../../core/collections.js';
import { FLAVOUR_SLOTS, GLUON_SLOT } from '../model/flavour-slots.js';
import { beta0 } from '../model/running-coupling.js';
import { ENTRIES, GG, GQ, MINUS, PLUS, QG, QQ, type Theory, VALENCE } from './theory.js';
import { Workspace } from './workspace.js';

/** The Runge–Kutta step in ln α_s, over the grid's spacing. The two errors then match: 1e-6 at a spacing of 0.1. */
const STEP_PER_SPACING = 0.3;
/** For the older methods, whose spacing is far finer. */
const PLAIN_STEP = 0.03;
const MOST_ORDERS = 3;

/** The first rows of the workspace's parts. A state has room for the three parts of a truncated solution. */
const [STATE, TRIAL, SLOPE, NEXT, FLAVOURS] = range(5).map((k) => k * MOST_ORDERS * FLAVOUR_SLOTS);
const SPARE = FLAVOURS + FLAVOUR_SLOTS;
const [SERIES, KERNEL, OTHER] = range(3).map((k) => SPARE + 2 + k * MOST_ORDERS * ENTRIES);

/** For each stage: where in the step it lies, its weight, and how far the next stage's trial goes. */
const RUNGE_KUTTA = [
  [0, 1 / 6, 1 / 2],
  [1 / 2, 1 / 3, 1 / 2],
  [1 / 2, 1 / 3, 1],
  [1, 1 / 6, 0],
];
const EULER = [[0, 1, 0]];

export class Solver {
  private readonly space: Workspace;
  /** Of the state: its singlets, its non-singlets of each sign, and all its rows. */
  private singlets = 1;
  private others = 0;
  private rows = 0;
  private flavours = 0;

  constructor(readonly theory: Theory) {
    this.space = new Workspace(theory.grid, OTHER + ENTRIES);
  }

  /** From x f by flavour slot, end to end. */
  load(densities: Float64Array, flavours: number): void {
    const { space } = this;
    this.shape(1, flavours - 1, flavours);
    space.rows(FLAVOURS, FLAVOUR_SLOTS).set(densities);
    const gluon = FLAVOURS + GLUON_SLOT;
    space.combine(STATE + 1, 1, gluon, 0, gluon);
    for (const [total, first, sign] of [
      [STATE, STATE + 3, 1],
      [STATE + 2, STATE + 2 + flavours, -1],
    ]) {
      space.combine(total, 1, gluon + flavours, sign, gluon - flavours);
      for (let q = 1; q < flavours; q++) {
        space.combine(first + q - 1, 1, gluon + q, sign, gluon - q);
        space.combine(total, 1, total, 1, first + q - 1);
      }
      for (let q = 1; q < flavours; q++) space.combine(first + q - 1, 1, first + q - 1, -1 / flavours, total);
    }
  }

  /** Writes the active flavours, and the gluon, into densities like those of `load` that start at `at`. It leaves the others. */
  store(densities: Float64Array, at = 0): void {
    const { space, flavours } = this;
    const [gluon, { size }] = [FLAVOURS + GLUON_SLOT, this.theory.grid];
    space.combine(gluon, 1, STATE + 1, 0, STATE + 1);
    space.combine(SPARE, 0.5 / flavours, STATE, 0.5 / flavours, STATE + 2);
    space.combine(SPARE + 1, 0.5 / flavours, STATE, -0.5 / flavours, STATE + 2);
    for (let sign = 1, mean = SPARE; sign >= -1; sign -= 2, mean++)
      for (let q = 1, last = gluon + sign * flavours; q < flavours; q++) {
        const own = gluon + sign * q;
        space.combine(own, 0.5, STATE + 2 + q, 0.5 * sign, STATE + 1 + flavours + q);
        space.combine(last, 1, q === 1 ? mean : last, -1, own);
        space.combine(own, 1, own, 1, mean);
      }
    densities.set(space.rows(gluon - flavours, 2 * flavours + 1), at + (GLUON_SLOT - flavours) * size);
  }

  /** The rows of the operator between two values of a. */
  operator(flavours: number, from: number, to: number): Float64Array {
    const { size, levels } = this.theory.grid;
    this.shape(2, 1, flavours);
    const rows = this.space.rows(STATE, ENTRIES).fill(0);
    for (const entry of [QQ, GG, VALENCE, PLUS, MINUS]) for (const { start } of levels) rows[entry * size + start] = 1;
    this.run(from, to);
    return rows.slice();
  }

  /** The rows of one operator after another. */
  product(later: Float64Array, earlier: Float64Array): Float64Array {
    this.shape(2, 1, 0);
    this.space.rows(STATE, ENTRIES).set(earlier);
    this.apply(later);
    return this.space.rows(STATE, ENTRIES).slice();
  }

  /** Multiplies the state by the rows of an operator or of a kernel. */
  apply(operator: Float64Array): void {
    const { space } = this;
    const { size } = this.theory.grid;
    space.data.set(operator, OTHER * size);
    this.multiply(SLOPE, OTHER, STATE, false);
    space.data.copyWithin(STATE * size, SLOPE * size, (SLOPE + this.rows) * size);
    this.lock(1);
  }

  /** Evolves the state from one value of a to another. */
  run(from: number, to: number): void {
    const { space, theory, rows } = this;
    const { grid, options } = theory;
    const series = theory.series(this.flavours);
    const parts = options.solution === 'truncated' ? series.length : 1;
    for (const [k, order] of series.entries()) space.data.set(order, (SERIES + k * ENTRIES) * grid.size);
    space.rows(STATE + rows, (parts - 1) * rows).fill(0);
    const longest = options.eulerStep ?? (grid.method === 'nested' ? STEP_PER_SPACING * grid.spacing : PLAIN_STEP);
    const steps = Math.ceil(Math.abs(Math.log(to / from)) / longest);
    const [h, stages] = [Math.log(to / from) / steps, options.eulerStep ? EULER : RUNGE_KUTTA];
    for (let step = 0, prepared = -1; step < steps; step++) {
      for (let stage = 0; stage < stages.length; stage++) {
        const place = step + stages[stage][0];
        if (place !== prepared) this.setKernels(from * Math.exp(place * h), series.length, parts);
        prepared = place;
        for (let part = 0; part < parts; part++)
          for (let k = 0; k <= part; k++)
            this.multiply(
              SLOPE + part * rows,
              KERNEL + k * ENTRIES,
              (stage === 0 ? STATE : TRIAL) + (part - k) * rows,
              k > 0,
            );
        const isLast = stage === stages.length - 1;
        if (!isLast) space.combine(TRIAL, 1, STATE, stages[stage][2] * h, SLOPE, parts * rows);
        space.combine(isLast ? STATE : NEXT, 1, stage === 0 ? STATE : NEXT, stages[stage][1] * h, SLOPE, parts * rows);
      }
      this.lock(parts);
    }
    for (let part = 1; part < parts; part++) space.combine(STATE, 1, STATE, 1, STATE + part * rows, rows);
  }

  /** The rows of d/d ln a, of a solution that is not truncated. */
  kernelAt(a: number, flavours: number): Float64Array {
    const series = this.theory.series(flavours);
    this.flavours = flavours;
    for (const [k, order] of series.entries()) this.space.rows(SERIES + k * ENTRIES, ENTRIES).set(order);
    this.setKernels(a, series.length, 1);
    return this.space.rows(KERNEL, ENTRIES).slice();
  }

  private shape(singlets: number, others: number, flavours: number): void {
    [this.singlets, this.others, this.flavours, this.rows] = [
      singlets,
      others,
      flavours,
      2 * singlets + 1 + 2 * others,
    ];
  }

  /** The orders are summed into one kernel, unless the solution has parts. */
  private setKernels(a: number, orders: number, parts: number): void {
    const { space, theory, flavours } = this;
    const slowing = theory.slowing(a, flavours);
    const factor = -1 / (beta0(flavours) * ((theory.options.solution ?? 'exact') === 'exact' ? slowing : 1));
    if (parts > 1) {
      for (let k = 0; k < parts; k++)
        space.combine(KERNEL + k * ENTRIES, factor * a ** k, SERIES + k * ENTRIES, 0, SERIES, ENTRIES);
      return;
    }
    space.combine(KERNEL, factor, SERIES, orders > 1 ? factor * a : 0, orders > 1 ? SERIES + ENTRIES : SERIES, ENTRIES);
    if (orders > 2) space.combine(KERNEL, 1, KERNEL, factor * a * a, SERIES + 2 * ENTRIES, ENTRIES);
    const added = theory.added(a, flavours);
    if (added === undefined) return;
    space.rows(OTHER, ENTRIES).set(added);
    space.combine(KERNEL, 1, KERNEL, -1 / (beta0(flavours) * slowing * a), OTHER, ENTRIES);
  }

  private multiply(target: number, kernel: number, source: number, adds: boolean): void {
    const { space, singlets, others } = this;
    const valence = 2 * singlets;
    space.convolve(target, kernel + QQ, source, singlets, adds);
    space.convolve(target, kernel + QG, source + singlets, singlets, true);
    space.convolve(target + singlets, kernel + GQ, source, singlets, adds);
    space.convolve(target + singlets, kernel + GG, source + singlets, singlets, true);
    space.convolve(target + valence, kernel + VALENCE, source + valence, 1, adds);
    space.convolve(target + valence + 1, kernel + PLUS, source + valence + 1, others, adds);
    space.convolve(target + valence + 1 + others, kernel + MINUS, source + valence + 1 + others, others, adds);
  }

  /** An operator's levels stay apart. */
  private lock(parts: number): void {
    const { grid } = this.theory;
    for (let row = 0; row < parts * this.rows && this.singlets === 1; row++)
      grid.lock(this.space.data, (STATE + row) * grid.size);
  }
}
