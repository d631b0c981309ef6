import { InputError } from '../../core/errors.js';
import { MEGABYTE, readText, words } from '../text/decode.js';
import { parseNumber } from '../text/number.js';

const MAX_BYTES = 16 * MEGABYTE;

export interface ListLine {
  readonly words: readonly string[];
  readonly where: string;
}

/** The lines that hold more than a # comment. */
export function listLines(path: string): ListLine[] {
  return readText(path, MAX_BYTES)
    .split('\n')
    .flatMap((line, k) => {
      const own = words(line.replace(/#.*/, ''));
      return own.length > 0 ? [{ words: own, where: `${path}:${k + 1}` }] : [];
    });
}

export function notNegative(word: string, what: string): number {
  const value = parseNumber(word);
  if (value < 0) throw new InputError(`the ${what} ${word} is negative.`);
  return value;
}
