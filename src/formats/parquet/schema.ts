/** Our columns as a Parquet schema, with lists in the standard three levels: the Parquet format, "LogicalTypes". */
import type { SchemaElement } from 'hyparquet';
import type { Column, Columns, Values } from '../arrow/columns.js';

export const PARQUET_MAGIC = 'PAR1';

export interface Leaf {
  /** From the root to the leaf. */
  readonly path: readonly SchemaElement[];
  readonly values: Values;
  /** The offsets of the lists around it, outermost first. */
  readonly lists: readonly Int32Array[];
}

function physicalType(values: Values): SchemaElement['type'] {
  if (values instanceof Float64Array) return 'DOUBLE';
  return values instanceof Int32Array ? 'INT32' : 'INT64';
}

/** The schema's elements in depth-first order, and the leaves among them. */
export function flatten(columns: Columns): { schema: SchemaElement[]; leaves: Leaf[] } {
  const schema: SchemaElement[] = [{ name: 'root', num_children: columns.size }];
  const leaves: Leaf[] = [];
  const visit = (name: string, column: Column, path: readonly SchemaElement[], lists: readonly Int32Array[]): void => {
    const enter = (...elements: SchemaElement[]): SchemaElement[] => {
      schema.push(...elements);
      return [...path, ...elements];
    };
    const own = { name, repetition_type: 'REQUIRED' } as const;
    if (column.kind === 'values') {
      leaves.push({ path: enter({ ...own, type: physicalType(column.values) }), values: column.values, lists });
    } else if (column.kind === 'list') {
      const inner = enter(
        { ...own, num_children: 1, converted_type: 'LIST', logical_type: { type: 'LIST' } },
        { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
      );
      visit('element', column.items, inner, [...lists, column.offsets]);
    } else {
      const inner = enter({ ...own, num_children: column.fields.size });
      for (const [key, field] of column.fields) visit(key, field, inner, lists);
    }
  };
  for (const [name, column] of columns) visit(name, column, [schema[0]], []);
  return { schema, leaves };
}
