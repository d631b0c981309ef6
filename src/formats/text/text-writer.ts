import { shortestDigits } from './decimal.js';

const SPACE = 32;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
/** The four characters of each number below 10,000, as they lie in memory. */
const FOUR_DIGITS = Uint32Array.from({ length: 10_000 }, (_, k) =>
  Buffer.from(String(k).padStart(4, '0')).readUInt32LE(),
);
/** No double takes more characters than this, with its separator. */
const LONGEST_NUMBER = 32;

/** Text put together as bytes. Numbers are the shortest that read back to the same bits. */
export class TextWriter {
  size = 0;
  private bytes = Buffer.allocUnsafeSlow(1 << 16);
  private view = new DataView(this.bytes.buffer);
  private readonly parts = new Int32Array(3);

  /** `separator` is the character that `integer` and `real` put before a number. */
  constructor(private readonly separator = SPACE) {}

  /** For short ASCII text. */
  ascii(text: string): this {
    this.reserve(text.length);
    const { bytes, size } = this;
    for (let k = 0; k < text.length; k++) bytes[size + k] = text.charCodeAt(k);
    this.size += text.length;
    return this;
  }

  text(text: string): this {
    this.reserve(3 * text.length);
    this.size += this.bytes.write(text, this.size);
    return this;
  }

  /** A 32-bit integer, with no separator. */
  digits(value: number): this {
    this.reserve(LONGEST_NUMBER);
    const { bytes } = this;
    let at = this.size;
    if (value < 0) bytes[at++] = MINUS;
    let rest = Math.abs(value) >>> 0;
    if (rest < 10_000) {
      const length = rest < 10 ? 1 : rest < 100 ? 2 : rest < 1000 ? 3 : 4;
      this.view.setUint32(at, FOUR_DIGITS[rest] >>> (32 - 8 * length), true);
      this.size = at + length;
      return this;
    }
    for (let power = 1; power <= rest; power *= 10) at++;
    this.size = at;
    do {
      const next = (rest / 10) >>> 0;
      bytes[--at] = ZERO + rest - 10 * next;
      rest = next;
    } while (rest > 0);
    return this;
  }

  integer(value: number): this {
    this.reserve(1);
    this.bytes[this.size++] = this.separator;
    return this.digits(value);
  }

  /** With no separator, and spelled as by `String`, which takes five times as long. */
  number(value: number): this {
    if ((value | 0) === value) return value === 0 && 1 / value < 0 ? this.ascii('-0') : this.digits(value | 0);
    const { parts } = this;
    if (!shortestDigits(Math.abs(value), parts) || parts[2] > 14) return this.ascii(String(value));
    this.reserve(LONGEST_NUMBER);
    const { bytes, view } = this;
    const exponent = parts[2];
    const isSmall = exponent < 0 && exponent >= -6;
    let start = this.size;
    if (value < 0) bytes[start++] = MINUS;
    // The digits go where those after the point belong, and the others are then moved one to the left.
    let at = isSmall ? start + 1 - exponent : start + 1;
    if (isSmall) for (let k = start; k < at; k++) bytes[k] = ZERO;
    const first = (parts[0] / 100_000_000) | 0;
    const upper = parts[0] - 100_000_000 * first;
    bytes[at] = ZERO + first;
    view.setUint32(at + 1, FOUR_DIGITS[(upper / 10_000) | 0], true);
    view.setUint32(at + 5, FOUR_DIGITS[upper % 10_000], true);
    view.setUint32(at + 9, FOUR_DIGITS[(parts[1] / 10_000) | 0], true);
    view.setUint32(at + 13, FOUR_DIGITS[parts[1] % 10_000], true);
    const point = exponent < 0 ? start + 1 : start + exponent + 1;
    if (!isSmall) for (let k = start; k < point; k++) bytes[k] = bytes[k + 1];
    bytes[point] = POINT;
    at += 17;
    while (bytes[at - 1] === ZERO) at--;
    this.size = at === point + 1 ? point : at;
    return exponent < -6 ? this.ascii('e').digits(exponent) : this;
  }

  real(value: number): this {
    this.reserve(1);
    this.bytes[this.size++] = this.separator;
    return this.number(value);
  }

  /** Writes the bytes from `from` up to `to` once more. */
  repeat(from: number, to: number): this {
    this.reserve(to - from);
    this.bytes.copyWithin(this.size, from, to);
    this.size += to - from;
    return this;
  }

  /** What has been written, valid until the next write, which starts afresh. */
  take(): Uint8Array {
    const written = this.bytes.subarray(0, this.size);
    this.size = 0;
    return written;
  }

  private reserve(length: number): void {
    if (this.size + length <= this.bytes.length) return;
    const larger = Buffer.allocUnsafeSlow(2 * (this.size + length));
    this.bytes.copy(larger, 0, 0, this.size);
    this.bytes = larger;
    this.view = new DataView(larger.buffer);
  }
}
