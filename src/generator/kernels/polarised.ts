/**
 * Helicity splitting functions in MS-bar: Mertig and van Neerven, Z. Phys. C 70 (1996) 637; Vogelsang, Phys. Rev. D 54 (1996) 2023.
 * The end-point terms are the unpolarised ones, and the two non-singlets change places.
 */
import { CA, CF, ZETA2 } from '../../core/constants.js';
import { twoLoopBlocks } from './family.js';
import { cuspOf, type SplittingFunctions, splittingFunctions } from './splitting.js';

/** ΔP⁰ and ΔP¹. */
export function polarisedSplitting(nf: number): SplittingFunctions[] {
  const [[first, second], tf, cusp] = [splittingFunctions(2, nf), nf / 2, cuspOf(nf)];
  return [
    {
      ...first,
      regular: (x, y) => ({
        ...first.regular(x, y),
        qg: 4 * tf * (2 * x - 1),
        gq: 2 * CF * (2 - x),
        gg: 4 * CA * (1 - 2 * x),
      }),
    },
    {
      ...second,
      regular(x, y) {
        const [{ l0, l1, s2 }, { plus, minus }] = [twoLoopBlocks(x, y), second.regular(x, y)];
        return {
          plus: minus,
          minus: plus,
          ps: 8 * CF * tf * (y - (1 - 3 * x) * l0 - (1 + x) * l0 ** 2),
          qg:
            4 *
              CF *
              tf *
              (27 * x - 22 - 9 * l0 + 8 * y * l1 + (2 * x - 1) * (2 * l1 ** 2 - 4 * l0 * l1 + l0 ** 2 - 4 * ZETA2)) +
            4 *
              CA *
              tf *
              (24 -
                22 * x -
                8 * y * l1 +
                (2 + 16 * x) * l0 -
                2 * (2 * x - 1) * (l1 ** 2 - ZETA2) +
                (2 * x + 1) * (2 * s2 - 3 * l0 ** 2)),
          gq:
            -4 * CF * tf * ((4 / 9) * (x + 4) + (4 / 3) * (2 - x) * l1) +
            4 * CF ** 2 * (-1 / 2 - (2 - x / 2) * l0 - (2 + x) * l1 + (2 - x) * (l0 ** 2 / 2 - l1 ** 2 - 4)) +
            4 *
              CF *
              CA *
              ((4 - 13 * x) * l0 +
                ((10 + x) / 3) * l1 +
                (41 + 35 * x) / 9 +
                (2 + x) * ((3 / 2) * l0 ** 2 - s2) +
                (2 - x) * (l1 ** 2 - 2 * l0 * l1 - ZETA2)),
          gg:
            8 * CA * cusp * (1 - 2 * x) -
            4 * CA * tf * (4 * y + (4 / 3) * (1 + x) * l0) -
            4 * CF * tf * (10 * y + 2 * (5 - x) * l0 + 2 * (1 + x) * l0 ** 2) +
            4 *
              CA ** 2 *
              (((29 - 67 * x) / 3) * l0 -
                (19 / 2) * y +
                4 * (1 + x) * l0 ** 2 -
                2 * (1 / (1 + x) + 1 + 2 * x) * s2 +
                (l0 - 4 * l1) * l0 * (1 / y + 1 - 2 * x)),
        };
      },
    },
  ];
}
