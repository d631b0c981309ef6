import { InputError, quoted, suggestion } from '../../core/errors.js';
import type { EventFormat } from '../detect.js';
import type { StreamFormat } from './encoder.js';

export type OutputFormat = Exclude<EventFormat, 'root'> | 'csv';

/** What each format is called, and its extensions. The first of those is the usual one. */
const FORMATS: Readonly<Record<OutputFormat, readonly [title: string, ...extensions: string[]]>> = {
  arrow: ['Arrow', 'arrow'],
  parquet: ['Parquet', 'parquet'],
  lhe: ['LHE', 'lhe', 'lhef'],
  hepmc3: ['HepMC3', 'hepmc', 'hepmc3'],
  'hepmc3-protobuf': ['HepMC3', 'hmpb', 'hepmc3-protobuf'],
  hepmc2: ['HepMC2', 'hepmc2'],
  oscar: ['OSCAR', 'oscar'],
  csv: ['CSV', 'csv'],
};

export const EVENT_EXTENSIONS: readonly string[] = Object.values(FORMATS).map(([, extension]) => `.${extension}`);
/** The older dialect of LHE, which has no named weights, groups or scales. */
const LHE_1 = 'lhe1';

export interface EventOutputKind {
  readonly format: OutputFormat;
  readonly isGzip: boolean;
  readonly isOldDialect: boolean;
}

export const formatTitle = (format: OutputFormat): string => FORMATS[format][0];

/** The format that a name such as "lhe" or "events.hepmc.gz" ends in. */
export function eventKindOf(name: string): EventOutputKind | undefined {
  const [, extension, packed] =
    /(?:^|\.)([\w-]+?)(\.gz)?$/.exec(name.toLowerCase().replace(/^.*\/|^.*\.(?=[\w-]+\.gz$)/g, '')) ?? [];
  const format = (Object.keys(FORMATS) as OutputFormat[]).find((known) =>
    FORMATS[known].includes(extension === LHE_1 ? 'lhe' : extension, 1),
  );
  return format && { format, isGzip: packed !== undefined, isOldDialect: extension === LHE_1 };
}

/** `named` is the user's own choice, and beats the extension. `otherwise` serves a pipe that has neither. */
export function eventOutputKind(path: string, named: string | undefined, otherwise?: OutputFormat): EventOutputKind {
  const byPath = path.includes('.') ? eventKindOf(path) : undefined;
  const byName = named === undefined ? undefined : eventKindOf(named);
  if (named !== undefined && byName === undefined)
    throw new InputError(
      `--format: ${quoted(named)} is no event format. ${suggestion(named, [...EVENT_EXTENSIONS.map((extension) => extension.slice(1)), LHE_1])}`,
    );
  const kind = byName
    ? { ...byName, isGzip: byName.isGzip || /\.gz$/i.test(path) }
    : (byPath ?? (otherwise && eventKindOf(otherwise)));
  if (kind === undefined)
    throw new InputError(
      `${path}: the extension tells the format, and events can be written as ${EVENT_EXTENSIONS.join(', ')}, with .gz after a text one.`,
    );
  if (kind.isGzip && (kind.format === 'arrow' || kind.format === 'parquet'))
    throw new InputError(
      `${path}: ${formatTitle(kind.format)} files are compressed inside, not by gzip. Leave out .gz; for Arrow see RUN compression.`,
    );
  return kind;
}

export type StreamFormatName = Exclude<OutputFormat, 'arrow' | 'parquet' | 'lhe'>;

export async function loadStreamFormat(format: StreamFormatName): Promise<StreamFormat> {
  if (format === 'hepmc3') return (await import('../hepmc/write-ascii3.js')).HEPMC3;
  if (format === 'hepmc2') return (await import('../hepmc/write-ascii2.js')).HEPMC2;
  if (format === 'hepmc3-protobuf') return (await import('../hepmc/write-protobuf.js')).HEPMC3_PROTOBUF;
  return format === 'oscar' ? (await import('../oscar/write.js')).OSCAR : (await import('../csv/write.js')).CSV;
}
