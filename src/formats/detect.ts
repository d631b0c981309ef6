import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { constants, gunzipSync } from 'node:zlib';
import { InputError, withFile } from '../core/errors.js';
import { ARROW_MAGIC } from './arrow/magic.js';
import { decodeCharacters, isGzip } from './text/decode.js';

export type Format = 'arrow' | 'lhapdf' | 'slha' | 'yoda' | 'json' | 'text';

const HEAD_BYTES = 32_768;

function head(path: string): Buffer {
  const descriptor = openSync(path, 'r');
  try {
    const bytes = Buffer.alloc(HEAD_BYTES);
    return bytes.subarray(0, readSync(descriptor, bytes, 0, HEAD_BYTES, 0));
  } finally {
    closeSync(descriptor);
  }
}

function unpackedHead(bytes: Buffer, path: string): Buffer {
  try {
    return isGzip(bytes) ? gunzipSync(bytes, { finishFlush: constants.Z_SYNC_FLUSH }).subarray(0, HEAD_BYTES) : bytes;
  } catch {
    throw new InputError(`${path}: the gzip data are damaged.`);
  }
}

/** Tells a file's format from its first bytes, never from its name. `text` is anything else. */
export function detectFormat(path: string): Format {
  if (withFile(path, 'read', () => statSync(path).isDirectory())) return 'lhapdf';
  const bytes = unpackedHead(
    withFile(path, 'read', () => head(path)),
    path,
  );
  if (bytes.length === 0) throw new InputError(`${path}: the file is empty.`);
  if (ARROW_MAGIC.startsWith(bytes.toString('latin1', 0, ARROW_MAGIC.length))) return 'arrow';
  if (bytes.toString('latin1', 257, 262) === 'ustar') return 'lhapdf';
  const text = decodeCharacters(bytes)
    .replace(/^\ufeff|^ï»¿/, '')
    .replaceAll('\r', '\n');
  if (/^#*[^\S\n]*BEGIN\s+YODA_/im.test(text)) return 'yoda';
  if (/^\s*[{[]/.test(text)) return 'json';
  if (/^(SetDesc|NumMembers):/m.test(text)) return 'lhapdf';
  return !/^\s*</.test(text) && /^[^\S\n]*(block|decay)\s/im.test(text) ? 'slha' : 'text';
}
