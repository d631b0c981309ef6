import { groupBy } from '../core/collections.js';
import { InputError } from '../core/errors.js';
import { GRID_KEY, holdsOnlyTables } from '../formats/arrow/table-file.js';
import { detectInput, type Format, isEventFormat } from '../formats/detect.js';
import { openColumns } from '../formats/events/column-file.js';
import { openEventInput } from '../formats/events/open.js';
import { SequentialFile } from '../formats/events/sequential-file.js';
import type { Input } from '../formats/input.js';
import { MAX_SLHA_BYTES, parseSlha } from '../formats/slha/read.js';
import { storedCrossSection } from '../formats/yoda/objects.js';
import { Job } from '../generator/run/job.js';
import { type EventInfo, sequentialInfo, storedInfo } from './event-info.js';
import { MAX_RESULTS_BYTES, readResults } from './read-results.js';
import { type SpectrumInfo, spectrumInfo } from './spectrum-info.js';

/** What a file holds. Each format gives the fields that apply to it. */
export interface FileInfo extends EventInfo, Partial<Omit<SpectrumInfo, keyof EventInfo>> {
  readonly format: Exclude<Format, 'text'> | 'tmdlib' | 'grid';
  /** Histograms, tables or YODA objects; and the latter by their type. */
  readonly objects?: number;
  readonly types?: Readonly<Record<string, number>>;
  /** Of a PDF set. */
  readonly set?: string;
  readonly members?: number;
  readonly description?: string;
}

async function setInfo(path: string): Promise<FileInfo> {
  const { openLhapdfSet } = await import('../formats/lhapdf/set.js');
  const { isTmdSet, readTmdMember } = await import('../formats/tmdlib/read.js');
  const set = await openLhapdfSet(path);
  const isTmd = isTmdSet(set);
  if (isTmd) readTmdMember(set, 0);
  else set.member(0);
  return {
    format: isTmd ? 'tmdlib' : 'lhapdf',
    set: set.name,
    members: set.memberCount,
    description: set.info.text('SetDesc'),
  };
}

async function yodaInfo(input: Input): Promise<FileInfo> {
  const { parseYoda } = await import('../formats/yoda/read.js');
  const { objects, skipped } = parseYoda(await input.text(MAX_RESULTS_BYTES), input.name);
  const types = [...objects.map(({ type }) => type), ...skipped];
  return {
    format: 'yoda',
    objects: types.length,
    types: Object.fromEntries([...groupBy(types, (type) => type)].map(([type, all]) => [type, all.length])),
    crossSection: storedCrossSection(objects),
    warnings:
      skipped.length > 0
        ? [`${input.name}: objects of these types are unknown, and not read: ${[...new Set(skipped)].join(', ')}.`]
        : [],
  };
}

async function gridInfo(path: string): Promise<FileInfo> {
  const { outcome } = await (await import('./grids/grid-file.js')).readGrid(path);
  const {
    events,
    trials,
    crossSection,
    unit,
    card,
    tables = {},
  } = (await import('./outcome.js')).resultsOf(outcome, 0, () => {});
  return { format: 'grid', objects: Object.keys(tables).length, events, trials, crossSection, unit, card };
}

async function describe(input: Input, event: number | undefined): Promise<FileInfo> {
  const { name } = input;
  const format = await detectInput(input);
  if (format === 'text')
    throw new InputError(
      `${name}: not a format that partonic reads (Arrow, Parquet, ROOT ntuples, LHE, HepMC, OSCAR2013, SLHA, LHAPDF, YODA, or its own JSON).`,
    );
  const metadata = format === 'arrow' ? (await openColumns(await input.settle(true), name)).metadata : new Map();
  if (metadata.has(GRID_KEY) && event === undefined) return gridInfo(await input.settle(true));
  if (isEventFormat(format) && !holdsOnlyTables(metadata)) {
    const { file } = await openEventInput(input);
    return {
      format,
      ...(file instanceof SequentialFile ? await sequentialInfo(file, event) : storedInfo(file, name, event)),
    };
  }
  if (event !== undefined) throw new InputError(`${name}: holds no events.`);
  if (format === 'slha') return { format, ...spectrumInfo(parseSlha(await input.text(MAX_SLHA_BYTES), name)) };
  if (format === 'yoda') return yodaInfo(input);
  if (format === 'lhapdf') return setInfo(input.isPipe ? await input.settle(false) : input.path);
  const { tables = {}, card, crossSection } = await readResults(await input.settle(false), () => {});
  return { format, objects: Object.keys(tables).length, crossSection, card };
}

/** Describes a file of any supported format, or `-` for standard input. `event` asks for one event by its number. */
export function info(path: string, { event }: { readonly event?: number } = {}): Promise<FileInfo> {
  return Job.run({}, (job) => describe(job.inputs([path])[0], event));
}
