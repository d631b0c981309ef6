import { join } from 'node:path';
import { PACKAGE_ROOT } from '../../core/build.js';
import { InputError, located, quoted, suggestion, type Warn } from '../../core/errors.js';
import type { InputRecord } from '../../formats/events/header.js';
import { type Hadron, OTHER_DAUGHTERS } from '../../formats/hadrons/hadron.js';
import { readChosenHadrons, readHadrons } from '../../formats/hadrons/read.js';
import { inputRecord } from '../../formats/input-record.js';
import type { Card } from '../card/card.js';
import { HADRONS } from './block.js';

export interface HadronList {
  readonly hadrons: readonly Hadron[];
  /** The codes that a surface emits. */
  readonly emitted: ReadonlySet<number>;
  readonly inputs: readonly InputRecord[];
}

let builtIn: readonly Hadron[] | undefined;

export function builtInHadrons(): readonly Hadron[] {
  builtIn ??= readHadrons(join(PACKAGE_ROOT, 'data', 'hadrons.txt'));
  return builtIn;
}

export async function readHadronList(card: Card, warn: Warn): Promise<HadronList> {
  const { list, decays, chosen } = card.read(HADRONS);
  if (decays !== undefined && list === undefined)
    throw card.fault(HADRONS, 'decays', "these decays need SMASH's particles.txt as HADRONS list.");
  const hadrons =
    list === undefined ? builtInHadrons() : located(card.where(HADRONS, 'list'), () => readHadrons(list, decays));
  const thermal = new Set(hadrons.filter(({ isThermal }) => isThermal).map(({ id }) => id));
  const wanted =
    chosen === undefined ? undefined : located(card.where(HADRONS, 'chosen'), () => readChosenHadrons(chosen));
  const unknown = wanted?.filter(({ id }) => !thermal.has(id)) ?? [];
  if (unknown.length === wanted?.length)
    throw card.fault(HADRONS, 'chosen', 'none of these codes is a hadron of the gas.');
  if (unknown.length > 0)
    warn(
      `${unknown[0].where}: ${unknown[0].id} is no hadron of the gas. ${unknown.length} such codes are not emitted.`,
    );
  const emitted = wanted ? new Set(wanted.map(({ id }) => id).filter((id) => thermal.has(id))) : thermal;
  return {
    hadrons,
    emitted,
    inputs: await Promise.all([list, decays, chosen].filter((path) => path !== undefined).map(inputRecord)),
  };
}

/** The code of a hadron or of one of their daughters, from itself or from its name in the list or in the built-in one. */
export function hadronCode(word: string, hadrons: readonly Hadron[]): number {
  const named = [...hadrons, ...builtInHadrons()];
  const id = /^[+-]?\d+$/.test(word)
    ? Number(word)
    : named.find(({ name }) => name.toLowerCase() === word.toLowerCase())?.id;
  if (id === undefined)
    throw new InputError(
      `no hadron is called ${quoted(word)}. ${suggestion(word, named.map(({ name }) => name).slice(0, 400))}`,
    );
  if (OTHER_DAUGHTERS.has(Math.abs(id)) || hadrons.some((hadron) => hadron.id === id)) return id;
  throw new InputError(`${word} is not in the list of hadrons.`);
}
