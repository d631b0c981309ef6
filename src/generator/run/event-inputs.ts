/** Event files of any format, opened to be read as one. */

import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Layout } from '../../core/batch-operations.js';
import { range, sum } from '../../core/collections.js';
import { firstFew, InputError, located, quoted, withFile } from '../../core/errors.js';
import { type ColumnName, PARTICLE_FIELDS } from '../../core/event-batch.js';
import type { EventFormat } from '../../formats/detect.js';
import { storedSums } from '../../formats/events/column-file.js';
import type { EventFile } from '../../formats/events/event-file.js';
import type { EventHeader } from '../../formats/events/header.js';
import { openEventInput } from '../../formats/events/open.js';
import { fingerprint, type Scale, SequentialFile } from '../../formats/events/sequential-file.js';
import type { Input } from '../../formats/input.js';
import { parseParticle } from '../model/particles.js';
import type { Combination } from './blocks.js';
import type { Job } from './job.js';
import { checkTogether, partsOf } from './sample-checks.js';
import { assignSamples, joinedHeader, type SamplePart } from './samples.js';
import { byJob, refuseGap } from './shards.js';

export interface EventInput {
  readonly input: Input;
  readonly format: EventFormat;
  readonly file: EventFile | SequentialFile;
  readonly layout: Layout;
  /** Of a sequential file that has been measured. */
  readonly scale?: Scale;
  /** For each sample in the file, its number among those of all files. */
  readonly samples: readonly number[];
  /** It is a later shard of the same job as the file before it, so its events are numbered on already. */
  readonly continues?: boolean;
}

export interface EventInputs {
  readonly inputs: readonly EventInput[];
  readonly header: EventHeader;
  /** What all batches are brought to. */
  readonly layout: Layout;
  /** For each sample: its first file, and its trials if there are several samples. */
  readonly samples: readonly { readonly name: string; readonly trials: number }[];
  /** What became of several files. */
  readonly combined?: 'averaged' | 'added';
  /** The one file's weights are only relative until it has been read to its end. */
  readonly isDeferred: boolean;
  readonly recover?: boolean;
}

export interface InputOptions {
  /** By default, parts of one sample are averaged and different samples are added. */
  readonly combine?: Combination;
  /** Whether what takes the events can wait for their normalisation, which spares a pass. */
  readonly mayDefer?: boolean;
  /** The beams of ROOT ntuples, which do not state them: `p,p` unless this says `p,p~` or the like. */
  readonly beams?: string;
  /** The events are only copied, so that one file need not be a whole result. */
  readonly isCopy?: boolean;
  /** Take the whole events of a text file up to its first fault. */
  readonly recover?: boolean;
  /** A missing shard is an error, not a warning. */
  readonly needsAllShards?: boolean;
}

function storedLayout({ columns, particleFields, termFields, weightNames, header }: EventFile): Layout {
  const described = header.weights.map(({ name }) => name).filter((name) => weightNames.includes(name));
  return {
    columns,
    particleFields,
    termFields,
    weightNames: described,
    infoNames: columns.includes('info') ? header.infoNames : [],
  };
}

export function parseBeams(text: string): number[] {
  return located('--beams', () => {
    const words = text.trim().split(/[\s,]+/);
    if (words.length !== 2) throw new InputError(`expected two particles, as in p,p~; found ${quoted(text)}.`);
    return words.map((word) => parseParticle(word));
  });
}

type Opened = Omit<EventInput, 'samples'> & { readonly parts: readonly SamplePart[] };

async function open(
  input: Input,
  isAlone: boolean,
  { mayDefer = false, beams }: InputOptions,
  job: Job,
): Promise<Opened> {
  const { name } = input;
  const { format, file } = await openEventInput(input, beams === undefined ? undefined : parseBeams(beams));
  if (beams !== undefined && format !== 'root')
    throw new InputError(`--beams is for ROOT ntuples, and ${name} states its own.`);
  if (!(file instanceof SequentialFile)) {
    const { samples } = file.header;
    const sums = isAlone && !samples ? [] : storedSums(file, name);
    const first =
      !isAlone && (file.header.source || format === 'root') && file.batchCount > 0
        ? { fingerprint: fingerprint(file.read(0, ['particles'])) }
        : {};
    const parts = (samples ?? [file.header]).map((header, k) => ({
      name,
      header,
      trials: sums[k]?.trials ?? 0,
      ...first,
    }));
    return { input, format, file, layout: storedLayout(file), parts };
  }
  const { normalisation, method } = file.description;
  if (isAlone) job.observer.note?.('input', `${format}; cross section: ${method}`);
  const isMeasured = !isAlone || (normalisation === 'stated' && !mayDefer);
  if (isMeasured && input.isPipe)
    job.observer.note?.(
      'input',
      `${name} is copied to a scratch file, because its normalisation is known only at its end`,
    );
  if (isMeasured) job.observer.status?.(`summing the weights of ${name}`);
  const reading = isMeasured ? await file.measure() : undefined;
  const scale = reading && file.scale(reading);
  const parts = [
    { name, header: file.header(scale), trials: reading?.sums.trials ?? 0, fingerprint: file.fingerprint },
  ];
  return { input, format, file, layout: file.layout, scale, parts };
}

/** Columns and weights that a file lacks cannot be made up, and are left out. Other fields are filled in. */
function commonLayout(opened: readonly Opened[], job: Job): Layout {
  const filled = opened.filter(({ file }) =>
    file instanceof SequentialFile ? file.layout.columns.length > 4 || file.fingerprint !== '' : file.batchCount > 0,
  );
  const layouts = (filled.length > 0 ? filled : opened).map(({ layout }) => layout);
  const inAny = <T>(list: (layout: Layout) => readonly T[]): T[] => [...new Set(layouts.flatMap(list))];
  const weightNames = layouts[0].weightNames.filter((name) =>
    layouts.every((layout) => layout.weightNames.includes(name)),
  );
  const stored = opened.flatMap(({ file, layout }) =>
    file instanceof SequentialFile ? layout.weightNames : file.weightNames,
  );
  const partial = [...new Set(stored)].filter((name) => !weightNames.includes(name));
  if (partial.length > 0)
    job.warn(`These weights are not described in every file, and are left out: ${firstFew(partial, 20)}.`);
  const isKept = (name: ColumnName): boolean =>
    name === 'weights'
      ? weightNames.length > 0
      : name === 'info' || (name !== 'sample' && layouts.every(({ columns }) => columns.includes(name)));
  return {
    columns: inAny(({ columns }) => columns).filter(isKept),
    particleFields: PARTICLE_FIELDS.filter((name) =>
      layouts.some(({ particleFields }) => particleFields.includes(name)),
    ),
    termFields: inAny(({ termFields = [] }) => termFields),
    weightNames,
    infoNames: inAny(({ infoNames }) => infoNames),
  };
}

/** A folder stands for the ntuples in it. */
function inFolder(path: string): string[] {
  const names = statSync(path, { throwIfNoEntry: false })?.isDirectory()
    ? withFile(path, 'read', () => readdirSync(path))
    : [];
  const found = names.filter((name) => /^[^.].*\.(root|arrow|parquet)$/i.test(name)).sort();
  return found.length > 0 ? found.map((name) => join(path, name)) : [path];
}

const headerOf = ({ file, parts }: Opened): EventHeader => (file instanceof SequentialFile ? parts[0] : file).header;

/** The files by job. The shards of one share their parts, as if they were one file. */
function joinShards(found: readonly Opened[], { needsAllShards }: InputOptions, job: Job): Opened[][] {
  const named = found.map((own) => ({ own, name: own.input.name, header: headerOf(own) }));
  const onGap = (message: string): void => {
    if (found.length > 1) job.warn(`The sample is not whole: ${message}`);
  };
  return byJob(named, needsAllShards ? refuseGap : onGap).map((shards) => {
    const parts = shards[0].own.parts.map(({ header: { shard, ...header }, ...part }, k) => ({
      ...part,
      header,
      trials: sum(shards.map(({ own }) => own.parts[k].trials)),
    }));
    return shards.map(({ own }, k) => ({ ...own, parts, continues: k > 0 }));
  });
}

export async function openEventInputs(given: readonly string[], options: InputOptions, job: Job): Promise<EventInputs> {
  const paths = given.flatMap((path) => withFile(path, 'read', () => inFolder(path)));
  if (paths.length === 0) throw new InputError('no event file was given.');
  const { combine = 'auto' } = options;
  const found: Opened[] = [];
  for (const input of job.inputs(paths)) found.push(await open(input, paths.length === 1, options, job));
  const jobs = joinShards(found, options, job);
  const [opened, parts] = [jobs.flat(), jobs.flatMap(([first]) => first.parts)];
  const numbers = jobs.length === 1 ? range(parts.length) : assignSamples(parts, combine, job.warn);
  const groups = range(numbers.reduce((most, number) => Math.max(most, number)) + 1).map((sample) =>
    parts.filter((_, k) => numbers[k] === sample),
  );
  const common = commonLayout(opened, job);
  const layout: Layout = groups.length > 1 ? { ...common, columns: [...common.columns, 'sample'] } : common;
  const described = opened.flatMap((own) => headerOf(own).weights);
  const weights = layout.weightNames.flatMap((name) => described.find((variation) => variation.name === name) ?? []);
  const headers = groups.map((group) => ({ ...joinedHeader(group), weights, infoNames: layout.infoNames }));
  const combined = jobs.length === 1 ? undefined : groups.length === 1 ? 'averaged' : 'added';
  if (combined === 'averaged') job.observer.note?.('files', `${paths.length} parts of one sample: averaged`);
  if (combined === 'added') job.observer.note?.('files', `${groups.length} different samples: added`);
  const named = groups.map(([{ name, header }]) => ({ name, header }));
  if (!options.isCopy || paths.length > 1) checkTogether(named, job.warn);
  // The parts of an NLO result are meant to be added.
  if (combined === 'added' && combine === 'auto' && !named.every((own) => (partsOf(own)?.length ?? 4) < 4)) {
    const areOurs = parts.every(({ header }) => header.card !== '' && !header.source);
    const reason = areOurs
      ? `come from ${groups.length} different cards`
      : `make ${groups.length} samples that differ in card, beams, final state or cross section`;
    job.warn(
      `The files ${reason}, so their cross sections are added.${areOurs ? '' : ' If they are parts of one, give --combine average.'}`,
    );
  }
  const [{ file, scale }] = opened;
  const shard = opened.length === 1 && !options.recover ? headerOf(opened[0]).shard : undefined;
  return {
    inputs: opened.map((own) => ({ ...own, samples: own.parts.map((part) => numbers[parts.indexOf(part)]) })),
    header: {
      ...(groups.length > 1 ? { ...headers[0], statedError: undefined, samples: headers } : headers[0]),
      ...(shard && { shard }),
    },
    recover: options.recover,
    layout,
    samples: groups.map((group) => ({ name: group[0].name, trials: sum(group.map(({ trials }) => trials)) })),
    combined,
    isDeferred: file instanceof SequentialFile && file.description.normalisation === 'stated' && scale === undefined,
  };
}
