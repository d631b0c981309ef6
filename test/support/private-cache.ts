import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Tests share a cache and a scratch folder of their own, which go when they end. */
export default function setup() {
  const folder = mkdtempSync(join(tmpdir(), 'partonic-test-'));
  process.env.PARTONIC_SCRATCH = folder;
  process.env.PARTONIC_CACHE = join(folder, 'cache');
  return () => rmSync(folder, { recursive: true, force: true });
}
