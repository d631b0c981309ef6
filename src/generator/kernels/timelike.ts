/**
 * The splitting functions of fragmentation: Curci, Furmanski and Petronzio, Nucl. Phys. B 175 (1980) 27; Furmanski and Petronzio, Phys. Lett. B 97
 * (1980) 437. They are transposed, so `qg` takes D_g to the singlet. The end-point terms are the space-like ones.
 */
import { CA, CF, ZETA2 } from '../../core/constants.js';
import { dilogarithm } from '../../core/numerics/dilogarithm.js';
import { twoLoopBlocks } from './family.js';
import { cuspOf, type SplittingFunctions, splittingFunctions } from './splitting.js';

/** P⁰ and P¹. */
export function timelikeSplitting(nf: number): SplittingFunctions[] {
  const [[first, second], tf, cusp] = [splittingFunctions(2, nf), nf / 2, cuspOf(nf)];
  return [
    {
      ...first,
      regular: (x, y) => ({ ...first.regular(x, y), qg: (4 * nf * CF * (1 + y * y)) / x, gq: x * x + y * y }),
    },
    {
      ...second,
      regular(x, y) {
        const { l0, l1, s2, pqq, pqg, pgq, pgg, mqg, mgq, mgg } = twoLoopBlocks(x, y);
        const [{ plus, minus }, li2] = [second.regular(x, y), dilogarithm(y)];
        const extra = 4 * CF ** 2 * (pqq * (4 * l1 - 2 * l0) * l0 + (6 / y - 5 - x) * l0 + (1 + x) * l0 ** 2);
        return {
          plus: plus + extra,
          minus: minus + extra,
          ps:
            8 *
            CF *
            tf *
            (-20 / (9 * x) - 8 + 4 * x + (56 / 9) * x ** 2 - (5 + 9 * x + (8 / 3) * x ** 2) * l0 + (1 + x) * l0 ** 2),
          qg:
            8 *
              nf *
              CF ** 2 *
              ((9 * x - 1) / 2 +
                (x / 2 - 8) * l0 +
                2 * x * l1 +
                (1 - x / 2) * l0 ** 2 +
                (l1 ** 2 + 4 * l0 * l1 + 8 * li2 - 8 * ZETA2) * pgq) +
            8 *
              nf *
              CF *
              CA *
              (62 / 9 -
                (35 / 18) * x -
                (44 / 9) * x ** 2 +
                (2 + 12 * x + (8 / 3) * x ** 2) * l0 -
                2 * x * l1 -
                (4 + x) * l0 ** 2 +
                mgq * s2 +
                (17 / 18 + 7 * ZETA2 - 2 * l0 * l1 - 3 * l0 - (3 / 2) * l0 ** 2 - l1 ** 2 - 8 * li2) * pgq),
          gq:
            -tf * (8 / 3 + (16 / 9 + (8 / 3) * (l0 + l1)) * pqg) +
            CF *
              (3 * x -
                2 +
                (8 * x - 7) * l0 -
                4 * l1 +
                (1 - 2 * x) * l0 ** 2 +
                (12 * ZETA2 - 10 - 2 * (l0 + l1) ** 2 - 2 * (l1 - l0) - 16 * li2) * pqg) +
            CA *
              ((166 * x - 152 - 40 / x) / 9 -
                ((4 + 76 * x) / 3) * l0 +
                4 * l1 +
                (2 + 8 * x) * l0 ** 2 +
                2 * mqg * s2 +
                (178 / 9 - 14 * ZETA2 + 8 * l0 * l1 - l0 ** 2 - (4 / 3) * l0 + (10 / 3) * l1 + 2 * l1 ** 2 + 16 * li2) *
                  pqg),
          gg:
            8 * CA * cusp * (1 / x - 2 + x * y) +
            4 *
              CF *
              tf *
              (92 / (9 * x) -
                4 +
                12 * x -
                (164 / 9) * x ** 2 +
                (16 / (3 * x) + 10 + 14 * x + (16 / 3) * x ** 2) * l0 +
                2 * (1 + x) * l0 ** 2) +
            4 * CA * tf * (2 * y + (26 / 9) * (x ** 2 - 1 / x) - (4 / 3) * (1 + x) * l0 - (8 / 3) * l0 * pgg) +
            4 *
              CA ** 2 *
              ((27 / 2) * y +
                (67 / 9) * (x ** 2 - 1 / x) +
                ((11 - 25 * x - 44 / x) / 3) * l0 -
                4 * (1 + x) * l0 ** 2 +
                2 * mgg * s2 +
                (4 * l1 - 3 * l0 + 22 / 3) * l0 * pgg),
        };
      },
    },
  ];
}
