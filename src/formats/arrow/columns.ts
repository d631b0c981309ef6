import { Field } from 'apache-arrow/schema';
import { type DataType, Float64, Int32, Int64, List, Struct } from 'apache-arrow/type';

export type Values = Int32Array | BigInt64Array | Float64Array;

/** The Arrow layouts that this package stores, as typed arrays. Nothing is null. */
export type Column =
  | { readonly kind: 'values'; readonly values: Values }
  | { readonly kind: 'list'; readonly offsets: Int32Array; readonly items: Column }
  | { readonly kind: 'struct'; readonly fields: Columns };

export type Columns = ReadonlyMap<string, Column>;

export function columnLength(column: Column): number {
  if (column.kind === 'values') return column.values.length;
  if (column.kind === 'list') return column.offsets.length - 1;
  return Math.max(0, ...[...column.fields.values()].map(columnLength));
}

function typeOf(column: Column): DataType {
  if (column.kind === 'list') return new List(new Field('item', typeOf(column.items), false));
  if (column.kind === 'struct') return new Struct(fieldsOf(column.fields));
  if (column.values instanceof Float64Array) return new Float64();
  return column.values instanceof Int32Array ? new Int32() : new Int64();
}

export function fieldsOf(columns: Columns): Field[] {
  return [...columns].map(([name, column]) => new Field(name, typeOf(column), false));
}

/** The same columns with no entries: all that is needed to make a schema. */
export function emptied(columns: Columns): Columns {
  const empty = (column: Column): Column => {
    if (column.kind === 'values') return { kind: 'values', values: column.values.slice(0, 0) };
    if (column.kind === 'list') return { kind: 'list', offsets: new Int32Array(1), items: empty(column.items) };
    return { kind: 'struct', fields: emptied(column.fields) };
  };
  return new Map([...columns].map(([name, column]) => [name, empty(column)]));
}
