/** What densities gain where a flavour switches on at its pole mass. `hq` and `hg` give the heavy quark and its antiquark together. */
import { CA, CF, ZETA2, ZETA3 } from '../../core/constants.js';
import { dilogarithm, nielsen12 } from '../../core/numerics/dilogarithm.js';
import { type KernelFamily, logsOf } from './family.js';

export type MatchingKernels = KernelFamily<'ns' | 'gq' | 'gg' | 'hq' | 'hg'>;

/** At order a²: Buza, Matiounine, Smith and van Neerven, Eur. Phys. J. C 1 (1998) 301; `hg` is the fit of Vogt, Comput. Phys. Commun. 170 (2005) 65. */
export const SPACELIKE_MATCHING: MatchingKernels = {
  regular(x, y) {
    const { l0, l1 } = logsOf(x, y);
    const [pqq, pgq, li2, s12] = [2 / y - 1 - x, (1 + y * y) / x, dilogarithm(y), nielsen12(y, x)];
    return {
      ns: (CF / 2) * ((44 - 268 * x) / 27 + pqq * ((2 / 3) * l0 + 20 / 9) * l0 + (8 / 3) * y * l0),
      gq: (CF / 2) * ((4 / 3) * pgq * l1 ** 2 + (8 / 9) * (10 / x - 10 + 8 * x) * l1 + (448 / x - 448 + 344 * x) / 27),
      gg:
        (CF / 2) *
          (-8 / x +
            80 -
            48 * x -
            24 * x ** 2 +
            (32 + 48 * x) * l0 +
            (6 + 10 * x) * l0 ** 2 +
            (4 / 3) * (1 + x) * l0 ** 3) +
        (CA / 2) *
          ((556 / x - 628 + 548 * x - 700 * x ** 2) / 27 -
            (4 / 3) * x * l1 +
            ((52 + 88 * x) / 9) * l0 +
            (4 / 3) * (1 + x) * l0 ** 2),
      hq:
        (CF / 2) *
        ((1 + x) * (32 * s12 + 16 * l0 * (li2 - ZETA2) - (4 / 3) * l0 ** 3) +
          (32 / (3 * x) + 8 - 8 * x - (32 / 3) * x ** 2) * (li2 - ZETA2) +
          (2 + 10 * x + (16 / 3) * x ** 2) * l0 ** 2 -
          (56 / 3 + (88 / 3) * x + (448 / 9) * x ** 2) * l0 -
          448 / (27 * x) -
          4 / 3 -
          (124 / 3) * x +
          (1600 / 27) * x ** 2),
      hg:
        -24.89 / x -
        187.8 +
        249.6 * x -
        146.8 * l0 ** 2 * l1 -
        93.68 * l0 -
        3.292 * l0 ** 2 -
        1.556 * l0 ** 3 -
        2.77 * l1 -
        0.4 * l1 ** 2 -
        1.111 * l1 ** 3,
    };
  },
  softLogs: [{ ns: (CF * 112) / 27, gg: (CA * 112) / 27 }],
  delta: { ns: (CF / 2) * (73 / 18 + (40 / 9) * ZETA2 - (8 / 3) * ZETA3), gg: (5 * CA) / 9 - 7.5 * CF, hg: -0.006 },
};

/** At order a: Cacciari, Nason and Oleari, JHEP 10 (2005) 034, for each of the quark and the antiquark. */
export const TIMELIKE_MATCHING: MatchingKernels = {
  regular: (x, y) => ({ ns: 0, gq: 0, gg: 0, hq: 0, hg: (-4 * CF * (1 + y * y) * (1 + 2 * Math.log(x))) / x }),
};
