import { gzipSync } from 'node:zlib';
import { packageVersion } from '../core/build.js';
import type { Warn } from '../core/errors.js';
import { writeTableFile } from '../formats/arrow/table-file.js';
import { type OutputFile, outputKind } from '../formats/output-file.js';
import { formatCsv } from '../formats/text/csv.js';
import { formatYoda } from '../formats/yoda/write.js';
import { toYoda } from './histograms/to-yoda.js';
import type { Outcome } from './outcome.js';
import { RESULTS_FORMAT, type Results } from './results.js';
import { storedOutcome } from './stored-outcome.js';

export const PICTURE_KINDS = ['.html', '.svg', '.png'] as const;
const YODA_KINDS = ['.yoda', '.yoda.gz', '.yoda2', '.yoda2.gz'] as const;
export const HISTOGRAM_KINDS = [...YODA_KINDS, '.json', '.csv', ...PICTURE_KINDS] as const;
export const TABLE_KINDS = ['.json', '.csv', '.arrow', ...PICTURE_KINDS] as const;

/** All tables in one, under the union of their columns, with a first column that names the table. */
function resultsCsv({ tables = {}, histograms }: Results): string {
  const columns = [...new Set(Object.values(tables).flatMap((table) => table.columns))];
  const rows = Object.entries(tables).flatMap(([name, table]) => {
    const places = columns.map((column) => table.columns.indexOf(column));
    return table.rows.map((row) => [name, ...places.map((place) => row[place] ?? '')]);
  });
  return formatCsv([[histograms ? 'histogram' : 'table', ...columns], ...rows]);
}

/** Text as it is, or as gzip if the name ends so. */
export function packed(text: string, name: string): string | Buffer {
  return /\.gz$/i.test(name) ? gzipSync(text) : text;
}

/** Writes results in the format that the file's extension names, and commits the file. JSON keeps the `outcome` too, for merging. */
export async function writeResults(
  file: OutputFile,
  results: Results,
  title: string,
  warn: Warn,
  outcome?: Outcome,
): Promise<void> {
  const kind = outputKind(file.path, [...HISTOGRAM_KINDS, '.arrow'], 'results');
  if (kind === '.arrow') return writeTableFile(file, results.tables ?? {}, results.card ?? '');
  if (kind === '.json') {
    file.write(
      `${JSON.stringify({ partonic: { format: RESULTS_FORMAT, version: packageVersion() }, ...results, sums: outcome && storedOutcome(outcome) })}\n`,
    );
  } else if (kind === '.csv') {
    file.write(resultsCsv(results));
  } else if (kind !== '.html' && kind !== '.svg' && kind !== '.png') {
    const objects = toYoda(
      [...(results.histograms ?? []), ...(results.histograms2d ?? [])],
      results.unit === '' ? undefined : results.crossSection,
    );
    file.write(packed(formatYoda(objects, kind.includes('2') ? 2 : 1), kind));
  } else {
    const { renderPicture } = await import('./plots/picture.js');
    file.write((await renderPicture(kind, [{ label: title, results }], [], warn)).content);
  }
  file.commit();
}
