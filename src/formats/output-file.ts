import { randomBytes } from 'node:crypto';
import { closeSync, openSync, realpathSync, renameSync, rmSync, statSync, writeSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError, withFile } from '../core/errors.js';

const unfinished = new Set<OutputFile>();

function discardUnfinished(): void {
  for (const file of unfinished) file.discard();
}

/**
 * A file that appears under its name only when it is whole. It is opened at once, so that a path which cannot be
 * written is found before the work, and its draft is removed if the process exits first.
 */
export class OutputFile {
  /** Bytes written so far. */
  size = 0;
  private readonly target: string;
  private readonly draft: string;
  private readonly descriptor: number;

  constructor(
    readonly path: string,
    force: boolean,
  ) {
    const existing = withFile(path, 'write', () => statSync(path, { throwIfNoEntry: false }));
    if (existing && !existing.isFile()) throw new InputError(`${path}: cannot write: it is not a regular file.`);
    if (existing && !force) throw new InputError(`${path}: exists already. Choose another name, or add --force.`);
    this.target = existing ? realpathSync(path) : path;
    const name = `${basename(this.target).slice(0, 60)}.${randomBytes(4).toString('hex')}.partial`;
    this.draft = join(dirname(this.target), name);
    this.descriptor = withFile(path, 'write', () => openSync(this.draft, 'wx'));
    if (unfinished.size === 0) process.on('exit', discardUnfinished);
    unfinished.add(this);
  }

  write(content: Uint8Array | string): void {
    const bytes = typeof content === 'string' ? Buffer.from(content) : content;
    withFile(this.path, 'write', () => {
      for (let done = 0; done < bytes.length; ) done += writeSync(this.descriptor, bytes, done);
    });
    this.size += bytes.length;
  }

  /** Gives the file its name. */
  commit(): void {
    this.close(() => renameSync(this.draft, this.target));
  }

  /** Does nothing after `commit`, so it suits a `finally`. */
  discard(): void {
    if (unfinished.has(this)) this.close(() => {});
  }

  private close(keep: () => void): void {
    unfinished.delete(this);
    if (unfinished.size === 0) process.off('exit', discardUnfinished);
    try {
      withFile(this.path, 'write', () => {
        closeSync(this.descriptor);
        keep();
      });
    } finally {
      rmSync(this.draft, { force: true });
    }
  }
}
