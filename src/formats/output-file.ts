import { randomBytes } from 'node:crypto';
import { closeSync, openSync, realpathSync, renameSync, rmSync, statSync, writeSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError, withFile } from '../core/errors.js';

const unfinished = new Set<OutputFile>();

function discardUnfinished(): void {
  for (const file of unfinished) file.discard();
}

/** The reader of a pipe has gone, as `head` does when it has enough. */
export class ClosedPipe extends Error {
  override readonly name = 'ClosedPipe';
}

const PAUSE = new Int32Array(new SharedArrayBuffer(4));

function writeSome(descriptor: number, bytes: Uint8Array, from: number): number {
  try {
    return writeSync(descriptor, bytes, from);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'EPIPE') throw new ClosedPipe('the reader has closed the pipe.');
    if (code !== 'EAGAIN') throw error;
    Atomics.wait(PAUSE, 0, 0, 1);
    return 0;
  }
}

/**
 * A file that appears under its name only when it is whole. It is opened at once, so that a path which cannot be
 * written is found before the work, and its draft is removed if the process exits first. A pipe has no draft.
 */
export class OutputFile {
  /** Bytes written so far. */
  size = 0;
  readonly isPipe: boolean;
  private readonly target: string;
  private readonly draft: string = '';
  private descriptor: number | undefined;

  constructor(
    readonly path: string,
    force: boolean,
  ) {
    this.target = path;
    this.isPipe = isPipe(path);
    // Opening a named pipe waits for its reader and closing it ends the reading, so that is left to the first write.
    if (this.isPipe) return;
    const existing = withFile(path, 'write', () => statSync(path, { throwIfNoEntry: false }));
    if (existing && !existing.isFile()) throw new InputError(`${path}: cannot write: it is not a regular file.`);
    if (existing && !force) throw new InputError(`${path}: exists already. Choose another name, or add --force.`);
    if (existing) this.target = realpathSync(path);
    const name = `${basename(this.target).slice(0, 60)}.${randomBytes(4).toString('hex')}.partial`;
    this.draft = join(dirname(this.target), name);
    this.descriptor = withFile(path, 'write', () => openSync(this.draft, 'wx'));
    if (unfinished.size === 0) process.on('exit', discardUnfinished);
    unfinished.add(this);
  }

  write(content: Uint8Array | string): void {
    const bytes = typeof content === 'string' ? Buffer.from(content) : content;
    withFile(this.path, 'write', () => {
      this.descriptor ??= this.path === '-' || this.path === '/dev/stdout' ? 1 : openSync(this.path, 'w');
      for (let done = 0; done < bytes.length; ) done += writeSome(this.descriptor, bytes, done);
    });
    this.size += bytes.length;
  }

  /** Gives the file its name. */
  commit(): void {
    if (this.isPipe) this.discard();
    else this.close(() => renameSync(this.draft, this.target));
  }

  /** Does nothing after `commit`, so it suits a `finally`. */
  discard(): void {
    if (unfinished.has(this)) this.close(() => {});
    if (this.isPipe && this.descriptor !== undefined && this.descriptor !== 1) closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  private close(keep: () => void): void {
    unfinished.delete(this);
    if (unfinished.size === 0) process.off('exit', discardUnfinished);
    try {
      withFile(this.path, 'write', () => {
        closeSync(this.descriptor as number);
        keep();
      });
    } finally {
      rmSync(this.draft, { force: true });
    }
  }
}

/** Whether an output is standard output or a named pipe. */
export function isPipe(path: string): boolean {
  return (
    path === '-' ||
    path === '/dev/stdout' ||
    withFile(path, 'write', () => statSync(path, { throwIfNoEntry: false })?.isFIFO() ?? false)
  );
}

/** Opens the files, runs `work`, and discards whichever it has not committed. */
export async function withOutputs<T>(
  paths: readonly string[],
  force: boolean,
  work: (files: OutputFile[]) => Promise<T>,
): Promise<T> {
  const twice = paths.find((path, k) => paths.slice(0, k).some((other) => resolve(other) === resolve(path)));
  if (twice !== undefined) throw new InputError(`${twice}: named as an output twice.`);
  const files: OutputFile[] = [];
  try {
    for (const path of paths) files.push(new OutputFile(path, force));
    return await work(files);
  } finally {
    for (const file of files) file.discard();
  }
}

/** The extension of an output in lower case, which must be one of `known`. `content` names what it is to hold. */
export function outputKind<Extension extends string>(
  path: string,
  known: readonly Extension[],
  content: string,
): Extension {
  const kind = known.find((extension) => path.toLowerCase().endsWith(extension));
  if (kind !== undefined) return kind;
  throw new InputError(
    `${path}: the extension tells the format, and ${content} can be written as ${known.join(', ')}.`,
  );
}
