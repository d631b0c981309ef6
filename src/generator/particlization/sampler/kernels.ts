/** What the sampler does to all candidates alike. Each kernel is short, so that the processor can overlap one candidate with the next. */
import { roughExp, turn } from '../../../core/simd/elementary.js';
import { constant, type Kernel, negate, ONE, type Real, Trace, ZERO } from '../../../core/simd/trace.js';
import { CellAlgebra, type Form, LANE, LANE_SLOTS } from '../lanes.js';
import { EMITTER } from '../model.js';
import { rangesOf } from './kinetic-energy.js';
import { VOLUME } from './prepare.js';

/**
 * After those of the cell: 1 for a linear cell, and for one that is uneven; z, φ and their ranges; t²; five uniform numbers; the four-momentum in
 * the rest frame, and the parts of δf/f that are even and odd in p; the weight, which is 0 if it does not leave; the four-momentum in the laboratory;
 * and t and z there.
 */
const NAMES = [
  'isLinear',
  'isUneven',
  'z',
  'crowding',
  'row',
  'column',
  'square',
  'polar',
  'azimuth',
  'flip',
  'draw',
  'rapidity',
  'e',
  'x',
  'y',
  'along',
  'even',
  'odd',
  'weight',
  'energy',
  'px',
  'py',
  'pz',
  'vt',
  'vz',
] as const;
export const SLOT = Object.fromEntries(NAMES.map((name, k) => [name, LANE_SLOTS + k])) as Record<
  (typeof NAMES)[number],
  number
>;
export const SLOTS = LANE_SLOTS + NAMES.length;

/** Which kinds of cell a batch has. */
export interface Mixture extends Omit<Form, 'isLinear' | 'clip'> {
  readonly hasLinear: boolean;
  readonly hasModified: boolean;
  /** Whether modified cells have a T′ and an α′ of their own. */
  readonly isShifted: boolean;
  readonly rapidityReach: number;
}

const [HALF, TWO] = [constant(0.5), constant(2)];
/** They leave an error of 2e-10 in the exponential. */
const EXP_TERMS = 9;

class Tracer extends CellAlgebra {
  constructor(readonly mixture: Mixture) {
    super(new Trace(), { ...mixture, isLinear: mixture.hasLinear, clip: true });
  }

  either(linear: Real, modified: Real): Real {
    const { hasLinear, hasModified } = this.mixture;
    return hasLinear && hasModified
      ? this.t.selectLess(ZERO, this.of(SLOT.isLinear), linear, modified)
      : hasLinear
        ? linear
        : modified;
  }

  finish(values: readonly (readonly [slot: number, value: Real])[]): Kernel {
    for (const [slot, value] of values) this.t.store(0, slot, value);
    return this.t.finish(1);
  }
}

/** The thermal distribution that the candidate is drawn from. */
export function thermalKernel(mixture: Mixture): Kernel {
  const cell = new Tracer(mixture);
  const { t } = cell;
  const plain = cell.of(EMITTER.state);
  const shift = (value: Real): Real => (mixture.isShifted ? cell.either(ZERO, value) : ZERO);
  const temperature = t.add(plain, shift(cell.product(cell.of(EMITTER.scalars + 1), plain, plain)));
  const z = t.div(cell.mass, temperature);
  const crowding = t.mul(
    cell.of(LANE.statistics),
    roughExp(t, t.sub(t.add(cell.of(LANE.alpha), shift(t.mul(cell.baryon, cell.of(EMITTER.scalars)))), z), EXP_TERMS),
  );
  const [row, column] = rangesOf(t, z, crowding);
  return cell.finish([
    [LANE.temperature, temperature],
    [SLOT.z, z],
    [SLOT.row, row],
    [SLOT.crowding, crowding],
    [SLOT.column, column],
  ]);
}

/** p′, from t² and a direction. */
export function directionKernel(mixture: Mixture): Kernel {
  const cell = new Tracer(mixture);
  const { t } = cell;
  const kinetic = t.mul(cell.of(LANE.temperature), cell.of(SLOT.square));
  const [square, height] = [
    t.mul(kinetic, t.add(kinetic, t.scale(cell.mass, 2))),
    t.sub(t.scale(cell.of(SLOT.polar), 2), ONE),
  ];
  const across = t.sqrt(t.mul(square, t.sub(ONE, t.mul(height, height))));
  const [cos, sin] = turn(t, cell.of(SLOT.azimuth));
  return cell.finish([
    [SLOT.e, t.add(cell.mass, kinetic)],
    [SLOT.along, t.mul(t.sqrt(square), height)],
    [SLOT.x, t.mul(across, cos)],
    [SLOT.y, t.mul(across, sin)],
  ]);
}

/** The map of a modified cell, whose Jacobian 1 − k·p′/E′ is odd, so that a flip of p′ takes care of it; or δf/f of a linear one. */
export function correctionKernel(mixture: Mixture): Kernel {
  const cell = new Tracer(mixture);
  const { t } = cell;
  const [thermal, ...p] = cell.load(0, SLOT.e, 4);
  const mapped = cell.apply(EMITTER.matrix, p);
  const sign = mixture.hasDiffusion
    ? t.selectLess(t.mul(cell.of(SLOT.flip), thermal), cell.dot(cell.flat(LANE.drift), p), negate(ONE), ONE)
    : ONE;
  const shift = t.mul(
    cell.of(EMITTER.state),
    t.add(t.mul(cell.of(EMITTER.vectors + 1), thermal), t.mul(cell.of(EMITTER.vectors), cell.baryon)),
  );
  const moved = cell.plus(
    mapped.map((own) => t.mul(sign, own)),
    shift,
    cell.current,
  );
  const energy = t.sqrt(t.add(t.mul(cell.mass, cell.mass), cell.dot(moved, moved)));
  const crowded = t.add(ONE, t.mul(cell.of(SLOT.crowding), roughExp(t, negate(cell.of(SLOT.square)), EXP_TERMS)));
  const both = t.div(ONE, t.mul(crowded, thermal));
  const [free, [scalar, tensor, vector]] = [t.mul(both, thermal), cell.bracket(thermal, t.mul(both, crowded))];
  const even = t.add(cell.of(EMITTER.scalars + 3), t.mul(free, t.add(scalar, t.mul(tensor, cell.dot(p, mapped)))));
  const results = [
    cell.either(even, ZERO),
    cell.either(cell.product(free, vector, cell.dot(cell.current, p)), ZERO),
    cell.either(thermal, energy),
    ...p.map((own, k) => cell.either(own, moved[k])),
  ];
  return cell.finish(
    [SLOT.even, SLOT.odd, SLOT.e, SLOT.x, SLOT.y, SLOT.along].map((slot, k) => [slot, results[k]] as const),
  );
}

/** A candidate leaves as p or as −p, each in proportion to its flux, which rejects none in a timelike cell. */
export function fluxKernel(mixture: Mixture): Kernel {
  const cell = new Tracer(mixture);
  const { t, time } = cell;
  const [energy, ...p] = cell.load(0, SLOT.e, 4);
  const space = cell.dot(cell.sigma, p);
  const [even, odd] = [cell.of(SLOT.even), mixture.hasDiffusion ? cell.of(SLOT.odd) : ZERO];
  const own = t.mul(time, energy);
  const [forward, backward] = [ONE, negate(ONE)].map((sign) => {
    const uneven = mixture.hasDiffusion ? t.add(ONE, t.mul(sign, cell.of(SLOT.isUneven))) : ONE;
    const flux = cell.counted(t.add(own, t.mul(sign, space)), own);
    return t.mul(
      mixture.flux === 'signed' ? t.abs(flux) : flux,
      cell.either(t.mul(HALF, cell.corrected(t.add(even, t.mul(sign, odd)))), uneven),
    );
  });
  const draw = cell.product(TWO, cell.of(VOLUME), energy, cell.of(SLOT.draw));
  const sign = t.selectLess(draw, forward, ONE, negate(ONE));
  const weight = mixture.flux === 'signed' ? t.selectLess(t.add(own, t.mul(sign, space)), ZERO, negate(ONE), ONE) : ONE;
  return cell.finish([
    [SLOT.weight, t.selectLess(draw, t.add(forward, backward), weight, ZERO)],
    ...p.map((part, k) => [SLOT.x + k, t.mul(sign, part)] as const),
  ]);
}

/** A boost along z multiplies E + p_z by e^η. In a boost-invariant cell it is the one that gives a uniform rapidity. */
export function laboratoryKernel(mixture: Mixture): Kernel {
  const cell = new Tracer(mixture);
  const { t } = cell;
  const [energy, ...p] = cell.load(0, SLOT.e, 4);
  const [[gamma, bend], along] = [cell.gamma(), cell.dot(cell.u, p)];
  const [px, py, pz] = cell.plus(p, t.add(energy, t.mul(along, bend)), cell.u);
  const [square, forward] = [
    t.sum([cell.mass, px, py].map((own) => t.mul(own, own))),
    t.sum([t.mul(gamma, energy), along, pz]),
  ];
  const plus = mixture.isBoostInvariant
    ? t.mul(
        t.sqrt(square),
        roughExp(t, t.scale(t.sub(cell.of(SLOT.rapidity), HALF), 2 * mixture.rapidityReach), EXP_TERMS),
      )
    : t.mul(forward, cell.of(EMITTER.boost));
  const both = t.div(ONE, t.mul(plus, forward));
  const [minus, boost, inverse] = [
    cell.product(square, both, forward),
    cell.product(plus, plus, both),
    cell.product(forward, forward, both),
  ];
  const half = t.mul(HALF, cell.of(EMITTER.tau));
  const results = [
    t.mul(HALF, t.add(plus, minus)),
    px,
    py,
    t.mul(HALF, t.sub(plus, minus)),
    t.mul(half, t.add(boost, inverse)),
    t.mul(half, t.sub(boost, inverse)),
  ];
  return cell.finish(results.map((value, k) => [SLOT.energy + k, value] as const));
}
