import { move, transferableSymbol, valueSymbol, workerData } from 'piscina';
import { isInputError } from './errors.js';
import { loadPart, type Outcome, type Part } from './part.js';

const ready = loadPart(workerData as Part<(task: unknown) => unknown>);
ready.catch(() => {});

/** Byte arrays in a result are its bulk (encoded events) and belong to it alone, so they are moved, not copied. */
function byteBuffers(value: unknown): ArrayBuffer[] {
  if (value instanceof Uint8Array) return [value.buffer as ArrayBuffer];
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return [];
  return Object.values(value).flatMap(byteBuffers);
}

// The pool calls a worker module's default export.
export default async function perform(task: unknown): Promise<unknown> {
  try {
    const outcome: Outcome<unknown> = { result: (await ready)(task) };
    return move({ [transferableSymbol]: byteBuffers(outcome), [valueSymbol]: outcome });
  } catch (error) {
    if (isInputError(error)) return { refusal: error.message };
    throw error;
  }
}
