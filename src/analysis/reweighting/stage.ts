import { remembered } from '../../core/collections.js';
import { count } from '../../core/counters.js';
import { InputError } from '../../core/errors.js';
import type { EventBatch, Terms } from '../../core/event-batch.js';
import type { Variation } from '../../formats/events/header.js';
import type { Stage } from '../../generator/card/subject.js';
import { partonColumn } from '../../generator/hard/luminosity.js';
import { FLAVOUR_SLOTS, flavourSlot, slotFlavour } from '../../generator/model/flavour-slots.js';
import { isHadron } from '../../generator/model/particles.js';
import { EventView } from '../../generator/observables/event-view.js';
import { compileScale } from '../../generator/observables/scale.js';
import { type Coupling, type CouplingData, createCoupling } from '../../generator/pdf/coupling.js';
import { GridPdf, type PdfData } from '../../generator/pdf/grid-pdf.js';
import type { EventContext } from '../event-context.js';

/** Where densities and the coupling come from. */
export interface Theory {
  readonly pdf?: PdfData;
  readonly coupling: CouplingData;
}

/** What differs between samples. */
export interface SampleSettings extends EventContext {
  /** The sample's own theory, if a variation needs it. */
  readonly own?: Theory;
}

export interface ReweightingSettings {
  readonly samples: readonly SampleSettings[];
  /** Without a PDF, a variation takes the sample's own. */
  readonly requests: readonly { readonly variation: Variation; readonly pdf?: PdfData }[];
  /** All the weights that a batch leaves with, in order. */
  readonly weightNames: readonly string[];
  readonly mur?: string;
  readonly muf?: string;
  readonly alphasPower?: number;
  /** The terms were made up for this stage, and are not to be stored. */
  readonly dropsTerms: boolean;
}

interface LoadedTheory {
  readonly pdf: GridPdf | undefined;
  readonly coupling: Coupling;
}

type Reweightable = EventBatch & Required<Pick<EventBatch, 'terms' | 'mur' | 'muf' | 'alphas'>>;

/** f(x₁) f(x₂) of every term, at `factor` times the rows' scales. */
export function densities(
  pdf: GridPdf | undefined,
  beams: readonly number[],
  terms: Terms,
  scales: Float64Array,
  factor: number,
): Float64Array {
  const { offsets } = terms;
  const size = offsets[scales.length];
  const products = new Float64Array(size).fill(1);
  if (pdf === undefined) return products;
  const [logQ2, logX, values] = [new Float64Array(size), new Float64Array(size), new Float64Array(size)];
  const columns = new Int32Array(size);
  for (let row = 0; row < scales.length; row++) {
    const own = 2 * Math.log(factor * scales[row]);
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

/** Σ α_sⁿ (c0 + cR ln(μR²/mur²) + cF ln(μF²/muf²)) f f over each row's terms. */
function sumTerms(
  batch: Reweightable,
  { mur: kR, muf: kF, name }: Variation,
  central: readonly Float64Array[],
  alphaS: Float64Array,
  products: Float64Array,
  statedPower: number | undefined,
): Float64Array {
  const { offsets, n, c0, cR, cF } = batch.terms;
  const weights = new Float64Array(alphaS.length);
  for (let row = 0; row < weights.length; row++) {
    let total = 0;
    for (let term = offsets[row]; term < offsets[row + 1]; term++) {
      let value = c0[term];
      if (cR[term] !== 0) value += 2 * cR[term] * Math.log((kR * central[0][row]) / batch.mur[row]);
      if (cF[term] !== 0) value += 2 * cF[term] * Math.log((kF * central[1][row]) / batch.muf[row]);
      if (statedPower !== undefined) value *= (alphaS[row] / batch.alphas[row]) ** (statedPower - n[term]);
      for (let power = 0; power < n[term]; power++) value *= alphaS[row];
      total += value * products[term];
    }
    if (!Number.isFinite(total)) {
      const scale = (kR * central[0][row]).toPrecision(3);
      const cause = Number.isNaN(alphaS[row])
        ? `mur = ${scale} GeV is below the Landau pole of alpha_s`
        : 'its terms are damaged';
      throw new InputError(`the weight ${name} of event ${batch.event[row]} is not finite: ${cause}.`);
    }
    weights[row] = total;
  }
  return weights;
}

/** Adds the new weights to each batch. Densities and couplings that several variations share are found once. */
export function createReweightingStage(settings: ReweightingSettings): Stage {
  const load = ({ pdf, coupling }: Theory): LoadedTheory => ({
    pdf: pdf && new GridPdf(pdf),
    coupling: createCoupling(coupling),
  });
  const others = settings.requests.map(({ pdf }) => pdf && load({ pdf, coupling: pdf.coupling }));
  const samples = settings.samples.map(({ jets, scope, own, isHard }) => {
    const view = new EventView(jets, isHard);
    const scales = (['mur', 'muf'] as const).map((name) => {
      const text = settings[name];
      return text === undefined ? undefined : compileScale({ text, where: `--${name}` }, view, scope);
    });
    return { view, scales, beams: scope.beams, own: own && load(own) };
  });

  return (input, chunk, counters) => {
    const batch = input as Reweightable;
    const { view, scales, beams, own } = samples[chunk.sample];
    const central = [batch.mur, batch.muf].map((stored, k) => (scales[k] ? new Float64Array(stored.length) : stored));
    for (let row = 0; (scales[0] || scales[1]) && row < batch.weight.length; row++) {
      view.load(batch, row);
      if (scales[0]) central[0][row] = scales[0]();
      if (scales[1]) central[1][row] = scales[1]();
    }
    const weights = new Map(batch.weights);
    const shared = new Map<string, Float64Array>();
    for (const [k, { variation }] of settings.requests.entries()) {
      const { pdf, coupling } = others[k] ?? (own as LoadedTheory);
      const known = others[k] ? new Map<string, Float64Array>() : shared;
      const alphaS = remembered(known, `mur ${variation.mur}`, () => couplings(coupling, central[0], variation.mur));
      const products = remembered(known, `muf ${variation.muf}`, () =>
        densities(pdf, beams, batch.terms, central[1], variation.muf),
      );
      weights.set(variation.name, sumTerms(batch, variation, central, alphaS, products, settings.alphasPower));
      if (pdf === undefined) continue;
      count(counters, pdf.extrapolationWarning, pdf.extrapolations);
      pdf.extrapolations = 0;
    }
    return {
      ...batch,
      ...(settings.dropsTerms && { terms: undefined }),
      weights: new Map(settings.weightNames.map((name) => [name, weights.get(name) as Float64Array])),
    };
  };
}

function couplings(coupling: Coupling, scales: Float64Array, factor: number): Float64Array {
  const values = new Float64Array(scales.length);
  for (let row = 0; row < scales.length; row++) values[row] = coupling(factor * scales[row]);
  return values;
}
