import { randomBytes } from 'node:crypto';
import { rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { OutputFile } from './output-file.js';

/** A file for data that must be gone through twice. It is removed by `remove`, or when the process exits. */
export class ScratchFile {
  readonly file: OutputFile;

  constructor(folder = tmpdir()) {
    this.file = new OutputFile(join(folder, `partonic-${randomBytes(6).toString('hex')}.partial`), false);
    process.on('exit', this.remove);
  }

  readonly remove = (): void => {
    process.off('exit', this.remove);
    this.file.discard();
    rmSync(this.file.path, { force: true });
  };
}
