import { range, sum } from '../core/collections.js';
import { InputError } from '../core/errors.js';
import type { Table, Tables } from '../core/table.js';
import type { Estimate } from '../core/tally.js';
import { type EventFile, openEvents } from '../formats/arrow/event-file.js';
import type { InputRecord } from '../formats/arrow/event-header.js';
import { ArrowFile } from '../formats/arrow/read.js';
import { holdsOnlyTables } from '../formats/arrow/table-file.js';
import { detectFormat } from '../formats/detect.js';
import { openLhapdfSet } from '../formats/lhapdf/set.js';
import { readSlha, type SlhaSummary, summariseSlha } from '../formats/slha/read.js';
import { readText } from '../formats/text/decode.js';
import { isTmdSet, readTmdMember } from '../formats/tmdlib/read.js';
import { parseYoda } from '../formats/yoda/read.js';
import { addSums, batchSums, crossSection, emptySums } from '../generator/run/weight-sums.js';
import { MAX_RESULTS_BYTES, readResults } from './read-results.js';

/** What a file holds. Each format gives the fields that apply to it; counts and sums are of the file as written. */
export interface FileInfo extends Partial<SlhaSummary> {
  readonly format: 'arrow' | 'lhapdf' | 'tmdlib' | 'slha' | 'yoda' | 'json';
  readonly events?: number;
  readonly trials?: number;
  readonly particles?: number;
  readonly sumWeights?: number;
  readonly weightNames?: readonly string[];
  readonly crossSection?: Estimate;
  /** Of `crossSection`; empty for ladders, where it is the mean weight. */
  readonly unit?: 'pb' | '';
  readonly columns?: readonly string[];
  readonly processes?: readonly string[];
  readonly inputs?: readonly InputRecord[];
  readonly card?: string;
  /** Histograms, tables or YODA objects. */
  readonly objects?: number;
  /** Of a PDF set. */
  readonly set?: string;
  readonly members?: number;
  readonly description?: string;
  /** With the option `event`: its `rows` and its `particles`. */
  readonly tables?: Tables;
}

function eventTables(file: EventFile, number: number): Tables {
  for (let index = 0; index < file.batchCount; index++) {
    if (!file.read(index, []).event.includes(BigInt(number))) continue;
    const batch = file.read(index);
    const own = range(batch.event.length).filter((row) => batch.event[row] === BigInt(number));
    const table = (columns: [string, ArrayLike<number>][], rows: readonly number[]): Table => ({
      columns: columns.map(([name]) => name),
      rows: rows.map((row) => columns.map(([, column]) => column[row])),
    });
    const plain = Object.entries(batch).filter(([name, column]) => name !== 'event' && ArrayBuffer.isView(column));
    const rows = table([...plain, ...(batch.info ?? []), ...(batch.weights ?? [])], own);
    if (batch.particles === undefined) return { rows };
    const { offsets, ...fields } = batch.particles;
    const entries = own.flatMap((row) => range(offsets[row + 1] - offsets[row]).map((k) => offsets[row] + k));
    return { rows, particles: table(Object.entries(fields), entries) };
  }
  const ends = file.batchCount > 0 ? [file.read(0, []).event[0], file.read(file.batchCount - 1, []).event.at(-1)] : [];
  throw new InputError(
    `${file.path}: has no event ${number}.${ends.length > 0 ? ` Its events are ${ends.join(' to ')}.` : ''}`,
  );
}

function eventInfo(file: EventFile, event: number | undefined): FileInfo {
  const tables = event === undefined ? {} : { tables: eventTables(file, event) };
  const sums = emptySums(0);
  for (const batch of file.batches([])) addSums(sums, batchSums(batch, [], 0));
  const { card, processes, inputs } = file.header;
  return {
    format: 'arrow',
    events: sums.events,
    trials: sums.trials,
    particles: sum(range(file.batchCount).map((batch) => file.particleCount(batch))),
    sumWeights: sums.sums[0],
    weightNames: file.weightNames,
    crossSection: crossSection([sums]),
    unit: file.header.beams.length > 0 ? 'pb' : '',
    columns: file.columns,
    processes,
    inputs,
    card,
    ...tables,
  };
}

/** Describes an event file, a result, an SLHA file or an LHAPDF set. `event` asks for one event by its number. */
export async function info(path: string, { event }: { readonly event?: number } = {}): Promise<FileInfo> {
  const format = detectFormat(path);
  if (format === 'arrow' && !holdsOnlyTables((await ArrowFile.open(path)).metadata))
    return eventInfo(await openEvents(path), event);
  if (format === 'text')
    throw new InputError(`${path}: not a format that partonic reads (Arrow, SLHA, LHAPDF, YODA, or its own JSON).`);
  if (event !== undefined) throw new InputError(`${path}: holds no events.`);
  if (format === 'slha') return { format, ...summariseSlha(readSlha(path)) };
  if (format === 'lhapdf') {
    const set = await openLhapdfSet(path);
    const isTmd = isTmdSet(set);
    if (isTmd) readTmdMember(set, 0);
    else set.member(0);
    return {
      format: isTmd ? 'tmdlib' : format,
      set: set.name,
      members: set.memberCount,
      description: set.info.text('SetDesc'),
    };
  }
  if (format === 'yoda') {
    const { objects, skipped } = parseYoda(readText(path, MAX_RESULTS_BYTES), path);
    return { format, objects: objects.length + skipped.length };
  }
  const { tables = {}, card, crossSection: total } = await readResults(path, () => {});
  return { format, objects: Object.keys(tables).length, crossSection: total, card };
}
