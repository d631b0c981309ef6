import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { InputError, withFile } from '../core/errors.js';

/** A set's folder, which like an `OutputFile` appears under its name only when it is whole. */
export class OutputFolder {
  readonly name: string;
  private readonly target: string;
  private readonly draft: string;

  constructor(
    readonly path: string,
    force: boolean,
  ) {
    this.target = resolve(path);
    this.name = basename(this.target);
    if (existsSync(this.target)) {
      if (!force) throw new InputError(`${path}: exists already. Choose another name, or add --force.`);
      // Replacing a folder deletes what it holds, so only a set of this name is ever replaced.
      const isOwn = (file: string): boolean =>
        file.startsWith(this.name) && /^(\.info|_\d{4}\.dat)$/.test(file.slice(this.name.length));
      if (
        !statSync(this.target).isDirectory() ||
        !withFile(path, 'write', () => readdirSync(this.target)).every(isOwn)
      ) {
        throw new InputError(
          `${path}: holds something other than a set of this name, so it is not replaced even with --force.`,
        );
      }
    }
    this.draft = withFile(path, 'write', () => mkdtempSync(`${this.target}.partial-`));
    withFile(path, 'write', () => mkdirSync(join(this.draft, 'new')));
    process.on('exit', this.discard);
  }

  write(file: string, text: string): void {
    withFile(this.path, 'write', () => writeFileSync(join(this.draft, 'new', file), text));
  }

  commit(): void {
    withFile(this.path, 'write', () => {
      const old = join(this.draft, 'old');
      if (existsSync(this.target)) renameSync(this.target, old);
      try {
        renameSync(join(this.draft, 'new'), this.target);
      } catch (error) {
        if (existsSync(old)) renameSync(old, this.target);
        throw error;
      }
    });
  }

  /** Removes the draft. It suits a `finally`. */
  readonly discard = (): void => {
    process.off('exit', this.discard);
    rmSync(this.draft, { recursive: true, force: true });
  };
}
