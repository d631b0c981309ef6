import type { Part } from '../../core/part.js';
import type { Tables } from '../../core/table.js';
import type { Compression } from '../../formats/arrow/compression.js';
import type { Variation } from '../../formats/arrow/event-header.js';
import { writeTableFile } from '../../formats/arrow/table-file.js';
import { type OutputFile, outputKind, withOutputs } from '../../formats/output-file.js';
import type { Stage } from '../card/subject.js';
import type { CardSource } from './cards.js';
import { eventOutput } from './event-output.js';
import { type PlanOptions, planRun } from './plan.js';
import { type SetOptions, withSets } from './set-output.js';
import {
  type Consumer,
  type Drained,
  drain,
  type EventStream,
  type EventSummary,
  Job,
  type JobOptions,
  summarise,
} from './stream.js';

/** What an analysis adds to a stream: stages that give new weights, and sinks. */
export interface Extension {
  /** All the variations after its stages. */
  readonly weights: readonly Variation[];
  readonly stages: readonly Part<Stage>[];
  readonly consumers: readonly Consumer[];
  /** Rough operations for one event. */
  readonly costPerEvent: number;
}

export interface EventDestination {
  readonly file: OutputFile;
  readonly compression: Compression;
}

/** Drains a stream through an extension, and into an event file if there is one. */
export async function flow(
  stream: EventStream,
  destination: EventDestination | undefined,
  job: Job,
  extension?: Extension,
): Promise<Drained> {
  const header = { ...stream.header, weights: extension?.weights ?? stream.header.weights };
  const output = destination && eventOutput(destination.file, header, destination.compression);
  const extended = { ...stream, header, costPerEvent: stream.costPerEvent + (extension?.costPerEvent ?? 0) };
  const drained = await drain(
    extended,
    extension?.stages ?? [],
    [...(extension?.consumers ?? []), ...(output ? [output] : [])],
    job,
  );
  output?.finish(drained.tables);
  return drained;
}

export interface RunOptions extends PlanOptions, JobOptions, SetOptions {
  /** An `.arrow` file. Without one nothing is stored. */
  readonly output?: string;
}

/** A card that makes events gives the fields of `EventSummary`; a solver, and a source of ladders, gives `tables`. */
export interface RunResult extends Partial<EventSummary> {
  /** The whole card, every default filled in. */
  readonly card: string;
  readonly tables?: Tables;
  readonly warnings: readonly string[];
}

/** Does what a card describes. */
export async function run(source: CardSource, options: RunOptions = {}): Promise<RunResult> {
  const job = new Job(options);
  const paths = options.output === undefined ? [] : [options.output];
  for (const path of paths) outputKind(path, ['.arrow'], 'a run');
  return withOutputs(paths, job.force, async ([file]) => {
    const plan = await planRun(source, options, job);
    return withSets(plan, options, job, async () => {
      if (plan.kind === 'tables') {
        const tables = await plan.solve();
        if (file) writeTableFile(file, tables, plan.card);
        return { card: plan.card, tables, warnings: job.warnings };
      }
      const stream = await plan.open(file !== undefined);
      const { samples, tables } = await flow(stream, file && { file, compression: plan.compression }, job);
      return { card: plan.header.card, ...summarise(samples, stream.unitWeight), tables, warnings: job.warnings };
    });
  });
}
