/** SMASH lists isospin multiplets, and the decays of whole multiplets. Here they become single states. */
import { combinations, groupBy, range, sum } from '../../core/collections.js';
import { InputError, located, quoted, suggestion } from '../../core/errors.js';
import { quantumNumbers } from '../../core/pdg-codes.js';
import { parseInteger } from '../text/number.js';
import { fromCode, type Hadron, type HadronChannel, kindOf, withAntiparticles } from './hadron.js';
import { type ListLine, notNegative } from './lines.js';

/** Isospins are doubled. */
interface State {
  readonly id: number;
  readonly charge: number;
  readonly isospin: number;
  readonly projection: number;
}

const OVERLINE = '\u0305';
const SUFFIX = /(⁺+|⁻+|⁰)$/u;
const MAX_DAUGHTERS = 4;

const isHadron = (id: number): boolean => Math.abs(id) > 100;
const chargeOf = (id: number): number =>
  isHadron(id) ? fromCode(id).charge : (quantumNumbers(id)?.threeCharge ?? 0) / 3;
const conjugate = (id: number): number =>
  (isHadron(id) ? fromCode(id) : quantumNumbers(id))?.hasAntiparticle ? -id : id;

/** One that holds its own neutral antiparticle holds the charged ones too. */
function multiplet(listed: readonly number[]): State[] {
  const ids = listed.some((id) => conjugate(id) === id) ? [...new Set([...listed, ...listed.map(conjugate)])] : listed;
  const centre = sum(ids.map(chargeOf)) / ids.length;
  return ids.map((id) => ({
    id,
    charge: chargeOf(id),
    isospin: ids.length - 1,
    projection: Math.round(2 * (chargeOf(id) - centre)),
  }));
}

const factorial = (doubled: number): number => (doubled <= 0 ? 1 : (doubled / 2) * factorial(doubled - 2));

/** The square of a Clebsch-Gordan coefficient, by Racah's formula. */
function coupling(a: number, ma: number, b: number, mb: number, c: number): number {
  const sides = [a + b - c, a - b + c, b + c - a, c + ma + mb, c - ma - mb, a + ma, a - ma, b + mb, b - mb];
  if (sides.some((side) => side < 0 || side % 2 !== 0)) return 0;
  const terms = range(sides[0] / 2 + 1).map((k) => {
    const parts = [2 * k, a + b - c - 2 * k, a - ma - 2 * k, b + mb - 2 * k, c - b + ma + 2 * k, c - a - mb + 2 * k];
    return parts.some((part) => part < 0) ? 0 : parts.reduce((term, part) => term / factorial(part), (-1) ** k);
  });
  return sides.reduce(
    (product, side) => product * factorial(side),
    ((c + 1) * sum(terms) ** 2) / factorial(a + b + c + 2),
  );
}

/** Summed over the isospins in between. */
function isospinWeight([first, second, ...rest]: readonly State[], total: number): number {
  if (second === undefined) return Number(first.isospin === total);
  const projection = first.projection + second.projection;
  return sum(
    range(first.isospin + second.isospin + 1).map(
      (isospin) =>
        coupling(first.isospin, first.projection, second.isospin, second.projection, isospin) *
        isospinWeight([{ ...first, isospin, projection }, ...rest], total),
    ),
  );
}

/** The states that a name stands for, and whether that is a whole multiplet of hadrons. */
function statesOf(
  name: string,
  multiplets: ReadonlyMap<string, readonly State[]>,
): { states: readonly State[]; isWhole: boolean } {
  const stem = name.replace(OVERLINE, '').replace(SUFFIX, '');
  const own = multiplets.get(stem);
  if (own === undefined)
    throw new InputError(`${quoted(name)} is not among the particles. ${suggestion(stem, multiplets.keys())}`);
  const anti = own.map((state) => ({
    ...state,
    id: conjugate(state.id),
    charge: 0 - state.charge,
    projection: -state.projection,
  }));
  const [suffix] = SUFFIX.exec(name) ?? [];
  const meant = name.includes(OVERLINE) ? [anti, own] : [own, anti];
  if (suffix === undefined) return { states: meant[0], isWhole: isHadron(own[0].id) };
  const state = meant.flat().find(({ charge }) => charge === suffix.length * ('⁻⁰⁺'.indexOf(suffix[0]) - 1));
  if (state === undefined) throw new InputError(`${stem} has no state ${quoted(name)}.`);
  return { states: [state], isWhole: false };
}

function splitLine(parent: State, ratio: number, daughters: readonly ReturnType<typeof statesOf>[]): HadronChannel[] {
  const finals = combinations(daughters.map(({ states }) => states)).filter(
    (states) => sum(states.map(({ charge }) => charge)) === parent.charge,
  );
  const coupled = finals.map((states) =>
    daughters.every(({ isWhole }) => isWhole) ? isospinWeight(states, parent.isospin) : 0,
  );
  const weights = sum(coupled) > 1e-9 ? coupled : coupled.map(() => 1);
  return finals.flatMap((states, k) =>
    weights[k] > 1e-9 ? [{ ratio: (ratio * weights[k]) / sum(weights), daughters: states.map(({ id }) => id) }] : [],
  );
}

function readDecays(
  lines: readonly ListLine[],
  multiplets: ReadonlyMap<string, readonly State[]>,
): Map<number, HadronChannel[]> {
  const channels = new Map<number, HadronChannel[]>();
  let parents: readonly State[] | undefined;
  for (const { words, where } of lines)
    located(where, () => {
      if (words.length === 1) {
        parents = statesOf(words[0], multiplets).states;
        return;
      }
      if (parents === undefined || words.length < 4 || words.length > 2 + MAX_DAUGHTERS)
        throw new InputError(
          `expected the name of a multiplet, or below one a ratio, an angular momentum and 2 to ${MAX_DAUGHTERS} daughters.`,
        );
      parseInteger(words[1]);
      const [ratio, daughters] = [
        notNegative(words[0], 'ratio'),
        words.slice(2).map((name) => statesOf(name, multiplets)),
      ];
      const split = parents.map((parent) => splitLine(parent, ratio, daughters));
      if (split.flat().length === 0)
        throw new InputError('no state of this multiplet has the charge of these daughters.');
      for (const [k, { id }] of parents.entries()) channels.set(id, [...(channels.get(id) ?? []), ...split[k]]);
    });
  return channels;
}

/** A multiplet with its own antiparticles may list only one of two conjugate channels. Equal ones are merged. */
function channelsOf(id: number, listed: ReadonlyMap<number, readonly HadronChannel[]>): HadronChannel[] {
  const mirrored = (listed.get(conjugate(id)) ?? []).map(({ ratio, daughters }) => ({
    ratio,
    daughters: daughters.map(conjugate),
  }));
  const all = [...(listed.get(id) ?? []), ...mirrored];
  const total = sum(all.map(({ ratio }) => ratio));
  return [...groupBy(all, ({ daughters }) => daughters.toSorted().join()).values()].map((same) => ({
    ratio: sum(same.map(({ ratio }) => ratio)) / total,
    daughters: same[0].daughters,
  }));
}

export function smashHadrons(particles: readonly ListLine[], decays: readonly ListLine[]): Hadron[] {
  const entries = particles.map(({ words: [name, mass, width, parity, ...codes], where }) =>
    located(where, () => {
      if (codes.length === 0 || codes.length > 5 || !/^[+-]$/.test(parity))
        throw new InputError('expected a name, a mass, a width, a parity + or -, and the PDG codes of one multiplet.');
      const ids = codes.map(parseInteger);
      return {
        name: name.replace(SUFFIX, ''),
        mass: notNegative(mass, 'mass'),
        width: notNegative(width, 'width'),
        ids,
        states: multiplet(ids),
        where,
      };
    }),
  );
  const listed = readDecays(decays, new Map(entries.map(({ name, states }) => [name, states])));
  const hadrons = entries.flatMap(({ name, mass, width, ids, where }) =>
    ids.filter(isHadron).map((id): Hadron => {
      const [numbers, channels] = [fromCode(id), channelsOf(id, listed)];
      const sign =
        ids.length === 1
          ? ''
          : numbers.charge === 0
            ? '0'
            : (numbers.charge > 0 ? '+' : '-').repeat(Math.abs(numbers.charge));
      return {
        ...numbers,
        id,
        name: name + sign,
        mass,
        width,
        isThermal: true,
        kind: kindOf(id, width, channels),
        channels,
        where,
      };
    }),
  );
  return withAntiparticles(hadrons, ({ id }) => conjugate(id) !== id);
}
