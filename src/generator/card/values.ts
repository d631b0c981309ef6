/** The types that a card's values can have. */
import { resolve } from 'node:path';
import { InputError, quoted, suggestion } from '../../core/errors.js';
import { parseExpression } from '../../core/expression/parse.js';
import { parseInteger, parseNumber } from '../../formats/text/number.js';

export interface ValueType<T> {
  /** How to write it, with its range: for the key reference and for messages. */
  readonly syntax: string;
  /** `folder` is what a path is relative to. */
  parse(words: readonly string[], folder: string): T;
  /** Words that `parse` turns into exactly this value again. */
  format(value: T): string[];
}

/** A type that takes one word. */
export function word<T>(
  syntax: string,
  parse: (text: string) => T,
  format: (value: T) => string = String,
): ValueType<T> {
  return {
    syntax,
    parse(words) {
      if (words.length === 1) return parse(words[0]);
      throw new InputError(
        `expected one value (${syntax}), found ${words.length === 0 ? 'none' : quoted(words.join(' '))}.`,
      );
    },
    format: (value) => [format(value)],
  };
}

interface Range {
  readonly min?: number;
  readonly above?: number;
  readonly max?: number;
  readonly below?: number;
}

function inRange(noun: string, parse: (text: string) => number, { min, above, max, below }: Range): ValueType<number> {
  const bounds = Object.entries({ '>=': min, '>': above, '<=': max, '<': below }).filter(
    ([, bound]) => bound !== undefined,
  );
  const syntax = [noun, bounds.map((bound) => bound.join(' ')).join(' and ')].join(' ').trim();
  return word(syntax, (text) => {
    const value = parse(text);
    if (
      value < (min ?? -Infinity) ||
      value <= (above ?? -Infinity) ||
      value > (max ?? Infinity) ||
      value >= (below ?? Infinity)
    ) {
      throw new InputError(`${text} is out of range: expected ${syntax}.`);
    }
    return value;
  });
}

export function real(range: Range = {}): ValueType<number> {
  return inRange('a number', parseNumber, range);
}

export function integer(range: Range = {}): ValueType<number> {
  return inRange('a whole number', parseInteger, range);
}

export const POSITIVE: ValueType<number> = real({ above: 0 });
export const NOT_NEGATIVE: ValueType<number> = real({ min: 0 });

export function choice<const Option extends string>(options: readonly Option[]): ValueType<Option> {
  return word(options.join(' | '), (text) => {
    const found = options.find((option) => option === text.toLowerCase());
    if (found === undefined) throw new InputError(`${quoted(text)} is no option. ${suggestion(text, options)}`);
    return found;
  });
}

const ON_OFF = choice(['on', 'off']);

export const SWITCH: ValueType<boolean> = {
  syntax: ON_OFF.syntax,
  parse: (words, folder) => ON_OFF.parse(words, folder) === 'on',
  format: (value) => [value ? 'on' : 'off'],
};

/** One word for each of `types`. */
export function tuple<const T extends readonly unknown[]>(
  syntax: string,
  ...types: { [K in keyof T]: ValueType<T[K]> }
): ValueType<T> {
  return {
    syntax,
    parse(words, folder) {
      const values = words.slice(0, types.length).map((text, i) => types[i].parse([text], folder));
      if (words.length === types.length) return values as unknown as T;
      throw new InputError(`expected ${types.length} values (${syntax}), found ${words.length}.`);
    },
    format: (value) => types.flatMap((type, i) => type.format(value[i])),
  };
}

const MAX_LIST_LENGTH = 2000;

/** One or more words. */
export function list<T>(item: ValueType<T>): ValueType<readonly T[]> {
  return {
    syntax: `a list, each ${item.syntax}`,
    parse(words, folder) {
      if (words.length === 0 || words.length > MAX_LIST_LENGTH) {
        throw new InputError(`expected 1 to ${MAX_LIST_LENGTH} values, found ${words.length}.`);
      }
      return words.map((text) => item.parse([text], folder));
    },
    format: (values) => values.flatMap((value) => item.format(value)),
  };
}

/** The same values, which must rise. */
export function rising<T extends readonly number[]>(type: ValueType<T>): ValueType<T> {
  return {
    ...type,
    parse(words, folder) {
      const values = type.parse(words, folder);
      const at = values.findIndex((value, i) => i > 0 && value <= values[i - 1]);
      if (at < 0) return values;
      throw new InputError(`the values must rise, but ${words[at]} follows ${words[at - 1]}.`);
    },
  };
}

export const WINDOW: ValueType<readonly [number, number]> = rising(tuple('LOW HIGH', NOT_NEGATIVE, POSITIVE));

/** Kept as text, once its grammar is known to be sound. */
export const EXPRESSION: ValueType<string> = {
  syntax: 'an expression',
  parse(words) {
    parseExpression(words.join(' '));
    return words.join(' ').toLowerCase();
  },
  format: (text) => [text],
};

/** A card splits at blanks and ends at #, so a stored path spells them, and %, as in a URL. */
export function encodePath(path: string): string {
  return path.replace(/[\s#%]/g, encodeURIComponent);
}

export function decodePath(words: readonly string[]): string {
  return words
    .join(' ')
    .replace(/^(["'])(.*)\1$/, '$2')
    .replace(/(%[0-9A-F]{2})+/g, (escaped) => Buffer.from(escaped.replaceAll('%', ''), 'hex').toString());
}

/** A file's path, resolved against the card's folder. */
export const PATH: ValueType<string> = {
  syntax: 'a path',
  parse(words, folder) {
    if (words.length === 0) throw new InputError('expected a path.');
    return resolve(folder, decodePath(words));
  },
  format: (path) => [encodePath(path)],
};
