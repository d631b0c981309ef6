/** Terms for leading-order events that have none: the weight, divided by α_sⁿ and the densities that it was made with. */
import { GLUON, HIGGS, TOP, W_BOSON, Z_BOSON } from '../../core/constants.js';
import { count } from '../../core/counters.js';
import { InputError } from '../../core/errors.js';
import type { Terms } from '../../core/event-batch.js';
import { allocateTerms, closesEvent, eventWords, type Particles, STATUS } from '../../core/event-batch.js';
import type { Stage } from '../../generator/card/subject.js';
import { partonColumn } from '../../generator/hard/luminosity.js';
import { FLAVOUR_SLOTS, flavourSlot, slotFlavour } from '../../generator/model/flavour-slots.js';
import { isHadron, isParton } from '../../generator/model/particles.js';
import { createCoupling } from '../../generator/pdf/coupling.js';
import { GridPdf } from '../../generator/pdf/grid-pdf.js';
import type { Theory } from './theory.js';

export interface TermSource {
  readonly name: string;
  readonly beams: readonly number[];
  /** Without it, the events' own `alphas` and `pdf_product` serve. */
  readonly own: Theory | undefined;
}

/** The densities that a file states may differ from the set's by this share, from rounding and interpolation. */
const DENSITY_TOLERANCE = 0.05;

/** The highest power that the coloured legs of the collision allow; a Higgs boson from gluons takes two more. */
function likelyPower({ offsets, id, status, mother1, colour, anticolour }: Particles, row: number): number {
  let [coloured, gluons, higgses, couplers] = [0, 0, 0, 0];
  for (let k = offsets[row]; k < offsets[row + 1]; k++) {
    if (status[k] !== STATUS.incoming && !(mother1[k] > 0 && status[offsets[row] + mother1[k] - 1] === STATUS.incoming))
      continue;
    if (colour[k] !== 0 || anticolour[k] !== 0 || isParton(id[k])) coloured++;
    if (id[k] === GLUON) gluons++;
    if (id[k] === HIGGS) higgses++;
    if ([TOP, W_BOSON, Z_BOSON].includes(Math.abs(id[k]))) couplers++;
  }
  return Math.max(0, coloured - 2) + (higgses > 0 && gluons > 0 && couplers === 0 ? 2 : 0);
}

export function createTermStage({
  sources,
  alphasPower,
}: {
  sources: readonly TermSource[];
  alphasPower?: number;
}): Stage {
  const loaded = sources.map(
    ({ own }) => own && { pdf: own.pdf && new GridPdf(own.pdf), coupling: createCoupling(own.coupling) },
  );
  return (batch, chunk, counters) => {
    const [{ name, beams }, own] = [sources[chunk.sample], loaded[chunk.sample]];
    const particles = batch.particles as Particles;
    const [mur, muf] = [batch.mur, batch.muf] as Float64Array[];
    const { offsets, status, mother1, id, e, pz } = particles;
    const rows = batch.weight.length;
    const terms = allocateTerms(rows, rows);
    const [powers, stated, words] = [
      batch.info?.get('alphas_power'),
      batch.info?.get('pdf_product'),
      eventWords(batch.event),
    ];
    const fault = (row: number, cause: string): InputError =>
      new InputError(`${name}: event ${batch.event[row]} cannot be reweighted: ${cause}.`);
    for (let row = 0; row < rows; row++) {
      if (!closesEvent(words, row)) throw fault(row, 'it is an NLO group, and has no "terms"');
      if (!(mur[row] > 0 && muf[row] > 0)) throw fault(row, 'its scale is not stated');
      terms.offsets[row + 1] = row + 1;
      for (let k = offsets[row]; k < offsets[row + 1]; k++) {
        const beam = offsets[row] + mother1[k] - 1;
        if (status[k] !== STATUS.incoming || mother1[k] < 1 || mother1[k] > 2 || status[beam] !== STATUS.beam) continue;
        const [ids, fractions] = mother1[k] === 1 ? [terms.id1, terms.x1] : [terms.id2, terms.x2];
        ids[row] = id[k];
        // Light-cone fractions, which masses given to the partons afterwards leave alone.
        fractions[row] = Math.min(1, (e[k] + Math.abs(pz[k])) / (e[beam] + Math.abs(pz[beam])));
        if (isHadron(id[beam]) && !isParton(id[k]))
          throw fault(row, `its incoming particle ${id[k]} is no quark or gluon`);
      }
      if (!(terms.x1[row] > 0 && terms.x2[row] > 0)) throw fault(row, 'it has no incoming particle from each beam');
      const power = alphasPower ?? powers?.[row] ?? Number.NaN;
      terms.n[row] = Number.isNaN(power) ? likelyPower(particles, row) : power;
      if (Number.isNaN(power))
        count(
          counters,
          `${name} does not state the power of alpha_s. It is taken as ${terms.n[row]} in {} events, from their coloured legs; --alphas-power sets it.`,
          1,
        );
    }
    const products = own ? densities(own.pdf, beams, terms, muf) : (stated as Float64Array);
    const alphas = own ? mur.map((scale) => own.coupling(scale)) : (batch.alphas as Float64Array);
    for (let row = 0; row < rows; row++) {
      terms.c0[row] = batch.weight[row] / (alphas[row] ** terms.n[row] * products[row]);
      if (!Number.isFinite(terms.c0[row]))
        throw fault(row, 'the PDF or the coupling that it was made with vanishes there. Check --source-pdf');
      if (own?.pdf && stated && Math.abs(stated[row] / products[row] - 1) > DENSITY_TOLERANCE)
        count(
          counters,
          `In {} events of ${name} the stated densities differ by over ${100 * DENSITY_TOLERANCE}% from ${own.pdf.data.set}. Is that the set that made them?`,
          1,
        );
    }
    return { ...batch, terms, alphas: batch.alphas ?? alphas };
  };
}

/** f(x₁) f(x₂) of every term, at the rows' scales. */
function densities(
  pdf: GridPdf | undefined,
  beams: readonly number[],
  terms: Terms,
  scales: Float64Array,
): Float64Array {
  const { offsets } = terms;
  const size = offsets[scales.length];
  const products = new Float64Array(size).fill(1);
  if (pdf === undefined) return products;
  const [logQ2, logX, values] = [new Float64Array(size), new Float64Array(size), new Float64Array(size)];
  const columns = new Int32Array(size);
  for (let row = 0; row < scales.length; row++) {
    const own = 2 * Math.log(scales[row]);
    for (let term = offsets[row]; term < offsets[row + 1]; term++) logQ2[term] = own;
  }
  for (const [side, beam] of beams.entries()) {
    if (!isHadron(beam)) continue;
    const [ids, fractions] = side === 0 ? [terms.id1, terms.x1] : [terms.id2, terms.x2];
    const bySlot = Int32Array.from({ length: FLAVOUR_SLOTS }, (_, slot) => partonColumn(pdf, beam, slotFlavour(slot)));
    for (let term = 0; term < size; term++) {
      logX[term] = Math.log(fractions[term]);
      columns[term] = bySlot[flavourSlot(ids[term])] ?? -1;
    }
    pdf.evaluate(logX, logQ2, size, columns, 1, values);
    for (let term = 0; term < size; term++) products[term] *= values[term] / fractions[term];
  }
  return products;
}
