/** A solver's tables in an Arrow file: the first as plain columns, and all of them as JSON in the metadata. */
import type { Tables } from '../../core/table.js';
import { versionMetadata } from '../events/header.js';
import type { OutputFile } from '../output-file.js';
import type { Column } from './columns.js';
import { ArrowWriter, encodeBatch } from './write.js';

export const TABLES_KEY = 'partonic.tables';
/** Only the file of an interpolation grid has it. */
export const GRID_KEY = 'partonic.grid';

/** An event file may hold tables as well. */
export function holdsOnlyTables(metadata: ReadonlyMap<string, string>): boolean {
  return metadata.has(TABLES_KEY) && !metadata.has('partonic.beams');
}

export function writeTableFile(file: OutputFile, tables: Tables, card: string): void {
  const [{ columns, rows }] = Object.values(tables);
  const writer = new ArrowWriter(
    file,
    new Map([...versionMetadata(), ['partonic.card', card], [TABLES_KEY, JSON.stringify(tables)]]),
  );
  const column = (k: number): Column => ({ kind: 'values', values: Float64Array.from(rows, (row) => row[k]) });
  writer.append(encodeBatch(new Map(columns.map((name, k) => [name, column(k)]))));
  writer.finish(new Map());
}
