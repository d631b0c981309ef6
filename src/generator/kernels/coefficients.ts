/**
 * The MS-bar coefficient functions of F₂ and F_L for massless quarks, at order a = α_s/4π:
 * Bardeen, Buras, Duke & Muta, Phys. Rev. D 18 (1978) 3998. The gluon's are for one flavour with its antiquark.
 */
import { CF, ZETA2 } from '../../core/constants.js';

const NONE = { f2Quark: 0, f2Gluon: 0, flQuark: 0, flGluon: 0 };

/** Each is regular(x) + soft [1/(1−x)]₊ + softLog [ln(1−x)/(1−x)]₊ + delta δ(1−x). */
export const DIS_COEFFICIENTS = {
  regular(x: number, y: number): typeof NONE {
    const l0 = y < 0.5 ? Math.log1p(-y) : Math.log(x);
    const l1 = Math.log(y);
    return {
      f2Quark: CF * (-2 * (1 + x) * l1 - 2 * (2 / y - 1 - x) * l0 + 6 + 4 * x),
      f2Gluon: 2 * ((x * x + y * y) * (l1 - l0) - 1 + 8 * x * y),
      flQuark: 4 * CF * x,
      flGluon: 8 * x * y,
    };
  },
  soft: { ...NONE, f2Quark: -3 * CF },
  softLog: { ...NONE, f2Quark: 4 * CF },
  delta: { ...NONE, f2Quark: -CF * (9 + 4 * ZETA2) },
};
