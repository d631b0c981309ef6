/** Typed arrays from the body of a record batch: the Arrow columnar format, "Buffer Listing for Each Layout". */
import { Precision, Type } from 'apache-arrow/enum';
import type { RecordBatch } from 'apache-arrow/ipc/metadata/message';
import type { Field } from 'apache-arrow/schema';
import { DataType } from 'apache-arrow/type';
import { MEGABYTE } from '../text/decode.js';
import { type Column, type Columns, columnLength, type Values } from './columns.js';
import type { Decompressor } from './compression.js';

const MAX_BUFFER_BYTES = 1024 * MEGABYTE;

/** Layouts whose number of buffers is not the usual two (validity and values). */
const BUFFER_COUNTS = new Map<Type, number>([
  [Type.Null, 0],
  [Type.Struct, 1],
  [Type.FixedSizeList, 1],
  [Type.Binary, 3],
  [Type.LargeBinary, 3],
  [Type.Utf8, 3],
  [Type.LargeUtf8, 3],
]);

function isList(type: DataType): boolean {
  return type.typeId === Type.List || type.typeId === Type.LargeList;
}

/** Whether a column is made of the lists, structs and numbers that `Column` can hold. */
export function isReadable({ type }: Field): boolean {
  if (DataType.isFloat(type)) return type.precision !== Precision.HALF;
  if (DataType.isInt(type)) return type.isSigned && type.bitWidth >= 32;
  return (isList(type) || type.typeId === Type.Struct) && type.children.every(isReadable);
}

export function decodeBody(
  fields: readonly Field[],
  header: RecordBatch,
  wanted: (field: Field) => boolean,
  read: (offset: number, length: number) => Buffer,
  decompress: Decompressor | undefined,
): Columns {
  let [node, buffer, view] = [0, 0, 0];

  const bytes = (index: number, needed: number): ArrayBuffer => {
    if (!(needed >= 0 && needed <= MAX_BUFFER_BYTES))
      throw new RangeError('a column is past the limit of 1 GB a batch');
    const region = header.buffers[index];
    let plain: Uint8Array = read(region.offset, region.length);
    if (decompress && plain.length > 0) {
      const length = Number((plain as Buffer).readBigInt64LE());
      if (length > MAX_BUFFER_BYTES) throw new RangeError(`a buffer claims ${length} bytes`);
      plain = length === -1 ? new Uint8Array(plain.subarray(8)) : decompress(plain.subarray(8), length);
    }
    if (plain.length < needed) throw new RangeError('a column is shorter than its batch');
    return (plain.byteOffset === 0 ? plain : new Uint8Array(plain)).buffer as ArrayBuffer;
  };

  const values = (type: DataType, index: number, length: number): Values => {
    if (DataType.isInt(type)) {
      if (type.bitWidth === 32) return new Int32Array(bytes(index, 4 * length), 0, length);
      return new BigInt64Array(bytes(index, 8 * length), 0, length);
    }
    if (DataType.isFloat(type) && type.precision === Precision.SINGLE) {
      return new Float64Array(new Float32Array(bytes(index, 4 * length), 0, length));
    }
    return new Float64Array(bytes(index, 8 * length), 0, length);
  };

  const offsets = (type: DataType, index: number, length: number): Int32Array => {
    if (length === 0) return new Int32Array(1);
    if (type.typeId === Type.List) return new Int32Array(bytes(index, 4 * (length + 1)), 0, length + 1);
    return Int32Array.from(new BigInt64Array(bytes(index, 8 * (length + 1)), 0, length + 1), Number);
  };

  const skip = ({ type }: Field): void => {
    node++;
    if (DataType.isUnion(type)) throw new RangeError('union columns are not supported');
    buffer += BUFFER_COUNTS.get(type.typeId) ?? 2;
    if (type.typeId === Type.Utf8View || type.typeId === Type.BinaryView) buffer += header.variadicBufferCounts[view++];
    if (!DataType.isDictionary(type)) for (const child of type.children ?? []) skip(child);
  };

  const decode = ({ name, type }: Field, expectedLength?: number): Column => {
    const { length, nullCount } = header.nodes[node++];
    if (nullCount !== 0) throw new RangeError(`the column "${name}" has missing values`);
    if (length !== (expectedLength ?? length)) throw new RangeError(`the column "${name}" has the wrong length`);
    const data = buffer + 1;
    buffer += BUFFER_COUNTS.get(type.typeId) ?? 2;
    if (type.typeId === Type.Struct) {
      return {
        kind: 'struct',
        fields: new Map(type.children.map((child: Field) => [child.name, decode(child, length)])),
      };
    }
    if (!isList(type)) return { kind: 'values', values: values(type, data, length) };
    const list = { kind: 'list', offsets: offsets(type, data, length), items: decode(type.children[0]) } as const;
    let sound = list.offsets[0] >= 0 && list.offsets[length] <= columnLength(list.items);
    for (let row = 0; row < length; row++) sound &&= list.offsets[row] <= list.offsets[row + 1];
    if (!sound) throw new RangeError(`the offsets of the column "${name}" are out of order`);
    return list;
  };

  const columns = new Map<string, Column>();
  for (const field of fields) {
    if (wanted(field)) columns.set(field.name, decode(field, header.length));
    else skip(field);
  }
  return columns;
}
