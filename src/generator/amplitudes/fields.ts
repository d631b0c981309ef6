import { GLUON, HIGGS } from '../../core/constants.js';
import { antiparticle, isLepton, isQuark } from '../model/particles.js';

/** `column` is a spinor ψ and `row` a spinor ψ̄. A `tensor` is antisymmetric, with six components. */
export type FieldKind = 'scalar' | 'vector' | 'tensor' | 'column' | 'row';

export const COMPONENTS: Readonly<Record<FieldKind, number>> = { scalar: 1, vector: 4, tensor: 6, column: 4, row: 4 };

/**
 * Fields that are no particles. The tensors and the scalar pair do not propagate: they split each four-point vertex
 * into two three-point ones. The U(1) gluon takes the trace out of the U(3) gluon of the colour-flow basis.
 */
export const AUXILIARY = {
  gluonTensor: 1001,
  neutralTensor: 1002,
  chargedTensor: 1003,
  higgsPair: 1004,
  u1Gluon: 1005,
} as const;

/** A field as it flows into a vertex: an outgoing particle is its incoming antiparticle. */
export interface Field {
  /** A PDG code, or one of `AUXILIARY`; negative for the conjugate. */
  readonly id: number;
  readonly conjugate: number;
  readonly kind: FieldKind;
  readonly propagates: boolean;
  /** Its colour indices: a quark has a row, an antiquark a column, and a gluon both. */
  readonly hasRow: boolean;
  readonly hasColumn: boolean;
}

function kindOf(id: number): FieldKind {
  if (isQuark(id) || isLepton(id)) return id > 0 ? 'column' : 'row';
  const code = Math.abs(id);
  if (code === HIGGS || code === AUXILIARY.higgsPair) return 'scalar';
  return code >= AUXILIARY.gluonTensor && code <= AUXILIARY.chargedTensor ? 'tensor' : 'vector';
}

export function fieldOf(id: number): Field {
  const code = Math.abs(id);
  const paired = code === AUXILIARY.chargedTensor || code === AUXILIARY.higgsPair;
  const octet = id === GLUON || id === AUXILIARY.gluonTensor;
  return {
    id,
    conjugate: paired ? -id : antiparticle(id),
    kind: kindOf(id),
    propagates: code < AUXILIARY.gluonTensor || id === AUXILIARY.u1Gluon,
    hasRow: octet || (isQuark(id) && id > 0),
    hasColumn: octet || (isQuark(id) && id < 0),
  };
}

export function isFermion({ kind }: Field): boolean {
  return kind === 'column' || kind === 'row';
}
