/** Four-vectors of any precision, for kernels. */
import type { Arithmetic, Value } from '../../core/simd/arithmetic.js';

export type Vector = readonly Value[];

export const dot = (n: Arithmetic, a: Vector, b: Vector): Value =>
  n.sub(n.mul(a[0], b[0]), n.sum([1, 2, 3].map((mu) => n.mul(a[mu], b[mu]))));

export const plus = (n: Arithmetic, a: Vector, b: Vector): Value[] => a.map((own, k) => n.add(own, b[k]));

export const times = (n: Arithmetic, a: Vector, factor: Value): Value[] => a.map((own) => n.mul(own, factor));

/** a less the multiple of b that leaves it orthogonal to c. */
export const without = (n: Arithmetic, a: Vector, b: Vector, c: Vector = b): Value[] =>
  plus(n, a, times(n, b, n.negate(n.mul(dot(n, a, c), n.inverse(dot(n, b, c))))));
