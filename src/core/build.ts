import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The folder that holds package.json. */
export const PACKAGE_ROOT: string = fileURLToPath(new URL('../../', import.meta.url));

export function packageVersion(): string {
  return (JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8')) as { version: string }).version;
}

let knownHash: string | undefined;

/** A hash of the code that is running and of the Node version, on which every result may depend. */
export function codeHash(): string {
  if (knownHash === undefined) {
    const folder = fileURLToPath(new URL('../', import.meta.url));
    const hash = createHash('sha256').update(process.version);
    const names = readdirSync(folder, { recursive: true, encoding: 'utf8' });
    for (const name of names.filter((file) => /(?<!\.d)\.[jt]s$/.test(file)).sort()) {
      hash.update(name).update(readFileSync(join(folder, name)));
    }
    knownHash = hash.digest('hex');
  }
  return knownHash;
}
