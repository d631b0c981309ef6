/** The ROOT ntuples of BlackHat and Sherpa, as an event file. */
import { basename } from 'node:path';
import { range, remembered, sum } from '../../core/collections.js';
import { GLUON, PROTON } from '../../core/constants.js';
import { InputError, located, quoted } from '../../core/errors.js';
import { type ColumnName, type EventBatch, eventWords, TERM_FIELDS } from '../../core/event-batch.js';
import { BinaryFile, type ByteReader } from '../binary-file.js';
import type { EventFile } from '../events/event-file.js';
import { EMPTY_HEADER, type EventHeader } from '../events/header.js';
import { BranchReader, type Entries, isReadable } from './branch-reader.js';
import { Cursor } from './cursor.js';
import { loadUnpacker, topKeys, type Unpacker } from './keys.js';
import { type BatchBranches, namedParts, particlesOf, partsOf, termsOf } from './ntuple-record.js';
import { readTree, type Tree } from './tree.js';

const TREE_NAMES = ['BHSntuples', 't3'];
const ENTRIES_PER_BATCH = 4096;
const LOOK_AHEAD = 64;
const MAX_EVENT_ENTRIES = 100_000;
const PROTONS = [PROTON, PROTON];

/** The branches that each column needs. Of names with a bar between them, one will do. */
const NEEDS: Partial<Record<ColumnName, readonly string[]>> = {
  event: ['id'],
  trials: [],
  weight: ['weight2|weight'],
  particles: ['kf', 'E', 'px', 'py', 'pz'],
  mur: ['ren_scale'],
  muf: ['fac_scale'],
  alphas: ['alphas'],
  scale: ['fac_scale'],
  terms: ['me_wgt2|me_wgt', 'id1', 'id2', 'x1', 'x2', 'alphas', 'alphasPower'],
};
const KNOWN = new Set([
  ...Object.values(NEEDS).flatMap((names) => names.flatMap((name) => name.split('|'))),
  'nparticle',
  'part',
  'ncount',
  'nuwgt',
  'usr_wgts',
  'x1p',
  'x2p',
]);

/** A batch is the events that start in a fixed run of entries, so that any can be read without those before it. */
export class NtupleFile extends BinaryFile implements EventFile {
  header: EventHeader = EMPTY_HEADER;
  columns: readonly ColumnName[] = [];
  foreignColumns: readonly string[] = [];
  readonly particleFields = [];
  readonly termFields = TERM_FIELDS;
  readonly weightNames = [];
  private entries = 0;
  private readers = new Map<string, BranchReader>();

  /** The file does not say what its `beams` are. */
  static async open(path: string, name = path, beams: readonly number[] = PROTONS): Promise<NtupleFile> {
    const [file, unpack] = [new NtupleFile(path, name), await loadUnpacker()];
    const { entries, branches } = file.reading('its tree', (read) => located(name, () => file.findTree(read, unpack)));
    const readable = [...branches.values()].filter(isReadable);
    file.entries = entries;
    file.readers = new Map(
      readable.map((branch) => [
        branch.name === 'alphas_power' ? 'alphasPower' : branch.name,
        new BranchReader(branch, unpack),
      ]),
    );
    const lacking = (column: ColumnName): string | undefined =>
      NEEDS[column]?.find((names) => !names.split('|').some((own) => file.readers.has(own)));
    const missing = lacking('event') ?? lacking('weight') ?? lacking('particles');
    if (missing)
      throw new InputError(
        `${name}: the tree has no plain branch "${missing.split('|')[0]}", so it is no BlackHat or Sherpa ntuple.`,
      );
    file.columns = (Object.keys(NEEDS) as ColumnName[]).filter((column) => lacking(column) === undefined);
    file.foreignColumns = [...file.readers.keys()].filter(
      (own) => !KNOWN.has(own) && !/^n(px|py|pz|E|kf|usr_wgts)$/.test(own),
    );
    file.header = file.reading('its first entries', (read) => file.describe(read, beams, lacking('terms')));
    return file;
  }

  get batchCount(): number {
    return Math.ceil(this.entries / ENTRIES_PER_BATCH);
  }

  rowCount(batch: number): number {
    return this.withBatch(batch, ({ rows }) => rows);
  }

  particleCount(batch: number): number {
    return this.withBatch(batch, (branches) =>
      sum(branches.numbers('nparticle') ?? [branches.list('kf')?.values.length ?? 0]),
    );
  }

  read(batch: number, wanted: readonly ColumnName[] = this.columns): EventBatch {
    const { beams, origin } = this.header;
    const has = (column: ColumnName): boolean => wanted.includes(column) && this.columns.includes(column);
    return this.withBatch(batch, (branches) => {
      const [ids, counts] = [branches.numbers('id') as Float64Array, branches.numbers('ncount')];
      const [event, trials] = [new BigInt64Array(ids.length), new Float64Array(ids.length)];
      const words = eventWords(event);
      for (let row = 0; row < ids.length; row++) {
        words[2 * row] = ids[row];
        words[2 * row + 1] = Math.floor(ids[row] / 2 ** 32);
        if (row === 0 || ids[row] !== ids[row - 1]) trials[row] = counts ? counts[row] : 1;
      }
      const plain = (['mur', 'muf', 'alphas', 'scale'] as const)
        .filter(has)
        .map((column) => [column, branches.numbers(NEEDS[column]?.[0] ?? '')]);
      return {
        event,
        trials,
        weight: (branches.numbers('weight2') ?? branches.numbers('weight')) as Float64Array,
        ...Object.fromEntries(plain),
        ...(has('particles') && { particles: particlesOf(branches, beams, origin?.energies ?? []) }),
        ...(has('terms') && { terms: termsOf(branches) }),
      };
    });
  }

  *batches(columns?: readonly ColumnName[]): Generator<EventBatch> {
    for (const batch of range(this.batchCount)) yield this.read(batch, columns);
  }

  private findTree(read: ByteReader, unpack: Unpacker): Tree {
    const keys = topKeys(read, this.size);
    if (keys === undefined)
      throw new InputError(`truncated: the ROOT file ends after ${this.size} bytes, or was never closed.`);
    const [key] = keys
      .filter(({ className, name }) => className === 'TTree' && TREE_NAMES.includes(name))
      .sort((a, b) => b.cycle - a.cycle);
    const found = keys.slice(0, 5).map(({ name, className }) => `${quoted(name)} (${quoted(className).slice(1, -1)})`);
    if (key === undefined)
      throw new InputError(
        `has no TTree called ${TREE_NAMES.join(' or ')}, but ${found.join(', ') || 'nothing at all'}.`,
      );
    return readTree(
      new Cursor(
        unpack(read(key.position + key.keyLength, key.storedLength - key.keyLength), key.objectLength),
        key.keyLength,
      ),
    );
  }

  /** The first entry from `entry` on that starts an event. */
  private eventStart(read: ByteReader, entry: number): number {
    for (let from = entry; from > 0 && from < this.entries; from += LOOK_AHEAD) {
      if (from - entry > MAX_EVENT_ENTRIES)
        throw new InputError(
          `${this.name}: more than ${MAX_EVENT_ENTRIES} entries in a row have one id, which is the limit for an event.`,
        );
      const { values } = (this.readers.get('id') as BranchReader).entries(
        read,
        from - 1,
        Math.min(this.entries, from + LOOK_AHEAD),
      );
      const change = values.findIndex((id) => id !== values[0]);
      if (change > 0) return from - 1 + change;
    }
    return entry === 0 ? 0 : this.entries;
  }

  private branches(read: ByteReader, from: number, to: number): BatchBranches {
    const known = new Map<string, Entries | undefined>();
    const list = (name: string): Entries | undefined =>
      remembered(known, name, () => this.readers.get(name)?.entries(read, from, to));
    const numbers = (name: string): Float64Array | undefined => {
      const values = list(name)?.values;
      if (values && values.length !== to - from)
        throw new InputError(`${this.name}: the branch "${name}" does not hold one number for each entry.`);
      return values;
    };
    return { rows: to - from, list, numbers };
  }

  private withBatch<T>(batch: number, action: (branches: BatchBranches) => T): T {
    const [first, next] = [batch * ENTRIES_PER_BATCH, Math.min(this.entries, (batch + 1) * ENTRIES_PER_BATCH)];
    return this.reading(`the entries from ${first} to ${next}`, (read) =>
      action(this.branches(read, this.eventStart(read, first), this.eventStart(read, next))),
    );
  }

  /** What the first entries tell of the sample. */
  private describe(read: ByteReader, beams: readonly number[], lacking: string | undefined): EventHeader {
    const branches = this.branches(read, 0, Math.min(this.entries, ENTRIES_PER_BATCH));
    const { offsets, id, e } = particlesOf(branches, beams, [0, 0]);
    const size = (row: number): number => offsets[row + 1] - offsets[row];
    const rows = range(branches.rows);
    // A counter-event has the momentum fractions of its real emission, but not its momenta.
    const most = Math.max(0, ...rows.map(size));
    const fullest = rows.filter((row) => size(row) === most);
    const energies = ['x1', 'x2'].map((name, side) => {
      const found = fullest
        .map((row) => e[offsets[row] + 2 + side] / (branches.numbers(name)?.[row] ?? Infinity))
        .sort((a, b) => a - b);
      return Number((found[found.length >> 1] || 0).toPrecision(4));
    });
    const parts = namedParts(partsOf(branches));
    const final = [...id.subarray(offsets[fullest[0]] + 4, offsets[fullest[0] + 1])].map((own) =>
      Math.abs(own) <= 5 || own === GLUON ? 'j' : String(own),
    );
    // BlackHat splits a part into sets of subprocesses, which only its file names tell apart.
    const set = /(?:^|_)([BVIR]\d{3})(?=[_.])/.exec(basename(this.name))?.[1];
    const finalStates = [[set ?? parts.join('+'), ...final.sort()].join(' ')];
    return {
      ...EMPTY_HEADER,
      beams,
      unit: 'pb',
      origin: {
        format: 'root',
        tools: [],
        energies,
        finalStates,
        parts,
        ...(lacking && { beyondLeadingOrder: `it has no branch "${lacking.split('|')[0]}"` }),
      },
    };
  }
}
