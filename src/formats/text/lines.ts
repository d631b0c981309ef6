import { InputError } from '../../core/errors.js';
import { decodeUtf32, MEGABYTE, wideEncoding } from './decode.js';
import { LINE_FEED } from './scanner.js';

const MAX_LINE_BYTES = 16 * MEGABYTE;
const RETURN = 13;
/** Enough of a file's start to show its encoding and its line ends. */
const START_BYTES = 4096;

type Conversion = (chunk: Buffer) => Buffer;

/** From the file's encoding to one in which ASCII is itself. */
function narrowing(start: Buffer): Conversion {
  const encoding = wideEncoding(start);
  if (encoding === undefined) return (chunk) => chunk;
  if (encoding.startsWith('utf-16')) {
    const decoder = new TextDecoder(encoding);
    return (chunk) => Buffer.from(decoder.decode(chunk, { stream: true }));
  }
  let left: Buffer = Buffer.alloc(0);
  return (chunk) => {
    const bytes = Buffer.concat([left, chunk]);
    left = bytes.subarray(bytes.length - (bytes.length % 4));
    return Buffer.from(decodeUtf32(bytes, encoding === 'utf-32le'));
  };
}

/** Text in any encoding and with any line ends, as UTF-8 or Latin-1 whose lines end in a line feed. */
async function* plainText(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let start: Buffer = Buffer.alloc(0);
  let convert: Conversion | undefined;
  const begin = (): Buffer => {
    const narrow = narrowing(start);
    const text = narrow(start);
    const hasBareReturns = text.includes(RETURN) && !text.includes(LINE_FEED);
    const ends: Conversion = (own) =>
      hasBareReturns ? Buffer.from(own.map((byte) => (byte === RETURN ? LINE_FEED : byte))) : own;
    convert = (chunk) => ends(narrow(chunk));
    return ends(text);
  };
  try {
    for await (const chunk of chunks) {
      if (convert) yield convert(chunk);
      else start = Buffer.concat([start, chunk]);
      if (!convert && start.length >= START_BYTES) yield begin();
    }
  } catch (error) {
    if (!convert) yield begin();
    throw error;
  }
  if (!convert) yield begin();
}

export interface LineBlock {
  readonly bytes: Buffer;
  /** The file's last line had no end, and was given one. */
  readonly wasOpen?: boolean;
}

/** Blocks of whole lines. `where` gives the place that the reader of the blocks has reached. */
export async function* lineBlocks(chunks: AsyncIterable<Buffer>, where: () => string): AsyncGenerator<LineBlock> {
  let open: Buffer[] = [];
  let openBytes = 0;
  for await (const chunk of plainText(chunks)) {
    const [first, end] = [chunk.indexOf(LINE_FEED) + 1, chunk.lastIndexOf(LINE_FEED) + 1];
    if (openBytes + (end === 0 ? chunk.length : first) > MAX_LINE_BYTES)
      throw new InputError(`${where()}: the line is longer than the limit of ${MAX_LINE_BYTES / MEGABYTE} MB.`);
    if (end > 0) {
      yield { bytes: Buffer.concat([...open, chunk.subarray(0, first)]) };
      yield { bytes: chunk.subarray(first, end) };
      [open, openBytes] = [[], 0];
    }
    open.push(chunk.subarray(end));
    openBytes += chunk.length - end;
  }
  const last = Buffer.concat(open);
  // DOS programs end a file with Ctrl-Z.
  const bytes = last.at(-1) === 0x1a ? last.subarray(0, -1) : last;
  if (bytes.length > 0) yield { bytes: Buffer.concat([bytes, Buffer.of(LINE_FEED)]), wasOpen: true };
}
