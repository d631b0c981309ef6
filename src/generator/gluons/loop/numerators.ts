/**
 * Loop momenta on a cut, and the polynomial of its numerator: Giele, Kunszt and Melnikov, JHEP 04 (2008) 049. ℓ is a vector V in the span of the
 * corners' momenta, and a part across them with the coordinates u, w and z. Its square is μ², which is 0 for the vectors and free for the scalar.
 */
import { range } from '../../../core/collections.js';
import type { Arithmetic, Value } from '../../../core/simd/arithmetic.js';
import { dot, plus, times, type Vector, without } from '../vectors.js';

/** Of a cut's record: V, three vectors whose products with ℓ are the coordinates, their usual size, and the coefficients of each pass. */
const [AXES, RADIUS] = [4, 16];
export const MOST_TERMS = 10;
export const coefficientsAt = (isScalar: boolean): number => RADIUS + 1 + (isScalar ? MOST_TERMS : 0);
export const RECORD = RADIUS + 1 + 2 * MOST_TERMS;
/** Where μ² follows the loop momentum. */
export const MU = 4;

/** A form is twice the number of corners, and 1 for the scalar. */
export const FORMS = 12;
export const formOf = (corners: number, isScalar: boolean): number => 2 * corners + Number(isScalar);
export const TERMS: readonly number[] = [0, 0, 0, 0, 9, 10, 7, 10, 2, 5, 0, 1];
/** One more than the terms, where the cut has that many solutions. What the fit leaves over measures its error. */
export const SAMPLES: readonly number[] = [0, 0, 0, 0, 10, 11, 8, 11, 2, 6, 0, 1];
export const MOST_SAMPLES = 11;

/** (record, three arbitrary vectors, the momenta before the cut lines) */
export function frame(n: Arithmetic, corners: number): void {
  const momenta = range(corners - 1).map((k) => n.load(2 + k, 4));
  const targets = momenta.map((own) => n.scale(dot(n, own, own), -0.5));
  // The first momentum may be light-like. Its sum with i times the second is not.
  if (corners > 2)
    [momenta[0], targets[0]] = [plus(n, momenta[0], momenta[1].map(n.timesI)), n.add(targets[0], n.timesI(targets[1]))];
  const basis: Vector[] = [];
  const extend = (vector: Vector): Vector =>
    basis[basis.push(basis.reduce((rest, own) => without(n, rest, own), vector)) - 1];
  let centre: Vector = range(4).map(() => n.constant(0));
  for (const [k, momentum] of momenta.entries()) {
    const own = extend(momentum);
    centre = plus(
      n,
      centre,
      times(n, own, n.mul(n.sub(targets[k], dot(n, centre, momentum)), n.inverse(dot(n, own, own)))),
    );
  }
  const axes = range(5 - corners).map((k) => {
    const own = extend(n.load(1, 4, 4 * k));
    return times(n, own, n.inverse(n.sqrt(dot(n, own, own))));
  });
  if (corners < 4)
    axes.splice(0, 2, plus(n, axes[0], axes[1].map(n.timesI)), plus(n, axes[0], axes[1].map(n.timesI).map(n.negate)));
  n.store(0, [...centre, ...axes.flat()]);
  n.store(0, [n.sqrt(n.add(n.constant(0.5), n.size(dot(n, centre, centre))))], RADIUS);
}

/** (loop momentum, record, three arbitrary numbers). The key is twice the form, and 1 for every other sample. */
export function sample(n: Arithmetic, key: number): void {
  const [corners, isScalar, isOdd] = [key >> 2, key & 2, key & 1];
  const [centre, axes] = [n.load(1, 4), range(3).map((k) => n.load(1, 4, AXES + 4 * k))];
  let [u, w, z] = times(n, n.load(2, 3), n.load(1, 1, RADIUS)[0]);
  const room = n.negate(dot(n, centre, centre));
  if (corners > 2) z = n.constant(0);
  if (!isScalar && corners === 4) u = isOdd ? n.negate(n.sqrt(room)) : n.sqrt(room);
  if (!isScalar && corners < 4) {
    const other = n.mul(n.sub(room, n.mul(z, z)), n.inverse(u));
    [u, w] = isOdd ? [other, u] : [u, other];
  }
  const coordinates = corners === 4 ? [u] : [n.scale(w, 0.5), n.scale(u, 0.5), z].slice(0, 5 - corners);
  const loop = coordinates.reduce((total: Vector, own, k) => plus(n, total, times(n, axes[k], own)), centre);
  n.store(0, [...loop, isScalar ? dot(n, loop, loop) : n.constant(0)]);
}

/** The constant comes first, and the term that gives a rational part last. Shifts of ℓ by a corner's momentum change nothing. */
export function monomials(n: Arithmetic, form: number, record: number, loop: number, isReflected: boolean): Value[] {
  const [momentum, [mu], one] = [n.load(loop, 4), n.load(loop, 1, MU), n.constant(1)];
  const [u, w, z] = range(3).map((k) =>
    dot(n, isReflected ? momentum.map(n.negate) : momentum, n.load(record, 4, AXES + 4 * k)),
  );
  const [uu, ww] = [n.mul(u, u), n.mul(w, w)];
  const terms = [
    () => [one, u, w, z, uu, ww, n.mul(u, z), n.mul(w, z), n.sub(n.mul(u, w), n.scale(n.mul(z, z), 2)), mu],
    () => [one, u, w, uu, ww, n.mul(uu, u), n.mul(ww, w), n.mul(u, mu), n.mul(w, mu), mu],
    () => [one, u, mu, n.mul(u, mu), n.mul(mu, mu)],
    () => [mu],
  ][(form >> 1) - 2]();
  return terms.slice(0, TERMS[form]);
}

export const subtractionKey = (form: number, uncut: number, isReflected: boolean): number =>
  8 * form + 2 * uncut + Number(isReflected);

/** (residue, the higher cut's record, loop momentum, the momenta of its other propagators) */
export function subtract(n: Arithmetic, key: number): void {
  const form = key >> 3;
  const coefficients = n.load(1, TERMS[form], coefficientsAt((form & 1) === 1));
  const numerator = n.sum(
    monomials(n, form, 1, 2, (key & 1) === 1).map((own, k) =>
      k === 0 && form < 10 ? coefficients[0] : n.mul(own, coefficients[k]),
    ),
  );
  const term = range((key >> 1) & 3).reduce((product, k) => n.mul(product, n.load(3 + k, 1, 4)[0]), numerator);
  n.store(0, [n.sub(n.load(0, 1)[0], term)]);
}

/** (two states and their duals, loop momentum, two arbitrary vectors). Any part along ℓ drops out, by gauge invariance. */
export function states(n: Arithmetic): void {
  const loop = n.load(1, 4);
  const reference = loop.map((own, mu) => n.conjugate(mu === 0 ? own : n.negate(own)));
  const [first, other] = range(2).map((k) =>
    without(n, without(n, n.load(2, 4, 4 * k), reference, loop), loop, reference),
  );
  n.store(
    0,
    [first, without(n, other, first)].flatMap((own) => [...own, ...times(n, own, n.inverse(dot(n, own, own)))]),
  );
}
