import { QUARK_SUM } from '../../core/constants.js';
import { type Counters, count } from '../../core/counters.js';
import { antiparticle } from '../../generator/model/particles.js';
import { type Coupling, type CouplingData, createCoupling } from '../../generator/pdf/coupling.js';
import { GridPdf, type PdfData } from '../../generator/pdf/grid-pdf.js';
import { SLOT_IDS, type TermTable, UNIT } from './term-table.js';

/** Where densities and the coupling come from. */
export interface Theory {
  readonly pdf?: PdfData;
  readonly coupling: CouplingData;
}

/** The same member, with `QUARK_SUM` as one more flavour. */
export function withQuarkSum(data: PdfData): PdfData {
  const subgrids = data.subgrids.map(({ values, flavours, ...knots }) => {
    const width = flavours.length;
    const wider = new Float64Array((values.length / width) * (width + 1));
    for (let from = 0, to = 0; from < values.length; to++) {
      let total = 0;
      for (let k = 0; k < width; k++, from++) {
        wider[to++] = values[from];
        if (Math.abs(flavours[k]) <= 5) total += values[from];
      }
      wider[to] = total;
    }
    return { ...knots, flavours: [...flavours, QUARK_SUM], values: wider };
  });
  return { ...data, subgrids };
}

/** A member's column for each slot of a term table; −1 where it has none. */
export function slotColumns({ particle, subgrids }: PdfData): Int32Array {
  return Int32Array.from(SLOT_IDS, (id) =>
    subgrids[0].flavours.indexOf(particle > 0 || id === QUARK_SUM ? id : antiparticle(id)),
  );
}

/** One member and its coupling, for a term table at a time. */
export class LoadedTheory {
  readonly coupling: Coupling;
  readonly pdf: GridPdf | undefined;
  readonly columns: Int32Array;

  constructor({ pdf, coupling }: Theory) {
    this.coupling = createCoupling(coupling);
    this.pdf = pdf && new GridPdf(pdf);
    this.columns = pdf ? slotColumns(pdf) : new Int32Array(0);
  }

  /** x f of each density, at `factor` times its scale. */
  densities({ densities: size, logX, logQ2, slot }: TermTable, factor: number): Float64Array {
    const [values, shifted, columns] = [new Float64Array(size), new Float64Array(size - 1), new Int32Array(size - 1)];
    const shift = 2 * Math.log(factor);
    for (let k = 1; k < size; k++) {
      shifted[k - 1] = logQ2[k] + shift;
      columns[k - 1] = this.columns[slot[k]];
    }
    this.pdf?.evaluate(logX.subarray(1), shifted, size - 1, columns, 1, values.subarray(1));
    values[UNIT] = 1;
    return values;
  }

  report(counters: Counters): void {
    if (!this.pdf?.extrapolations) return;
    count(counters, this.pdf.extrapolationWarning, this.pdf.extrapolations);
    this.pdf.extrapolations = 0;
  }
}

/** α_s of each entry, at `factor` times its scale. */
export function couplings(coupling: Coupling, { entries, mur }: TermTable, factor: number): Float64Array {
  const values = new Float64Array(entries);
  for (let k = 0; k < entries; k++)
    values[k] = k > 0 && mur[k] === mur[k - 1] ? values[k - 1] : coupling(factor * mur[k]);
  return values;
}
