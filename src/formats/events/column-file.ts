import { batchRows, sampleRuns } from '../../core/batch-operations.js';
import { InputError, located } from '../../core/errors.js';
import {
  type ColumnName,
  type EventBatch,
  PARTICLE_FIELDS,
  type ParticleField,
  TERM_FIELDS,
  type TermField,
} from '../../core/event-batch.js';
import { addSums, batchSums, emptySums, type WeightSums } from '../../core/weight-sums.js';
import { EVENT_COLUMNS, eventBatch, foreignColumns, REQUIRED_COLUMNS } from '../arrow/event-columns.js';
import { ArrowFile } from '../arrow/read.js';
import { holdsOnlyTables } from '../arrow/table-file.js';
import { BinaryFile, type ColumnFile } from '../binary-file.js';
import { PARQUET_MAGIC } from '../parquet/schema.js';
import { type EventHeader, parseHeader } from './header.js';

/** Stored events, read one batch at a time. */
export interface EventFile {
  readonly path: string;
  readonly header: EventHeader;
  readonly batchCount: number;
  readonly columns: readonly ColumnName[];
  /** The optional fields that its particles and its terms have. */
  readonly particleFields: readonly ParticleField[];
  readonly termFields: readonly TermField[];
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

/** Arrow or Parquet. `name` is what messages call it. */
export async function openColumns(path: string, name = path): Promise<ColumnFile> {
  const file = new BinaryFile(path, name);
  const magic = file.reading('its start', (read) =>
    read(0, Math.min(file.size, PARQUET_MAGIC.length)).toString('latin1'),
  );
  return magic === PARQUET_MAGIC
    ? (await import('../parquet/read.js')).ParquetFile.open(path, name)
    : ArrowFile.open(path, name);
}

export function eventFile(file: ColumnFile, path: string, name = path): EventFile {
  const header = parseHeader(file.metadata, name);
  const present = EVENT_COLUMNS.filter((column) => file.columnNames.includes(column));
  if (holdsOnlyTables(file.metadata)) throw new InputError(`${name}: holds a solver's tables, not events.`);
  const missing = REQUIRED_COLUMNS.find((column) => !present.includes(column));
  if (missing) throw new InputError(`${name}: the column "${missing}" is missing.`);
  if (header.samples && !present.includes('sample') && file.batchCount > 0)
    throw new InputError(
      `${name}: the column "sample" is missing, without which its ${header.samples.length} samples cannot be normalised.`,
    );
  const read = (batch: number, columns: readonly ColumnName[] = present): EventBatch => {
    const names = present.filter((column) => REQUIRED_COLUMNS.includes(column) || columns.includes(column));
    const found = file.read(batch, names);
    return located(name, () => eventBatch(found, names));
  };
  return {
    path,
    header,
    batchCount: file.batchCount,
    columns: present,
    particleFields: PARTICLE_FIELDS.filter((field) => file.fieldNames('particles').includes(field)),
    termFields: TERM_FIELDS.filter((field) => file.fieldNames('terms').includes(field)),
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

/** An Arrow or Parquet event file, for random access. `readEvents` takes any format. */
export async function openEvents(path: string): Promise<EventFile> {
  return eventFile(await openColumns(path), path);
}

/** The sums of the nominal weight, for each sample. */
export function storedSums(file: EventFile, name: string): WeightSums[] {
  const totals = (file.header.samples ?? [file.header]).map(({ statedError }) => emptySums(0, statedError));
  for (const batch of file.batches(['sample']))
    for (const { sample, from, to } of located(name, () => sampleRuns(batch, totals.length)))
      addSums(totals[sample], batchSums(batchRows(batch, from, to), [], 0));
  return totals;
}
