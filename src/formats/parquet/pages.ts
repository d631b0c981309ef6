/** The pages of one column chunk as typed arrays: the Parquet format, "Data Pages" and "Encodings". */
import type { ColumnMetaData, Compressors, DataReader } from 'hyparquet';
import { parquetHeader } from 'hyparquet/src/column.js';
import { decompressPage } from 'hyparquet/src/datapage.js';
import { deltaBinaryUnpack } from 'hyparquet/src/delta.js';
import { byteStreamSplit } from 'hyparquet/src/encoding.js';
import { readVarInt } from 'hyparquet/src/thrift.js';
import type { Values } from '../arrow/columns.js';
import { MEGABYTE } from '../text/decode.js';

const MAX_VALUES = 128 * MEGABYTE;
/** A page of levels alone may stand for far more entries than it has bytes, but not for more than this many each. */
const MAX_VALUES_PER_BYTE = 100_000;
const MAX_PAGE_BYTES = 1024 * MEGABYTE;

export const NUMBER_TYPES = {
  INT32: Int32Array,
  INT64: BigInt64Array,
  FLOAT: Float32Array,
  DOUBLE: Float64Array,
} as const;
type Stored = Values | Float32Array;

export interface LeafData {
  /** Those that are defined. */
  readonly values: Values;
  readonly repetitions: Int32Array;
  readonly definitions: Int32Array;
}

const readerOf = (bytes: Uint8Array): DataReader => ({
  view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length),
  offset: 0,
});

/** Runs and bit-packed groups. The library's decoder trusts a run's length, and a damaged one would exhaust memory. */
function readHybrid(bytes: Uint8Array, width: number, target: Int32Array): void {
  if (width > 30) throw new RangeError('a bit width is out of range');
  const reader = readerOf(bytes);
  for (let done = 0; done < target.length && width > 0; ) {
    const head = readVarInt(reader);
    const start = reader.offset;
    const run = Math.min(head & 1 ? 8 * (head >>> 1) : head >>> 1, target.length - done);
    reader.offset += head & 1 ? Math.ceil((run * width) / 8) : Math.ceil(width / 8);
    if (reader.offset > bytes.length) throw new RangeError('a run of levels is cut short');
    const valueAt = (bit: number): number => {
      const at = start + Math.floor(bit / 8);
      const low = (bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24)) >>> (bit % 8);
      return (bit % 8 === 0 ? low : low | (bytes[at + 4] << (32 - (bit % 8)))) & ((1 << width) - 1);
    };
    if (head & 1) for (let k = 0; k < run; k++) target[done + k] = valueAt(k * width);
    else target.fill(valueAt(0), done, done + run);
    done += run;
  }
}

function readValues(
  bytes: Uint8Array,
  encoding: string,
  type: keyof typeof NUMBER_TYPES,
  size: number,
  dictionary?: Stored,
): Stored {
  const values = new NUMBER_TYPES[type](size);
  if (size === 0) return values;
  if (encoding === 'PLAIN') {
    if (bytes.length < values.byteLength) throw new RangeError('a page is shorter than its values');
    new Uint8Array(values.buffer).set(bytes.subarray(0, values.byteLength));
  } else if (encoding.endsWith('_DICTIONARY') && dictionary) {
    const places = new Int32Array(size);
    readHybrid(bytes.subarray(1), bytes[0], places);
    for (let k = 0; k < size; k++) {
      if (places[k] >= dictionary.length) throw new RangeError('an entry lies outside its dictionary');
      values[k] = dictionary[places[k]];
    }
  } else if (encoding === 'DELTA_BINARY_PACKED' && (values instanceof Int32Array || values instanceof BigInt64Array)) {
    deltaBinaryUnpack(readerOf(bytes), size, values);
  } else if (encoding === 'BYTE_STREAM_SPLIT') {
    return byteStreamSplit(readerOf(bytes), size, type, undefined) as Stored;
  } else {
    throw new RangeError(`the encoding ${encoding} is not supported`);
  }
  return values;
}

/** `depths` are the largest repetition and definition levels. */
export function readLeaf(
  bytes: Uint8Array,
  meta: ColumnMetaData,
  depths: readonly [number, number],
  compressors: Compressors,
): LeafData {
  const [type, total] = [meta.type as keyof typeof NUMBER_TYPES, Number(meta.num_values)];
  if (!(total >= 0 && total <= Math.min(MAX_VALUES, MAX_VALUES_PER_BYTE * bytes.length)))
    throw new RangeError(`a column claims ${total} values`);
  const levels = depths.map(() => new Int32Array(total));
  const values = new NUMBER_TYPES[type](total);
  const widths = depths.map((depth) => 32 - Math.clz32(depth));
  const reader = readerOf(bytes);
  let dictionary: Stored | undefined;
  let [seen, filled] = [0, 0];
  while (seen < total) {
    const header = parquetHeader(reader);
    const {
      compressed_page_size: packed,
      uncompressed_page_size: plain,
      data_page_header: first,
      data_page_header_v2: second,
    } = header;
    if (
      !(
        packed >= 0 &&
        reader.offset + packed <= bytes.length &&
        plain >= 0 &&
        plain <= Math.min(MAX_PAGE_BYTES, Number(meta.total_uncompressed_size))
      )
    )
      throw new RangeError('a page claims more bytes than its column has');
    let page = bytes.subarray(reader.offset, reader.offset + packed);
    reader.offset += packed;
    const unpack = (part: Uint8Array, length: number): Uint8Array =>
      length === 0 ? part : decompressPage(part, length, meta.codec, compressors);
    const own = first ?? second ?? header.dictionary_page_header;
    if (!(own && own.num_values >= 0 && own.num_values <= (first || second ? total - seen : plain)))
      throw new RangeError('a page claims more values than its column has');
    if (!first && !second) {
      dictionary = readValues(unpack(page, plain), 'PLAIN', type, own.num_values);
      continue;
    }
    if (first) page = unpack(page, plain);
    const lengths = [second?.repetition_levels_byte_length ?? 0, second?.definition_levels_byte_length ?? 0];
    for (const [k, width] of widths.entries()) {
      const start = first && width > 0 ? 4 : 0;
      const end = start + (start > 0 ? readerOf(page).view.getUint32(0, true) : lengths[k]);
      readHybrid(page.subarray(start, end), width, levels[k].subarray(seen, seen + own.num_values));
      page = page.subarray(end);
    }
    if (second && second.is_compressed !== false) page = unpack(page, plain - lengths[0] - lengths[1]);
    let defined = 0;
    for (let k = seen; k < seen + own.num_values; k++) if (levels[1][k] === depths[1]) defined++;
    values.set(readValues(page, String(own.encoding), type, defined, dictionary) as never, filled);
    [seen, filled] = [seen + own.num_values, filled + defined];
  }
  const found = values.subarray(0, filled);
  return {
    values: found instanceof Float32Array ? new Float64Array(found) : found,
    repetitions: levels[0],
    definitions: levels[1],
  };
}
