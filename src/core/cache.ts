import { createHash, randomUUID } from 'node:crypto';
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { deserialize, serialize } from 'node:v8';
import envPaths from 'env-paths';
import { codeHash } from './build.js';
import type { Warn } from './errors.js';
import { tryLock } from './lock.js';

const DIGEST_BYTES = 32;

export function sha256(...parts: readonly (string | Uint8Array)[]): string {
  return parts.reduce((hash, part) => hash.update(part), createHash('sha256')).digest('hex');
}

/** The stored value, or nothing if the entry is absent or fails its checksum. */
function load(path: string): unknown {
  try {
    const bytes = readFileSync(path);
    const body = bytes.subarray(DIGEST_BYTES);
    return bytes.toString('hex', 0, DIGEST_BYTES) === sha256(basename(path), body) ? deserialize(body) : undefined;
  } catch {
    return undefined;
  }
}

/** Writes under a private name first, so that jobs which share the cache never see half an entry. */
function store(path: string, value: unknown): void {
  const body = serialize(value);
  const draft = `${path}.${randomUUID()}`;
  mkdirSync(dirname(path), { recursive: true });
  try {
    writeFileSync(draft, Buffer.concat([Buffer.from(sha256(basename(path), body), 'hex'), body]));
    renameSync(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
}

/**
 * Waits while another job makes the entry. The lock only saves work: jobs that miss it store the same bytes, so a folder that takes no lock
 * is no obstacle.
 */
async function turn(path: string): Promise<() => void> {
  for (; ; await pause(100)) {
    try {
      mkdirSync(dirname(path), { recursive: true });
      const found = tryLock(`${path}.lock`);
      if (typeof found === 'function') return found;
    } catch {
      return () => {};
    }
  }
}

/**
 * Costly set-up, kept on disk under a hash of `settings` and of the built code.
 * `settings` must be JSON that holds everything on which the result depends; the result must be plain data.
 */
export async function cached<T>(
  name: string,
  settings: unknown,
  compute: () => T | Promise<T>,
  warn: Warn,
): Promise<T> {
  const folder = process.env.PARTONIC_CACHE || envPaths('partonic', { suffix: '' }).cache;
  const path = resolve(folder, `${name}-${sha256(JSON.stringify([codeHash(), settings])).slice(0, 32)}`);
  const known = load(path);
  if (known !== undefined) return known as T;
  const release = await turn(path);
  try {
    const made = load(path);
    if (made !== undefined) return made as T;
    const value = await compute();
    try {
      store(path, value);
    } catch (error) {
      const cause = (error as NodeJS.ErrnoException).code;
      warn(`The set-up is not cached: cannot write to ${folder} (${cause}). PARTONIC_CACHE moves the cache.`);
    }
    return value;
  } finally {
    release();
  }
}
