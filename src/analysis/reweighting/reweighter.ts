import { batchRows } from '../../core/batch-operations.js';
import { remembered } from '../../core/collections.js';
import { type Counters, count } from '../../core/counters.js';
import { InputError } from '../../core/errors.js';
import type { Evaluator } from '../../core/expression/compile.js';
import type { Variation } from '../../formats/events/header.js';
import { EventView } from '../../generator/observables/event-view.js';
import { compileScale } from '../../generator/observables/scale.js';
import type { PdfData } from '../../generator/pdf/grid-pdf.js';
import type { EventContext } from '../event-context.js';
import { laneFamilies, MemberLanes } from './member-lanes.js';
import { type Reweightable, type TableOptions, TermTable } from './term-table.js';
import { couplings, LoadedTheory, type Theory, withQuarkSum } from './theory.js';
import type { RequestedVariation } from './variations.js';

/** What differs between samples. */
export interface SampleSettings extends EventContext {
  /** The sample's own theory, if a variation needs it. */
  readonly own?: Theory;
  /** The name of an ntuple that does not say which PDF made it. Its terms may hold sums of quarks. */
  readonly ntuple?: string;
}

export interface ReweighterSettings {
  readonly samples: readonly SampleSettings[];
  readonly requests: readonly RequestedVariation[];
  readonly mur?: string;
  readonly muf?: string;
  readonly alphasPower?: number;
}

/** An ntuple's weights follow from the right set within this share, which leaves room for another interpolation. */
const SOURCE_TOLERANCE = 0.01;

function sumTerms(table: TermTable, kR: number, kF: number, alphaS: Float64Array, xf: Float64Array): Float64Array {
  const { entries, offsets, first, second, n, c0, cR, cRR, cF } = table;
  const [l, lambda] = [2 * Math.log(kR), 2 * Math.log(kF)];
  const weights = new Float64Array(entries);
  for (let entry = 0; entry < entries; entry++) {
    let total = 0;
    for (let term = offsets[entry]; term < offsets[entry + 1]; term++) {
      let value = c0[term] + l * (cR[term] + (l * cRR[term]) / 2) + lambda * cF[term];
      for (let power = n[term]; power > 0; power--) value *= alphaS[entry];
      total += value * xf[first[term]] * xf[second[term]];
    }
    weights[entry] = total;
  }
  return weights;
}

/** The scales that `--mur` and `--muf` give to the rows of a batch. */
export function centralScales(
  context: EventContext,
  texts: Pick<ReweighterSettings, 'mur' | 'muf'>,
): (batch: Reweightable) => Pick<TableOptions, 'mur' | 'muf'> {
  const view = new EventView(context.jets, context.isHard);
  const [murOf, mufOf] = (['mur', 'muf'] as const).map((name): Evaluator | undefined => {
    const text = texts[name];
    return text === undefined ? undefined : compileScale({ text, where: `--${name}` }, view, context.scope);
  });
  return (batch) => {
    const [mur, muf] = [murOf ? batch.mur.slice() : batch.mur, mufOf ? batch.muf.slice() : batch.muf];
    for (let row = 0; (murOf || mufOf) && row < mur.length; row++) {
      view.load(batch, row);
      if (murOf) mur[row] = murOf();
      if (mufOf) muf[row] = mufOf();
    }
    return { mur, muf };
  };
}

/** Gives a batch's weights for every requested variation. What several of them share is found once. */
export class Reweighter {
  private readonly table = new TermTable();
  private readonly other = new TermTable();
  private readonly families: { readonly places: readonly number[]; readonly lanes: MemberLanes }[];
  private readonly theories = new Map<Theory | PdfData, LoadedTheory>();
  private readonly scales: ReturnType<typeof centralScales>[];
  private readonly prepared: (pdf: PdfData) => PdfData;

  constructor(private readonly settings: ReweighterSettings) {
    const { samples, requests } = settings;
    const members = requests.map(({ pdf, onlyBorn }) => (onlyBorn ? undefined : pdf));
    this.prepared = samples.some(({ ntuple }) => ntuple !== undefined) ? withQuarkSum : (pdf) => pdf;
    this.families = laneFamilies(members).map((places) => ({
      places,
      lanes: new MemberLanes(places.length, (member) => this.prepared(members[places[member]] as PdfData)),
    }));
    this.scales = samples.map((sample) => centralScales(sample, settings));
  }

  /** A column for each request, valid until the next call; with `byTerm`, an entry for each term. */
  weights(batch: Reweightable, sample: number, counters: Counters, byTerm = false): Float64Array[] {
    const { requests, samples, alphasPower } = this.settings;
    const { scope, own, ntuple } = samples[sample];
    const options = { beams: scope.beams, ...this.scales[sample](batch), byTerm, alphasPower };
    const table = this.table.load(batch, options).takeLogarithms();
    const columns: Float64Array[] = [];
    for (const { places, lanes } of this.families) {
      for (const [member, column] of lanes.weights(table).entries()) columns[places[member]] = column;
      lanes.report(counters);
    }
    const shared = new Map<string, Float64Array>();
    for (const [k, { variation, pdf, onlyBorn }] of requests.entries()) {
      if (columns[k]) continue;
      const theory = this.theory(pdf ?? (own as Theory));
      const used = onlyBorn ? this.other.load(batch, { ...options, onlyBorn }).takeLogarithms() : table;
      const known = pdf || onlyBorn ? new Map<string, Float64Array>() : shared;
      const alphaS = remembered(known, `mur ${variation.mur}`, () => couplings(theory.coupling, used, variation.mur));
      const xf = remembered(known, `muf ${variation.muf}`, () => theory.densities(used, variation.muf));
      columns[k] = sumTerms(used, variation.mur, variation.muf, alphaS, xf);
      theory.report(counters);
      this.checkFinite(batch, columns[k], variation, alphaS, byTerm);
    }
    for (const {
      places: [k],
    } of this.families)
      this.checkFinite(batch, columns[k], requests[k].variation, undefined, byTerm);
    if (ntuple !== undefined && own?.pdf && !byTerm) this.checkSource(batch, sample, own.pdf.set, counters);
    return columns;
  }

  /** The weights at the stored scales, with the sample's own theory. */
  nominal(batch: Reweightable, sample: number, byTerm: boolean): Float64Array {
    const { scope, own } = this.settings.samples[sample];
    const theory = this.theory(own as Theory);
    const table = this.other
      .load(batch, { beams: scope.beams, mur: batch.mur, muf: batch.muf, byTerm })
      .takeLogarithms();
    return sumTerms(table, 1, 1, couplings(theory.coupling, table, 1), theory.densities(table, 1));
  }

  private theory(source: Theory | PdfData): LoadedTheory {
    return remembered(this.theories, source, () => {
      const pdf = 'subgrids' in source ? source : source.pdf;
      return new LoadedTheory({ pdf: pdf && this.prepared(pdf), coupling: source.coupling });
    });
  }

  private checkSource(batch: Reweightable, sample: number, set: string, counters: Counters): void {
    const some = batchRows(batch, 0, Math.min(100, batch.weight.length)) as Reweightable;
    const found = this.nominal(some, sample, false);
    const misses = found.filter(
      (weight, row) => Math.abs(weight - some.weight[row]) > SOURCE_TOLERANCE * Math.abs(weight),
    );
    const warning = `The stored weights of ${this.settings.samples[sample].ntuple} do not follow from ${set}, in {} of its batches. Its scale variations then hold a change of the PDF too: name the right set with --source-pdf.`;
    count(counters, warning, Number(2 * misses.length > found.length));
  }

  private checkFinite(
    batch: Reweightable,
    weights: Float64Array,
    { name, mur }: Variation,
    alphaS: Float64Array | undefined,
    byTerm: boolean,
  ): void {
    let entry = 0;
    while (entry < weights.length && Number.isFinite(weights[entry])) entry++;
    if (entry === weights.length) return;
    const row = byTerm ? batch.terms.offsets.findLastIndex((offset) => offset <= entry) : entry;
    const cause =
      alphaS && Number.isNaN(alphaS[entry])
        ? `mur = ${(mur * this.table.mur[entry]).toPrecision(3)} GeV is below the Landau pole of alpha_s`
        : 'its terms are damaged';
    throw new InputError(`the weight ${name} of event ${batch.event[row]} is not finite: ${cause}.`);
  }
}
