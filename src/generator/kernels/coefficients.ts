/** The MS-bar coefficient functions of deep-inelastic scattering on massless quarks. The gluon's are for one flavour with its antiquark. */
import { CF, ZETA2 } from '../../core/constants.js';
import { type KernelFamily, logsOf } from './family.js';

type Coefficient = `${'f2' | 'fl'}${'Quark' | 'Gluon'}` | 'f3Quark';

const both = (value: number): { f2Quark: number; f3Quark: number } => ({ f2Quark: value, f3Quark: value });

/** At order a = α_s/4π: Bardeen, Buras, Duke and Muta, Phys. Rev. D 18 (1978) 3998. The quarks of g₁ have that of F₃. */
export const DIS_COEFFICIENTS = {
  regular(x, y) {
    const { l0, l1 } = logsOf(x, y);
    const f2Quark = CF * (-2 * (1 + x) * l1 - 2 * (2 / y - 1 - x) * l0 + 6 + 4 * x);
    return {
      f2Quark,
      f2Gluon: 2 * ((x * x + y * y) * (l1 - l0) - 1 + 8 * x * y),
      flQuark: 4 * CF * x,
      flGluon: 8 * x * y,
      f3Quark: f2Quark - 2 * CF * (1 + x),
      g1Gluon: 2 * ((2 * x - 1) * (l1 - l0) + 3 - 4 * x),
    };
  },
  softLogs: [both(-3 * CF), both(4 * CF)],
  delta: both(-CF * (9 + 4 * ZETA2)),
} satisfies KernelFamily<Coefficient | 'g1Gluon'>;

/** At order a², in the fits of van Neerven and Vogt, Nucl. Phys. B 568 (2000) 263 and B 588 (2000) 345. */
export function twoLoopCoefficients(nf: number): KernelFamily<Coefficient | 'f2Singlet' | 'flSinglet'> {
  return {
    regular(x, y) {
      const { l0, l1 } = logsOf(x, y);
      return {
        f2Quark:
          -69.59 -
          1008 * x +
          5.986 * l0 -
          17.08 * l0 ** 2 -
          2.835 * l0 ** 3 -
          660.7 * l1 +
          71.08 * l1 ** 2 -
          17.19 * l1 ** 3 +
          l0 * l1 * (95.09 * l0 - 174.8 * l1) +
          nf *
            (-5.691 -
              37.91 * x +
              5.77 * l0 +
              2.244 * l0 ** 2 +
              22.95 * l1 -
              1.707 * l1 ** 2 +
              l0 * l1 * (17.97 + 3.036 * l0)),
        f2Singlet:
          5.29 * (1 / x - 1) +
          39.78 * l0 -
          2.086 * l0 ** 2 +
          4.31 * l0 ** 3 -
          0.101 * y * l1 ** 3 +
          l0 * l1 * (30.23 - (24.75 - 13.8 * x) * l0),
        f2Gluon:
          (11.9 + 1494 * l1) / x +
          392.4 -
          284.8 * l0 -
          59.48 * l0 ** 2 +
          5.319 * l0 ** 3 -
          1483 * l1 -
          24 * l1 ** 2 +
          (6.445 + 209.4 * y) * l1 ** 3 -
          l0 * l1 * (724.1 * l0 + 871.8 * l1),
        flQuark:
          -40.41 +
          97.48 * x -
          14.85 * l0 +
          (26.56 * x - 0.031) * l0 ** 2 -
          55.79 * l1 +
          13.62 * l1 ** 2 -
          150.5 * l0 * l1 +
          (16 / 27) * nf * (6 - 25 * x + 6 * x * l1 - 12 * x * l0),
        flSinglet:
          (15.94 - 5.212 * x) * y ** 2 * l1 +
          (0.421 + 1.52 * x) * l0 ** 2 +
          28.09 * y * l0 +
          (19.27 - 2.37 / x) * y ** 3,
        flGluon:
          y * ((94.74 - 49.2 * x) * l1 ** 2 + 864.8 * l1 + 39.66 * l0 - 5.333 / x) + x * l0 * (1161 * l1 + 60.06 * l0),
        f3Quark:
          -206.1 -
          576.8 * x -
          67.6 * l0 -
          33.31 * l0 ** 2 -
          3.922 * l0 ** 3 -
          409.6 * l1 +
          94.61 * l1 ** 2 -
          15.2 * l1 ** 3 -
          147.9 * l0 * l1 ** 2 +
          nf *
            (-6.337 -
              14.97 * x +
              8.683 * l0 +
              2.207 * l0 ** 2 +
              25 * l1 -
              0.808 * l1 ** 2 +
              0.042 * l1 ** 3 +
              9.684 * l0 * l1),
      };
    },
    softLogs: [188.64 + 6.3489 * nf, -31.105 - 8.5926 * nf, -61.3333 + 1.77778 * nf, 14.2222].map(both),
    delta: { f2Quark: 46.8405 * nf - 338.046, f2Gluon: -0.28, flQuark: -0.164, f3Quark: 46.857 * nf - 338.635 },
  };
}
