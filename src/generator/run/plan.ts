import { InputError } from '../../core/errors.js';
import type { Tables } from '../../core/table.js';
import type { Compression } from '../../formats/arrow/compression.js';
import type { EventHeader } from '../../formats/arrow/event-header.js';
import { CONSTRAINED_LADDERS } from '../branching/constrained-subject.js';
import { KERNEL_FOLDING } from '../branching/fold-subject.js';
import { MARKOV_CHAINS } from '../branching/markov-subject.js';
import type { Card } from '../card/card.js';
import type { Chunk, RunContext, SetProducts, Subject } from '../card/subject.js';
import { HARD_PROCESS } from '../hard/subject.js';
import { GRID_EVOLUTION } from '../pdf/evolution-subject.js';
import { INPUT_FIT } from '../tmd/fit-subject.js';
import { TMD_GRID } from '../tmd/grid-subject.js';
import { RUN } from './blocks.js';
import { type CardOptions, type CardSource, loadCard } from './cards.js';
import type { EventStream, Job } from './stream.js';

/** The subjects that can start a run. A new one is a folder, its blocks, and a line here. */
const SUBJECTS: readonly Subject[] = [
  HARD_PROCESS,
  GRID_EVOLUTION,
  MARKOV_CHAINS,
  CONSTRAINED_LADDERS,
  KERNEL_FOLDING,
  TMD_GRID,
  INPUT_FIT,
];

export interface PlanOptions extends CardOptions {
  /** Short for `RUN.events` and `RUN.seed`. */
  readonly events?: number;
  readonly seed?: number;
}

export interface EventPlan extends SetProducts {
  readonly kind: 'events';
  readonly header: EventHeader;
  readonly compression: Compression;
  /** Does the costly set-up. Without `needsEvents` the batches may hold only weights. */
  open(needsEvents: boolean): Promise<EventStream>;
}

export interface TablePlan extends SetProducts {
  readonly kind: 'tables';
  /** The whole card, every default filled in. */
  readonly card: string;
  solve(): Promise<Tables>;
}

function* chunksOf(parts: number, events: number, size: number): Generator<Chunk> {
  for (let part = 0, index = 0; part < parts; part++) {
    for (let done = 0; done < events; done += size) {
      yield {
        index: index++,
        sample: 0,
        part,
        firstEvent: part * events + done,
        events: Math.min(size, events - done),
      };
    }
  }
}

function subjectOf(card: Card): Subject {
  const subject = SUBJECTS.find(({ block }) => card.has(block));
  if (subject) return subject;
  const blocks = SUBJECTS.map(({ block }) => `BLOCK ${block.name}`).join(', ');
  throw new InputError(
    `${card.name}: nothing to run: a card needs one of ${blocks}. A spectrum or parameter card goes with --param.`,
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
    events: run.events,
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
  const header = { ...plan.description, card: card.text(), moreCards: [] };
  const open = async (needsEvents: boolean): Promise<EventStream> => {
    const { eventsPerChunk, parts = 1, ...prepared } = await plan.prepare(needsEvents);
    const chunks = (): Iterable<Chunk> => chunksOf(parts, run.events, eventsPerChunk);
    const chunkCount = parts * Math.ceil(run.events / eventsPerChunk);
    return { ...prepared, header, chunks, chunkCount, sampleCount: 1, eventCount: parts * run.events };
  };
  return { ...plan, header, compression: run.compression, open };
}
