import { isUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { InputError, withFile } from '../../core/errors.js';

export const MEGABYTE = 2 ** 20;

export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

export function tooLarge(path: string, limit: number): InputError {
  return new InputError(`${path}: larger than the limit of ${limit / MEGABYTE} MB for this kind of file.`);
}

/** The bytes themselves, or what they unpack to if they are gzip. */
export function unpack(bytes: Buffer, path: string, limit: number): Buffer {
  if (bytes.length > limit) throw tooLarge(path, limit);
  if (!isGzip(bytes)) return bytes;
  try {
    return gunzipSync(bytes, { maxOutputLength: limit });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE') throw tooLarge(path, limit);
    throw new InputError(`${path}: the gzip data are damaged or cut off (${(error as Error).message}).`);
  }
}

/** A whole file, unpacked if it is gzip. */
export function readBytes(path: string, limit: number): Buffer {
  const bytes = withFile(path, 'read', () => {
    const status = statSync(path);
    if (status.size > limit) throw tooLarge(path, limit);
    if (status.isCharacterDevice()) throw new InputError(`${path}: cannot read: it is a device, not a file.`);
    return readFileSync(path);
  });
  return unpack(bytes, path, limit);
}

export function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const characters: string[] = [];
  for (let at = 0; at + 4 <= bytes.length; at += 4) {
    const point = view.getUint32(at, littleEndian);
    characters.push(point > 0x10ffff ? '\ufffd' : String.fromCodePoint(point));
  }
  return characters.join('');
}

/** Without a byte-order mark, wide text shows itself by the zero bytes of its first, ASCII, character. */
export function wideEncoding([a, b, c, d]: Uint8Array): 'utf-16le' | 'utf-16be' | 'utf-32le' | 'utf-32be' | undefined {
  if (c === 0 && d === 0 && (b === 0 || b === 0xfe)) return 'utf-32le';
  if (a === 0 && b === 0) return 'utf-32be';
  if (b === 0 || (a === 0xff && b === 0xfe)) return 'utf-16le';
  return a === 0 || (a === 0xfe && b === 0xff) ? 'utf-16be' : undefined;
}

/** UTF-8, or Latin-1 where it is not that. */
export function decodeEightBit(bytes: Uint8Array): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  return isUtf8(buffer) ? buffer.toString() : new TextDecoder('windows-1252').decode(bytes);
}

export function decodeCharacters(bytes: Uint8Array): string {
  const encoding = wideEncoding(bytes);
  if (encoding === undefined) return decodeEightBit(bytes);
  return encoding.startsWith('utf-32')
    ? decodeUtf32(bytes, encoding === 'utf-32le')
    : new TextDecoder(encoding).decode(bytes);
}

/** Text as people save it (UTF-8, 16 or 32, or Latin-1; any line ends), with LF line ends and no invisible marks. */
export function decodeText(bytes: Uint8Array, path: string): string {
  const text = decodeCharacters(bytes);
  if (text.includes('\0')) throw new InputError(`${path}: expected text, but this is a binary file.`);
  return text.replace(/\r+\n|\r/g, '\n').replace(/[\ufeff\u200b]|\cZ\s*$/g, '');
}

export function readText(path: string, limit: number): string {
  return decodeText(readBytes(path, limit), path);
}

/** The words of a line. Any Unicode space is a blank. */
export function words(line: string): string[] {
  const trimmed = line.trim();
  return trimmed === '' ? [] : trimmed.split(/\s+/);
}
