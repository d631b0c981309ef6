import { availableParallelism } from 'node:os';
import { sum } from '../../core/collections.js';
import { addCounters, type Counters, counterWarnings } from '../../core/counters.js';
import { InputError } from '../../core/errors.js';
import { definePart, type Part } from '../../core/part.js';
import { Pool, usefulWorkers } from '../../core/pool.js';
import type { Tables } from '../../core/table.js';
import type { Estimate } from '../../core/tally.js';
import type { EventHeader, Variation } from '../../formats/arrow/event-header.js';
import type { Chunk, Sink, Source, Stage } from '../card/subject.js';
import { type ChunkResult, createChunkWorker } from './chunk-worker.js';
import { addSums, crossSection, emptySums, type WeightSums } from './weight-sums.js';

const MAX_WORKERS = 1024;

/** Events that are ready to flow, from a generator or from files. */
export interface EventStream {
  readonly header: EventHeader;
  readonly source: Part<Source>;
  chunks(): Iterable<Chunk>;
  readonly chunkCount: number;
  /** Different samples are normalised apart, and added. */
  readonly sampleCount: number;
  /** Both are rough, and only decide how many threads start. */
  readonly eventCount: number;
  readonly costPerEvent: number;
  /** 0 unless the events are being unweighted. */
  readonly unitWeight: number;
  /** The source's own tables, from its summed tallies. */
  tables?(tallies: readonly Float64Array[]): Tables;
}

/** A sink for the workers, and what this thread does with its results, which come in chunk order. */
export interface Consumer<Result = unknown> {
  readonly sink: Part<Sink<Result>>;
  accept(result: Result, sample: number): void;
}

export interface Progress {
  readonly events: number;
  /** Of the whole work, from 0 to 1. */
  readonly fraction: number;
  /** In pb, if the events are collisions. */
  readonly crossSection: Estimate | undefined;
}

/** Follows a job as it runs. Nothing that it does can change a result. */
export interface Observer {
  /** A value that the job uses. */
  note?(label: string, text: string): void;
  /** What a long set-up is doing just now. */
  status?(text: string): void;
  progress?(progress: Progress): void;
  warn?(message: string): void;
}

export interface JobOptions {
  /** Threads. By default all cores, or fewer for a job too short to use them. */
  readonly workers?: number;
  /** Overwrite outputs that exist. */
  readonly force?: boolean;
  readonly observer?: Observer;
}

/** What the steps of one job share. */
export class Job {
  readonly warnings: string[] = [];
  readonly force: boolean;
  readonly observer: Observer;

  constructor(private readonly options: JobOptions) {
    const { workers } = options;
    if (workers !== undefined && !(Number.isInteger(workers) && workers >= 1 && workers <= MAX_WORKERS)) {
      throw new InputError(`--workers: expected a whole number from 1 to ${MAX_WORKERS}, found ${workers}.`);
    }
    this.force = options.force ?? false;
    this.observer = options.observer ?? {};
  }

  readonly warn = (message: string): void => {
    if (this.warnings.includes(message)) return;
    this.warnings.push(message);
    this.observer.warn?.(message);
  };

  /** The threads to use for work of this many operations. */
  readonly workersFor = (cost: number): number => this.options.workers ?? usefulWorkers(availableParallelism(), cost);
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
  const [{ overweights, excess, absolute, largest }] = samples;
  const summary = {
    events: total('events'),
    trials: total('trials'),
    crossSection: crossSection(samples),
    negativeWeights: total('negative'),
  };
  return unitWeight > 0
    ? { ...summary, overweights: { events: overweights, share: excess / absolute, largest: largest / unitWeight } }
    : summary;
}

export interface Drained {
  readonly samples: readonly WeightSums[];
  readonly tables: Tables | undefined;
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
    stages,
    unitWeight,
    sinks: consumers.map(({ sink }) => sink),
    weightNames: header.weights.map(({ name }) => name),
  };
  const part = definePart(new URL('./chunk-worker.js', import.meta.url).href, createChunkWorker, work);
  const workers = Math.max(1, Math.min(job.workersFor(stream.eventCount * stream.costPerEvent), stream.chunkCount));
  const tallies: Float64Array[] = [];
  const samples = Array.from({ length: stream.sampleCount }, () => emptySums(header.weights.length));
  const counters: Counters = new Map();
  let [chunks, events] = [0, 0];
  await Pool.forEach<Chunk, ChunkResult>(
    part,
    workers,
    stream.chunks(),
    ({ chunk, outputs, sums, tally, counters: own }) => {
      for (const [k, consumer] of consumers.entries()) consumer.accept(outputs[k], chunk.sample);
      addSums(samples[chunk.sample], sums);
      addCounters(counters, own);
      if (tally) {
        tallies[chunk.part] ??= new Float64Array(tally.length);
        for (let at = 0, total = tallies[chunk.part]; at < tally.length; at++) total[at] += tally[at];
      }
      events += sums.events;
      const running = header.beams.length > 0 ? crossSection(samples) : undefined;
      job.observer.progress?.({ events, fraction: ++chunks / stream.chunkCount, crossSection: running });
    },
  );
  for (const warning of counterWarnings(counters)) job.warn(warning);
  for (const { largest, squares, events: count } of samples) {
    const share = largest ** 2 / squares[0];
    if (header.beams.length > 0 && count >= 1000 && share > DOMINANT_SHARE) {
      job.warn(
        `One event carries ${Math.round(100 * share)}% of the squared weights, so the error is unreliable. Generate more events, or raise INTEGRATION points.`,
      );
    }
  }
  return { samples, tables: stream.tables?.(tallies) };
}
