/** Shards are consecutive runs of a job's chunks. */
import { sha256 } from '../../core/cache.js';
import { groupBy, range } from '../../core/collections.js';
import { firstFew, InputError, quoted } from '../../core/errors.js';
import { type EventHeader, MOST_SHARDS, type Shard } from '../../formats/events/header.js';
import type { Scale } from '../../formats/events/sequential-file.js';
import { isRecord } from '../../formats/text/json.js';
import type { SavedTotals } from './totals.js';

const MOST_NAMED = 20;

export function parseShard(text: string): Omit<Shard, 'job'> {
  const [index, count] = (/^\s*(\d+)\s*\/\s*(\d+)\s*$/.exec(text) ?? []).slice(1).map(Number);
  if (index >= 1 && index <= count && count <= MOST_SHARDS) return { index, count };
  throw new InputError(
    `--shard: expected K/N, with K from 1 to N and N at most ${MOST_SHARDS}, as in 3/10; found ${quoted(text)}.`,
  );
}

/** Its first chunk, and the one after its last. */
export const spanOf = ({ index, count }: Omit<Shard, 'job'>, chunks: number): [number, number] => [
  Math.floor(((index - 1) * chunks) / count),
  Math.floor((index * chunks) / count),
];

/** What a shard leaves for merging: its sums before any rounding or late factor. */
export interface ShardState {
  readonly header: string;
  /** A hash of the code. */
  readonly build: string;
  readonly totals: SavedTotals;
  /** Of the sinks that an analysis has added. */
  readonly consumers: readonly unknown[];
  readonly unitWeight: number;
  readonly late?: Scale;
  /** Those that came before its end. */
  readonly warnings: readonly string[];
}

/** A copy with lists for typed arrays, and a checksum. */
export function sealed<T extends object>(state: T): T & { readonly checksum: string } {
  const text = JSON.stringify(state, (_, value) => (value instanceof Float64Array ? [...value] : value));
  return { ...(JSON.parse(text) as T), checksum: sha256(text) };
}

export function unsealed<T>(value: unknown, name: string): T {
  const { checksum, ...state } = isRecord(value) ? value : { checksum: '' };
  if (checksum === sha256(JSON.stringify(state))) return state as T;
  throw new InputError(`${name}: the sums that it keeps as a shard are damaged.`);
}

export interface NamedShard {
  readonly name: string;
  readonly header: EventHeader;
}

function spans(numbers: readonly number[]): string {
  const starts = numbers.flatMap((number, k) => (numbers[k - 1] === number - 1 ? [] : [k]));
  const texts = starts.map((start, k) => {
    const [first, last] = [numbers[start], numbers[(starts[k + 1] ?? numbers.length) - 1]];
    return last - first > 2
      ? `${first} to ${last}`
      : range(last - first + 1)
          .map((step) => first + step)
          .join(', ');
  });
  return firstFew(texts, MOST_NAMED);
}

function difference(odd: NamedShard, usual: NamedShard): string {
  const [own, other] = [odd, usual].map(({ header }) => header.shard as Shard);
  if (odd.header.card !== usual.header.card) {
    const known = new Set(usual.header.card.split('\n'));
    const line = odd.header.card.split('\n').find((text) => !known.has(text));
    return `is from another card${line ? ` (${line.trim().replace(/\s+/g, ' ')})` : ''} than ${usual.name}`;
  }
  return own.count !== other.count
    ? `is one of ${own.count} shards, and ${usual.name} one of ${other.count}`
    : `is from other inputs, other options or another build than ${usual.name}`;
}

/**
 * The files by job, with the shards of each in order; a file that is no shard stands alone. A doubled shard is an error, and
 * `onGap` hears of those that are missing.
 */
export function byJob<File extends NamedShard>(files: readonly File[], onGap: (message: string) => void): File[][] {
  const shardOf = ({ header }: File): Shard => header.shard as Shard;
  const jobs = [
    ...groupBy(files, (file) => (file.header.shard ? `${shardOf(file).job} ${shardOf(file).count}` : file)).values(),
  ];
  const faults: string[] = [];
  const gaps = jobs
    .filter(([{ header }]) => header.shard)
    .map((own) => {
      own.sort((a, b) => shardOf(a).index - shardOf(b).index);
      const [{ count }, present] = [shardOf(own[0]), groupBy(own, (file) => shardOf(file).index)];
      for (const [index, same] of present)
        if (same.length > 1)
          faults.push(`shard ${index} of ${count} is doubled: ${same.map(({ name }) => name).join(' and ')}.`);
      return { own, count, missing: range(count + 1).filter((index) => index > 0 && !present.has(index)) };
    })
    .sort((a, b) => b.own.length - a.own.length);
  const messages = gaps.flatMap(({ own, count, missing }, k) => {
    if (missing.length === 0) return [];
    if (k > 0) return own.slice(0, MOST_NAMED).map((odd) => `${odd.name} ${difference(odd, gaps[0].own[0])}.`);
    return `${missing.length > 1 ? 'shards' : 'shard'} ${spans(missing)} of ${count} ${missing.length > 1 ? 'are' : 'is'} missing beside ${own[0].name}.`;
  });
  if (faults.length > 0) throw new InputError([...faults, ...messages].join(' '));
  if (messages.length > 0) onGap(messages.join(' '));
  return jobs;
}

export function refuseGap(message: string): never {
  throw new InputError(message);
}
