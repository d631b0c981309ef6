/** Which event files are parts of one sample, to be averaged, and which are different samples, to be added. */

import { isDeepStrictEqual } from 'node:util';
import { sum } from '../../core/collections.js';
import { InputError, type Warn } from '../../core/errors.js';
import type { Estimate } from '../../core/tally.js';
import { type EventHeader, firstHeader, unitOf } from '../../formats/events/header.js';
import type { Card } from '../card/card.js';
import type { Block } from '../card/schema.js';
import { INTEGRATION, SAMPLING } from '../hard/blocks.js';
import { type Combination, EVENTS, RUN } from './blocks.js';
import { loadCard } from './cards.js';

/** The card that made a file. */
export function storedCard(text: string, path: string): Card {
  return loadCard({ text, name: `${path} (its card)` });
}

/** One sample's events in one file. */
export interface SamplePart {
  readonly name: string;
  readonly header: EventHeader;
  /** Only where several parts are joined. */
  readonly trials: number;
  /** Of a file that is not known to hold a run from its start: what tells its first event from others. */
  readonly fingerprint?: string;
}

/** Cross sections of one sample agree within this many errors, or else this share. */
const [SAME_ERRORS, SAME_SHARE] = [5, 0.02];

export function agree(x: Estimate, y: Estimate): boolean {
  return (
    Math.abs(x.value - y.value) <= Math.max(SAME_ERRORS * Math.hypot(x.error, y.error), SAME_SHARE * Math.abs(x.value))
  );
}

/** The card without some blocks. A file is the same wherever it lies, so its hash stands for its path. */
function cardKey(card: Card, { inputs }: EventHeader, without: readonly Block[]): string {
  return inputs.reduce((own, input) => own.replace(input.path, input.sha256), card.text(without));
}

const cardsOf = ({ card, moreCards }: EventHeader): string[] => [card, ...moreCards].filter((text) => text !== '');

/** Equal for runs that differ only in how their events were drawn. */
function physicsKey(header: EventHeader, name: string): string {
  const keys = cardsOf(header).map((text) =>
    cardKey(storedCard(text, name), header, [RUN, INTEGRATION, SAMPLING, EVENTS]),
  );
  return [...new Set(keys)].sort().join() + (header.source ? physicsKey(header.source, name) : '');
}

/** Another program's files have no card to compare, so they are judged by their beams, final states and cross sections. */
function areAlike(a: EventHeader, b: EventHeader): boolean {
  const [first, second] = [a.origin, b.origin];
  if (first === undefined || second === undefined) return first === second;
  const sameEnergies = first.energies.every((energy, k) => Math.abs(energy - second.energies[k]) <= 1e-3 * energy);
  const shareStates =
    !first.finalStates || !second.finalStates || first.finalStates.some((state) => second.finalStates?.includes(state));
  const [x, y] = [first.crossSection, second.crossSection];

  return (
    isDeepStrictEqual(a.beams, b.beams) &&
    ((x === undefined && first.format !== 'root') || sameEnergies) &&
    shareStates &&
    (x && y ? agree(x, y) : x === y)
  );
}

function checkTwins(parts: readonly SamplePart[], warn: Warn): void {
  const [byRun, byStart] = [new Map<string, SamplePart>(), new Map<string, string>()];
  for (const part of parts) {
    const { name, header, fingerprint } = part;
    for (const text of cardsOf(header)) {
      const card = storedCard(text, name);
      const { seed, random } = card.read(RUN);
      const key = `${seed} ${random} ${cardKey(card, header, [RUN, INTEGRATION, SAMPLING])}`;
      const twin = byRun.get(key);
      // A text file may be a piece that was cut from a run, and a pipe's content has no hash.
      const mayDiffer =
        twin?.fingerprint !== undefined && fingerprint !== undefined && twin.fingerprint !== fingerprint;
      if (twin !== undefined && !mayDiffer)
        throw new InputError(
          `${name} and ${twin.name} have the same card and seed, so they hold the same events. Give each run its own --seed.`,
        );
      byRun.set(key, part);
    }
    if (header.card !== '' || !fingerprint) continue;
    if (byStart.has(fingerprint))
      warn(
        `${name} and ${byStart.get(fingerprint)} start with the same event. If they share events, the errors are too small.`,
      );
    byStart.set(fingerprint, name);
  }
}

/** For each part, the number of its sample. */
export function assignSamples(parts: readonly SamplePart[], combination: Combination, warn: Warn): number[] {
  checkTwins(parts, warn);
  const odd = parts.find(({ header }) => unitOf(header) !== unitOf(parts[0].header));
  if (odd) {
    const [has, lacks] = unitOf(odd.header) === 'pb' ? [odd, parts[0]] : [parts[0], odd];
    throw new InputError(
      `${has.name} has a cross section and ${lacks.name} has none, so their weights cannot be combined.`,
    );
  }
  if (combination !== 'auto') return parts.map((_, k) => (combination === 'add' ? k : 0));
  const firsts: { key: string; root: EventHeader }[] = [];
  return parts.map(({ header, name }) => {
    const own = { key: physicsKey(header, name), root: firstHeader(header) };
    const found = firsts.findIndex(({ key, root }) => key === own.key && areAlike(root, own.root));
    return found >= 0 ? found : firsts.push(own) - 1;
  });
}

/** The header of one sample's parts together. */
export function joinedHeader(parts: readonly SamplePart[]): EventHeader {
  const [{ header: first }, ...others] = parts;
  if (others.length === 0) return first;
  const trials = sum(parts.map((part) => part.trials)) || 1;
  const errors = parts.map(({ header }) => header.statedError ?? 0);
  // Parts that state the very same error share one integration, so averaging them does not lower it.
  const statedError = errors.every((error) => error === errors[0])
    ? errors[0]
    : Math.hypot(...parts.map((part, k) => (errors[k] * part.trials) / trials));
  const inputs = new Map(parts.flatMap(({ header }) => header.inputs).map((input) => [input.path, input]));
  return {
    ...first,
    moreCards: [...first.moreCards, ...others.flatMap(({ header }) => cardsOf(header))],
    inputs: [...inputs.values()],
    statedError: statedError || undefined,
  };
}

/** The header of different samples whose weights have been brought to one normalisation. */
export function mixedHeader({ samples = [], ...header }: EventHeader): EventHeader {
  const moreCards = samples.flatMap(cardsOf).filter((text) => text !== header.card);
  return { ...header, moreCards, inputs: samples.flatMap(({ inputs }) => inputs), processes: [] };
}
