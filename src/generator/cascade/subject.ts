import { definePart } from '../../core/part.js';
import type { Tables } from '../../core/table.js';
import { type EventHeader, firstHeader } from '../../formats/events/header.js';
import type { Card } from '../card/card.js';
import type { PlannedStage, RunContext, StageSubject } from '../card/subject.js';
import { KINETIC } from '../kinetic/block.js';
import { planKinetic } from '../kinetic/subject.js';
import { BJORKEN, BOX, CASCADE, TUBE } from './blocks.js';
import { equilibriumTable } from './equilibrium.js';
import { readCascade } from './from-card.js';
import { advice } from './output/advice.js';
import { distributionTables } from './output/distributions.js';
import { rateTables } from './output/rates.js';
import { seriesTables } from './output/series.js';
import { Tally } from './output/tally.js';
import { createCascadeStage } from './stage.js';

/** What BLOCK KINETIC leaves open is that of the cascade, so that both solve one problem. */
function shareSettings(card: Card): void {
  const { eta_s: viscosity, until } = card.read(CASCADE);
  const own = card.has(BJORKEN) ? card.read(BJORKEN) : undefined;
  const start = own ?? (card.has(TUBE) ? card.read(TUBE) : undefined);
  const shared = {
    eta_s: viscosity && [viscosity],
    until: start && until,
    tau0: start?.tau0,
    temperature: start?.temperature,
    anisotropy: own && [own.anisotropy],
    width: own?.width,
    radii: own?.radii,
  };
  for (const key of Object.keys(shared) as (keyof typeof shared)[])
    if (shared[key] !== undefined && !card.gives(KINETIC, key)) card.settle(KINETIC, key, shared[key]);
}

async function plan(card: Card, context: RunContext, events: EventHeader): Promise<PlannedStage> {
  const { seeding, warn, note, status } = context;
  const storedCard = events.source && firstHeader(events).card;
  const settings = readCascade(card, context, storedCard);
  const { equilibrium, test_particles: testParticles } = card.read(CASCADE);
  for (const block of [BOX, TUBE, BJORKEN])
    if (storedCard?.includes(`BLOCK ${block.name}\n`) && !card.has(block))
      warn(`The stored partons are from BLOCK ${block.name}, which this card lacks, so they now fly in open space.`);
  if (card.has(KINETIC)) shareSettings(card);
  const solveKinetic = card.has(KINETIC) ? planKinetic(card, warn) : undefined;
  const { method, model, surface, times, flavours } = settings;
  note('cascade', `${method}, ${model.kind}, ${flavours} quark flavours, until ${surface} = ${times.at(-1)} fm`);
  const tables = (sums: Float64Array | undefined): Tables => {
    const tally = new Tally(settings, sums);
    for (const warning of advice(settings, tally)) warn(warning);
    status('solving for the tables');
    return {
      ...seriesTables(settings, tally),
      ...rateTables(settings, tally),
      ...distributionTables(settings, tally),
      ...(equilibrium && { equilibrium: equilibriumTable(settings, equilibrium, seeding, warn) }),
      ...solveKinetic?.(),
    };
  };
  const stage = definePart(new URL('./stage.js', import.meta.url).href, createCascadeStage, {
    settings,
    seeding,
    followsWeights: testParticles === undefined,
  });
  return { stage, costPerEvent: storedCard === undefined ? 0 : 1e6, tables };
}

export const PARTON_CASCADE: StageSubject = { plan };
