import { join } from 'node:path';
import { openEvents } from 'partonic/formats';
import { run } from 'partonic/generator';
import { scratch } from './harness.js';

const entries = ({ offsets, ...fields }, row) =>
  Array.from({ length: offsets[row + 1] - offsets[row] }, (_, k) => {
    return Object.fromEntries(Object.entries(fields).map(([name, column]) => [name, column[offsets[row] + k]]));
  });

/** Every row of a file as a plain object. */
export async function readRows(path) {
  const rows = [];
  for (const { particles, terms, weights = new Map(), info = new Map(), ...plain } of (
    await openEvents(path)
  ).batches()) {
    for (let row = 0; row < plain.weight.length; row++) {
      const at = (columns) => Object.fromEntries([...columns].map(([name, column]) => [name, column[row]]));
      rows.push({
        ...at(Object.entries(plain)),
        weights: at(weights),
        info: at(info),
        particles: particles && entries(particles, row),
        terms: terms && entries(terms, row),
      });
    }
  }
  return rows;
}

export async function generate(source, options = {}) {
  const path = join(scratch(), 'events.arrow');
  const result = await run(source, { workers: 1, ...options, output: path });
  return { path, result, rows: await readRows(path) };
}

/** (E, px, py, pz) of the incoming and the final particles. */
export function legMomenta({ particles }) {
  return particles.filter(({ status }) => status !== 4).map(({ e, px, py, pz }) => [e, px, py, pz]);
}

export const dot = (p, q) => p[0] * q[0] - p[1] * q[1] - p[2] * q[2] - p[3] * q[3];
