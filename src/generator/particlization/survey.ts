/** What flows through the cells, and through those that are in trouble. */
import { CELL } from '../../formats/surface/cells.js';
import { COLD, type Emitter, TROUBLES } from './emitter.js';
import { EMITTER } from './model.js';

/** Energy, momentum and baryon number. */
export const FLUX_SIZE = 5;

/** Adds a four-vector of the rest frame, at the start of `flux`, as the laboratory sees it. The baryon number follows it. */
export function addInLaboratory(
  emitter: Float64Array | Float32Array,
  at: number,
  flux: Float64Array,
  total: Float64Array,
  to: number,
): void {
  const x = emitter[at + EMITTER.u];
  const y = emitter[at + EMITTER.u + 1];
  const z = emitter[at + EMITTER.u + 2];
  const boost = emitter[at + EMITTER.boost];
  const gamma = Math.sqrt(1 + x * x + y * y + z * z);
  const along = x * flux[1] + y * flux[2] + z * flux[3];
  const push = flux[0] + along / (1 + gamma);
  const forward = (gamma * flux[0] + along + flux[3] + push * z) * boost;
  const backward = (gamma * flux[0] + along - flux[3] - push * z) / boost;
  total[to] += (forward + backward) / 2;
  total[to + 1] += flux[1] + push * x;
  total[to + 2] += flux[2] + push * y;
  total[to + 3] += (forward - backward) / 2;
  total[to + 4] += flux[4];
}

/** Its rows are all cells, and then those of each of the `TROUBLES`. */
export class Survey {
  readonly counts = new Float64Array(1 + TROUBLES.length);
  readonly latest = new Float64Array(1 + TROUBLES.length);
  readonly fluxes = new Float64Array(FLUX_SIZE * (1 + TROUBLES.length));
  /** Σ|σ₀|e of the gas and of the file, over the cells that state theirs. */
  gasEnergy = 0;
  fileEnergy = 0;
  private readonly flux = new Float64Array(FLUX_SIZE);

  /** After the emitter has loaded the cell. A cold one has the file's energy density, if any. */
  add({ values, gas, shear, bulk, troubles }: Emitter, cells: Float64Array, at: number): void {
    const { flux } = this;
    const { sigma, diffusion } = EMITTER;
    const stated = cells[at + CELL.energy];
    if (troubles === COLD) flux.fill(0)[0] = (stated || 0) * values[sigma];
    else {
      const x = values[sigma + 1];
      const y = values[sigma + 2];
      const z = values[sigma + 3];
      flux[0] = gas.energy * values[sigma];
      flux[1] = (gas.pressure + bulk + shear[0]) * x + shear[1] * y + shear[2] * z;
      flux[2] = shear[1] * x + (gas.pressure + bulk + shear[3]) * y + shear[4] * z;
      flux[3] = shear[2] * x + shear[4] * y + (gas.pressure + bulk + shear[5]) * z;
      flux[4] =
        gas.baryons * values[sigma] + values[diffusion] * x + values[diffusion + 1] * y + values[diffusion + 2] * z;
      if (stated > 0) {
        this.gasEnergy += Math.abs(flux[0]);
        this.fileEnergy += Math.abs(stated * values[sigma]);
      }
    }
    for (let row = 0, bits = 2 * troubles + 1; bits > 0; row++, bits >>= 1) {
      if ((bits & 1) === 0) continue;
      this.counts[row]++;
      this.latest[row] = Math.max(this.latest[row], values[EMITTER.tau]);
      addInLaboratory(values, 0, flux, this.fluxes, FLUX_SIZE * row);
    }
  }
}
