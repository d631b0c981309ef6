/** The kernels that join two currents, in units of g/√2. A tensor that does not propagate stands for the four-gluon vertex. */
import type { Arithmetic, Value } from '../../core/simd/arithmetic.js';
import { TENSOR_INDICES } from '../amplitudes/lorentz.js';
import { dot, plus, times, type Vector } from './vectors.js';

/** A gluon's current has four components, and then six of the tensor. A scalar's has one, and four. */
export const NODE = 10;

/** The bits of a kernel's key. */
export const [LEFT_TENSOR, RIGHT_TENSOR, MAKES_TENSOR, ADDS, SCALAR, NEGATED, JOINS] = [1, 2, 4, 8, 16, 32, 64];

/** a_ν T^{νμ} */
function contracted(n: Arithmetic, a: Vector, tensor: Vector): Value[] {
  const result = a.map(() => n.constant(0));
  for (const [k, [nu, mu]] of TENSOR_INDICES.entries()) {
    const term = n.mul(a[nu], tensor[k]);
    result[mu] = nu === 0 ? n.add(result[mu], term) : n.sub(result[mu], term);
    result[nu] = n.add(result[nu], n.mul(a[mu], tensor[k]));
  }
  return result;
}

/** Both currents are conserved. */
function gluons(n: Arithmetic, key: number): [Value[], Value[]] {
  const [a, b, p, q] = [1, 2, 3, 4].map((operand) => n.load(operand, 4));
  const [both, left, right] = [dot(n, a, b), n.scale(dot(n, p, b), 2), n.scale(dot(n, q, a), 2)];
  let current = a.map((_, mu) =>
    n.sub(n.add(n.mul(n.sub(q[mu], p[mu]), both), n.mul(a[mu], left)), n.mul(b[mu], right)),
  );
  if (key & LEFT_TENSOR) current = plus(n, current, contracted(n, b, n.load(1, 6, 4)));
  if (key & RIGHT_TENSOR) current = plus(n, current, contracted(n, a, n.load(2, 6, 4)).map(n.negate));
  return [current, TENSOR_INDICES.map(([nu, mu]) => n.sub(n.mul(a[nu], b[mu]), n.mul(a[mu], b[nu])))];
}

/** The left current is a gluon that is polarised outside the four dimensions. */
function scalar(n: Arithmetic, key: number): [Value[], Value[]] {
  const [[a], b, p] = [n.load(1, 1), n.load(2, 4), n.load(3, 4)];
  const cubic = n.mul(a, n.scale(dot(n, p, b), 2));
  return [[key & LEFT_TENSOR ? n.sub(cubic, dot(n, b, n.load(1, 4, 1))) : cubic], times(n, b, a)];
}

/** (result, left, right, left momentum, right momentum) */
export function join(n: Arithmetic, key: number): void {
  const [current, tensor] = (key & SCALAR ? scalar : gluons)(n, key);
  const values = [...current, ...(key & MAKES_TENSOR ? tensor : [])].map((own) =>
    key & NEGATED ? n.negate(own) : own,
  );
  n.store(0, key & ADDS ? plus(n, n.load(0, values.length), values) : values);
}

/** The low three bits of the key say which coroots were made, if the current is diagonal. */
export const [PROPAGATES, OF_SCALAR, FINISHES] = [8, 16, 32];

/** (current, momentum). A diagonal current turns from its coefficients of the three coroots into its values on the three roots. */
export function finish(n: Arithmetic, key: number): void {
  const size = key & OF_SCALAR ? 1 : 4;
  const count = key & PROPAGATES && key & 7 ? size + (key & OF_SCALAR ? 4 : 6) : size;
  for (let entry = 0; entry < count; entry++) {
    const made = [0, 1, 2].map((k) => (((key & 7 || 1) >> k) & 1 ? n.load(0, 1, NODE * k + entry)[0] : n.constant(0)));
    const parts = key & PROPAGATES && entry < size ? times(n, made, n.load(1, 1, 4)[0]) : made;
    n.store(
      0,
      key & 7
        ? parts.map((own, k) => n.sub(n.scale(own, 2), n.add(parts[(k + 1) % 3], parts[(k + 2) % 3])))
        : [parts[0]],
      entry,
      NODE,
    );
  }
}
