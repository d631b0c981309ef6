import { spawnSync } from 'node:child_process';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect } from 'vitest';

export const ROOT = fileURLToPath(new URL('../../', import.meta.url));
export const MAIN = join(ROOT, 'dist/cli/main.js');

/** A new folder holding these files. */
export function scratch(files = {}) {
  const folder = mkdtempSync(join(process.env.PARTONIC_SCRATCH, 'case-'));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

export function partonic(cwd, words, env = {}) {
  return spawnSync(process.execPath, [MAIN, ...words], {
    cwd,
    encoding: 'utf8',
    env: { ...process.env, ...env },
    maxBuffer: 2 ** 28,
  });
}

/** Runs a command that must succeed, and returns its JSON. */
export function partonicJson(cwd, words, env = {}) {
  const { status, stdout, stderr } = partonic(cwd, [...words, '--json'], env);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

/** A card from `{ BLOCK: ['key value', ...] }`; a key that starts with DECAY is that statement. */
export function card(blocks) {
  const sections = Object.entries(blocks).map(([name, lines]) =>
    name.startsWith('DECAY ') ? `${name} ${lines}` : [`BLOCK ${name}`, ...lines].join('\n  '),
  );
  return { text: `${sections.join('\n')}\n` };
}

export const NO_WIDTHS = { 'DECAY 6': 0, 'DECAY 23': 0, 'DECAY 24': 0, 'DECAY 25': 0 };

export function expectRelative(found, expected, tolerance, label = '') {
  expect(Math.abs(found / expected - 1), `${label} found ${found}, expected ${expected}`).toBeLessThan(tolerance);
}

export function expectNear(found, expected, allowed, label = '') {
  expect(Math.abs(found - expected), `${label} found ${found}, expected ${expected}`).toBeLessThan(allowed);
}

/**
 * Agreement within four combined standard errors, which a right result misses for one seed in 16,000.
 * Our own error must be below `sharpness` of the value, so that a wrong rate cannot hide in it.
 */
export function expectAgreement({ value, error }, expected, expectedError = 0, sharpness = 0.003) {
  expect(error / Math.abs(expected)).toBeLessThan(sharpness);
  expect(
    Math.abs(value - expected) / Math.hypot(error, expectedError),
    `found ${value} +- ${error}, expected ${expected}`,
  ).toBeLessThan(4);
}

export function rowsOf({ columns, rows }) {
  return rows.map((row) => Object.fromEntries(columns.map((name, k) => [name, row[k]])));
}
