import { InputError, type Warn } from '../core/errors.js';
import type { Table, Tables } from '../core/table.js';
import { TABLES_KEY } from '../formats/arrow/table-file.js';
import { detectFormat, isEventFormat } from '../formats/detect.js';
import { openColumns } from '../formats/events/column-file.js';
import { parseHeader } from '../formats/events/header.js';
import { MEGABYTE, readText } from '../formats/text/decode.js';
import { isNumberList, isRecord, parseJson } from '../formats/text/json.js';
import { storedCrossSection } from '../formats/yoda/objects.js';
import { parseYoda, type YodaFile } from '../formats/yoda/read.js';
import { isLabels } from './histograms/booking.js';
import { fromYoda } from './histograms/from-yoda.js';
import type { Histogram } from './histograms/histogram.js';
import { RESULTS_FORMAT, type Results } from './results.js';

export const MAX_RESULTS_BYTES = 256 * MEGABYTE;

export function isTable(value: unknown): value is Table {
  if (!isRecord(value) || !Array.isArray(value.columns) || !Array.isArray(value.rows)) return false;
  const { columns, rows } = value;
  return (
    columns.every((name) => typeof name === 'string') &&
    rows.every((row) => Array.isArray(row) && row.length === columns.length)
  );
}

function isHistogram(value: unknown): value is Histogram {
  if (!isRecord(value) || typeof value.name !== 'string' || !isNumberList(value.edges)) return false;
  const { yEdges = [0, 1], labels = {} } = value;
  if (!isNumberList(yEdges) || !isLabels(labels)) return false;
  const bins = (value.edges.length - 1) * (yEdges.length - 1);
  const has = (item: unknown, label: string, ...lists: string[]): boolean =>
    isRecord(item) && typeof item[label] === 'string' && lists.every((key) => isNumberList(item[key], bins));
  const each = (list: unknown, label: string, ...keys: string[]): boolean =>
    Array.isArray(list) && list.every((item) => has(item, label, ...keys));
  return (
    bins > 0 &&
    has(value, 'name', 'values', 'errors') &&
    each(value.variations, 'name', 'values') &&
    each(value.bands, 'label', 'low', 'high')
  );
}

export function checkResultsFormat(value: unknown, path: string): void {
  if (isRecord(value) && isRecord(value.partonic) && !(Number(value.partonic.format) <= RESULTS_FORMAT)) {
    throw new InputError(
      `${path}: format ${value.partonic.format} is newer than format ${RESULTS_FORMAT}, the last that this version reads. Upgrade partonic.`,
    );
  }
}

/** Only what is drawn is taken over, and only after a check of its shape. */
function checked(value: unknown, path: string): Results {
  if (!isRecord(value) || (value.tables === undefined && value.histograms === undefined)) {
    throw new InputError(`${path}: JSON, but with no "histograms" or "tables" from partonic.`);
  }
  checkResultsFormat(value, path);
  const { tables = {}, histograms, histograms2d, card, crossSection } = value;
  if (!isRecord(tables) || !Object.values(tables).every(isTable))
    throw new InputError(`${path}: a table is damaged: expected "columns" and "rows" that fit them.`);
  if ([histograms, histograms2d].some((own) => own !== undefined && !(Array.isArray(own) && own.every(isHistogram)))) {
    throw new InputError(
      `${path}: a histogram is damaged: expected its "name", "edges", "values", "errors", "variations" and "bands".`,
    );
  }
  const estimate = isRecord(crossSection) ? [crossSection.value, crossSection.error] : undefined;
  return {
    tables: tables as Tables,
    histograms: histograms as Results['histograms'],
    histograms2d: histograms2d as Results['histograms2d'],
    unit: value.unit === '' ? '' : 'pb',
    card: typeof card === 'string' ? card : undefined,
    crossSection: isNumberList(estimate) ? { value: estimate[0], error: estimate[1] } : undefined,
    warnings: [],
  };
}

export function yodaResults(file: YodaFile, path: string, warn: Warn): Results {
  return { histograms: fromYoda(file, path, warn), crossSection: storedCrossSection(file.objects), warnings: [] };
}

/** Histograms or tables, from our JSON (a file, or saved `--json` output), from YODA, or from a solver's Arrow file. */
export async function readResults(path: string, warn: Warn): Promise<Results> {
  const format = detectFormat(path);
  if (format === 'json') return checked(parseJson(readText(path, MAX_RESULTS_BYTES), path), path);
  if (format === 'yoda') return yodaResults(parseYoda(readText(path, MAX_RESULTS_BYTES), path), path, warn);
  if (!isEventFormat(format)) throw new InputError(`${path}: expected histograms or tables as .json, .yoda or .arrow.`);
  const { metadata } = format === 'arrow' || format === 'parquet' ? await openColumns(path) : { metadata: new Map() };
  const tables = metadata.get(TABLES_KEY);
  if (tables === undefined)
    throw new InputError(
      `${path}: holds events, not histograms. Make some with: partonic analyze ${path} --hist 'ht:50:0:500' -o plot.html`,
    );
  return checked({ card: parseHeader(metadata, path).card, tables: parseJson(tables, path) }, path);
}
