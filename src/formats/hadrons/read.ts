/** Hadron lists: our own form, the pdg.dat of iS3D, MUSIC and iSS, and SMASH's two files. */
import { InputError, located, quoted } from '../../core/errors.js';
import { numberOrNaN, parseInteger } from '../text/number.js';
import {
  DECAY_KINDS,
  fromCode,
  type Hadron,
  type HadronChannel,
  kindOf,
  OTHER_DAUGHTERS,
  withAntiparticles,
} from './hadron.js';
import { type ListLine, listLines, notNegative } from './lines.js';
import { smashHadrons } from './smash.js';

const MAX_HADRONS = 5000;
const MAX_DAUGHTERS = 8;
/** In GeV. */
const HEAVIEST = 50;

const isNumber = (word: string | undefined): boolean => !Number.isNaN(numberOrNaN(word ?? ''));

function ownForm(lines: readonly ListLine[]): Hadron[] {
  const hadrons: (Hadron & { channels: HadronChannel[] })[] = [];
  for (const { words, where } of lines)
    located(where, () => {
      const [first, name, mass, width, kindName, mark = ''] = words;
      if (isNumber(name)) {
        hadrons[hadrons.length - 1].channels.push({
          ratio: notNegative(first, 'ratio'),
          daughters: words.slice(1).map(parseInteger),
        });
        return;
      }
      const kind = DECAY_KINDS.find((known) => known === kindName?.toLowerCase());
      if (kind === undefined || words.length > 6 || !/^(unborn)?$/i.test(mark))
        throw new InputError(
          `expected a code, a name, a mass, a width, one of ${DECAY_KINDS.join(', ')}, and perhaps "unborn".`,
        );
      const id = parseInteger(first);
      hadrons.push({
        ...fromCode(id),
        id,
        name,
        mass: notNegative(mass, 'mass'),
        width: notNegative(width, 'width'),
        kind,
        isThermal: mark === '',
        channels: [],
        where,
      });
    });
  return withAntiparticles(hadrons, ({ id }) => fromCode(id).hasAntiparticle);
}

function pdgChannel({ words, where }: ListLine, parent: number): HadronChannel {
  return located(where, () => {
    if (words.length !== 8)
      throw new InputError(`expected a channel of ${parent} in 8 columns, found ${words.length}.`);
    const [id, count, ...ids] = words.toSpliced(2, 1).map(parseInteger);
    if (id !== parent) throw new InputError(`expected a channel of ${parent}, found one of ${id}.`);
    return { ratio: notNegative(words[2], 'ratio'), daughters: ids.slice(0, Math.abs(count)) };
  });
}

/** Antimesons are listed, and antibaryons are not. */
function pdgDat(lines: readonly ListLine[]): Hadron[] {
  const hadrons: Hadron[] = [];
  for (let at = 0; at < lines.length; ) {
    const { words, where } = lines[at++];
    if (words.length !== 12) throw new InputError(`${where}: expected a hadron in 12 columns, found ${words.length}.`);
    const [id, degeneracy, baryon, strangeness, charge, count] = located(where, () =>
      [0, 4, 5, 6, 10, 11].map((k) => parseInteger(words[k])),
    );
    const [mass, width] = located(where, () => [notNegative(words[2], 'mass'), notNegative(words[3], 'width')]);
    if (!(count >= 0 && at + count <= lines.length))
      throw new InputError(
        `${where}: ${words[1]} has ${count} channels, but ${lines.length - at} lines follow. The file is cut off.`,
      );
    const channels = lines
      .slice(at, at + count)
      .map((line) => pdgChannel(line, id))
      .filter(({ daughters }) => daughters.length !== 1 || daughters[0] !== id);
    at += count;
    if (!OTHER_DAUGHTERS.has(Math.abs(id)))
      hadrons.push({
        id,
        name: words[1],
        mass,
        width,
        degeneracy,
        baryon,
        strangeness,
        charge,
        isThermal: true,
        kind: kindOf(id, width, channels),
        channels,
        where,
      });
  }
  return withAntiparticles(hadrons, ({ baryon }) => baryon > 0);
}

function check(hadrons: readonly Hadron[], path: string): void {
  if (!hadrons.some(({ isThermal }) => isThermal)) throw new InputError(`${path}: lists no hadron.`);
  if (hadrons.length > MAX_HADRONS)
    throw new InputError(`${path}: its ${hadrons.length} hadrons are past the limit of ${MAX_HADRONS}.`);
  const places = new Map<number, string>();
  for (const { id, name, mass, degeneracy, where } of hadrons) {
    if (places.has(id)) throw new InputError(`${where}: the code ${id} was given at ${places.get(id)} too.`);
    if (Math.abs(id) >= 2 ** 31) throw new InputError(`${where}: ${id} is too long for a PDG code.`);
    if (!(mass >= 0.05 && mass < HEAVIEST))
      throw new InputError(`${where}: ${name} has the mass ${mass}, which is no hadron's in GeV.`);
    if (!(degeneracy >= 1)) throw new InputError(`${where}: ${name} has ${degeneracy} spin states.`);
    places.set(id, where);
  }
  for (const { name, channels, where } of hadrons)
    for (const { daughters } of channels) {
      const unknown = daughters.find((id) => !places.has(id) && !OTHER_DAUGHTERS.has(Math.abs(id)));
      if (unknown !== undefined)
        throw new InputError(`${where}: ${name} decays to ${unknown}, which is not in the list.`);
      if (daughters.length === 0 || daughters.length > MAX_DAUGHTERS)
        throw new InputError(
          `${where}: a channel of ${name} has ${daughters.length} daughters; 1 to ${MAX_DAUGHTERS} are possible.`,
        );
    }
}

/** The form is told by the first line. `decayPath` is SMASH's second file. Antiparticles are entries of their own. */
export function readHadrons(path: string, decayPath?: string): Hadron[] {
  const lines = listLines(path);
  const [{ words, where } = { words: [], where: path }] = lines;
  const isSmash = /^[+-]$/.test(words[3] ?? '');
  if (!isSmash && !(isNumber(words[0]) && words.length > 4 && !isNumber(words[1])))
    throw new InputError(
      `${where}: ${lines.length > 0 ? `${quoted(words.join(' '))} starts` : 'holds'} no hadron list. Those of pdg.dat, of SMASH's particles.txt and of partonic are read.`,
    );
  if (decayPath !== undefined && !isSmash)
    throw new InputError(`${path}: has decays of its own. A second file goes only with SMASH's particles.txt.`);
  const hadrons = isSmash
    ? smashHadrons(lines, decayPath === undefined ? [] : listLines(decayPath))
    : words.length > 6
      ? pdgDat(lines)
      : ownForm(lines);
  check(hadrons, path);
  return hadrons;
}

/** A file of PDG codes, with the place of each. */
export function readChosenHadrons(path: string): { id: number; where: string }[] {
  return listLines(path).flatMap(({ words, where }) =>
    words.map((word) => ({ id: located(where, () => parseInteger(word)), where })),
  );
}
