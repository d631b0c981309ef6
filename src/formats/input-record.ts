import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import type { InputRecord } from './events/header.js';

/** The path of a file with the hash of its bytes. */
export async function inputRecord(path: string): Promise<InputRecord> {
  const hash = createHash('sha256');
  for await (const chunk of createReadStream(path, { highWaterMark: 1 << 20 })) hash.update(chunk);
  return { path, sha256: hash.digest('hex') };
}
