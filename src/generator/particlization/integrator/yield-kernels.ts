/** Yields, as sums over the thermal momentum p′ in the rest frame: one kernel for its size, one for its direction, and one that joins them. */
import { range } from '../../../core/collections.js';
import { exp } from '../../../core/simd/elementary.js';
import { type Kernel, negate, ONE, type Real, Trace, ZERO } from '../../../core/simd/trace.js';
import { CellAlgebra, type Form, LANE } from '../lanes.js';
import { EMITTER } from '../model.js';

/** The hadrons, those that fly back, and the sums of p⊥, cos 2φ, sin 2φ and the four-momentum in the cell's frame. */
export const YIELD = { number: 0, backward: 1, pt: 2, cos: 3, sin: 4, energy: 5 } as const;
export const YIELD_SUMS = 9;
/** The sizes that one row of the joining kernel takes. */
export const SIZES_PER_ROW = 8;
export const [SIZE_SLOTS, DIRECTION_SLOTS] = [7, 8];

/** From t² and its weight: p′, E′, 1/E′, the measure, and for a linear cell the three parts of δf/f. */
export function sizeKernel(form: Form): Kernel {
  const t = new Trace();
  const cell = new CellAlgebra(t, form);
  const [square, weight] = cell.load(1, 0, 2);
  const temperature = cell.of(LANE.temperature);
  const kinetic = t.mul(temperature, square);
  const energy = t.add(cell.mass, kinetic);
  const [size, inverse] = [t.sqrt(t.mul(kinetic, t.add(energy, cell.mass))), t.div(ONE, energy)];
  const fugacity = exp(t, t.sub(cell.of(LANE.alpha), t.div(energy, temperature)));
  const free = t.div(ONE, t.add(ONE, t.mul(cell.of(LANE.statistics), fugacity)));
  const [scalar, tensor, vector] = cell.bracket(energy, inverse);
  const parts = [
    t.add(cell.of(EMITTER.scalars + 3), t.mul(free, scalar)),
    cell.product(free, tensor, size, size),
    cell.product(free, vector, size),
  ];
  cell.store(2, [
    size,
    energy,
    inverse,
    cell.product(cell.of(LANE.factor), weight, temperature, size, energy, fugacity, free),
    ...(form.isLinear ? parts : []),
  ]);
  return t.finish(3);
}

/** From a unit vector n and its weight: where n is taken to, the weight, its products with σ and u, and nMn and V·n, or k·n. */
export function directionKernel(form: Form): Kernel {
  const t = new Trace();
  const cell = new CellAlgebra(t, form);
  const unit = range(3).map((row) => cell.dot(cell.load(0, LANE.rotation + 3 * row, 3), cell.load(1, 0, 3)));
  const mapped = cell.apply(EMITTER.matrix, unit);
  const direction = form.isLinear ? unit : mapped;
  const extras = form.isLinear
    ? [cell.dot(unit, mapped), cell.dot(cell.current, unit)]
    : [cell.dot(cell.flat(LANE.drift), unit)];
  cell.store(2, [...direction, t.load(1, 3), cell.dot(cell.sigma, direction), cell.dot(cell.u, direction), ...extras]);
  return t.finish(3);
}

/** Operand 1 holds the sizes, 2 the direction, and 3 the sums. */
export function yieldKernel(form: Form): Kernel {
  const t = new Trace();
  const cell = new CellAlgebra(t, form);
  const [x, y, z, weight, onSigma, onFlow, first, second] = cell.load(2, 0, DIRECTION_SLOTS);
  const [[gamma, bend], [v0, v1]] = [cell.gamma(), cell.load(0, EMITTER.vectors, 2)];
  let sums: Real[] = range(YIELD_SUMS).map(() => ZERO);
  for (let node = 0; node < SIZES_PER_ROW; node++) {
    const [size, thermal, thermalInverse, measure, scalar, tensor, vector] = cell.load(
      1,
      SIZE_SLOTS * node,
      SIZE_SLOTS,
    );
    const shift =
      form.isLinear || !form.hasDiffusion
        ? ZERO
        : t.mul(cell.of(EMITTER.state), t.add(t.mul(v1, thermal), t.mul(v0, cell.baryon)));
    const p = cell.plus(
      [x, y, z].map((own) => t.mul(own, size)),
      shift,
      cell.current,
    );
    const energy = form.isLinear ? thermal : t.sqrt(t.add(t.mul(cell.mass, cell.mass), cell.dot(p, p)));
    const [space, along] = (
      [
        [onSigma, cell.sigma],
        [onFlow, cell.u],
      ] as const
    ).map(([own, other]) => t.add(t.mul(size, own), t.mul(shift, cell.dot(other, cell.current))));
    const flux = t.add(cell.time, form.isLinear ? t.mul(space, thermalInverse) : t.div(space, energy));
    const odd = (factor: Real): Real => (form.hasDiffusion ? factor : ZERO);
    const shape = form.isLinear
      ? cell.corrected(t.sum([scalar, t.mul(tensor, first), odd(t.mul(vector, second))]))
      : t.sub(ONE, odd(cell.product(first, size, thermalInverse)));
    const density = t.mul(measure, shape);
    const number = t.mul(density, cell.counted(flux, cell.time));
    const [px, py, pz] = cell.plus(p, t.add(energy, t.mul(along, bend)), cell.u);
    const [xx, yy] = [t.mul(px, px), t.mul(py, py)];
    const perSquare = t.div(number, t.add(xx, yy));
    const momentum = [t.add(t.mul(gamma, energy), along), px, py, pz].map((own) =>
      form.isBoostInvariant ? ZERO : t.mul(number, own),
    );
    const terms = [
      number,
      t.mul(density, t.selectLess(flux, ZERO, negate(flux), ZERO)),
      t.mul(number, t.sqrt(t.add(xx, yy))),
      t.mul(perSquare, t.sub(xx, yy)),
      cell.product(perSquare, t.add(px, px), py),
      ...momentum,
    ];
    sums = sums.map((sum, k) => t.add(sum, terms[k]));
  }
  cell.accumulate(
    3,
    sums.map((sum) => t.mul(sum, weight)),
  );
  return t.finish(4);
}
