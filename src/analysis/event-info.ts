import { range, sum } from '../core/collections.js';
import { InputError } from '../core/errors.js';
import type { EventBatch } from '../core/event-batch.js';
import type { Table, Tables } from '../core/table.js';
import type { Estimate } from '../core/tally.js';
import { crossSection } from '../core/weight-sums.js';
import { storedSums } from '../formats/events/column-file.js';
import type { EventFile } from '../formats/events/event-file.js';
import { type EventHeader, firstHeader, type InputRecord, unitOf } from '../formats/events/header.js';
import { readingWarnings } from '../formats/events/open.js';
import type { SequentialFile } from '../formats/events/sequential-file.js';

/** Counts and sums are of the file as written. */
export interface EventInfo {
  readonly events?: number;
  readonly trials?: number;
  readonly particles?: number;
  /** Of a HepMC file. */
  readonly vertices?: number;
  /** Of the nominal weight. */
  readonly sumWeights?: number;
  readonly negativeWeights?: number;
  readonly weightNames?: readonly string[];
  /** Absent for a text file that has none. */
  readonly crossSection?: Estimate;
  /** Of `crossSection`; empty for ladders, where it is the mean weight. */
  readonly unit?: 'pb' | '';
  /** Of a text file: how `crossSection` was found, and the two numbers that it may come from. */
  readonly normalisation?: string;
  readonly statedCrossSection?: Estimate;
  readonly meanWeight?: number;
  /** How many different samples it merges. */
  readonly samples?: number;
  readonly beams?: readonly number[];
  /** The other programs that made it. */
  readonly generators?: readonly string[];
  readonly columns?: readonly string[];
  readonly processes?: readonly string[];
  readonly inputs?: readonly InputRecord[];
  /** Ours, or the SLHA part of a Les Houches header. */
  readonly card?: string;
  /** With the option `event`: its `rows` and its `particles`. */
  readonly tables?: Tables;
  readonly warnings?: readonly string[];
}

function eventTables(batch: EventBatch, number: number): Tables | undefined {
  if (!batch.event.includes(BigInt(number))) return undefined;
  const own = range(batch.event.length).filter((row) => batch.event[row] === BigInt(number));
  const table = (columns: [string, ArrayLike<number>][], rows: readonly number[]): Table => ({
    columns: columns.map(([name]) => name),
    rows: rows.map((row) => columns.map(([, column]) => column[row])),
  });
  const plain = Object.entries(batch).filter(([name, column]) => name !== 'event' && ArrayBuffer.isView(column));
  const rows = table([...plain, ...(batch.info ?? []), ...(batch.weights ?? [])], own);
  if (batch.particles === undefined) return { rows };
  const { offsets, mothers: _, id, status, px, py, pz, e, m, ...others } = batch.particles;
  const entries = own.flatMap((row) => range(offsets[row + 1] - offsets[row]).map((k) => offsets[row] + k));
  return { rows, particles: table(Object.entries({ id, status, px, py, pz, e, m, ...others }), entries) };
}

function noSuchEvent(name: string, number: number, ends: readonly (bigint | undefined)[]): InputError {
  return new InputError(
    `${name}: has no event ${number}.${ends[0] === undefined ? '' : ` Its events are ${ends.join(' to ')}.`}`,
  );
}

function headerInfo(header: EventHeader): EventInfo {
  const { origin } = firstHeader(header);
  const { card, processes, inputs, beams, samples } = header;
  const generators = origin?.tools.map(({ name, version }) => `${name} ${version}`.trim());
  return { beams, processes, inputs, generators, samples: samples?.length, card: card || origin?.slha };
}

export function storedInfo(file: EventFile, name: string, event: number | undefined): EventInfo {
  const batches = range(file.batchCount);
  const holding =
    event === undefined ? undefined : batches.find((index) => file.read(index, []).event.includes(BigInt(event)));
  if (event !== undefined && holding === undefined)
    throw noSuchEvent(
      name,
      event,
      file.batchCount > 0 ? [file.read(0, []).event[0], file.read(file.batchCount - 1, []).event.at(-1)] : [],
    );
  const samples = storedSums(file, name);
  const total = (key: 'events' | 'trials' | 'negative'): number => sum(samples.map((sample) => sample[key]));
  return {
    events: total('events'),
    trials: total('trials'),
    particles: sum(batches.map((batch) => file.particleCount(batch))),
    sumWeights: sum(samples.map(({ sums }) => sums[0])),
    negativeWeights: total('negative'),
    weightNames: file.weightNames,
    crossSection: crossSection(samples),
    unit: unitOf(file.header),
    columns: file.columns,
    ...headerInfo(file.header),
    ...(holding !== undefined && { tables: eventTables(file.read(holding), event as number) }),
  };
}

export async function sequentialInfo(file: SequentialFile, event: number | undefined): Promise<EventInfo> {
  const reading = file.read();
  const ends: (bigint | undefined)[] = [];
  let tables: Tables | undefined;
  for await (const { batch } of reading.batches) {
    [ends[0], ends[1]] = [ends[0] ?? batch.event[0], batch.event.at(-1)];
    if (event !== undefined) tables ??= eventTables(batch, event);
  }
  if (event !== undefined && tables === undefined) throw noSuchEvent(file.input.name, event, ends);
  const { sums, builder } = reading;
  const total = file.scale(reading).crossSection;
  return {
    events: builder.written.events,
    trials: sums.trials,
    particles: builder.written.particles,
    ...(file.format.startsWith('hepmc') && { vertices: builder.written.vertices }),
    sumWeights: sums.sums[0],
    negativeWeights: sums.negative,
    weightNames: file.description.writtenWeightNames,
    ...(total && { crossSection: total, unit: 'pb' }),
    normalisation: file.description.method,
    statedCrossSection: total && builder.stated,
    meanWeight: sums.events > 0 ? sums.sums[0] / sums.events : undefined,
    ...headerInfo(file.header()),
    ...(tables && { tables }),
    warnings: readingWarnings(file.input.name, reading),
  };
}
