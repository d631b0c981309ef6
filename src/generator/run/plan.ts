import { InputError } from '../../core/errors.js';
import type { Tables } from '../../core/table.js';
import type { Compression } from '../../formats/arrow/compression.js';
import type { EventHeader } from '../../formats/arrow/event-header.js';
import type { Card } from '../card/card.js';
import type { Chunk, RunContext, Subject } from '../card/subject.js';
import { HARD_PROCESS } from '../hard/subject.js';
import { GRID_EVOLUTION } from '../pdf/evolution-subject.js';
import { RUN } from './blocks.js';
import { type CardOptions, type CardSource, loadCard } from './cards.js';
import type { EventStream, Job } from './stream.js';

/** The subjects that can start a run. A new one is a folder, its blocks, and a line here. */
const SUBJECTS: readonly Subject[] = [HARD_PROCESS, GRID_EVOLUTION];

export interface PlanOptions extends CardOptions {
  /** Short for `RUN.events` and `RUN.seed`. */
  readonly events?: number;
  readonly seed?: number;
}

export interface EventPlan {
  readonly kind: 'events';
  readonly header: EventHeader;
  readonly compression: Compression;
  /** Does the costly set-up. */
  open(): Promise<EventStream>;
}

export interface TablePlan {
  readonly kind: 'tables';
  /** The whole card, every default filled in. */
  readonly card: string;
  solve(): Promise<Tables>;
}

function* chunksOf(events: number, size: number): Generator<Chunk> {
  for (let index = 0; index * size < events; index++) {
    yield { index, sample: 0, firstEvent: index * size, events: Math.min(size, events - index * size) };
  }
}

function subjectOf(card: Card): Subject {
  const subject = SUBJECTS.find(({ block }) => card.has(block));
  if (subject) return subject;
  const blocks = SUBJECTS.map(({ block }) => `BLOCK ${block.name}`).join(' or ');
  throw new InputError(
    `${card.name}: nothing to run: a card needs ${blocks}. A spectrum or parameter card goes with --param.`,
  );
}

/** Reads and checks a card. Nothing is generated yet. */
export async function planRun(source: CardSource, options: PlanOptions, job: Job): Promise<EventPlan | TablePlan> {
  const shorthands = (['events', 'seed'] as const).flatMap((key) =>
    options[key] === undefined ? [] : [`RUN.${key}=${options[key]}`],
  );
  const card = loadCard(source, { ...options, set: [...(options.set ?? []), ...shorthands] });
  for (const warning of card.warnings) job.warn(warning);
  const subject = subjectOf(card);
  const run = card.read(RUN);
  const context: RunContext = {
    seeding: { engine: run.random, seed: run.seed },
    unweight: run.unweight,
    kernels: run.kernels,
    workersFor: job.workersFor,
    warn: job.warn,
    note: (label, text) => job.observer.note?.(label, text),
    status: (text) => job.observer.status?.(text),
  };
  const plan = await subject.plan(card, context);
  card.refuseIdleBlocks(`this run of BLOCK ${subject.block.name}`);
  if (plan.kind === 'tables') return { ...plan, card: card.text() };
  const header = { ...plan.description, card: card.text(), moreCards: [], weights: [] };
  const open = async (): Promise<EventStream> => {
    const { source: part, eventsPerChunk, costPerEvent, unitWeight } = await plan.prepare();
    const chunks = (): Iterable<Chunk> => chunksOf(run.events, eventsPerChunk);
    const chunkCount = Math.ceil(run.events / eventsPerChunk);
    return {
      header,
      source: part,
      chunks,
      chunkCount,
      sampleCount: 1,
      eventCount: run.events,
      costPerEvent,
      unitWeight,
    };
  };
  return { kind: 'events', header, compression: run.compression, open };
}
