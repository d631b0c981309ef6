/** The index of a flat TTree: its branches, their types, and where their baskets lie. */
import { InputError } from '../../core/errors.js';
import type { Cursor } from './cursor.js';
import { readKey } from './keys.js';

/** TTree from ROOT 5.16 on. */
const [FIRST_VERSION, LAST_VERSION] = [16, 20];

/** Consecutive entries of one branch. */
export interface Basket {
  readonly entries: number;
  readonly data: Buffer;
  /** Where each entry starts in `data`, as 4 bytes each, counted from `origin` before it. Absent if all are equally long. */
  readonly starts?: Buffer;
  readonly origin: number;
}

export interface Branch {
  readonly name: string;
  /** ROOT's letter for the type, as in TLeafF. Empty if the branch has no single leaf. */
  readonly type: string;
  readonly isUnsigned: boolean;
  /** The first entry of each basket, and then the end. */
  readonly firstEntries: readonly number[];
  /** Each basket's place in the file; or itself, if the tree was saved before it was full. */
  readonly baskets: readonly ({ readonly position: number; readonly length: number } | Basket)[];
}

export interface Tree {
  readonly entries: number;
  readonly branches: ReadonlyMap<string, Branch>;
}

/** What follows a basket's key. `end` is where its data end, counted from the start of the key. */
export function basketHeader(cursor: Cursor): { entries: number; end: number; hasStarts: boolean } {
  const entrySize = cursor.skip(6).integer(4);
  // A negative size announces one byte of optional features.
  if (entrySize < 0) cursor.skip(1);
  const [entries, end, flag] = [cursor.integer(4), cursor.integer(4), cursor.integer(1)];
  return { entries, end, hasStarts: flag % 10 === 1 };
}

function embeddedBasket(cursor: Cursor): Basket {
  const { keyLength } = readKey(cursor);
  const { entries, end, hasStarts } = basketHeader(cursor);
  const starts = hasStarts && entries > 0 ? cursor.take(4 * cursor.integer(4)) : undefined;
  return {
    entries,
    starts,
    origin: keyLength,
    data: entries > 0 ? cursor.take(end).subarray(keyLength) : Buffer.alloc(0),
  };
}

type Leaf = Pick<Branch, 'type' | 'isUnsigned'>;

function readLeaf(className: string, cursor: Cursor): Leaf {
  return cursor.record(() =>
    cursor.record(() => {
      const isUnsigned = cursor.skipRecords(1).skip(13).integer(1) !== 0;
      // The leaf that counts this one's values may be written here first.
      cursor.pointer(readObject);
      return { type: className.slice('TLeaf'.length), isUnsigned };
    }),
  );
}

function readBranch(cursor: Cursor): Branch {
  return cursor.record((version) => {
    const name = cursor.name();
    const written = cursor.skipRecords(1).skip(12).integer(4);
    const size = cursor
      .skip(8)
      .skipRecords(Number(version >= 13))
      .skip(4)
      .integer(4);
    const entries = cursor.skip(4).integer(8);
    cursor.skip(version >= 11 ? 24 : 16).list(readObject);
    const [leaves, kept] = [
      cursor.list(readObject) as (Leaf | undefined)[],
      cursor.list(readObject) as (Basket | undefined)[],
    ];
    const [lengths, firsts, positions] = [4, 8, 8].map((bytes) => cursor.integers(size, bytes));
    const last = kept[written]?.entries ? [kept[written]] : [];
    const baskets = [...positions.slice(0, written).map((position, k) => ({ position, length: lengths[k] })), ...last];
    const leaf = (leaves.length === 1 && leaves[0]) || { type: '', isUnsigned: false };
    return { name, ...leaf, firstEntries: [...firsts.slice(0, baskets.length), entries], baskets };
  });
}

function readObject(className: string, cursor: Cursor): unknown {
  if (className === 'TBranch') return readBranch(cursor);
  if (className === 'TBasket') return embeddedBasket(cursor);
  if (/^TLeaf[A-Z]$/.test(className)) return readLeaf(className, cursor);
  // Such a branch is of no use here, but classes are named in it that later ones refer to.
  if (className === 'TBranchElement') cursor.record(() => readBranch(cursor));
  return undefined;
}

export function readTree(cursor: Cursor): Tree {
  return cursor.record((version) => {
    if (version < FIRST_VERSION || version > LAST_VERSION)
      throw new InputError(`its TTree has version ${version}, and only ${FIRST_VERSION} to ${LAST_VERSION} are read.`);
    const entries = cursor.skipRecords(4).integer(8);
    cursor.skip(44 + (version >= 17 ? 4 : 0) + (version >= 18 ? 8 : 0));
    const ranges = version >= 19 ? cursor.integer(4) : 0;
    cursor.skip(version >= 18 ? 48 : 40);
    for (let k = 0; version >= 19 && k < 2; k++) cursor.integers(ranges, 8);
    const branches = cursor
      .skipRecords(Number(version >= 20))
      .list(readObject)
      .filter(Boolean) as Branch[];
    return { entries, branches: new Map(branches.map((branch) => [branch.name, branch])) };
  });
}
