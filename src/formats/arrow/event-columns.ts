/** The event record as Arrow columns, and back. */
import { InputError } from '../../core/errors.js';
import {
  allocateParticles,
  allocateTerms,
  type ColumnName,
  type EventBatch,
  type Mothers,
  OPTIONAL_TERMS,
  PARTICLE_FIELDS,
  TERM_FIELDS,
  type TermField,
} from '../../core/event-batch.js';
import type { Column, Columns, Values } from './columns.js';

type ListColumn = Readonly<Record<string, Values | Mothers>>;

/** An empty example of each column, in the order of the file. */
const RECORD: Required<EventBatch> = {
  event: new BigInt64Array(),
  trials: new Float64Array(),
  weight: new Float64Array(),
  sample: new Int32Array(),
  weights: new Map(),
  particles: allocateParticles(0, 0),
  mur: new Float64Array(),
  muf: new Float64Array(),
  alphas: new Float64Array(),
  scale: new Float64Array(),
  process: new Int32Array(),
  terms: allocateTerms(0, 0),
  info: new Map(),
};

const optionalFields = (list: ColumnName): readonly string[] => (list === 'particles' ? PARTICLE_FIELDS : TERM_FIELDS);

export const EVENT_COLUMNS = Object.keys(RECORD) as readonly ColumnName[];
export const REQUIRED_COLUMNS: readonly ColumnName[] = ['event', 'trials', 'weight'];

function field(content: Values | Mothers): Column {
  if (ArrayBuffer.isView(content)) return { kind: 'values', values: content };
  return { kind: 'list', offsets: content.offsets, items: field(content.places) };
}

function struct(fields: Iterable<[string, Values | Mothers]>): Column {
  return { kind: 'struct', fields: new Map([...fields].map(([name, content]) => [name, field(content)])) };
}

export function eventColumns(batch: EventBatch): Columns {
  const columns = new Map<string, Column>();
  for (const name of EVENT_COLUMNS) {
    const column = batch[name];
    if (ArrayBuffer.isView(column)) {
      columns.set(name, { kind: 'values', values: column });
    } else if (column !== undefined && 'offsets' in column) {
      const order = [...Object.keys(RECORD[name]), ...optionalFields(name)].filter(
        (key) => key !== 'offsets' && key in column,
      );
      const fields = order.map((key): [string, Values | Mothers] => [key, (column as unknown as ListColumn)[key]]);
      columns.set(name, { kind: 'list', offsets: column.offsets, items: struct(fields) });
    } else if (column !== undefined && column.size > 0) {
      columns.set(name, struct(column));
    }
  }
  return columns;
}

function valuesLike(example: Values, column: Column | undefined, name: string): Values {
  if (column?.kind === 'values' && column.values.constructor === example.constructor) return column.values;
  const type = example.constructor.name.replace(/Big|Array/g, '').toLowerCase();
  throw new InputError(`the column "${name}" is missing, or is not ${type}.`);
}

function convert(name: ColumnName, column: Column): Values | ListColumn | Map<string, Values> {
  const example = RECORD[name];
  if (ArrayBuffer.isView(example)) return valuesLike(example, column, name);
  if (!('offsets' in example)) {
    if (column.kind !== 'struct') throw new InputError(`the column "${name}" is not a struct.`);
    return new Map([...column.fields].map(([key, own]) => [key, valuesLike(RECORD.weight, own, `${name}.${key}`)]));
  }
  if (column.kind !== 'list' || column.items.kind !== 'struct') {
    throw new InputError(`the column "${name}" is not a list of structs.`);
  }
  const { fields } = column.items;
  const entries = Object.entries(example).map(([key, like]: [string, Values]) => {
    return [key, key === 'offsets' ? column.offsets : valuesLike(like, fields.get(key), `${name}.${key}`)];
  });
  const optional = optionalFields(name).flatMap((key): [string, unknown][] => {
    const found = fields.get(key);
    if (found === undefined) return [];
    const like = name === 'terms' ? new OPTIONAL_TERMS[key as TermField](0) : RECORD.weight;
    if (key !== 'mothers') return [[key, valuesLike(like, found, `${name}.${key}`)]];
    if (found.kind !== 'list') throw new InputError('the column "particles.mothers" is not a list.');
    return [[key, { offsets: found.offsets, places: valuesLike(RECORD.process, found.items, 'particles.mothers') }]];
  });
  return Object.fromEntries([...entries, ...optional]) as ListColumn;
}

/** The columns and fields of `names` and `fieldNames` that the record has no place for. */
export function foreignColumns(names: readonly string[], fieldNames: (column: string) => string[]): string[] {
  const inLists = (['particles', 'terms'] as const).flatMap((list) => {
    const known = [...Object.keys(RECORD[list]), ...optionalFields(list)];
    return fieldNames(list).flatMap((name) => (known.includes(name) ? [] : [`${list}.${name}`]));
  });
  return [...names.filter((name) => !EVENT_COLUMNS.includes(name as ColumnName)), ...inLists];
}

export function eventBatch(columns: Columns, names: readonly ColumnName[]): EventBatch {
  const entries = names.map((name) => {
    const column = columns.get(name);
    if (column === undefined) throw new InputError(`the column "${name}" does not hold numbers.`);
    return [name, convert(name, column)];
  });
  return Object.fromEntries(entries) as EventBatch;
}
