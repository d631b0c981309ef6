import { sum } from '../../core/collections.js';
import { addCounters, type Counters, counterWarnings } from '../../core/counters.js';
import { definePart, type Part } from '../../core/part.js';
import { Pool } from '../../core/pool.js';
import type { Tables } from '../../core/table.js';
import type { Estimate } from '../../core/tally.js';
import { addSums, crossSection, emptySums, scaleSums, type WeightSums } from '../../core/weight-sums.js';
import { type EventHeader, firstHeader, unitOf, type Variation } from '../../formats/events/header.js';
import type { Scale } from '../../formats/events/sequential-file.js';
import type { Chunk, Expectation, PlannedStage, Sink, Source, Stage } from '../card/subject.js';
import { type ChunkResult, createChunkWorker } from './chunk-worker.js';
import type { Job } from './job.js';

/** Events that are ready to flow, from a generator or from files. */
export interface EventStream {
  readonly header: EventHeader;
  readonly source: Part<Source>;
  /** The card's own, in physical order. */
  readonly stages?: readonly PlannedStage[];
  chunks(): Iterable<Chunk> | AsyncIterable<Chunk>;
  readonly chunkCount: number;
  /** Different samples are normalised apart, and added. Their trials are known only if there are several. */
  readonly sampleTrials: readonly number[];
  /** Both are rough, and only decide how many threads start. */
  readonly eventCount: number;
  readonly costPerEvent: number;
  /** 0 unless the events are being unweighted. */
  readonly unitWeight: number;
  /** The source's own tables, from its summed tallies. */
  tables?(tallies: readonly Float64Array[]): Tables;
  readonly expected?: Expectation;
  /** For weights that are only relative: what they turn out to need, once all have been read. */
  lateScale?(): Scale;
  /** Of stored events, once all have been read: what the files had that a copy of the batches will lack. */
  losses?(): readonly string[];
}

/** A sink for the workers, and what this thread does with its results, which come in chunk order. */
export interface Consumer<Result = unknown> {
  readonly sink: Part<Sink<Result>>;
  /** `totals` include this result's chunk. */
  accept(result: Result, sample: number, totals: readonly WeightSums[]): void | Promise<void>;
  /** Every weight so far was to be multiplied by this. */
  rescale?(factor: number): void;
}

/** The cross section of one weight, in pb. */
export interface VariationResult extends Variation, Estimate {}

export interface EventSummary {
  readonly events: number;
  readonly trials: number;
  /** In pb. */
  readonly crossSection: Estimate;
  readonly negativeWeights: number;
  /** Of unweighted events: those above the unit weight, the cross section's share above it, and the largest ratio. */
  readonly overweights?: { readonly events: number; readonly share: number; readonly largest: number };
}

/** One event with more than this share of Σw² makes the error unreliable. */
const DOMINANT_SHARE = 0.1;

export function summarise(samples: readonly WeightSums[], unitWeight: number): EventSummary {
  const total = (key: 'events' | 'trials' | 'negative'): number => sum(samples.map((sample) => sample[key]));
  const [{ overweights, excess, absolute, largestDrawn }] = samples;
  const summary = {
    events: total('events'),
    trials: total('trials'),
    crossSection: crossSection(samples),
    negativeWeights: total('negative'),
  };
  return unitWeight > 0
    ? { ...summary, overweights: { events: overweights, share: excess / absolute, largest: largestDrawn / unitWeight } }
    : summary;
}

export interface Drained {
  readonly samples: readonly WeightSums[];
  readonly tables: Tables | undefined;
}

function addTally(totals: Float64Array[], place: number, tally: Float64Array | undefined): void {
  if (tally === undefined) return;
  totals[place] ??= new Float64Array(tally.length);
  for (let at = 0, total = totals[place]; at < tally.length; at++) total[at] += tally[at];
}

/** Runs every chunk, and hands the results to the consumers in order. */
export async function drain(
  stream: EventStream,
  stages: readonly Part<Stage>[],
  consumers: readonly Consumer[],
  job: Job,
): Promise<Drained> {
  const { source, unitWeight, header } = stream;
  const work = {
    source,
    stages: [...(stream.stages ?? []).map(({ stage }) => stage), ...stages],
    unitWeight,
    sinks: consumers.map(({ sink }) => sink),
    weightNames: header.weights.map(({ name }) => name),
  };
  const part = definePart(new URL('./chunk-worker.js', import.meta.url).href, createChunkWorker, work);
  const workers = Math.max(1, Math.min(job.workersFor(stream.eventCount * stream.costPerEvent), stream.chunkCount));
  const [tallies, reported]: Float64Array[][] = [[], []];
  const samples = (header.samples ?? [header]).map(({ statedError }) => emptySums(header.weights.length, statedError));
  const isRunning = unitOf(header) === 'pb' && stream.lateScale === undefined;
  const counters: Counters = new Map();
  let [chunks, events] = [0, 0];
  await Pool.forEach<Chunk, ChunkResult>(
    part,
    workers,
    stream.chunks(),
    async ({ chunk, outputs, sums, tally, reports, counters: own }) => {
      addSums(samples[chunk.sample], sums);
      for (const [k, consumer] of consumers.entries()) await consumer.accept(outputs[k], chunk.sample, samples);
      addCounters(counters, own);
      addTally(tallies, chunk.part, tally);
      for (const [k, report] of reports.entries()) addTally(reported, k, report);
      events += sums.events;
      const fraction = chunk.fraction ?? ++chunks / stream.chunkCount;
      job.observer.progress?.({ events, fraction, crossSection: isRunning ? crossSection(samples) : undefined });
    },
  );
  const late = stream.lateScale?.();
  if (late) {
    scaleSums(samples[0], late.factor);
    samples[0].statedError = late.statedError;
    for (const consumer of consumers) consumer.rescale?.(late.factor);
  }
  for (const warning of counterWarnings(counters)) job.warn(warning);
  for (const { largest, squares, events: count } of samples) {
    const share = largest ** 2 / squares[0];
    if (unitOf(header) === 'pb' && count >= 1000 && share > DOMINANT_SHARE) {
      job.warn(
        `One event carries ${Math.round(100 * share)}% of the squared weights, so the error is unreliable. Generate more events${firstHeader(header).origin ? '' : ', or raise INTEGRATION points'}.`,
      );
    }
  }
  const tables = [stream.tables?.(tallies), ...(stream.stages ?? []).map((stage, k) => stage.tables?.(reported[k]))];
  return { samples, tables: tables.some(Boolean) ? Object.assign({}, ...tables) : undefined };
}
