import { antiparticle, isHadron } from '../model/particles.js';
import type { GridPdf } from '../pdf/grid-pdf.js';
import type { Collision } from '../phase-space/collision.js';
import type { Flavours } from './setup.js';

/** The column of a PDF that holds a parton of a hadron beam, which may be the antiparticle of the set's; or −1. */
export function partonColumn(pdf: GridPdf, beam: number, parton: number): number {
  return pdf.flavours.indexOf(beam === pdf.data.particle ? parton : antiparticle(parton));
}

/** One beam's densities f for the partons that a group needs. */
class BeamDensities {
  /** For each flavour assignment, its entry in `values`. */
  readonly entries: Int32Array;
  readonly values: Float64Array;
  private readonly columns: Int32Array;

  constructor(
    private readonly pdf: GridPdf | undefined,
    beam: number,
    partons: readonly number[],
  ) {
    const distinct = [...new Set(partons)];
    this.entries = Int32Array.from(partons, (id) => distinct.indexOf(id));
    this.columns = Int32Array.from(distinct, (id) => (pdf ? partonColumn(pdf, beam, id) : -1));
    this.values = new Float64Array(distinct.length).fill(1);
  }

  evaluate(x: number, logQ2: number): void {
    const { pdf, columns, values } = this;
    if (pdf === undefined) return;
    pdf.moveTo(Math.log(x), logQ2);
    const inverse = 1 / x;
    for (let k = 0; k < columns.length; k++) values[k] = pdf.value(columns[k]) * inverse;
  }
}

/** Sums the flavours of a group over their parton densities, and picks one in proportion to its term. */
export class Luminosity {
  /** Of the last `evaluate`: the flavour picked, and its f(x₁) f(x₂). */
  picked = 0;
  densities = 0.5;
  private readonly first: BeamDensities;
  private readonly second: BeamDensities;
  private readonly factors: Float64Array;
  private readonly running: Float64Array;

  constructor(pdf: GridPdf | undefined, collision: Collision, flavours: readonly Flavours[]) {
    [this.first, this.second] = collision.map(({ id }, leg) => {
      return new BeamDensities(isHadron(id) ? pdf : undefined, id, flavours.map(({ particles }) => particles[leg]));
    });
    this.factors = Float64Array.from(flavours, ({ factor }) => factor);
    this.running = new Float64Array(flavours.length);
  }

  /** Σ|term| with the sign of the picked one, whose mean is Σ term even where a density is negative. */
  evaluate(x1: number, x2: number, muf: number, uniform: number): number {
    const { first, second, factors, running } = this;
    const logQ2 = 2 * Math.log(muf);
    first.evaluate(x1, logQ2);
    second.evaluate(x2, logQ2);
    let total = 0;
    for (let k = 0; k < factors.length; k++) {
      total += factors[k] * Math.abs(first.values[first.entries[k]] * second.values[second.entries[k]]);
      running[k] = total;
    }
    let picked = 0;
    while (picked < factors.length - 1 && running[picked] <= uniform * total) picked++;
    this.picked = picked;
    this.densities = first.values[first.entries[picked]] * second.values[second.entries[picked]];
    return this.densities < 0 ? -total : total;
  }
}
