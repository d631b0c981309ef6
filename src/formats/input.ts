import { closeSync, constants, openSync, readSync, statSync } from 'node:fs';
import { Socket } from 'node:net';
import type { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { InputError, isInputError, withFile } from '../core/errors.js';
import { gunzip } from './gunzip.js';
import { ScratchFile } from './scratch-file.js';
import { decodeText, isGzip, tooLarge } from './text/decode.js';

/** As a path: standard input, or standard output. */
export const STANDARD_STREAM = '-';

const CHUNK_BYTES = 256 * 1024;

/** The bytes of a file or a pipe. A pipe keeps what it has given, so it can start again until its last reading begins. */
export class Input {
  /** What messages call it. */
  readonly name: string;
  /** The bytes that the latest reading has taken from the file, and its size; 0 for a pipe. */
  position = 0;
  size = 0;
  private file: string;
  private pipe: Readable | undefined;
  private source: AsyncIterator<Buffer> | undefined;
  private readonly kept: Buffer[] = [];
  private arriving: Promise<boolean> | undefined;
  private scratch: ScratchFile | undefined;

  constructor(readonly path: string) {
    this.file = path;
    this.name = path === STANDARD_STREAM ? 'standard input' : path;
    if (path === STANDARD_STREAM || path === '/dev/stdin') {
      if (process.stdin.isTTY) throw new InputError('standard input is a terminal. Pipe a file into it, or name one.');
      this.pipe = process.stdin;
      return;
    }
    const status = withFile(path, 'read', () => statSync(path));
    if (status.isCharacterDevice()) throw new InputError(`${path}: cannot read: it is a device, not a file.`);
    this.size = status.size;
    if (!status.isFIFO()) return;
    const fd = withFile(path, 'read', () => openSync(path, constants.O_RDONLY | constants.O_NONBLOCK));
    this.pipe = new Socket({ fd, readable: true, writable: false });
  }

  /** Whether it came as a pipe, though it may since have been copied. */
  get wasPipe(): boolean {
    return this.isPipe || this.source !== undefined;
  }

  get isPipe(): boolean {
    return this.pipe !== undefined;
  }

  /** The content from its start, unpacked if it is gzip. After a reading that `isLast`, a pipe has nothing more. */
  async *chunks(isLast = false): AsyncGenerator<Buffer> {
    const raw = this.raw(isLast);
    let start = Buffer.alloc(0);
    for (let next = await raw.next(); !next.done; next = await raw.next()) {
      start = Buffer.concat([start, next.value]);
      if (start.length > 1) break;
    }
    async function* whole(): AsyncGenerator<Buffer> {
      yield start;
      yield* raw;
    }
    try {
      yield* isGzip(start) ? gunzip(whole(), this.name) : whole();
    } finally {
      await raw.return(undefined);
    }
  }

  /** The first `size` bytes of the content, or all if it is shorter. A fault is left for a later reading to meet. */
  async head(size: number): Promise<Buffer> {
    let head = Buffer.alloc(0);
    try {
      for await (const chunk of this.chunks()) {
        head = Buffer.concat([head, chunk]);
        if (head.length >= size) break;
      }
    } catch (error) {
      if (head.length < 64 || !isInputError(error)) throw error;
    }
    return head.subarray(0, size);
  }

  /** The whole content as text, for the formats that are small. */
  async text(limit: number): Promise<string> {
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of this.chunks(true)) {
      size += chunk.length;
      if (size > limit) throw tooLarge(this.name, limit);
      chunks.push(chunk);
    }
    return decodeText(Buffer.concat(chunks), this.name);
  }

  /** The path of a plain file with the content. A pipe is first copied to a scratch file; so is gzip, with `unpack`. */
  async settle(unpack: boolean): Promise<string> {
    if (!this.isPipe && !(unpack && (await this.isPacked()))) return this.file;
    const earlier = this.scratch;
    const scratch = new ScratchFile();
    this.scratch = scratch;
    for await (const chunk of unpack ? this.chunks(true) : this.raw(true)) scratch.file.write(chunk);
    scratch.file.commit();
    earlier?.remove();
    [this.file, this.size, this.pipe] = [scratch.file.path, scratch.file.size, undefined];
    return this.file;
  }

  close(): void {
    this.pipe?.destroy();
    this.scratch?.remove();
  }

  private async isPacked(): Promise<boolean> {
    for await (const chunk of this.raw(false)) return isGzip(chunk);
    return false;
  }

  private async *raw(isLast: boolean): AsyncGenerator<Buffer> {
    this.position = 0;
    if (this.pipe) {
      for (let k = 0; k < this.kept.length || (await this.arrive(this.pipe)); )
        yield isLast ? (this.kept.shift() as Buffer) : this.kept[k++];
      return;
    }
    const descriptor = withFile(this.name, 'read', () => openSync(this.file, 'r'));
    try {
      for (;;) {
        const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
        const length = withFile(this.name, 'read', () => readSync(descriptor, chunk));
        if (length === 0) return;
        this.position += length;
        yield chunk.subarray(0, length);
        // A turn of the event loop lets a signal through.
        await nextTurn();
      }
    } finally {
      closeSync(descriptor);
    }
  }

  /** Waits for the pipe's next bytes. False at its end. */
  private arrive(pipe: Readable): Promise<boolean> {
    this.source ??= pipe[Symbol.asyncIterator]();
    this.arriving ??= this.source.next().then(
      ({ done, value }) => {
        this.arriving = undefined;
        if (!done) this.kept.push(value);
        return !done;
      },
      (error: Error) => Promise.reject(new InputError(`${this.name}: cannot read: ${error.message}.`)),
    );
    return this.arriving;
  }
}
