import { range, remembered, sum } from '../../core/collections.js';
import { InputError } from '../../core/errors.js';
import type { ColumnName } from '../../core/event-batch.js';
import { definePart } from '../../core/part.js';
import { type EventFile, openEvents } from '../../formats/arrow/event-file.js';
import type { EventHeader } from '../../formats/arrow/event-header.js';
import type { Card } from '../card/card.js';
import type { Chunk, Source } from '../card/subject.js';
import { INTEGRATION } from '../hard/blocks.js';
import { RUN } from './blocks.js';
import { loadCard } from './cards.js';
import type { EventStream, Job } from './stream.js';

/** Rough operations to read a row. */
const ROW_COST = 4000;

interface FileSourceSettings {
  readonly paths: readonly string[];
  readonly columns: readonly ColumnName[] | undefined;
}

/** Chunks number the batches of all files in turn. A later file's events are numbered on from those before it. */
export async function createFileSource({ paths, columns }: FileSourceSettings): Promise<Source> {
  const files = await Promise.all(paths.map(openEvents));
  const batches = files.flatMap((file) => range(file.batchCount).map((batch) => ({ file, batch })));
  return ({ index, firstEvent }) => {
    const { file, batch } = batches[index];
    const events = file.read(batch, columns);
    const bad = events.weight.findIndex((weight, row) => !Number.isFinite(weight) || !(events.trials[row] >= 0));
    if (bad >= 0)
      throw new InputError(
        `${file.path}: event ${events.event[bad]} has the weight ${events.weight[bad]} and ${events.trials[bad]} trials. The file is damaged.`,
      );
    const shift = BigInt(firstEvent);
    return { batch: shift === 0n ? events : { ...events, event: events.event.map((number) => number + shift) } };
  };
}

/** The card that made a file. */
export function storedCard(text: string, path: string): Card {
  return loadCard({ text, name: `${path} (its card)` });
}

export interface EventFiles {
  readonly files: readonly EventFile[];
  /** For each file, the sample that it belongs to. Files of one sample differ only in how they were drawn. */
  readonly samples: readonly number[];
  /** The first file's, with the cards of the others and the variations that all have. */
  readonly header: EventHeader;
}

/** Opens files that are to be read as one. Runs of one sample are averaged, and different samples are added. */
export async function openEventFiles(paths: readonly string[], job: Job): Promise<EventFiles> {
  if (paths.length === 0) throw new InputError('no event file was given.');
  const files: EventFile[] = [];
  for (const path of paths) files.push(await openEvents(path));
  const [byPhysics, byRun] = [new Map<string, number>(), new Map<string, string>()];
  const samples = files.map(({ path, header }) => {
    const physics = [header.card, ...header.moreCards].map((text) => {
      const card = storedCard(text, path);
      const { seed, random } = card.read(RUN);
      // A set is the same wherever it lies, so its hash stands for its path.
      const key = header.inputs.reduce(
        (own, input) => own.replace(input.path, input.sha256),
        card.text([RUN, INTEGRATION]),
      );
      const twin = byRun.get(`${seed} ${random} ${key}`);
      if (twin !== undefined)
        throw new InputError(
          `${path} and ${twin} have the same card and seed, so they hold the same events. Give each run its own --seed.`,
        );
      byRun.set(`${seed} ${random} ${key}`, path);
      return key;
    });
    return remembered(byPhysics, physics[0], () => byPhysics.size);
  });
  if (files.length > 1) {
    const { size } = byPhysics;
    job.observer.note?.(
      'files',
      size === 1 ? `${files.length} runs of one sample: averaged` : `${size} different samples: added`,
    );
    if (size > 1) job.warn(`The files come from ${size} different cards, so their cross sections are added.`);
  }
  const [first, ...others] = files;
  const isIn = ({ header, weightNames }: EventFile, name: string): boolean =>
    weightNames.includes(name) && header.weights.some((weight) => weight.name === name);
  const weights = first.header.weights.filter(({ name }) => files.every((file) => isIn(file, name)));
  const partial = new Set(
    files.flatMap(({ weightNames }) => weightNames).filter((name) => !weights.some((weight) => weight.name === name)),
  );
  if (partial.size > 0)
    job.warn(`These weights are not described in every file, and are left out: ${[...partial].join(', ')}.`);
  const moreCards = [...first.header.moreCards, ...others.flatMap(({ header }) => [header.card, ...header.moreCards])];
  return { files, samples, header: { ...first.header, moreCards, weights } };
}

/** Reads only `columns`, beside the three that every file has; by default, all. */
export function fileStream({ files, samples, header }: EventFiles, columns?: readonly ColumnName[]): EventStream {
  function* chunks(): Generator<Chunk> {
    let [index, firstEvent] = [0, 0];
    for (const [k, file] of files.entries()) {
      for (let batch = 0; batch < file.batchCount; batch++)
        yield { index: index++, sample: samples[k], part: 0, firstEvent, events: 0 };
      if (k < files.length - 1 && file.batchCount > 0)
        firstEvent += Number(file.read(file.batchCount - 1, []).event.at(-1) ?? -1) + 1;
    }
  }
  const rows = sum(files.map((file) => (file.batchCount === 0 ? 0 : file.batchCount * file.rowCount(0))));
  return {
    header,
    source: definePart(import.meta.url, createFileSource, { paths: files.map(({ path }) => path), columns }),
    chunks,
    chunkCount: sum(files.map(({ batchCount }) => batchCount)),
    sampleCount: Math.max(...samples) + 1,
    eventCount: rows,
    costPerEvent: ROW_COST,
    unitWeight: 0,
  };
}
