import { firstFew, isInputError, type Warn } from '../../core/errors.js';
import { definePart } from '../../core/part.js';
import { type EventHeader, firstHeader } from '../../formats/events/header.js';
import { blockName, type SlhaDocument } from '../../formats/slha/document.js';
import { parseSlha } from '../../formats/slha/read.js';
import { Spectrum } from '../../formats/slha/spectrum.js';
import type { Card } from '../card/card.js';
import type { PlannedStage, RunContext, StageSubject } from '../card/subject.js';
import { HADRONS } from '../hadrons/block.js';
import { builtInHadrons, readHadronList } from '../hadrons/from-card.js';
import { DECAY, MASS, SMINPUTS } from '../model/blocks.js';
import { readModel } from '../model/parameters.js';
import { parseAnyParticle, particleName } from '../model/particles.js';
import { DECAYS } from './block.js';
import { hadronTables } from './from-hadrons.js';
import { compileTables } from './from-slha.js';
import { createDecayStage } from './stage.js';
import type { Species } from './table.js';

/** Massless unless a card says otherwise: light quarks, leptons, gauge bosons, the graviton and the gravitino. */
const MASSLESS = [1, 2, 3, 4, 5, 11, 12, 13, 14, 16, 21, 22, 39, 1000039];
const MOST_LISTED = 12;

/** The masses, widths and particles of a document; its other blocks need not be sound. */
function decayPart(document: SlhaDocument): Spectrum {
  return new Spectrum(
    document.filter((section) => section.keyword === 'DECAY' || ['MASS', 'QNUMBERS'].includes(blockName(section))),
    parseAnyParticle,
  );
}

/** What the events were made with: the SLHA part of a Les Houches header, or the card of an earlier run. */
function inherited(events: EventHeader, warn: Warn): Spectrum {
  const text = events.source?.card || (firstHeader(events).origin?.slha ?? '');
  try {
    return decayPart(parseSlha(text, "the events' SLHA header"));
  } catch (error) {
    if (!isInputError(error)) throw error;
    warn(`${error.message} That header is not used for the decays.`);
    return decayPart([]);
  }
}

function describe(species: readonly Species[]): string {
  const decaying = species.filter(({ id, channels }) => id > 0 && channels.length > 0).sort((a, b) => a.id - b.id);
  const items = decaying.map(({ id, width, channels, openFraction }) => {
    const open = openFraction === 1 ? '' : `, ${Number(openFraction.toPrecision(5))} switched on`;
    return `${particleName(id)} (${Number(width.toPrecision(5))} GeV, ${channels.length} channel${channels.length === 1 ? '' : 's'}${open})`;
  });
  return firstFew(items, MOST_LISTED) || 'none';
}

const hasChannels = ({ decays }: Spectrum): boolean => [...decays.values()].some(({ channels }) => channels.length > 0);

function slhaTables(card: Card, { warn, note }: RunContext, own: Spectrum, earlier: Spectrum): Species[] {
  const model = readModel(card, () => {});
  for (const warning of own.warnings) warn(warning);
  if (!hasChannels(own)) note('decays', "the card has no DECAY channels, so those in the events' header are used");

  // The card beats the events' header, which beats a default.
  const inputOf: Record<number, '4' | '6' | '7' | undefined> = { 23: '4', 6: '6', 15: '7' };
  const isGiven = (id: number): boolean =>
    card.gives(MASS, String(id) as never) || card.gives(SMINPUTS, inputOf[id] as never);
  const numbered = (masses: Readonly<Record<number, number | undefined>>): [number, number][] =>
    Object.entries(masses).flatMap(([id, mass]): [number, number][] =>
      mass === undefined ? [] : [[Number(id), mass]],
    );
  const cardMasses = [...own.masses, ...numbered(model.masses)];
  const layers = [
    ...MASSLESS.map((id) => [id, 0]),
    ...builtInHadrons().map(({ id, mass }) => [id, mass]),
    ...cardMasses,
    ...earlier.masses,
    ...cardMasses.filter(([id]) => isGiven(id)),
  ];
  const masses = new Map(layers.map(([id, mass]) => [Math.abs(id), Math.abs(mass)]));
  const older = [...earlier.decays].map(
    ([id, table]) => [id, hasChannels(own) ? { ...table, channels: [] } : table] as const,
  );
  const given = [...own.decays]
    .filter(([id]) => card.gives(DECAY, String(id) as never))
    .map(
      ([id, table]) =>
        [id, hasChannels(own) ? table : { ...(earlier.decays.get(id) ?? table), width: table.width }] as const,
    );
  const data = {
    masses,
    decays: new Map([...own.decays, ...older, ...given]),
    particles: new Map([...earlier.particles, ...own.particles]),
  };
  for (const [id, mass] of earlier.masses) {
    const taken = masses.get(Math.abs(id)) as number;
    if (Math.abs(taken - Math.abs(mass)) > 1e-3 * taken && data.decays.get(Math.abs(id))?.channels.length)
      warn(
        `The mass of ${particleName(id)} is ${taken} GeV in the card, but ${Math.abs(mass)} GeV in the events' header. Those in the events decay with their own mass.`,
      );
  }
  // The stored card spells out every default, which must then be what was used.
  for (const id of earlier.masses.keys())
    if (Object.hasOwn(MASS.keys, id) && !isGiven(id) && masses.get(id))
      card.settle(MASS, String(id) as never, masses.get(id));
  for (const [id, { width }] of older)
    if (Object.hasOwn(DECAY.keys, id) && !card.gives(DECAY, String(id) as never) && width >= 0)
      card.settle(DECAY, String(id) as never, width);

  const species = compileTables(data, card.read(DECAYS));
  note('decays', describe(species));
  return species;
}

async function plan(card: Card, context: RunContext, events: EventHeader): Promise<PlannedStage> {
  const { warn, note, seeding } = context;
  const { hadrons: kinds, vertices } = card.read(DECAYS);
  const [own, earlier] = [decayPart(card.document()), inherited(events, warn)];
  const hasTables = hasChannels(own) || hasChannels(earlier);
  const hasHadrons =
    kinds !== undefined ||
    card.has(HADRONS) ||
    (events.beams.length === 0 && (!hasTables || events.source === undefined));
  if (!hasTables && !hasHadrons)
    throw card.fault(
      DECAYS,
      undefined,
      'BLOCK DECAYS finds no DECAY table with channels. Add some to the card, give an SLHA file with --param, or decay hadrons with the key "hadrons".',
    );
  const list = hasHadrons ? await readHadronList(card, warn) : undefined;
  const ofHadrons = list ? hadronTables(card, list.hadrons, warn) : [];
  if (list) note('decays', `${ofHadrons.length} hadrons: ${card.read(DECAYS).hadrons?.join(' ')}`);
  // Of two tables for one particle, the later counts.
  const species = [...ofHadrons, ...(hasTables ? slhaTables(card, context, own, earlier) : [])];
  const stage = definePart(new URL('./stage.js', import.meta.url).href, createDecayStage, {
    species,
    vertices,
    seeding,
  });
  return { stage, costPerEvent: 8000, inputs: list?.inputs };
}

export const CASCADE_DECAYS: StageSubject = { plan };
