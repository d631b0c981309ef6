/** ROOT's serialisation: big-endian numbers, and objects that start with their length and version. */

const COUNTED = 0x4000_0000;
const CLASS_REFERENCE = 0x8000_0000;
const NEW_CLASS = 0xffff_ffff;
const IS_REFERENCED = 1 << 4;
/** References count from two bytes before the key. */
const MAP_OFFSET = 2;
const MAX_NESTING = 20;

/** Reads an object of a class, or gives nothing to have it skipped. */
export type ObjectReader = (className: string, cursor: Cursor) => unknown;

export class Cursor {
  private readonly classes = new Map<number, string>();
  private readonly objects = new Map<number, unknown>();
  private depth = 0;
  at = 0;

  /** `origin` is the length of the key that comes before these bytes. */
  constructor(
    readonly bytes: Buffer,
    private readonly origin = 0,
  ) {}

  skip(length: number): this {
    if (!(length >= 0 && this.at + length <= this.bytes.length)) throw new RangeError('a record runs past its end');
    this.at += length;
    return this;
  }

  take(length: number): Buffer {
    return this.bytes.subarray(this.at, this.skip(length).at);
  }

  /** A signed whole number of 1, 2, 4 or 8 bytes. */
  integer(size: number): number {
    const { at } = this;
    this.skip(size);
    return size === 8 ? Number(this.bytes.readBigInt64BE(at)) : this.bytes.readIntBE(at, size);
  }

  /** An array member, behind its byte of presence. */
  integers(count: number, size: number): number[] {
    if (this.integer(1) === 0) return [];
    const inner = new Cursor(this.take(count * size));
    return Array.from({ length: count }, () => inner.integer(size));
  }

  text(): string {
    const short = this.integer(1) & 0xff;
    return this.take(short === 0xff ? this.integer(4) : short).toString('utf8');
  }

  /** Runs `read` on an object's members, and moves to its end whatever that has left. */
  record<T>(read: (version: number) => T): T {
    const count = this.integer(4) >>> 0;
    if ((count & COUNTED) === 0) throw new RangeError('an object lacks its length');
    const end = this.at + (count & ~COUNTED);
    const value = read(this.integer(2));
    this.skip(end - this.at);
    return value;
  }

  skipRecords(count: number): this {
    for (let k = 0; k < count; k++) this.record(() => {});
    return this;
  }

  /** The name of a TNamed. */
  name(): string {
    return this.record(() => this.skipObjectBase().text());
  }

  /** A TObjArray. */
  list(read: ObjectReader): unknown[] {
    return this.record(() => {
      this.skipObjectBase().text();
      const size = this.integer(4);
      this.skip(4);
      if (4 * size > this.bytes.length - this.at) throw new RangeError(`a list claims ${size} items`);
      return Array.from({ length: size }, () => this.pointer(read));
    });
  }

  /** An object of any class, a reference to an earlier one, or nothing. */
  pointer(read: ObjectReader): unknown {
    const start = this.at;
    const count = this.integer(4) >>> 0;
    if ((count & COUNTED) === 0) return this.objects.get(count);
    const end = this.at + (count & ~COUNTED);
    const tag = this.integer(4) >>> 0;
    if (tag === NEW_CLASS) {
      const name = this.take(this.bytes.indexOf(0, this.at) + 1 - this.at)
        .toString('latin1')
        .slice(0, -1);
      this.classes.set(start + 4 + this.origin + MAP_OFFSET, name);
    }
    const className = this.classes.get(
      tag === NEW_CLASS ? start + 4 + this.origin + MAP_OFFSET : tag - CLASS_REFERENCE,
    );
    if (++this.depth > MAX_NESTING) throw new RangeError(`objects lie more than ${MAX_NESTING} deep`);
    // A class that was first named within a skipped object is one of those that are not needed.
    const value = className === undefined ? undefined : read(className, this);
    this.depth--;
    this.objects.set(start + this.origin + MAP_OFFSET, value);
    this.skip(end - this.at);
    return value;
  }

  private skipObjectBase(): this {
    if (this.integer(2) & (COUNTED >>> 16)) this.skip(4);
    return this.skip(this.skip(4).integer(4) & IS_REFERENCED ? 2 : 0);
  }
}
