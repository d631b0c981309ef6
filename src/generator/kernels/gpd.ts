/** The leading-order kernels of unpolarised GPDs at k = ξ/x: Bertone, Dutrieux, Mezrag, Morgado and Moutarde, Eur. Phys. J. C 82 (2022) 888. */
import { CA, CF } from '../../core/constants.js';
import { beta0 } from '../model/running-coupling.js';

export interface GpdKernel {
  /** For y < 1; and for all y, where k > 1. Their poles at y = 1/k cancel. `d` is 1 − k²y². */
  inner(y: number, k: number, d: number): number;
  outer(y: number, k: number, d: number): number;
  /** Of the pole at y = 1, and of the end point. */
  readonly soft: number;
  end(flavours: number): number;
}

const QUARK = { inner: (y: number, _: number, d: number) => (-2 * CF * (1 + y)) / d, soft: 2 * CF, end: () => 3 * CF };
const MIXING = { soft: 0, end: () => 0 };

/** `qg` is for one flavour with its antiquark. */
export const GPD_KERNELS: Readonly<Record<'minus' | 'plus' | 'qg' | 'gq' | 'gg', GpdKernel>> = {
  minus: { ...QUARK, outer: (y, k, d) => (2 * CF * (1 + (1 + k) * y + (1 + k - k * k) * y * y)) / ((1 + y) * d) },
  plus: { ...QUARK, outer: (y, k, d) => (2 * CF * (1 + y + k * y + k * k * k * y * y)) / (k * (1 + y) * d) },
  qg: {
    ...MIXING,
    inner: (y, _, d) => (2 * (d - 2 * y * (1 - y))) / (d * d),
    outer: (y, k, d) => (2 * (1 - k) * (1 - k * (k + 2) * y * y)) / (k * d * d),
  },
  gq: {
    ...MIXING,
    inner: (y, _, d) => (2 * CF * (d + (1 - y) ** 2)) / (y * d),
    outer: (_, k, d) => (-2 * CF * (1 - k) ** 2) / (k * d),
  },
  gg: {
    inner: (y, k, d) => 4 * CA * (((1 - y) / y + y * (1 - y)) / (d * d) - (1 + k * k * y) / d),
    outer: (y, k, d) =>
      2 *
      CA *
      ((2 * (1 - k) * (1 + y * y)) / (d * d) + (k * k * (1 + y) + (1 - k * k) * (2 - 1 / k - 1 / (1 + y))) / d),
    soft: 2 * CA,
    end: beta0,
  },
};
