import { createGunzip } from 'node:zlib';
import { InputError } from '../core/errors.js';
import { MEGABYTE } from './text/decode.js';

/** Event files shrink 3 to 20 times, and the format allows about 1000. The limit holds past the first 32 MB. */
const [MAX_RATIO, FREE_BYTES] = [500, 32 * MEGABYTE];
/** So much is fed at a time, which bounds what one step can unpack. */
const PIECE_BYTES = 64 * 1024;

/** Unpacks gzip data. All that comes before a fault is yielded before the fault is thrown. */
export async function* gunzip(chunks: AsyncIterable<Buffer>, path: string): AsyncGenerator<Buffer> {
  const engine = createGunzip({ chunkSize: MEGABYTE });
  let ready: Buffer[] = [];
  let fault: Error | undefined;
  let wake = (): void => {};
  engine.on('data', (chunk: Buffer) => ready.push(chunk));
  engine.on('error', (error) => {
    fault = error;
  });
  engine.on('close', () => wake());
  const feed = (piece?: Buffer): Promise<void> =>
    new Promise((resolve) => {
      wake = resolve;
      if (engine.closed) resolve();
      else if (piece) engine.write(piece, () => resolve());
      else engine.end();
    });
  let [packed, unpacked] = [0, 0];
  function* drain(done: readonly Buffer[]): Generator<Buffer> {
    for (const chunk of done) {
      unpacked += chunk.length;
      if (unpacked > FREE_BYTES && unpacked > MAX_RATIO * packed)
        throw new InputError(`${path}: the gzip data unpack to more than the limit of ${MAX_RATIO} times their size.`);
      yield chunk;
    }
  }
  try {
    let step = Promise.resolve();
    for await (const chunk of chunks) {
      for (let at = 0; at < chunk.length && !fault; at += PIECE_BYTES) {
        await step;
        const [piece, done] = [chunk.subarray(at, at + PIECE_BYTES), ready];
        ready = [];
        // The next piece is unpacked on another thread while the last one is used.
        step = feed(piece);
        yield* drain(done);
        packed += piece.length;
      }
      if (fault) break;
    }
    await step;
    await feed();
    yield* drain(ready);
    if (fault) throw new InputError(`${path}: the gzip data are damaged or cut off (${fault.message}).`);
  } finally {
    engine.destroy();
  }
}
