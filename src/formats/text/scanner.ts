import { InputError, located, quoted } from '../../core/errors.js';
import { storeDecimal } from './decimal.js';
import { decodeEightBit } from './decode.js';
import { parseInteger, parseNumber } from './number.js';

export const LINE_FEED = 10;
const [TAB, RETURN, SPACE, PLUS, MINUS, POINT, ZERO, LESS] = [9, 13, 32, 43, 45, 46, 48, 60];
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
  private readonly scratch = new Float64Array(1);

  constructor(readonly path: string) {}

  get where(): string {
    return `${this.path}:${this.line}`;
  }

  load(bytes: Buffer): void {
    this.bytes = bytes;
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
    const byte = this.peek();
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
    let [at, bits] = [start, 0];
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
      value = (10 * value + digit) | 0;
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
    const first = this.peek();
    const { bytes } = this;
    const start = first === MINUS || first === PLUS ? this.at + 1 : this.at;
    let [at, head, tail, tailDigits, exponent, isCut] = [start, 0, 0, 0, 0, false];
    let point = -1;
    let digit = bytes[at] - ZERO;
    for (; ; digit = bytes[++at] - ZERO) {
      if (digit >= 0 && digit <= 9) {
        if (head < NINE_DIGITS) {
          head = (10 * head + digit) | 0;
        } else if (tailDigits < 9) {
          tail = (10 * tail + digit) | 0;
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
      isSound &&
      (isBlank(bytes[at]) || bytes[at] === LESS) &&
      storeDecimal(target, index, head, tail, tailDigits, exponent, isCut)
    ) {
      if (first === MINUS) target[index] = -target[index];
      this.at = at;
    } else {
      target[index] = this.parseWord(what, parseNumber);
    }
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
