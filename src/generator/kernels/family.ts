/** What kernels are made of. */
import { ZETA2 } from '../../core/constants.js';
import { dilogarithm } from '../../core/numerics/dilogarithm.js';

type Numbers<Name extends string> = Readonly<Record<Name, number>>;

/** Several kernels regular(x) + Σₖ softLogs[k] [lnᵏ(1−x)/(1−x)]₊ + delta δ(1−x) that are cheapest to evaluate together. What is absent is zero. */
export interface KernelFamily<Name extends string> {
  /** The integrable part, of every one. 1 − x is given as well, to keep its digits. */
  regular(x: number, oneMinusX: number): Numbers<Name>;
  readonly softLogs?: readonly Partial<Numbers<Name>>[];
  readonly delta?: Partial<Numbers<Name>>;
}

/** ln x and ln(1−x), from x and y = 1 − x. */
export const logsOf = (x: number, y: number): { l0: number; l1: number } => ({
  l0: y < 0.5 ? Math.log1p(-y) : Math.log(x),
  l1: Math.log(y),
});

type Block = 'l0' | 'l1' | 's2' | `${'p' | 'm'}${'qq' | 'qg' | 'gq' | 'gg'}`;

/** The logarithms, S₂, and the shapes of the leading order at x and at −x. */
export function twoLoopBlocks(x: number, y: number): Numbers<Block> {
  const { l0, l1 } = logsOf(x, y);
  const w = 1 + x;
  return {
    l0,
    l1,
    s2: -2 * dilogarithm(-x) + (l0 * l0) / 2 - 2 * l0 * Math.log1p(x) - ZETA2,
    pqq: 2 / y - w,
    pqg: x * x + y * y,
    pgq: (1 + y * y) / x,
    pgg: 1 / y + 1 / x - 2 + x * y,
    mqq: 2 / w - y,
    mqg: x * x + w * w,
    mgq: -(1 + w * w) / x,
    mgg: 1 / w - 1 / x - 2 - x * w,
  };
}
