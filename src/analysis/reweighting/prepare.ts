import { existsSync } from 'node:fs';
import { basename, isAbsolute } from 'node:path';
import { InputError, type Warn } from '../../core/errors.js';
import type { ColumnName } from '../../core/event-batch.js';
import { definePart, type Part } from '../../core/part.js';
import { firstHeader, unitOf, type Variation } from '../../formats/events/header.js';
import type { Stage } from '../../generator/card/subject.js';
import { hasRadiation, LADDERS } from '../../generator/collider/block.js';
import { isHadron, isParton, particleName } from '../../generator/model/particles.js';
import { readQcd } from '../../generator/model/running-coupling.js';
import { EventView } from '../../generator/observables/event-view.js';
import { compileScale } from '../../generator/observables/scale.js';
import { PDF } from '../../generator/pdf/blocks.js';
import { readBeamPdf } from '../../generator/pdf/from-card.js';
import type { PdfData } from '../../generator/pdf/grid-pdf.js';
import type { Job } from '../../generator/run/job.js';
import { eventContext, type Sample } from '../event-context.js';
import { createTermStage, type TermSource } from './rebuilt-terms.js';
import type { ReweighterSettings, SampleSettings } from './reweighter.js';
import { sourceSet } from './source-set.js';
import { createReweightingStage } from './stage.js';
import type { Theory } from './theory.js';
import { asksForVariations, requestedVariations, type VariationOptions } from './variations.js';

/** The description of a sample's own weight. */
export function nominalVariation({ card, header }: Sample): Variation {
  const { location, member } = card.read(PDF).set;
  const { origin } = firstHeader(header);
  const name = origin
    ? `LHAPDF ${origin.pdfIds?.[2] ?? -1}`.replace(/ (-1|0)$/, ' unknown')
    : basename(location).replace(/\.(tar\.gz|tgz|tar|info)$/i, '');
  const own = header.beams.some(isHadron) ? { pdf: name, member: origin ? 0 : member } : { pdf: null, member: null };
  return { name: 'nominal', mur: 1, muf: 1, ...own, group: 'single' };
}

/** The PDF and coupling that made a sample. On another machine its set is looked for by name. */
async function ownTheory(sample: Sample, sourcePdf: string | undefined, job: Job, warn: Warn): Promise<Theory> {
  const { card, name } = sample;
  const header = firstHeader(sample.header);
  if (!header.beams.some(isHadron)) return { coupling: { kind: 'running', qcd: { ...readQcd(card), scaleRatio: 1 } } };
  if (header.origin) {
    const data = await sourceSet(name, header.origin, sourcePdf, job);
    return { pdf: data, coupling: data.coupling };
  }
  const { set } = card.read(PDF);
  if (isAbsolute(set.location) && !existsSync(set.location))
    card.settle(PDF, 'set', { ...set, location: nominalVariation(sample).pdf as string });
  const { data, inputs } = await readBeamPdf(card, warn);
  if (inputs.some(({ sha256 }) => !header.inputs.some((input) => input.sha256 === sha256))) {
    warn(
      `${inputs[0].path} is not the same as when ${name} was made, so the variations also hold the change of the set.`,
    );
  }
  return { pdf: data, coupling: data.coupling };
}

/** Throws unless a sample's terms are stored, or can be made from its incoming partons. */
function checkReweightable({ name, header, card }: Sample, columns: readonly ColumnName[] | undefined): void {
  const { origin } = firstHeader(header);
  if (header.beams.length === 0 && !origin)
    throw new InputError(
      `${name}: ladders have no "terms" to reweight. Their variations are made as they are drawn: see the keys vary_mur, vary_set and vary_term.`,
    );
  if (card.has(LADDERS) && card.read(LADDERS).rate === 'ladders')
    throw new InputError(
      `${name}: its rate comes from the ladders, with no PDF to divide by, so it cannot be reweighted.`,
    );
  if (origin && origin.format !== 'root' && (origin.format !== 'lhe' || unitOf(header) === ''))
    throw new InputError(
      `${name}: of other programs' files, only ntuples, and Les Houches events with a cross section, can be reweighted.`,
    );
  if (origin?.format === 'root' && origin.beyondLeadingOrder)
    throw new InputError(`${name}: cannot be reweighted: ${origin.beyondLeadingOrder}.`);
  if (origin?.beyondLeadingOrder)
    throw new InputError(
      `${name}: only leading-order events can be reweighted from their momenta, but ${origin.beyondLeadingOrder}. Use the weights that the file has.`,
    );
  const needed: ColumnName[] = ['mur', 'muf', columns?.includes('terms') ? 'alphas' : 'particles'];
  const missing = columns && needed.find((column) => !columns.includes(column));
  if (missing)
    throw new InputError(
      `${name}: has no column "${missing === 'particles' ? 'terms' : missing}", so it cannot be reweighted.`,
    );
}

function checkSet(pdf: PdfData, { header, name }: Sample, own: PdfData | undefined, warn: Warn): void {
  const foreign = header.beams.find((beam) => isHadron(beam) && Math.abs(beam) !== Math.abs(pdf.particle));
  if (foreign !== undefined)
    throw new InputError(
      `--pdf ${pdf.set}: the set describes the particle ${pdf.particle}, but ${name} has a beam of ${particleName(foreign)}.`,
    );
  const absent =
    own &&
    pdf.subgrids[0].flavours.filter(
      (id) => isParton(id) && Math.abs(id) !== 6 && !own.subgrids[0].flavours.includes(id),
    );
  if (absent?.length)
    warn(
      `${name} has no event that starts from ${absent.map(particleName).join(', ')}, so the weights for ${pdf.set} lack those partons.`,
    );
}

export interface Reweighting {
  /** The new variations, then the stored ones that they do not replace. */
  readonly weights: readonly Variation[];
  readonly stages: readonly Part<Stage>[];
  readonly added: number;
  /** What the stage works from, if there is one. */
  readonly settings?: ReweighterSettings;
}

/** What else reads the terms: a grid needs them alone, and a script's contributions need the sample's own theory too. */
export type TermUse = 'grid' | 'contributions';

/** Loads and checks all that the variations need, before any event is read. */
export async function prepareReweighting(
  samples: readonly Sample[],
  stored: readonly Variation[],
  options: VariationOptions,
  columns: readonly ColumnName[] | undefined,
  job: Job,
  use?: TermUse,
): Promise<Reweighting> {
  const { warn } = job;
  if (!asksForVariations(options) && use === undefined) return { weights: stored, stages: [], added: 0 };
  for (const sample of samples) checkReweightable(sample, columns);
  const { mur, muf, alphasPower, sourcePdf } = options;
  if (sourcePdf !== undefined && !samples.some(({ header }) => firstHeader(header).origin))
    throw new InputError(
      `--source-pdf is for another program's events, and the card of ${samples[0].name} names its set.`,
    );
  if ((mur ?? muf) !== undefined && samples.some(({ header }) => hasRadiation(header)))
    warn(
      '--mur and --muf see the showered event, remnants included, and not the hard process that the stored scales are of.',
    );
  const lacksTerms = columns?.includes('terms') === false;
  const sources: TermSource[] = [];
  const { pdf, member } = nominalVariation(samples[0]);
  const requests = await requestedVariations(options, { pdf, member }, warn);
  const settings: SampleSettings[] = [];
  for (const sample of samples) {
    const context = eventContext(sample);
    for (const [name, text] of Object.entries({ mur, muf })) {
      if (text !== undefined) compileScale({ text, where: `--${name}` }, new EventView(context.jets), context.scope);
    }
    const hasProducts = sample.header.infoNames.includes('pdf_product') && columns?.includes('alphas');
    const ntuple = firstHeader(sample.header).origin?.format === 'root' ? sample.name : undefined;
    // An ntuple does not say what made it, and most often that is the set that it is asked about.
    const source = sourcePdf ?? (ntuple && options.pdf?.[0]?.replace(/:all$/i, ''));
    const isNeeded =
      use === 'contributions' ||
      requests.some((request) => request.pdf === undefined) ||
      (lacksTerms && (!hasProducts || sourcePdf !== undefined));
    // Other sets do not need the sample's own, which is then only looked at if it can be found.
    const own = await ownTheory(sample, isNeeded ? source : sourcePdf, job, isNeeded ? warn : () => {}).catch(
      (error: unknown) => (isNeeded ? Promise.reject(error) : undefined),
    );
    sources.push({ name: sample.name, beams: sample.header.beams, own });
    for (const request of requests) if (request.pdf) checkSet(request.pdf, sample, own?.pdf, warn);
    settings.push({ ...context, own: isNeeded ? own : undefined, ntuple });
  }
  const added = requests.map(({ variation }) => variation);
  const weights = [...added, ...stored.filter(({ name }) => !added.some((variation) => variation.name === name))];
  const stage = {
    samples: settings,
    requests,
    weightNames: weights.map(({ name }) => name),
    mur,
    muf,
    alphasPower,
    dropsTerms: lacksTerms && use === undefined,
  };
  return {
    weights,
    stages: [
      ...(lacksTerms
        ? [definePart(new URL('./rebuilt-terms.js', import.meta.url).href, createTermStage, { sources, alphasPower })]
        : []),
      ...(added.length > 0
        ? [definePart(new URL('./stage.js', import.meta.url).href, createReweightingStage, stage)]
        : []),
    ],
    added: added.length,
    settings: stage,
  };
}
