import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { describe, expect } from 'vitest';
import { ROOT } from '../support/harness.js';

/** A suite that needs something outside the package. Without it the suite is skipped loudly, or in CI it fails. */
function needing(isThere, what) {
  if (isThere) return describe;
  return (name, suite) => {
    if (process.env.CI) throw new Error(`${name} needs ${what}.`);
    process.stderr.write(`SKIPPED: ${name} needs ${what}.\n`);
    describe.skipIf(true)(name, suite);
  };
}

const REFERENCE = resolve(ROOT, process.env.PARTONIC_REFERENCE ?? 'no-reference');
export const withReference = needing(
  existsSync(REFERENCE),
  "PARTONIC_REFERENCE, the folder of other programs' results",
);
export const reference = (path) => join(REFERENCE, path);
export const referenceJson = (path, otherwise) =>
  existsSync(reference(path)) ? JSON.parse(readFileSync(reference(path), 'utf8')) : otherwise;

/** A tab-separated table below its # comments, as objects. Of two columns with one name, the first is `first_NAME`. */
export function referenceRows(path) {
  const [names, ...rows] = readFileSync(reference(path), 'utf8')
    .split('\n')
    .filter((line) => /^[^#]/.test(line))
    .map((line) => line.split('\t'));
  const keys = names.map((name, k) => (names.lastIndexOf(name) === k ? name : `first_${name}`));
  return rows.map((row) =>
    Object.fromEntries(keys.map((name, k) => [name, Number.isNaN(Number(row[k])) ? row[k] : Number(row[k])])),
  );
}

export const PYTHON = process.env.PARTONIC_PYTHON ?? 'python3';
export const withPython = needing(
  spawnSync(PYTHON, [
    '-c',
    'import pyarrow, awkward, pyslha, babyyoda, neopdf, pylhe, pyhepmc, pythia8mc, sparkx, uproot',
  ]).status === 0,
  'a Python (PARTONIC_PYTHON) with test/interop/requirements.txt',
);

/** Runs a script that prints JSON. */
export function python(cwd, script) {
  const { status, stdout, stderr } = spawnSync(PYTHON, ['-c', `import json\n${script}`], {
    cwd,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout.trim().split('\n').at(-1));
}

export const CHROMIUM = process.env.PATH.split(delimiter)
  .map((folder) => join(folder, 'chromium'))
  .find((path) => existsSync(path));
export const withChromium = needing(CHROMIUM !== undefined, 'chromium on PATH');

/** What an entry's error is measured by: the entry, or beside a zero crossing the largest of it and its neighbours in the column. */
export function sizeAt(rows, k, name) {
  const near = rows.slice(Math.max(0, k - 1), k + 2).map((row) => row[name]);
  return near.some((value) => value * rows[k][name] < 0) ? Math.max(...near.map(Math.abs)) : Math.abs(rows[k][name]);
}
