/**
 * Lorentz structures and propagators, as formulas for the tracer. Metric (+,−,−,−), chiral γ matrices, and all momenta
 * incoming. A vertex is written once, as a term of the Lagrangian; its currents are its derivatives.
 */
import {
  COMPLEX_ZERO,
  type Complex,
  type ComplexTrace,
  complexConstant,
  minus,
  timesI,
} from '../../core/simd/complex.js';
import { COMPONENTS, type FieldKind } from './fields.js';

export type Components = readonly Complex[];

/** A field at a vertex, and the momentum that it brings in. */
export interface Leg {
  readonly value: Components;
  readonly momentum: Components;
}

export const TENSOR_INDICES = [
  [0, 1],
  [0, 2],
  [0, 3],
  [1, 2],
  [1, 3],
  [2, 3],
];

function lower(vector: Components): Components {
  return vector.map((component, mu) => (mu === 0 ? component : minus(component)));
}

function lowerTensor(tensor: Components): Components {
  return tensor.map((component, k) => (TENSOR_INDICES[k][0] === 0 ? minus(component) : component));
}

export function dot(t: ComplexTrace, a: Components, b: Components): Complex {
  return t.contract(lower(a), b);
}

function difference(t: ComplexTrace, a: Components, b: Components): Components {
  return a.map((component, mu) => t.sub(component, b[mu]));
}

/** aᵘbᵛ − aᵛbᵘ for μ < ν. */
function wedge(t: ComplexTrace, a: Components, b: Components): Components {
  return TENSOR_INDICES.map(([mu, nu]) => t.sub(t.mul(a[mu], b[nu]), t.mul(a[nu], b[mu])));
}

/** The matrix v̸, by rows. */
function slash(t: ComplexTrace, [v0, v1, v2, v3]: Components): Components[] {
  const [plus, less, up, down] = [t.add(v0, v3), t.sub(v0, v3), t.add(v1, timesI(v2)), t.sub(v1, timesI(v2))];
  return [
    [COMPLEX_ZERO, COMPLEX_ZERO, less, minus(down)],
    [COMPLEX_ZERO, COMPLEX_ZERO, minus(up), plus],
    [plus, down, COMPLEX_ZERO, COMPLEX_ZERO],
    [up, less, COMPLEX_ZERO, COMPLEX_ZERO],
  ];
}

type Chiral = readonly [left: number, right: number];
type Term = (t: ComplexTrace, legs: readonly Leg[], chiral: Chiral) => Complex;

const TERMS = {
  /** ψ̄ V̸ (c_L P_L + c_R P_R) ψ */
  'fermion-vector': (t, [row, vector, column], chiral) => {
    const projected = column.value.map((component, i) => t.scale(component, chiral[i >> 1]));
    return t.contract(
      row.value,
      slash(t, vector.value).map((line) => t.contract(line, projected)),
    );
  },
  'fermion-scalar': (t, [row, scalar, column]) => t.mul(scalar.value[0], t.contract(row.value, column.value)),
  /** (a·b) (q−p)·c + cyclic */
  'three-vector': (t, legs) => {
    const parts = legs.map((a, i) => {
      const [b, c] = [legs[(i + 1) % 3], legs[(i + 2) % 3]];
      return t.mul(dot(t, a.value, b.value), dot(t, difference(t, b.momentum, a.momentum), c.value));
    });
    return t.sum(parts);
  },
  'tensor-vector': (t, [tensor, a, b]) => t.contract(lowerTensor(tensor.value), wedge(t, a.value, b.value)),
  'scalar-vector': (t, [scalar, a, b]) => t.mul(scalar.value[0], dot(t, a.value, b.value)),
  'three-scalar': (t, [a, b, c]) => t.mul(t.mul(a.value[0], b.value[0]), c.value[0]),
  /** h Σ_{μ<ν} F^{μν} F_{μν}, where F is q∧A for a vector, and a tensor is its own. */
  'field-strengths': (t, [scalar, ...gluons]) => {
    const [a, b] = gluons.map(({ value, momentum }) =>
      value.length === COMPONENTS.tensor ? value : wedge(t, momentum, value),
    );
    return t.mul(scalar.value[0], t.contract(lowerTensor(a), b));
  },
} satisfies Record<string, Term>;

export type LorentzStructure = keyof typeof TERMS;

export function usesMomenta(lorentz: LorentzStructure): boolean {
  return lorentz === 'three-vector' || lorentz === 'field-strengths';
}

/**
 * The derivative of a term by each component of the field at `position`. The term is linear in that field, so this is
 * its value on each unit vector; the tracer drops the zeros and shares what the components have in common.
 */
export function gradient(
  t: ComplexTrace,
  { lorentz, chiral }: { readonly lorentz: LorentzStructure; readonly chiral: Chiral },
  legs: readonly Leg[],
  position: number,
  kind: FieldKind,
): Components {
  const size = COMPONENTS[kind];
  return Array.from({ length: size }, (_, component) => {
    const unit = Array.from({ length: size }, (__, k) => complexConstant(k === component ? 1 : 0));
    return TERMS[lorentz](t, legs.with(position, { value: unit, momentum: legs[position].momentum }), chiral);
  });
}

/** The current that a gradient drives in a field that does not propagate. */
export function contactCurrent(kind: FieldKind, source: Components): Components {
  return kind === 'tensor' ? lowerTensor(source) : source;
}

/** The current that a gradient drives, for momentum q and 1/D = 1/(q² − M² + iMΓ). Massive vectors: unitary gauge. */
export function propagatedCurrent(
  t: ComplexTrace,
  kind: FieldKind,
  mass: number,
  source: Components,
  q: Components,
  inverseDenominator: Complex,
): Components {
  let numerator: Components;
  if (kind === 'vector') {
    const longitudinal = mass === 0 ? COMPLEX_ZERO : t.scale(t.contract(q, source), 1 / mass ** 2);
    numerator = lower(source).map((component, mu) => t.sub(component, t.mul(q[mu], longitudinal)));
  } else if (kind === 'scalar') {
    numerator = source.map(minus);
  } else {
    // −(q̸ + m) X for a column, and X (q̸ − m) for a row.
    const matrix = slash(t, q);
    const lines =
      kind === 'column' ? matrix.map((line) => line.map(minus)) : matrix.map((_, j) => matrix.map((line) => line[j]));
    numerator = lines.map((line, i) => t.sub(t.contract(line, source), t.scale(source[i], mass)));
  }
  return numerator.map((component) => t.mul(component, inverseDenominator));
}
