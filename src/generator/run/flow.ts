import type { Part } from '../../core/part.js';
import type { Variation } from '../../formats/events/header.js';
import type { Stage } from '../card/subject.js';
import { arrowOutput, type EventDestination, type EventOutput, parquetOutput } from './event-output.js';
import type { Job } from './job.js';
import { type Consumer, type Drained, drain, type EventStream } from './stream.js';

/** What an analysis adds to a stream: stages that give new weights, and sinks. */
export interface Extension {
  /** All the variations after its stages. */
  readonly weights: readonly Variation[];
  readonly stages: readonly Part<Stage>[];
  readonly consumers: readonly Consumer[];
  /** Rough operations for one event. */
  readonly costPerEvent: number;
}

async function eventOutput(destination: EventDestination, stream: EventStream, job: Job): Promise<EventOutput> {
  const { format, file, compression } = destination;
  if (format === 'arrow') return arrowOutput(file, stream.header, compression);
  if (format === 'parquet') return parquetOutput(file, stream.header);
  if (format === 'lhe') return (await import('./lhe-output.js')).lheOutput(destination, stream, job);
  return (await import('./text-output.js')).textOutput(destination, format, stream, job);
}

/** Drains a stream through an extension, and into event files. */
export async function flow(
  stream: EventStream,
  destinations: readonly EventDestination[],
  job: Job,
  extension?: Extension,
): Promise<Drained> {
  const { weights = stream.header.weights, stages = [], consumers = [], costPerEvent = 0 } = extension ?? {};
  const header = { ...stream.header, weights };
  const outputs: EventOutput[] = [];
  for (const destination of destinations) outputs.push(await eventOutput(destination, { ...stream, header }, job));
  const cost = outputs.reduce((total, output) => total + output.costPerEvent, stream.costPerEvent + costPerEvent);
  const drained = await drain({ ...stream, header, costPerEvent: cost }, stages, [...consumers, ...outputs], job);
  for (const output of outputs) await output.finish(drained);
  if (outputs.length > 0) for (const loss of stream.losses?.() ?? []) job.warn(loss);
  return drained;
}
