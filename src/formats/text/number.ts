import { InputError, quoted } from '../../core/errors.js';

const PLAIN = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
/** Fortran writes D for E, and leaves the letter out before a three-digit exponent. */
const FORTRAN = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:[de]([+-]?\d+)|([+-]\d{3}))$/i;

/** The finite number that a word spells, or NaN. */
export function numberOrNaN(word: string): number {
  let value: number;
  if (PLAIN.test(word)) {
    value = Number(word);
  } else if (word.includes('\u2212')) {
    value = numberOrNaN(word.replaceAll('\u2212', '-'));
  } else {
    const parts = FORTRAN.exec(word);
    const valid = parts !== null && (parts[2] !== undefined || parts[1].includes('.'));
    value = valid ? Number(`${parts[1]}e${parts[2] ?? parts[3]}`) : Number.NaN;
  }
  return Number.isFinite(value) ? value : Number.NaN;
}

export function parseNumber(word: string): number {
  const value = numberOrNaN(word);
  if (!Number.isNaN(value)) return value;
  const hint = /\d,\d/.test(word)
    ? ' A comma is no decimal mark or separator here: write 1.5, and blanks between numbers.'
    : '';
  throw new InputError(`expected a finite number, found ${quoted(word)}.${hint}`);
}

/** Accepts 1e6 and 1.0E+03 too. */
export function parseInteger(word: string): number {
  const value = parseNumber(word);
  if (!Number.isSafeInteger(value)) throw new InputError(`expected a whole number, found ${quoted(word)}.`);
  return value;
}
