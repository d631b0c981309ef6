import { cached } from '../../core/cache.js';
import { located } from '../../core/errors.js';
import { definePart } from '../../core/part.js';
import { PROCESS } from '../amplitudes/process-string.js';
import type { Card } from '../card/card.js';
import type { Plan, PreparedSource, RunContext } from '../card/subject.js';
import { INTEGRATION } from '../hard/blocks.js';
import { allocate } from '../hard/source.js';
import { readHardProcess } from '../hard/subject.js';
import { trialCost, warmUp } from '../hard/warm-up.js';
import { CUTS } from '../observables/cuts.js';
import { dimensions } from '../phase-space/channel.js';
import { NLO, PARTS } from './block.js';
import { bornsOf, planSubtraction } from './processes.js';
import { signContract } from './providers/sign.js';
import { checkCard } from './refusals.js';
import { EMISSION_DIMENSIONS, type NloSetup } from './setup.js';
import { createNloSampler, createNloSource } from './source.js';
import { independentPairs, lightIn } from './splittings.js';
import { startUpChecks } from './start-up-checks.js';

const SOURCE = new URL('./source.js', import.meta.url).href;
const EVENTS_PER_CHUNK = 2048;
/** A trial costs about so many Born trials. */
const COST = 6;
/** Of every VEGAS dimension. A real point can pass the cuts where its Born point fails, and adaptation would starve those. */
const UNIFORM_SHARE = 0.15;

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
  checkCard(card, born, warn);
  context.status('compiling the real emissions');
  const where = card.where(PROCESS, 'generate');
  const integration = card.read(INTEGRATION);
  const isLight = lightIn(born.process.model);
  const flavours = settings.quark_pairs === false ? 0 : [1, 2, 3, 4, 5].filter(isLight).length;
  const setup: NloSetup = {
    ...born,
    ...(await cached('regions', [key, flavours], () => located(where, () => planSubtraction(born, flavours)), warn)),
    settings,
    contract: signContract(card, born, context),
    isEven: integration.iterations === 0,
  };
  const { limits, poles } = startUpChecks(setup, where);
  const pairs = independentPairs(bornsOf(born.groups), flavours, isLight);
  note('NLO', `FKS with ${setup.reals.subprocesses.length} real subprocesses and ${pairs} independent pairs`);
  note(
    'checks',
    `${limits.count} soft and collinear limits hold within ${limits.worst.toExponential(0)}${poles.count > 0 ? `, and the one-loop poles within ${poles.worst.toExponential(0)}` : ''}`,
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
    const allocation = allocate(
      setup.isEven ? sectors.map((sector) => ({ ...sector, rootMeanSquare: 1 })) : sectors,
      false,
    );
    const source = definePart(SOURCE, createNloSource, {
      setup,
      sectors,
      allocation,
      eventsPerChunk: EVENTS_PER_CHUNK,
      seeding: context.seeding,
    });
    return { source, eventsPerChunk: EVENTS_PER_CHUNK, costPerEvent: cost / allocation.efficiency, unitWeight: 0 };
  };
  return { kind: 'events', description, prepare };
}
