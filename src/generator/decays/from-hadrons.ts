/** The decay tables of a list of hadrons, at pole masses. */
import { sum } from '../../core/collections.js';
import { FM_PER_MM, HBAR_C } from '../../core/constants.js';
import { InputError, located, type Warn } from '../../core/errors.js';
import { DECAY_KINDS, type Hadron, OTHER_DAUGHTERS } from '../../formats/hadrons/hadron.js';
import type { Card } from '../card/card.js';
import { hadronCode } from '../hadrons/from-card.js';
import { DECAYS } from './block.js';
import type { Channel, Species } from './table.js';

/** Strong decays, and those of the η and the Σ⁰. */
const USUAL = ['strong', '221', '3212'];
const NO_COLOUR = { lines: [], octets: [] };
/** Ratios that add up to within this of 1 are taken for rounded. */
const ROUNDING = 0.02;

/** Those that BLOCK DECAYS lets decay. Closed channels are dropped, and the others then share their part. */
export function hadronTables(card: Card, hadrons: readonly Hadron[], warn: Warn): Species[] {
  const { hadrons: given, stable = [], max_ctau: longest = Infinity } = card.read(DECAYS);
  const words = (given ?? USUAL).map((word) => word.toLowerCase());
  if (given === undefined)
    card.settle(
      DECAYS,
      'hadrons',
      USUAL.filter((word) => !/^\d/.test(word) || hadrons.some(({ id }) => id === Number(word))),
    );
  const kinds = DECAY_KINDS.filter(
    (kind) => words.includes(kind) || words.includes('all') || (kind === 'mix' && words.includes('weak')),
  );
  const singles = words
    .filter((word) => !['all', ...DECAY_KINDS].includes(word))
    .map((word) =>
      Math.abs(given ? located(card.where(DECAYS, 'hadrons'), () => hadronCode(word, hadrons)) : Number(word)),
    );
  const masses = new Map(hadrons.map(({ id, mass }) => [id, mass]));
  const massOf = (id: number): number => masses.get(id) ?? (OTHER_DAUGHTERS.get(Math.abs(id)) as number);
  const [closed, uneven]: Hadron[][] = [[], []];
  const isChosen = ({ id, kind, width, channels }: Hadron): boolean =>
    channels.length > 0 &&
    (kinds.includes(kind) || singles.includes(Math.abs(id))) &&
    !stable.some((own) => Math.abs(own) === Math.abs(id)) &&
    !(width > 0 && HBAR_C / width > longest * FM_PER_MM);
  const species = hadrons.filter(isChosen).map((hadron): Species => {
    const all = hadron.channels
      .filter(({ ratio }) => ratio > 0)
      .map(({ ratio, daughters: ids }): Channel => {
        const daughters = ids.map((id) => ({ id, mass: massOf(id), width: 0, low: massOf(id), high: massOf(id) }));
        return { share: ratio, daughters, threshold: ids.length === 1 ? 0 : sum(ids.map(massOf)), colours: NO_COLOUR };
      });
    const open = all.filter(({ threshold }) => threshold < hadron.mass);
    const total = sum(open.map(({ share }) => share));
    if (open.length < all.length) closed.push(hadron);
    if (Math.abs(sum(all.map(({ share }) => share)) - 1) > ROUNDING) uneven.push(hadron);
    const remarks =
      open.length > 0 ? [] : [`{} ${hadron.name} have no open channel at the list's masses, and stay final.`];
    return {
      id: hadron.id,
      width: hadron.width,
      channels: open.map((own) => ({ ...own, share: own.share / total })),
      openFraction: 1,
      remarks,
    };
  });
  if (closed.length > 0)
    warn(
      `${closed[0].where}: ${closed[0].name} has channels that are closed at the list's masses, as have ${closed.length} hadrons in all. The open ones share their decays.`,
    );
  if (uneven.length > 0)
    warn(
      `${uneven[0].where}: the ratios of ${uneven[0].name} do not add up to 1, as with ${uneven.length} hadrons in all. They are rescaled.`,
    );
  if (species.length === 0)
    throw card.fault(
      DECAYS,
      'hadrons',
      "no hadron of the list has such decays. SMASH's particles.txt needs HADRONS decays.",
    );
  return species;
}

const MOST_GENERATIONS = 200;

/** The mean yields of what is left after all decays. */
export function feedDown(primaries: ReadonlyMap<number, number>, species: readonly Species[]): Map<number, number> {
  const yields = new Map(primaries);
  for (let generation = 0; generation < MOST_GENERATIONS; generation++) {
    const parents = species.filter(({ id, channels }) => channels.length > 0 && yields.has(id));
    if (parents.length === 0) return yields;
    for (const { id, channels } of parents) {
      const amount = yields.get(id) as number;
      yields.delete(id);
      for (const { share, daughters } of channels)
        for (const daughter of daughters) yields.set(daughter.id, (yields.get(daughter.id) ?? 0) + amount * share);
    }
  }
  throw new InputError(`the decays of the hadrons do not end within ${MOST_GENERATIONS} generations.`);
}
