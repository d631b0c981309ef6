import { endianness } from 'node:os';
import { firstAbove } from '../../core/numerics/search.js';
import type { ByteReader } from '../binary-file.js';
import { Cursor } from './cursor.js';
import { readKey, type Unpacker } from './keys.js';
import { type Basket, type Branch, basketHeader } from './tree.js';

/** By a leaf's letter: its array, signed and unsigned. Text is its bytes, behind their count. */
const ARRAYS = {
  F: [Float32Array, Float32Array],
  D: [Float64Array, Float64Array],
  L: [BigInt64Array, BigUint64Array],
  G: [BigInt64Array, BigUint64Array],
  I: [Int32Array, Uint32Array],
  S: [Int16Array, Uint16Array],
  B: [Int8Array, Uint8Array],
  O: [Uint8Array, Uint8Array],
  C: [Uint8Array, Uint8Array],
} as const;

export const isReadable = ({ type }: Branch): boolean => Object.hasOwn(ARRAYS, type);

/** The values of some entries end to end, and where each entry's start. */
export interface Entries {
  readonly values: Float64Array;
  readonly offsets: Int32Array;
}

interface Decoded {
  readonly values:
    | Float64Array
    | Float32Array
    | Int32Array
    | Uint32Array
    | Int16Array
    | Uint16Array
    | Int8Array
    | Uint8Array;
  readonly offsets: Int32Array;
}

/** A batch looks a little past its ends, so it may go back to a basket that it has just left. */
const KEPT_BASKETS = 3;

function decode({ entries, data, starts, origin }: Basket, { type, isUnsigned }: Branch): Decoded {
  const Values = ARRAYS[type as keyof typeof ARRAYS][Number(isUnsigned)];
  const size = Values.BYTES_PER_ELEMENT;
  const bytes = Buffer.allocUnsafeSlow(data.length);
  bytes.set(data);
  if (size > 1 && endianness() === 'LE') bytes[`swap${(8 * size) as 16 | 32 | 64}`]();
  const raw = new Values(bytes.buffer);
  const offsets = new Int32Array(entries + 1);
  const view = starts && new DataView(starts.buffer, starts.byteOffset, starts.length);
  if (!view && raw.length % entries !== 0) throw new RangeError('a basket lacks the lengths of its entries');
  for (let k = 0; k <= entries; k++) {
    offsets[k] =
      k === entries ? raw.length : view ? (view.getInt32(4 * k) - origin) / size : k * (raw.length / entries);
    if (offsets[k] < (k > 0 ? offsets[k - 1] : 0)) throw new RangeError("a basket's entries are out of order");
  }
  return {
    values: raw instanceof BigInt64Array || raw instanceof BigUint64Array ? Float64Array.from(raw, Number) : raw,
    offsets,
  };
}

/** Any run of entries of one branch. */
export class BranchReader {
  private readonly kept = new Map<number, Decoded>();
  private readonly firstEntries: Float64Array;

  constructor(
    readonly branch: Branch,
    private readonly unpack: Unpacker,
  ) {
    this.firstEntries = Float64Array.from(branch.firstEntries);
  }

  entries(read: ByteReader, from: number, to: number): Entries {
    const { firstEntries } = this;
    const offsets = new Int32Array(to - from + 1);
    const pieces: Decoded['values'][] = [];
    for (let entry = from, index = firstAbove(firstEntries, from) - 1; entry < to; index++) {
      const { values, offsets: own } = this.basket(read, index);
      const [first, end] = [entry - firstEntries[index], Math.min(to, firstEntries[index + 1]) - firstEntries[index]];
      for (let k = first, at = entry - from, shift = offsets[at] - own[first]; k < end; k++)
        offsets[++at] = own[k + 1] + shift;
      pieces.push(values.subarray(own[first], own[end]));
      entry += end - first;
    }
    const values = new Float64Array(offsets[to - from]);
    for (let k = 0, at = 0; k < pieces.length; at += pieces[k++].length) values.set(pieces[k], at);
    return { values, offsets };
  }

  private basket(read: ByteReader, index: number): Decoded {
    const known = this.kept.get(index);
    if (known) return known;
    const stored = this.branch.baskets[index];
    if (stored === undefined) throw new RangeError(`the branch ${this.branch.name} lacks entries`);
    const basket = 'data' in stored ? stored : this.load(read(stored.position, stored.length));
    if (basket.entries !== this.firstEntries[index + 1] - this.firstEntries[index])
      throw new RangeError(`a basket of ${this.branch.name} does not hold what the tree says`);
    const decoded = decode(basket, this.branch);
    if (this.kept.size === KEPT_BASKETS) this.kept.delete(this.kept.keys().next().value as number);
    this.kept.set(index, decoded);
    return decoded;
  }

  private load(bytes: Buffer): Basket {
    const cursor = new Cursor(bytes);
    const { keyLength, objectLength } = readKey(cursor);
    const { entries, end } = basketHeader(cursor);
    const body = this.unpack(bytes.subarray(keyLength), objectLength);
    const length = end - keyLength;
    return {
      entries,
      data: body.subarray(0, length),
      starts: length < body.length ? body.subarray(length + 4) : undefined,
      origin: keyLength,
    };
  }
}
