import { cached } from '../../core/cache.js';
import { range } from '../../core/collections.js';
import { GLUON } from '../../core/constants.js';
import { located } from '../../core/errors.js';
import { definePart } from '../../core/part.js';
import { compileSubprocesses } from '../amplitudes/process.js';
import { PROCESS } from '../amplitudes/process-string.js';
import type { Card } from '../card/card.js';
import type { Plan, PreparedSource, RunContext } from '../card/subject.js';
import { INTEGRATION } from '../hard/blocks.js';
import type { HardSetup } from '../hard/setup.js';
import { allocate } from '../hard/source.js';
import { readHardProcess } from '../hard/subject.js';
import { trialCost, warmUp } from '../hard/warm-up.js';
import { massOf } from '../model/parameters.js';
import { CUTS } from '../observables/cuts.js';
import { dimensions } from '../phase-space/channel.js';
import { NLO, PARTS } from './block.js';
import { checkLimits } from './limit-checks.js';
import { checkCard } from './refusals.js';
import { EMISSION_DIMENSIONS, type NloSetup } from './setup.js';
import { createNloSampler, createNloSource } from './source.js';
import { colouredLegs, splittingsOf } from './splittings.js';

const SOURCE = new URL('./source.js', import.meta.url).href;
const EVENTS_PER_CHUNK = 2048;
/** A trial costs about so many Born trials. */
const COST = 6;
/** Of every VEGAS dimension. A real point can pass the cuts where its Born point fails, and adaptation would starve those. */
const UNIFORM_SHARE = 0.15;

/** One region for each coloured leg of each group. Born points cover all of phase space but for the dilepton mass, which the maps keep. */
function regionsOf({
  groups,
  process,
}: HardSetup): Omit<NloSetup, keyof HardSetup | 'settings'> & Pick<NloSetup, 'groups'> {
  const flavours = [1, 2, 3, 4, 5].filter((id) => massOf(process.model, id) === 0).length;
  const regions = groups.flatMap((group) => {
    const { minPt, maxRapidity } = group.landscape;
    const landscape = { ...group.landscape, minPt: minPt.map(() => 0), maxRapidity: maxRapidity.map(() => Infinity) };
    return colouredLegs(group.flavours[0].particles).map((leg) => ({ group: { ...group, landscape }, leg }));
  });
  const borns = groups.flatMap((group) => group.flavours.map(({ particles }) => particles));
  const reals = borns.flatMap((born) => colouredLegs(born).flatMap((leg) => splittingsOf(born, leg, flavours).flat()));
  const distinct = new Map(reals.map(({ particles }) => [particles.join(), particles]));
  const polarised = range(borns[0].length).map((leg) => {
    const own = borns.filter((born) => born[leg] === GLUON);
    return own.length > 0 ? compileSubprocesses(own, process, { polarised: leg }) : undefined;
  });
  return {
    groups: regions.map(({ group }) => group),
    legs: regions.map(({ leg }) => leg),
    flavours,
    reals: compileSubprocesses([...distinct.values()], process),
    polarised,
  };
}

/** A hard process whose card has BLOCK NLO. */
export async function planNlo(card: Card, context: RunContext): Promise<Plan> {
  const { warn, note } = context;
  const settings = card.read(NLO);
  if (context.unweight)
    throw card.fault(
      NLO,
      undefined,
      'NLO events cannot be unweighted: an emission and its counter-events only cancel with their weights.',
    );
  const { setup: born, key, description } = await readHardProcess(card, context);
  checkCard(card, born);
  context.status('compiling the real emissions');
  const where = card.where(PROCESS, 'generate');
  const setup: NloSetup = {
    ...born,
    ...(await cached('regions', key, () => located(where, () => regionsOf(born)), warn)),
    settings,
  };
  const { limits, worst } = located(where, () => checkLimits(setup));
  note(
    'NLO',
    `FKS with ${setup.reals.subprocesses.length} real subprocesses; ${limits} soft and collinear limits hold within ${worst.toExponential(0)}`,
  );
  if (settings.virtual === 'zero')
    warn(
      'The finite one-loop part is ZERO, so this is NOT the NLO cross section. It depends on mur as the Ellis-Sexton scale too.',
    );
  const missing = PARTS.filter((part) => !settings.parts.includes(part));
  if (missing.length > 0)
    warn(`These events lack the parts: ${missing.join(', ')}. Add those with "merge --combine add".`);

  const prepare = async (): Promise<PreparedSource> => {
    const cost = COST * trialCost(setup);
    const adaptation = {
      sampler: definePart(SOURCE, createNloSampler, setup),
      dimensions: dimensions(setup.groups[0].landscape) + EMISSION_DIMENSIONS,
      cost,
      uniformShare: UNIFORM_SHARE,
    };
    const sectors = await cached(
      'sampling',
      [key, settings],
      () => warmUp(setup, integration, card.where(CUTS), context, adaptation),
      warn,
    );
    const allocation = allocate(sectors, false);
    const source = definePart(SOURCE, createNloSource, {
      setup,
      sectors,
      allocation,
      eventsPerChunk: EVENTS_PER_CHUNK,
      seeding: context.seeding,
    });
    return { source, eventsPerChunk: EVENTS_PER_CHUNK, costPerEvent: cost / allocation.efficiency, unitWeight: 0 };
  };
  const integration = card.read(INTEGRATION);
  return { kind: 'events', description, prepare };
}
