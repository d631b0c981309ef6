import { join } from 'node:path';
import { openEvents } from 'partonic/formats';
import { run } from 'partonic/generator';
import { scratch } from './harness.js';

const entries = ({ offsets, mothers, ...fields }, row) =>
  Array.from({ length: offsets[row + 1] - offsets[row] }, (_, place) => {
    const k = offsets[row] + place;
    const own = Object.fromEntries(Object.entries(fields).map(([name, column]) => [name, column[k]]));
    return mothers
      ? { ...own, mothers: [...mothers.places.subarray(mothers.offsets[k], mothers.offsets[k + 1])] }
      : own;
  });

/** Every row of a batch as a plain object. */
export function batchRows({ particles, terms, weights = new Map(), info = new Map(), ...plain }) {
  return Array.from(plain.weight, (_, row) => {
    const at = (columns) => Object.fromEntries([...columns].map(([name, column]) => [name, column[row]]));
    return {
      ...at(Object.entries(plain)),
      weights: at(weights),
      info: at(info),
      particles: particles && entries(particles, row),
      terms: terms && entries(terms, row),
    };
  });
}

export async function readRows(path) {
  return [...(await openEvents(path)).batches()].flatMap(batchRows);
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
