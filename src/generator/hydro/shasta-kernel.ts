/**
 * Boris and Book's flux-corrected transport along one axis, as a flux: Somanathan, eqs. (3.16) to (3.21). Heun's method centres it in time, so
 * the transport stage has no term in (vΔt)².
 */
import type { Kernel, Real } from '../../core/simd/trace.js';
import { idealState, viscousFlux } from './flux-kernel.js';
import { CONSERVED, FIELD } from './grid.js';
import { minmod } from './reconstruction.js';
import { CLOCK, type Stencil } from './stencil.js';

/**
 * Eq. (3.19) flattens smooth extrema, which leaves ten times the error in Gubser's flow. So where two second differences agree in sign, its limit is
 * eased by this share of the smaller, in the manner of Suresh and Huynh (1997). That frees a parabola's peak.
 */
const SLACK = 1 / 2;

export function shastaKernel(s: Stencil, axis: number): Kernel {
  const { t } = s;
  const ratio = t.mul(s.clock(CLOCK.step), s.perLength(axis));
  // The least that keeps the transport positive. It is the paper's 1/8 at the longest stable step, and does not pile up over shorter ones.
  const diffusion = t.scale(ratio, 0.5);
  for (const mu of s.conserved()) {
    const density = (cell: number): Real => t.mul(s.at(FIELD.q + mu, axis, cell), s.clock(CLOCK.inverse));
    const flux = (cell: number): Real =>
      t.add(idealState(s, axis, (field) => s.at(field, axis, cell)).flux[mu], viscousFlux(s, axis, mu, cell));
    /** What passes the face after a cell in the transport stage. */
    const moved = (cell: number): Real =>
      t.sub(
        t.mul(t.scale(ratio, 0.5), t.add(flux(cell), flux(cell + 1))),
        t.mul(t.sub(density(cell + 1), density(cell)), diffusion),
      );
    const transported = (cell: number): Real => t.add(density(cell), t.sub(moved(cell - 1), moved(cell)));
    const rise = (cell: number): Real => t.sub(transported(cell + 1), transported(cell));
    const wanted = t.mul(rise(0), diffusion);
    const limited = minmod(t, rise(-1), wanted, rise(1));
    const slack = t.scale(t.abs(minmod(t, t.sub(rise(0), rise(-1)), t.sub(rise(1), rise(0)))), SLACK);
    const restored = t.max(t.sub(limited, slack), t.min(t.add(limited, slack), wanted));
    s.put(FIELD.flux + CONSERVED * axis + mu, t.div(t.add(moved(0), restored), ratio));
  }
  return s.finish();
}
