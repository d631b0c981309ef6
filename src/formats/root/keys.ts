/** A ROOT file is a list of keys, each with one object that may be compressed in blocks. */
import { createRequire } from 'node:module';
import { inflateSync } from 'node:zlib';
import { loadDecompressor } from '../arrow/compression.js';
import { type ByteReader, MAX_METADATA_BYTES } from '../binary-file.js';
import { Cursor } from './cursor.js';

/** From this version on, a file, a directory or a key has positions of 8 bytes. */
const [LARGE_FILE, LARGE_RECORD] = [1_000_000, 1000];
const BLOCK_HEADER = 9;

export interface Key {
  readonly storedLength: number;
  readonly objectLength: number;
  readonly keyLength: number;
  readonly cycle: number;
  readonly position: number;
  readonly className: string;
  readonly name: string;
}

export function readKey(cursor: Cursor): Key {
  const storedLength = cursor.integer(4);
  const size = cursor.integer(2) > LARGE_RECORD ? 8 : 4;
  const objectLength = cursor.integer(4);
  const [keyLength, cycle, position] = [cursor.skip(4).integer(2), cursor.integer(2), cursor.integer(size)];
  const [className, name] = [cursor.skip(size).text(), cursor.text(), cursor.text()];
  return { storedLength, objectLength, keyLength, cycle, position, className, name };
}

/** The keys of the top directory. Nothing if the file is shorter than it says. */
export function topKeys(read: ByteReader, fileSize: number): Key[] | undefined {
  const header = new Cursor(read(0, Math.min(64, fileSize))).skip(4);
  const size = header.integer(4) >= LARGE_FILE ? 8 : 4;
  const [begin, end] = [header.integer(4), header.integer(size)];
  if (end > fileSize) return undefined;
  const directory = new Cursor(read(begin + header.skip(size + 8).integer(4), 42));
  const pointer = directory.integer(2) > LARGE_RECORD ? 8 : 4;
  const length = directory.skip(8).integer(4);
  const position = directory.skip(4 + 2 * pointer).integer(pointer);
  if (position === 0) return undefined;
  if (length > MAX_METADATA_BYTES) throw new RangeError(`its directory claims ${length} bytes`);
  const list = new Cursor(read(position, length));
  list.at = readKey(list).keyLength;
  const count = list.integer(4);
  if (count > length) throw new RangeError(`its directory claims ${count} keys`);
  return Array.from({ length: count }, () => readKey(list));
}

/** Gives the object that follows a key. */
export type Unpacker = (stored: Buffer, length: number) => Buffer;

export async function loadUnpacker(): Promise<Unpacker> {
  const [zstd, lz4, hashes] = await Promise.all([
    loadDecompressor('zstd'),
    import('lz4js'),
    import('xxhash-wasm').then((own) => own.default()),
  ]);
  const codecs: Record<string, (block: Buffer, length: number) => Uint8Array> = {
    ZL: (block, length) => inflateSync(block, { maxOutputLength: length, chunkSize: Math.max(64, length) }),
    ZS: zstd,
    XZ: (block) =>
      (createRequire(import.meta.url)('@napi-rs/lzma') as typeof import('@napi-rs/lzma')).xz.decompressSync(block),
    L4(block, length) {
      if (hashes.h64Raw(block.subarray(8)) !== block.readBigUInt64BE(0))
        throw new RangeError('a block fails its checksum');
      const plain = new Uint8Array(length);
      return plain.subarray(0, lz4.default.decompressBlock(block, plain, 8, block.length - 8, 0));
    },
  };
  return (stored, length) => {
    if (length > MAX_METADATA_BYTES) throw new RangeError(`an object claims ${length} bytes`);
    if (stored.length === length) return stored;
    const blocks: Uint8Array[] = [];
    for (let at = 0, done = 0; done < length; ) {
      const [name, packed, plain] = [
        stored.toString('latin1', at, at + 2),
        stored.readUIntLE(at + 3, 3),
        stored.readUIntLE(at + 6, 3),
      ];
      if (!Object.hasOwn(codecs, name)) throw new RangeError('a block is not compressed with zlib, lz4, zstd or xz');
      const block = codecs[name](stored.subarray(at + BLOCK_HEADER, at + BLOCK_HEADER + packed), plain);
      if (block.length !== plain || plain === 0) throw new RangeError('a block has the wrong length');
      blocks.push(block);
      [at, done] = [at + BLOCK_HEADER + packed, done + plain];
    }
    return blocks.length === 1
      ? Buffer.from(blocks[0].buffer, blocks[0].byteOffset, blocks[0].length)
      : Buffer.concat(blocks);
  };
}
