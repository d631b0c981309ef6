/** Evolution and convolutions for programs. */
import { InputError } from '../../core/errors.js';
import type { KernelFamily } from '../kernels/family.js';
import { ORDERS, RUNNINGS } from '../model/blocks.js';
import { FLAVOUR_SLOTS, flavourSlot } from '../model/flavour-slots.js';
import { isParton } from '../model/particles.js';
import { activeFlavours, type QcdSettings } from '../model/running-coupling.js';
import { type Densities, type InputDensity, type Place, sampled, slotsOf } from './densities.js';
import { Dglap, type Operator } from './dglap.js';
import { NestedGrid, valueAt } from './grid.js';
import { LookUp } from './look-up.js';
import { momentOf } from './moments.js';
import { scaleBlocks, Tabulator } from './scale-table.js';
import { KINDS, missingTheory, SOLUTIONS, Theory, type TheoryOptions } from './theory.js';

export interface GridOptions {
  /** By default 1e-5. */
  readonly smallestX?: number;
  /** Of the coarsest grid in ln x; by default 0.1. */
  readonly spacing?: number;
}

/** They mean what the keys of BLOCK QCD and BLOCK EVOLUTION do. Scales and masses are in GeV. */
export interface EvolutionOptions extends GridOptions, Omit<TheoryOptions, 'eulerStep'> {
  readonly order: (typeof ORDERS)[number];
  readonly alphaS: readonly [value: number, scale: number];
  /** A fixed number, or the rising pole masses of the flavours after the third. */
  readonly flavours: number | readonly number[];
  readonly mur2OverMuf2?: number;
  readonly running?: (typeof RUNNINGS)[number];
}

/** Densities at one scale. */
export interface Partons extends Densities {
  xf(flavour: number, x: number): number;
  /** ∫ dx x^(n−1) f, with x f continued as a power below the grid. */
  moment(flavour: number, n: number): number;
}

export interface EvolutionOperator extends Operator {
  apply(partons: Partons): Partons;
  followedBy(later: EvolutionOperator): EvolutionOperator;
}

export interface PartonTable {
  /** x f of t̄ ... d̄, g, d ... t at each point, 13 numbers a point. */
  evaluate(x: ArrayLike<number>, q: ArrayLike<number>, target?: Float64Array): Float64Array;
  xf(flavour: number, x: number, q: number): number;
}

export interface Evolution {
  alphaS(scale: number): number;
  /** Samples x f. On a threshold, `flavours` tells the side. */
  partons(input: InputDensity, scale: number, flavours?: number): Partons;
  evolve(partons: Partons, scale: number): Partons;
  operator(from: Place, scale: number): EvolutionOperator;
  /** Computes the operators up to a scale, and gives what turns any partons at `from` into their table. It overwrites a `spare` table of its own, if given one. */
  tabulator(from: Place, top: number): (partons: Partons, spare?: PartonTable) => PartonTable;
}

function demand(holds: boolean, message: string): void {
  if (!holds) throw new InputError(message);
}

function gridOf({ smallestX = 1e-5, spacing = 0.1 }: GridOptions): NestedGrid {
  demand(smallestX >= 1e-12 && smallestX < 1, `smallestX is ${smallestX}, and must be from 1e-12 up to 1.`);
  demand(spacing >= 0.02 && spacing <= 0.3, `spacing is ${spacing}, and must be from 0.02 to 0.3.`);
  return new NestedGrid(smallestX, spacing);
}

function inGrid(grid: NestedGrid, vector: Float64Array, x: number): number {
  demand(
    x >= grid.smallestX && x <= 1,
    `x = ${x} is outside the grid, which reaches from smallestX = ${grid.smallestX} to 1.`,
  );
  return valueAt(grid, vector, x);
}

function slotOf(flavour: number): number {
  demand(isParton(flavour), `${flavour} is no parton. Quarks are -6 to 6, and the gluon is 21.`);
  return flavourSlot(flavour);
}

function qcdOf({
  order,
  alphaS: [alphaS, referenceScale],
  flavours,
  mur2OverMuf2: scaleRatio = 1,
  running,
}: EvolutionOptions): QcdSettings {
  const [lightFlavours, thresholds] = typeof flavours === 'number' ? [flavours, []] : [3, flavours];
  demand(ORDERS.includes(order), `order is ${order}, and must be one of ${ORDERS.join(', ')}.`);
  demand(RUNNINGS.includes(running ?? 'exact'), `running is ${running}, and must be one of ${RUNNINGS.join(', ')}.`);
  demand(
    alphaS > 0 && alphaS < 3 && referenceScale > 0 && scaleRatio > 0,
    'alphaS must be a value below 3 and a scale, and mur2OverMuf2 positive.',
  );
  demand(
    [3, 4, 5, 6].includes(lightFlavours + thresholds.length) &&
      thresholds.every((mass, k) => mass > (thresholds[k - 1] ?? 0)),
    `flavours is ${flavours}, and must be 3 to 6, or up to three rising masses.`,
  );
  return { loops: 1 + ORDERS.indexOf(order), alphaS, referenceScale, lightFlavours, thresholds, scaleRatio, running };
}

export function createEvolution(options: EvolutionOptions): Evolution {
  const [qcd, grid, { kind = KINDS[0], solution = SOLUTIONS[0] }] = [qcdOf(options), gridOf(options), options];
  demand(
    KINDS.includes(kind) && SOLUTIONS.includes(solution),
    `kind must be one of ${KINDS.join(', ')}, and solution one of ${SOLUTIONS.join(', ')}.`,
  );
  const missing = missingTheory(qcd, options);
  demand(missing === undefined, `${missing}`);
  const dglap = new Dglap(new Theory(qcd, grid, options));
  const shown = (densities: Densities): Partons => ({
    ...densities,
    xf: (flavour, x) => inGrid(grid, slotsOf(densities.values)[slotOf(flavour)], x),
    moment(flavour, n) {
      const { value } = momentOf(grid, slotsOf(densities.values)[slotOf(flavour)], n);
      demand(Number.isFinite(value), `the moment ${n} of flavour ${flavour} does not converge at small x.`);
      return value;
    },
  });
  const own = (partons: Partons): Partons => {
    demand(partons.values.length === FLAVOUR_SLOTS * grid.size, 'these partons are of another grid.');
    return partons;
  };
  const checked = (scale: number): number => {
    demand(scale > 0 && scale < Infinity, `${scale} GeV is not a positive, finite scale.`);
    return scale;
  };
  const usable = (operator: Operator): EvolutionOperator => ({
    ...operator,
    apply: (partons) => shown(dglap.apply(operator, own(partons))),
    followedBy: (later) => usable(dglap.compose(operator, later)),
  });
  return {
    alphaS: (scale) =>
      4 * Math.PI * dglap.theory.reduced(checked(scale) / Math.sqrt(qcd.scaleRatio), activeFlavours(qcd, scale)),
    partons: (input, scale, flavours) => shown(sampled(qcd, grid, input, checked(scale), flavours)),
    evolve: (partons, scale) => shown(dglap.evolve(own(partons), checked(scale))),
    operator: (from, scale) => usable(dglap.operator(from, checked(scale))),
    tabulator(from, top) {
      demand(
        checked(top) > 1.01 * from.scale,
        `a table goes up from ${from.scale} GeV, so it cannot end at ${top} GeV.`,
      );
      const tabulator = new Tabulator(dglap, from, scaleBlocks(qcd, from.scale, top, grid.spacing / 2));
      let [lookUp, held]: [LookUp?, Float64Array?] = [];
      const filled = new WeakMap<PartonTable, Float64Array>();
      return (partons, spare) => {
        demand(spare === undefined || filled.has(spare), 'the spare table is of another tabulator.');
        const values = tabulator.fill(own(partons), spare && filled.get(spare));
        if (held === values) held = undefined;
        if (spare) return spare;
        const evaluate: PartonTable['evaluate'] = (x, q, target = new Float64Array(FLAVOUR_SLOTS * x.length)) => {
          demand(
            x.length === q.length && target.length >= FLAVOUR_SLOTS * x.length,
            'x and q must be equally long, and the target 13 times as long.',
          );
          lookUp ??= new LookUp(tabulator);
          if (held !== values) lookUp.hold(values);
          held = values;
          lookUp.evaluate(x, q, target);
          return target;
        };
        const table: PartonTable = { evaluate, xf: (flavour, x, q) => evaluate([x], [q])[slotOf(flavour)] };
        filled.set(table, values);
        return table;
      };
    },
  };
}

/** regular(z) + Σₖ softLogs[k] [lnᵏ(1−z)/(1−z)]₊ + delta δ(1−z). */
export interface ConvolutionKernel {
  regular?(z: number, oneMinusZ: number): number;
  readonly softLogs?: readonly number[];
  readonly delta?: number;
}

/**
 * Integrates the kernel once, and gives what turns any x f into x ∫ dz/z O(z) f(x/ηz), from z = x/η to 1. The rescaling `eta` is that of a
 * massive final state; by default it is 1.
 */
export function createConvolution(
  { regular, softLogs = [], delta }: ConvolutionKernel,
  options: GridOptions & { readonly eta?: number } = {},
): (density: (x: number) => number) => (x: number) => number {
  const [grid, { eta = 1 }] = [gridOf(options), options];
  demand(eta > 0 && eta <= 1, `eta is ${eta}, and must be above 0 and at most 1.`);
  const family: KernelFamily<'own'> = {
    regular: (z, rest) => ({ own: regular?.(z, rest) ?? 0 }),
    softLogs: softLogs.map((own) => ({ own })),
    delta: { own: delta },
  };
  const weights = grid.weights(family).own;
  return (density) => {
    const result = new Float64Array(grid.size);
    grid.addConvolution(weights, grid.sample(density), result, eta);
    demand(result.every(Number.isFinite), 'the kernel and the density must be finite between 0 and 1.');
    grid.lock(result);
    return (x) => (x > eta && x <= 1 ? 0 : inGrid(grid, result, x / eta));
  };
}
