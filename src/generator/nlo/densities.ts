import { partonColumn } from '../hard/luminosity.js';
import { FLAVOUR_SLOTS, flavourSlot, slotFlavour } from '../model/flavour-slots.js';
import type { GridPdf } from '../pdf/grid-pdf.js';

/** The densities f of one beam at one x and scale. That of a lepton is 1. */
export class Densities {
  x = 0.5;
  /** Whether x lies outside the window in which the densities count. */
  isOutside = false;
  private readonly values = new Float64Array(FLAVOUR_SLOTS);
  private readonly columns: Int32Array;
  private readonly logX = new Float64Array(1);
  private readonly logQ2 = new Float64Array(1);

  constructor(
    private readonly pdf: GridPdf | undefined,
    beam: number,
    private readonly window: readonly [number, number] | undefined,
  ) {
    this.columns = Int32Array.from(this.values, (_, slot) => (pdf ? partonColumn(pdf, beam, slotFlavour(slot)) : -1));
  }

  /** `scale` is in GeV. */
  lookUp(x: number, scale: number): void {
    this.x = x;
    if (this.pdf === undefined) return;
    if (this.window) this.isOutside = x < this.window[0] || x > this.window[1];
    this.logX[0] = Math.log(x);
    this.logQ2[0] = 2 * Math.log(scale);
    this.pdf.evaluate(this.logX, this.logQ2, 1, this.columns, FLAVOUR_SLOTS, this.values);
  }

  of(id: number): number {
    return this.pdf ? this.values[flavourSlot(id)] / this.x : 1;
  }
}
