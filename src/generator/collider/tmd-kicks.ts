import { firstAbove } from '../../core/numerics/search.js';
import type { RandomStream } from '../../core/random/stream.js';
import { TMD_COLUMNS, type TmdGrid, tmdPlace } from '../../formats/tmdlib/grid.js';

/** Draws a parton's kT from a TMD grid, which is linear in ln x, ln kT² and ln μ between its nodes. */
export class TmdKicks {
  /** Since they were last set to zero: points outside the grid, which take its edge, and points with no positive density. */
  outside = 0;
  empty = 0;
  private readonly values: Float64Array;
  private readonly totals: Float64Array;

  constructor(private readonly grid: TmdGrid) {
    this.values = new Float64Array(grid.logKt2.length);
    this.totals = new Float64Array(grid.logKt2.length);
  }

  /** kT in GeV for a flavour slot at x and a scale in GeV. */
  draw(slot: number, x: number, scale: number, random: RandomStream): number {
    const { grid, values, totals } = this;
    const { logX, logScale, logKt2 } = grid;
    const [i, j] = [firstAbove(logX, Math.log(x), 1) - 1, firstAbove(logScale, Math.log(scale), 1) - 1];
    const [rawU, rawV] = [
      (Math.log(x) - logX[i]) / (logX[i + 1] - logX[i]),
      (Math.log(scale) - logScale[j]) / (logScale[j + 1] - logScale[j]),
    ];
    const [u, v] = [Math.min(1, Math.max(0, rawU)), Math.min(1, Math.max(0, rawV))];
    if (Math.abs(u - rawU) + Math.abs(v - rawV) > 1e-6) this.outside++;
    for (let k = 0; k < values.length; k++) {
      const [low, high] = [tmdPlace(grid, k, i, j) + slot, tmdPlace(grid, k, i + 1, j) + slot];
      const along = (at: number): number => (1 - v) * grid.values[at] + v * grid.values[at + TMD_COLUMNS];
      values[k] = Math.max(0, (1 - u) * along(low) + u * along(high));
      // Below the first node the density is flat in kT².
      totals[k] = k === 0 ? values[0] : totals[k - 1] + ((values[k - 1] + values[k]) / 2) * (logKt2[k] - logKt2[k - 1]);
    }
    if (!(totals[totals.length - 1] > 0)) {
      this.empty++;
      return 0;
    }
    const drawn = random.next() * totals[totals.length - 1];
    const k = firstAbove(totals, drawn);
    if (k === 0) return Math.sqrt((drawn / totals[0]) * Math.exp(logKt2[0]));
    // A linear density is a mixture of a rising and a falling triangle.
    const rising = Math.sqrt(random.next());
    const place = random.next() * (values[k - 1] + values[k]) < values[k] ? rising : 1 - rising;
    return Math.exp((logKt2[k - 1] + place * (logKt2[k] - logKt2[k - 1])) / 2);
  }
}
