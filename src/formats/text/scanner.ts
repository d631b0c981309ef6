import { InputError, located, quoted } from '../../core/errors.js';
import { storeDecimal } from './decimal.js';
import { decodeEightBit } from './decode.js';
import { parseInteger, parseNumber } from './number.js';

export const LINE_FEED = 10;
const TAB = 9;
const RETURN = 13;
const SPACE = 32;
const PLUS = 43;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const LESS = 60;
/** Set in an ASCII letter, it gives the lower case. */
export const LOWER_CASE = 0x20;
/** A run of digits stays a 32-bit integer as long as it grows from below this. */
const NINE_DIGITS = 100_000_000;

export const code = (character: string): number => character.charCodeAt(0);

/** Reads numbers and words from blocks of whole lines, each ended by a line feed, and keeps the line's number. */
export class Scanner {
  bytes: Buffer = Buffer.alloc(0);
  at = 0;
  line = 1;
  private view = new DataView(this.bytes.buffer, 0, 0);
  private readonly scratch = new Float64Array(1);

  constructor(readonly path: string) {}

  get where(): string {
    return `${this.path}:${this.line}`;
  }

  load(bytes: Buffer): void {
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.at = 0;
  }

  fault(message: string, line = this.line): InputError {
    return new InputError(`${this.path}:${line}: ${message}`);
  }

  /** Moves to the next byte that is no blank, and returns it. */
  peek(): number {
    const { bytes } = this;
    let at = this.at;
    let byte = bytes[at];
    while (byte === SPACE || byte === TAB || byte === RETURN) byte = bytes[++at];
    this.at = at;
    return byte < 0x80 ? byte : this.peekPastWideBlanks();
  }

  /** Moves to the start of the next line. */
  skipLine(): void {
    this.at = (this.bytes[this.at] === LINE_FEED ? this.at : this.bytes.indexOf(LINE_FEED, this.at)) + 1;
    this.line++;
  }

  /** Like `skipLine`, where nothing but a comment may be left. `what` names the line. */
  endLine(what: string): void {
    const byte = this.bytes[this.at] === LINE_FEED ? LINE_FEED : this.peek();
    if (byte !== LINE_FEED && byte !== 35)
      throw this.fault(`found ${quoted(this.word())} after the last column of ${what}.`);
    this.skipLine();
  }

  /** Moves past `text`, given in lower case, if it comes next in any case. */
  accept(text: string): boolean {
    const { bytes, at } = this;
    for (let k = 0; k < text.length; k++) {
      const byte = bytes[at + k];
      if ((byte >= 65 && byte <= 90 ? byte | LOWER_CASE : byte) !== text.charCodeAt(k)) return false;
    }
    this.at += text.length;
    return true;
  }

  /** The next word; empty at the end of the line. */
  word(): string {
    this.peek();
    const { bytes, at: start } = this;
    let at = start;
    let bits = 0;
    for (let byte = bytes[at]; byte > SPACE || !isBlank(byte); byte = bytes[++at]) {
      if (byte >= 0xa0 && this.wideBlank(at) > 0) break;
      bits |= byte;
    }
    this.at = at;
    return bits < 0x80 ? bytes.toString('latin1', start, at) : decodeEightBit(bytes.subarray(start, at));
  }

  /** What is left of the line, without its end. The scanner stays on the line. */
  rest(): string {
    const start = this.at;
    this.at = this.bytes.indexOf(LINE_FEED, start);
    let end = this.at;
    while (end > start && this.bytes[end - 1] === RETURN) end--;
    return decodeEightBit(this.bytes.subarray(start, end));
  }

  /** A 32-bit integer. `what` names it in an error. */
  integer(what: string): number {
    const first = this.peek();
    const { bytes } = this;
    const start = first === MINUS ? this.at + 1 : this.at;
    let at = start;
    let value = 0;
    let digit = bytes[at] - ZERO;
    for (; digit >= 0 && digit <= 9 && value < NINE_DIGITS; digit = bytes[++at] - ZERO)
      value = (Math.imul(10, value) + digit) | 0;
    if (at === start || !isBlank(digit + ZERO)) return this.slowInteger(what);
    this.at = at;
    return first === MINUS ? 0 - value : value;
  }

  real(what: string): number {
    this.store(this.scratch, 0, what);
    return this.scratch[0];
  }

  /** Reads a finite number into an array, which spares the box that a returned one would need. */
  store(target: Float64Array, index: number, what: string): void {
    if (!this.tryStore(target, index)) target[index] = this.parseWord(what, parseNumber);
  }

  /** The same for a number in its usual form. For anything else it returns false, and stays where it is. */
  tryStore(target: Float64Array, index: number): boolean {
    const first = this.peek();
    const { bytes, view } = this;
    const start = first === MINUS || first === PLUS ? this.at + 1 : this.at;
    let at = start;
    let head = 0;
    let tail = 0;
    let tailDigits = 0;
    let exponent = 0;
    let isCut = false;
    let point = -1;
    let digit = bytes[at] - ZERO;
    // A lone digit, and zero above all, is the commonest number.
    if (digit >= 0 && digit <= 9 && isBlank(bytes[at + 1])) {
      target[index] = first === MINUS ? -1 * digit : digit;
      this.at = at + 1;
      return true;
    }
    for (; ; digit = bytes[at] - ZERO) {
      if (digit >= 0 && digit <= 9) {
        if (head < NINE_DIGITS) {
          head = (Math.imul(10, head) + digit) | 0;
        } else if (tailDigits < 9) {
          tail = (Math.imul(10, tail) + digit) | 0;
          tailDigits++;
        } else {
          exponent++;
          if (digit !== 0) isCut = true;
        }
      } else if (digit === POINT - ZERO && point < 0) {
        point = at;
      } else {
        break;
      }
      at++;
      // After the point, digits are taken four at a time while they fit.
      for (
        ;
        point >= 0 && (head < 100_000 || (head >= NINE_DIGITS && tailDigits <= 5)) && at + 4 <= bytes.length;
        at += 4
      ) {
        const word = view.getInt32(at, true) ^ 0x30303030;
        if (((word + 0x76767676) | word) & 0x80808080) break;
        const pairs = (Math.imul(word, 10) + (word >>> 8)) & 0x00ff00ff;
        const four = (Math.imul(pairs & 0xff, 100) + (pairs >>> 16)) | 0;
        if (head < 100_000) {
          head = (Math.imul(head, 10_000) + four) | 0;
        } else {
          tail = (Math.imul(tail, 10_000) + four) | 0;
          tailDigits += 4;
        }
      }
    }
    let isSound = at - start > (point < 0 ? 0 : 1);
    if (point >= 0) exponent -= at - point - 1;
    const letter = bytes[at] | LOWER_CASE;
    if (letter === 101 || letter === 100) {
      const sign = bytes[++at];
      if (sign === MINUS || sign === PLUS) at++;
      const digits = at;
      let power = 0;
      for (digit = bytes[at] - ZERO; digit >= 0 && digit <= 9 && power < 1000; digit = bytes[++at] - ZERO)
        power = 10 * power + digit;
      isSound &&= at > digits;
      exponent += sign === MINUS ? -power : power;
    }
    if (
      !isSound ||
      !(isBlank(bytes[at]) || bytes[at] === LESS) ||
      !storeDecimal(target, index, head, tail, tailDigits, exponent, isCut)
    )
      return false;
    if (first === MINUS) target[index] = -target[index];
    this.at = at;
    return true;
  }

  /** Moves past these very bytes, if they come next. */
  acceptBytes(expected: Uint8Array): boolean {
    const { bytes, at } = this;
    for (let k = expected.length - 1; k >= 0; k--) if (bytes[at + k] !== expected[k]) return false;
    this.at += expected.length;
    return true;
  }

  private slowInteger(what: string): number {
    const value = this.parseWord(what, parseInteger);
    if ((value | 0) !== value) throw this.fault(`${what}: ${value} is past the limit of 32 bits.`);
    return value | 0;
  }

  private parseWord(what: string, parse: (word: string) => number): number {
    const start = this.at;
    let word = this.word();
    const tag = word.indexOf('<');
    if (tag > 0) [word, this.at] = [word.slice(0, tag), this.bytes.indexOf(LESS, start)];
    if (word === '') throw this.fault(`expected ${what}, but the line ends.`);
    return located(`${this.where}: ${what}`, () => parse(word));
  }

  /** The length of a Unicode space or invisible mark at `at`, in UTF-8 or Latin-1; or 0. */
  private wideBlank(at: number): number {
    const { bytes } = this;
    if (bytes[at] === 0xa0) return bytes[at - 1] >= 0x80 ? 0 : 1;
    const length = bytes[at] >= 0xe0 ? 3 : 2;
    return /^[\s\u200b]$/.test(bytes.toString('utf8', at, at + length)) ? length : 0;
  }

  private peekPastWideBlanks(): number {
    for (;;) {
      const byte = this.bytes[this.at];
      const length =
        byte === 0xa0 || (byte !== LINE_FEED && isBlank(byte)) ? 1 : byte >= 0x80 ? this.wideBlank(this.at) : 0;
      if (length === 0) return byte;
      this.at += length;
    }
  }
}

function isBlank(byte: number): boolean {
  return byte === SPACE || byte === LINE_FEED || byte === TAB || byte === RETURN;
}
