import type { Counters } from '../../core/counters.js';
import { loadPart, type Part } from '../../core/part.js';
import { batchSums, type WeightSums } from '../../core/weight-sums.js';
import type { Chunk, Sink, Source, Stage } from '../card/subject.js';

export interface ChunkWork {
  readonly source: Part<Source>;
  readonly stages: readonly Part<Stage>[];
  readonly sinks: readonly Part<Sink<unknown>>[];
  readonly weightNames: readonly string[];
  readonly unitWeight: number;
}

export interface ChunkResult {
  readonly chunk: Pick<Chunk, 'sample' | 'part' | 'fraction'>;
  readonly tally: Float64Array | undefined;
  /** What each stage has reported. */
  readonly reports: readonly (Float64Array | undefined)[];
  readonly sums: WeightSums;
  readonly counters: Counters;
  /** One for each sink. */
  readonly outputs: readonly unknown[];
}

/** Takes a chunk from the source, through the stages, into the sinks. */
export async function createChunkWorker(work: ChunkWork): Promise<(chunk: Chunk) => ChunkResult> {
  const source = await loadPart(work.source);
  const stages = await Promise.all(work.stages.map(loadPart));
  const sinks = await Promise.all(work.sinks.map(loadPart));
  return (chunk) => {
    const counters: Counters = new Map();
    const { batch: made, tally } = source(chunk, counters);
    const reports: Float64Array[] = [];
    const batch = stages.reduce(
      (input, stage, k) =>
        stage(input, chunk, counters, (own) => {
          reports[k] = own;
        }),
      made,
    );
    const sums = batchSums(batch, work.weightNames, work.unitWeight);
    if (work.unitWeight > 0 && batch.weight !== made.weight) {
      // Overweights are those of the unweighting, whatever a stage has made of the weights since.
      const { overweights, excess, absolute, largestDrawn } = batchSums(made, [], work.unitWeight);
      Object.assign(sums, { overweights, excess, absolute, largestDrawn });
    }
    const { sample, part, fraction } = chunk;
    return {
      chunk: { sample, part, fraction },
      tally,
      reports,
      sums,
      counters,
      outputs: sinks.map((sink) => sink(batch, chunk, counters)),
    };
  };
}
