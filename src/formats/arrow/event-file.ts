import { InputError, located } from '../../core/errors.js';
import type { ColumnName, EventBatch } from '../../core/event-batch.js';
import { EVENT_COLUMNS, eventBatch, foreignColumns, REQUIRED_COLUMNS } from './event-columns.js';
import { type EventHeader, parseHeader } from './event-header.js';
import { ArrowFile } from './read.js';
import { holdsOnlyTables } from './table-file.js';

/** Stored events, read one batch at a time. */
export interface EventFile {
  readonly path: string;
  readonly header: EventHeader;
  readonly batchCount: number;
  readonly columns: readonly ColumnName[];
  /** The fields of the `weights` column. */
  readonly weightNames: readonly string[];
  /** Columns and fields that another program added, and that a batch leaves out. */
  readonly foreignColumns: readonly string[];
  rowCount(batch: number): number;
  particleCount(batch: number): number;
  /** Reads `event`, `trials`, `weight` and those of `columns` (default: all) that the file has. */
  read(batch: number, columns?: readonly ColumnName[]): EventBatch;
  batches(columns?: readonly ColumnName[]): Generator<EventBatch>;
}

export async function openEvents(path: string): Promise<EventFile> {
  const file = await ArrowFile.open(path);
  const header = parseHeader(file.metadata, path);
  const present = EVENT_COLUMNS.filter((name) => file.columnNames.includes(name));
  if (holdsOnlyTables(file.metadata)) throw new InputError(`${path}: holds a solver's tables, not events.`);
  const missing = REQUIRED_COLUMNS.find((name) => !present.includes(name));
  if (missing) throw new InputError(`${path}: the column "${missing}" is missing.`);
  const read = (batch: number, columns: readonly ColumnName[] = present): EventBatch => {
    const names = present.filter((name) => REQUIRED_COLUMNS.includes(name) || columns.includes(name));
    const found = file.read(batch, names);
    return located(path, () => eventBatch(found, names));
  };
  return {
    path,
    header,
    batchCount: file.batchCount,
    columns: present,
    weightNames: file.fieldNames('weights'),
    foreignColumns: foreignColumns(file.columnNames, (column) => file.fieldNames(column)),
    rowCount: (batch) => file.rowCount(batch),
    particleCount: (batch) => file.itemCount(batch, 'particles'),
    read,
    *batches(columns) {
      for (let batch = 0; batch < file.batchCount; batch++) yield read(batch, columns);
    },
  };
}
