const [SPACE, MINUS, ZERO] = [32, 45, 48];
/** No double takes more characters than this, with its separator. */
const LONGEST_NUMBER = 26;

/** Text put together as bytes. Numbers are the shortest that read back to the same bits. */
export class TextWriter {
  size = 0;
  private bytes = Buffer.allocUnsafeSlow(1 << 16);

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
    if (value < 0) bytes[this.size++] = MINUS;
    let rest = Math.abs(value) >>> 0;
    let at = this.size + 1;
    for (let power = 10; power <= rest; power *= 10) at++;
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

  /** With no separator. */
  number(value: number): this {
    if ((value | 0) !== value) return this.ascii(String(value));
    return value === 0 && 1 / value < 0 ? this.ascii('-0') : this.digits(value | 0);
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
  }
}
