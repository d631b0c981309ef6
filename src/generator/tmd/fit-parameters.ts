import { sum } from '../../core/collections.js';
import { InputError } from '../../core/errors.js';
import { beta } from '../../core/numerics/beta.js';
import type { Card } from '../card/card.js';
import type { InputTerm } from '../evolution/input-terms.js';
import { particleName } from '../model/particles.js';
import { FIT } from './blocks.js';

const PLACES = { norm: 1, small_x: 2, large_x: 3 } as const;
const SYMBOLS = ['', 'A', 'a', 'b'];

export interface Parametrisation {
  /** A parameter's value is that of the first of its terms. */
  readonly start: readonly number[];
  readonly labels: readonly string[];
  /** The input for these values, with the sum rules applied; NaN in it where they have no solution. */
  terms(values: readonly number[]): InputTerm[];
}

/** What terms add to a sum rule. A sea's quarks and antiquarks of one shape cancel before they can diverge. */
function ruleIntegral(rule: 'up' | 'down' | 'momentum', terms: readonly (readonly number[])[]): number {
  if (rule === 'momentum') return sum(terms.map(([, size, a, b]) => size * beta(a + 1, b + 1)));
  const quark = rule === 'up' ? 2 : 1;
  const shapes = new Map<string, number[]>();
  for (const [flavour, size, a, b] of terms.filter(([id]) => Math.abs(id) === quark)) {
    shapes.set(`${a} ${b}`, [(shapes.get(`${a} ${b}`)?.[0] ?? 0) + Math.sign(flavour) * size, a, b]);
  }
  return sum([...shapes.values()].map(([size, a, b]) => (Math.abs(size) < 1e-12 ? 0 : size * beta(a, b + 1))));
}

const TOTALS = { up: 2, down: 1, momentum: 1 } as const;

export function readParametrisation(card: Card, given: readonly InputTerm[]): Parametrisation {
  const { free, sum_rule: rules } = card.read(FIT);
  if (free.length === 0) throw card.fault(FIT, undefined, 'no parameter is free. Add lines such as "free norm 1".');
  for (const [key, lines] of [
    ['free', free],
    ['sum_rule', rules],
  ] as const) {
    for (const [k, [kind, numbers]] of lines.entries()) {
      const absent = numbers.find((number) => number > given.length);
      if (absent !== undefined)
        throw new InputError(
          `${card.where(FIT, key, k)}: there is no term ${absent}: BLOCK INPUT has ${given.length}.`,
        );
      if (kind === 'norm' && given[numbers[0] - 1][1] === 0)
        throw new InputError(`${card.where(FIT, key, k)}: a free normalisation must not start at zero.`);
    }
  }
  const start = free.map(([kind, [first]]) => given[first - 1][PLACES[kind]]);
  const labels = free.map(
    ([kind, numbers]) =>
      `${SYMBOLS[PLACES[kind]]} of term ${numbers[0]} (${particleName(given[numbers[0] - 1][0])})${numbers.length > 1 ? `, with ${numbers.slice(1).join(', ')}` : ''}`,
  );
  // The valence rules change the momentum, so they go first.
  const ordered = rules.toSorted(([a], [b]) => Number(a === 'momentum') - Number(b === 'momentum'));
  const terms = (values: readonly number[]): InputTerm[] => {
    const own = given.map((term) => [...term]);
    for (const [k, [kind, numbers]] of free.entries()) {
      for (const number of numbers) {
        if (kind === 'norm') own[number - 1][1] *= values[k] / start[k];
        else own[number - 1][PLACES[kind]] += values[k] - start[k];
      }
    }
    for (const [rule, numbers] of ordered) {
      const [scaled, rest] = [true, false].map((isScaled) =>
        own.filter((_, k) => numbers.includes(k + 1) === isScaled),
      );
      const factor = (TOTALS[rule] - ruleIntegral(rule, rest)) / ruleIntegral(rule, scaled);
      for (const term of scaled) term[1] *= factor;
    }
    return own.map(([flavour, size, a, b]) => [flavour, a > -1 && b > 0 ? size : Number.NaN, a, b]);
  };
  if (!terms(start).flat().every(Number.isFinite))
    throw card.fault(FIT, 'sum_rule', 'a sum rule cannot be met by its terms: they add nothing to it, or it diverges.');
  return { start, labels, terms };
}
