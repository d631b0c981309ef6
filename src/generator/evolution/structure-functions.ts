import { DIS_COEFFICIENTS } from '../kernels/coefficients.js';
import { GLUON_SLOT } from '../model/flavour-slots.js';
import { threeCharge } from '../model/particles.js';
import type { NestedGrid } from './grid.js';

/** F₂ and F_L on the grid, from x f by flavour slot. `a` is α_s/4π at NLO, and 0 at leading order. */
export type StructureFunctions = (
  densities: readonly Float64Array[],
  flavours: number,
  a: number,
) => [f2: Float64Array, fl: Float64Array];

/** Photon exchange with massless quarks, and both scales at Q. */
export function structureFunctions(grid: NestedGrid): StructureFunctions {
  const { f2Quark, f2Gluon, flQuark, flGluon } = grid.weights(DIS_COEFFICIENTS);
  return (densities, flavours, a) => {
    const f2 = new Float64Array(grid.size);
    let charges = 0;
    for (let q = 1; q <= flavours; q++) {
      const charge2 = (threeCharge(q) / 3) ** 2;
      charges += charge2;
      for (let i = 0; i < grid.size; i++)
        f2[i] += charge2 * (densities[GLUON_SLOT + q][i] + densities[GLUON_SLOT - q][i]);
    }
    const [quarks, gluon, fl] = [
      f2.map((value) => a * value),
      densities[GLUON_SLOT].map((value) => a * charges * value),
      new Float64Array(grid.size),
    ];
    for (const [ofQuarks, ofGluon, target] of [
      [f2Quark, f2Gluon, f2],
      [flQuark, flGluon, fl],
    ]) {
      grid.addConvolution(ofQuarks, quarks, target);
      grid.addConvolution(ofGluon, gluon, target);
      grid.lock(target);
    }
    return [f2, fl];
  };
}
