import { cached } from '../../core/cache.js';
import { range } from '../../core/collections.js';
import { InputError, isInputError, type Warn } from '../../core/errors.js';
import { definePart } from '../../core/part.js';
import { type EventHeader, firstHeader, type InputRecord, type Variation } from '../../formats/events/header.js';
import type { Card } from '../card/card.js';
import type { PlannedStage, RunContext, StageSubject } from '../card/subject.js';
import { type ModelParameters, massOf, readModel } from '../model/parameters.js';
import { isHadron } from '../model/particles.js';
import { readBeamPdf } from '../pdf/from-card.js';
import { SHOWER } from '../shower/block.js';
import { readShower } from '../shower/settings.js';
import { openTmdGrid } from '../tmd/tmd.js';
import { hasRadiation, LADDERS } from './block.js';
import type { DressingSettings } from './dressing.js';
import { compileEmissions } from './hard-emission.js';
import { readLadderModel } from './ladder-model.js';
import { createRadiationStage } from './stage.js';

/** Whether any of the subprocesses, if they are known, makes one boson or a lepton pair from two hadrons. */
function mayMakeBoson({ beams, processes }: EventHeader): boolean {
  return (
    beams.every(isHadron) &&
    (processes.length === 0 || processes.some((name) => /> ([zah]|w[+-]|(e|mu|ta|v)\S* (e|mu|ta|v)\S*)$/.test(name)))
  );
}

async function readDressing(
  card: Card,
  model: ModelParameters,
  context: RunContext,
  events: EventHeader,
): Promise<DressingSettings & { inputs: readonly InputRecord[] }> {
  const { warn, note, kernels } = context;
  const keys = card.read(LADDERS);
  if (!events.beams.some(isHadron))
    throw card.fault(LADDERS, undefined, 'BLOCK LADDERS cannot act: these events have no proton or antiproton beam.');
  if (keys.rate === 'ladders' && events.source)
    throw card.fault(LADDERS, 'rate', 'stored events have their rate already, so it cannot come from the ladders.');
  const factors = [...new Set(keys.vary_mur)];
  const common = {
    intrinsic: keys.intrinsic_kt2,
    leastPt: keys.least_pt,
    varyAbove: keys.vary_above,
    factors,
    quarkMasses: range(7).map((id) => massOf(model, id)),
  };
  if (keys.tmd) {
    if (factors.length > 0) throw card.fault(LADDERS, 'vary_mur', 'a TMD grid has no coupling to vary.');
    const { grid, path, name, sha256 } = await openTmdGrid(keys.tmd.location, keys.tmd.member, keys.tmd.folder).catch(
      (error: unknown) => {
        throw isInputError(error) ? new InputError(`${card.where(LADDERS, 'tmd')}: ${error.message}`) : error;
      },
    );
    card.settle(LADDERS, 'tmd', { ...keys.tmd, location: path });
    note('ladders', `none: kT from the TMD set ${name}`);
    return { ...common, tmd: grid, inputs: [{ path, sha256 }] };
  }
  context.status('tabulating the ladders');
  const ladders = await readLadderModel(card, warn);
  const { qcd } = ladders.model;
  const argument = keys.coupling === 'pt' ? `max(pT, ${keys.freeze} GeV)` : 'mu';
  note(
    'ladders',
    `alpha_s(MZ) = ${Number(qcd.alphaS.toPrecision(5))} at one loop, taken at ${argument}; intrinsic <kT^2> = ${keys.intrinsic_kt2} GeV^2; rate from the ${keys.rate === 'pdf' ? 'hard process' : 'ladders'}`,
  );
  const inputs = ladders.input.set?.inputs ?? [];
  if (!keys.hard_emission || !mayMakeBoson(events)) return { ...common, ladders, inputs };
  const pdf = await readBeamPdf(card, warn);
  const processes = await cached('emissions', model, () => compileEmissions(model), warn);
  note(
    'emission',
    `for a single boson, the hardest above ${keys.matching} GeV is from the tree matrix element, with ${pdf.data.set}`,
  );
  return {
    ...common,
    ladders,
    inputs: [...inputs, ...pdf.inputs],
    emission: { processes, kernels, pdf: pdf.data, qcd, matching: keys.matching, factors },
  };
}

function checkEvents(card: Card, events: EventHeader, warn: Warn): void {
  const block = card.has(LADDERS) ? LADDERS : SHOWER;
  const { origin } = firstHeader(events);
  const refuse = (reason: string): InputError =>
    card.fault(block as typeof SHOWER, undefined, `BLOCK ${block.name} cannot act: ${reason}`);
  if (events.source && hasRadiation(events.source))
    throw refuse('the stored events have radiated already. Put BLOCK LADDERS and BLOCK SHOWER on one card.');
  if (origin && origin.format !== 'lhe')
    throw refuse(
      `it needs a hard process, from BLOCK PROCESS or a Les Houches file, but these events are from ${origin.format}.`,
    );
  if (origin?.beyondLeadingOrder?.includes('groups'))
    throw refuse(
      'these are fixed-order NLO events. A shower would count the real emission twice, and undo its cancellation with the counter-events.',
    );
  if (origin?.beyondLeadingOrder && !origin.beyondLeadingOrder.includes('POWHEG'))
    warn(
      `The events were matched to another shower (${origin.beyondLeadingOrder}), so with this one they are not right to that order.`,
    );
  if (!card.has(LADDERS) && events.beams.some(isHadron))
    warn(
      'Without BLOCK LADDERS the incoming partons do not radiate, there are no remnants, and colour lines to the beams take their recoil from other final particles.',
    );
}

async function plan(card: Card, context: RunContext, events: EventHeader): Promise<PlannedStage> {
  checkEvents(card, events, context.warn);
  const model = readModel(card, () => {});
  const dressing = card.has(LADDERS) ? await readDressing(card, model, context, events) : undefined;
  const shower = card.has(SHOWER) ? readShower(card, model, context.note) : undefined;
  const varied = (name: string, factors: readonly number[] = []): Variation[] =>
    [...new Set(factors)].map((mur) => ({
      name: `${name}_mur${mur}`,
      mur,
      muf: 1,
      pdf: null,
      member: null,
      group: 'shower',
    }));
  const weights = [...varied('ladders', dressing?.factors), ...varied('shower', shower && card.read(SHOWER).vary_mur)];
  const settings = { dressing, shower, weightNames: weights.map(({ name }) => name), seeding: context.seeding };
  return {
    stage: definePart(new URL('./stage.js', import.meta.url).href, createRadiationStage, settings),
    costPerEvent: dressing ? 150_000 : 20_000,
    weights,
    inputs: dressing?.inputs,
  };
}

export const RADIATION: StageSubject = { plan };
