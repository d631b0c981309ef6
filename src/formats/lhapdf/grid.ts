/** The members of LHAPDF6 sets, format lhagrid1: Buckley et al., Eur. Phys. J. C 75 (2015) 132, section 4. */

import { isAscii } from 'node:buffer';
import { GLUON } from '../../core/constants.js';
import { InputError, located } from '../../core/errors.js';
import { decodeText, words } from '../text/decode.js';
import { parseNumber } from '../text/number.js';
import { LINE_FEED, Scanner } from '../text/scanner.js';

/** One range of Q, usually from threshold to threshold. */
export interface Subgrid {
  readonly x: Float64Array;
  /** In GeV. */
  readonly q: Float64Array;
  /** PDG codes, 21 for the gluon. */
  readonly flavours: readonly number[];
  /** x f at (x knot i, Q knot j, flavour k) is entry (i × q.length + j) × flavours.length + k. */
  readonly values: Float64Array;
}

const SEPARATOR = '---';

function checkKnots(knots: readonly number[], name: string, where: string): Float64Array {
  if (knots.length < 2) throw new InputError(`${where}: at least two ${name} knots are needed.`);
  const bad = knots.findIndex((knot, i) => knot <= (i === 0 ? 0 : knots[i - 1]));
  if (bad >= 0)
    throw new InputError(
      `${where}: the ${name} knots must be positive and rising, but number ${bad + 1} is ${knots[bad]}.`,
    );
  return Float64Array.from(knots);
}

/** Most files are plain already, and large. */
function plainText(bytes: Buffer, name: string): Buffer {
  const isPlain = isAscii(bytes) && ['\r', '\0', '\x1a'].every((odd) => !bytes.includes(odd));
  return isPlain ? bytes : Buffer.from(decodeText(bytes, name));
}

/** Reads a row of numbers in their usual form. At any other line it returns false, and stays where it is. */
function quickRow(scanner: Scanner, values: Float64Array, from: number, width: number): boolean {
  const start = scanner.at;
  let read = 0;
  while (read < width && scanner.tryStore(values, from + read)) read++;
  const isWhole = read === width && scanner.peek() === LINE_FEED;
  if (isWhole) scanner.skipLine();
  else scanner.at = start;
  return isWhole;
}

/** A member's YAML header, and its subgrids. */
export function parseMember(bytes: Buffer, name: string): { header: string; subgrids: Subgrid[] } {
  const text = plainText(bytes, name);
  const scanner = new Scanner(name);
  scanner.load(text.at(-1) === LINE_FEED ? text : Buffer.concat([text, Buffer.of(LINE_FEED)]));
  const nextLine = (): string | undefined => {
    if (scanner.at >= text.length) return undefined;
    const line = scanner.rest();
    scanner.skipLine();
    return line;
  };
  const header: string[] = [];
  for (let line = nextLine(); line?.trim() !== SEPARATOR; line = nextLine()) {
    if (line === undefined)
      throw new InputError(`${name}: no "${SEPARATOR}" line: this is not an LHAPDF grid, or it is truncated.`);
    header.push(line);
  }
  const where = (): string => `${name}:${scanner.line - 1}`;
  /** Whether the line just read had no end. */
  const isCut = (): boolean => scanner.at > text.length;
  const nextWords = (): string[] | undefined => {
    for (let line = nextLine(); line !== undefined; line = nextLine()) {
      const found = words(line);
      if (found.length > 0 && !found[0].startsWith('#')) return found;
    }
    return undefined;
  };
  const truncated = (expected: string): InputError => {
    return new InputError(`${where()}: the file is truncated: expected ${expected}.`);
  };
  const numbers = (found: string[] | undefined, expected: string): number[] => {
    // A whole file always has a separator after its numbers, so a last line of numbers may be cut in the middle.
    if (found === undefined || isCut()) throw truncated(expected);
    if (found[0] === SEPARATOR) throw new InputError(`${where()}: the subgrid ends early: expected ${expected}.`);
    return located(where(), () => found.map(parseNumber));
  };

  const subgrids: Subgrid[] = [];
  for (let first = nextWords(); first !== undefined; first = nextWords()) {
    const x = checkKnots(numbers(first, 'the x knots'), 'x', where());
    const q = checkKnots(numbers(nextWords(), 'the Q knots'), 'Q', where());
    const below = subgrids.at(-1)?.q.at(-1);
    if (below !== undefined && Math.abs(q[0] / below - 1) > 1e-6) {
      throw new InputError(`${where()}: this subgrid starts at Q = ${q[0]}, but the one before ends at ${below}.`);
    }
    const flavours = numbers(nextWords(), 'the flavours').map((code) => (code === 0 ? GLUON : code));
    const rows = x.length * q.length;
    // Each value takes two characters or more, which bounds the memory that a false header can claim.
    if (2 * rows * flavours.length > text.length) throw truncated(`${rows} rows of values`);
    const values = new Float64Array(rows * flavours.length);
    for (let row = 0; row < rows; row++) {
      if (scanner.at < text.length && quickRow(scanner, values, row * flavours.length, flavours.length)) continue;
      const found = numbers(nextWords(), `row ${row + 1} of ${rows}`);
      if (found.length !== flavours.length) {
        throw new InputError(`${where()}: found ${found.length} values for ${flavours.length} flavours.`);
      }
      values.set(found, row * flavours.length);
    }
    const last = nextWords();
    if (last === undefined || (last[0] !== SEPARATOR && isCut())) throw truncated(`a closing "${SEPARATOR}"`);
    if (last[0] !== SEPARATOR)
      throw new InputError(`${where()}: expected "${SEPARATOR}" after the ${rows} rows of this subgrid.`);
    subgrids.push({ x, q, flavours, values });
  }
  if (subgrids.length === 0) throw truncated('a subgrid');
  return { header: header.join('\n'), subgrids };
}
