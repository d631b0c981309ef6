/**
 * The coefficient functions of semi-inclusive scattering at order a = α_s/4π: de Florian, Stratmann and Vogelsang, Phys. Rev. D 57 (1998) 5811,
 * appendix C. Each is a sum of products of a kernel in x and a kernel in z.
 */
import { CF } from '../../core/constants.js';
import { type KernelFamily, logsOf } from './family.js';

const factors = (x: number, y: number) => {
  const { l0, l1 } = logsOf(x, y);
  const [pqg, pgq, collinear] = [x * x + y * y, (1 + y * y) / x, ((1 + x * x) * l0) / y];
  return {
    ...{ delta: 0, soft: 0, one: 1, x, inverse: 1 / x, pqg, pgq, product: x * y },
    quarkIn: y - (1 + x) * l1 - collinear,
    quarkOut: y - (1 + x) * l1 + collinear,
    gluonIn: pqg * (l1 - l0) + 2 * x * y,
    gluonOut: pgq * (l0 + l1) + x,
  };
};
export type SidisFactor = keyof ReturnType<typeof factors>;

export const SIDIS_FACTORS: KernelFamily<SidisFactor> = {
  regular: factors,
  softLogs: [{ soft: 1 }, { quarkIn: 2, quarkOut: 2 }],
  delta: { delta: 1 },
};

export type SidisTerm = readonly [size: number, inX: SidisFactor, inZ: SidisFactor];

const withCf = (terms: readonly SidisTerm[]): SidisTerm[] => terms.map(([size, x, z]) => [2 * CF * size, x, z]);

/** By the parton that comes in, and the one that fragments. */
export const SIDIS_TERMS: Readonly<
  Record<'f2' | 'fl', Readonly<Record<'quarkQuark' | 'quarkGluon' | 'gluonQuark', readonly SidisTerm[]>>>
> = {
  f2: {
    quarkQuark: withCf([
      [-8, 'delta', 'delta'],
      [1, 'delta', 'quarkOut'],
      [1, 'quarkIn', 'delta'],
      [2, 'soft', 'soft'],
      [-1, 'soft', 'one'],
      [-1, 'soft', 'x'],
      [-1, 'one', 'soft'],
      [-1, 'x', 'soft'],
      [2, 'one', 'one'],
      [6, 'x', 'x'],
    ]),
    quarkGluon: withCf([
      [1, 'delta', 'gluonOut'],
      [1, 'soft', 'pgq'],
      [2, 'one', 'one'],
      [6, 'x', 'one'],
      [-6, 'x', 'x'],
      [-1, 'one', 'inverse'],
      [-1, 'x', 'inverse'],
    ]),
    gluonQuark: [
      [1, 'gluonIn', 'delta'],
      [1, 'pqg', 'soft'],
      [1, 'pqg', 'inverse'],
      [-2, 'one', 'one'],
      [12, 'product', 'one'],
    ],
  },
  fl: {
    quarkQuark: withCf([[4, 'x', 'x']]),
    quarkGluon: withCf([
      [4, 'x', 'one'],
      [-4, 'x', 'x'],
    ]),
    gluonQuark: [[8, 'product', 'one']],
  },
};
