/** The form factors of a heavy quark pair, with an on-shell mass, in the helicity amplitudes of e⁺e⁻ → Q Q̄. */
import { CF, ZETA2 } from '../../../core/constants.js';
import { dilogarithm } from '../../../core/numerics/dilogarithm.js';
import { dot, spatialLength } from '../../observables/four-vectors.js';
import type { Virtual } from './one-loop.js';

/** `lepton` and `quark` are the legs of the particles, not of their antiparticles. `exchange` is a `neutralExchange`. */
export function heavyPair(lepton: number, quark: number, mass: number, exchange: (s: number) => Float64Array): Virtual {
  return (p, scale) => {
    const v = spatialLength(p, 4 * quark) / p[4 * quark];
    const cos = (Math.sign(p[4 * lepton + 3]) * p[4 * quark + 3]) / spatialLength(p, 4 * quark);
    const slowness = (mass / p[4 * quark]) ** 2;
    const ratio = slowness / (1 + v) ** 2;
    const log = Math.log(ratio);
    const soft = dilogarithm(ratio) + 2 * ZETA2 - (log * log) / 4 + log * Math.log((2 * v) / (1 + v));
    const pole = -2 * (1 + ((1 + v * v) * log) / (2 * v));
    const dirac = -4 - ((1 + 2 * v * v) * log) / v + (2 * (1 + v * v) * soft) / v + 2 * pole * Math.log(scale / mass);
    // Beside the Dirac form factor, which all helicities share, the vector current has +F₂ and the axial one −F₂.
    const pauli = slowness / (2 * v);
    const c = exchange(2 * dot(p, 0, p, 4));
    let born = 0;
    let loop = 0;
    for (let hand = 0; hand < 2; hand++) {
      const same = 6 * hand;
      const opposite = 4 - 2 * hand;
      const [vectorRe, vectorIm] = [c[same] + c[opposite], c[same + 1] + c[opposite + 1]];
      const [axialRe, axialIm] = [v * (c[same] - c[opposite]), v * (c[same + 1] - c[opposite + 1])];
      const vector = vectorRe ** 2 + vectorIm ** 2;
      const axial = axialRe ** 2 + axialIm ** 2;
      const sine2 = 1 - cos * cos;
      born +=
        (vector + axial) * (1 + cos * cos) +
        4 * cos * (vectorRe * axialRe + vectorIm * axialIm) +
        slowness * vector * sine2;
      loop += 2 * pauli * log * ((vector - axial) * (1 + cos * cos) + vector * sine2);
      loop -= 8 * Math.PI * pauli * cos * (vectorIm * axialRe - vectorRe * axialIm);
    }
    return CF * (dirac + loop / born);
  };
}
