import { workerData } from 'piscina';
import { isInputError } from './errors.js';
import { loadPart, type Outcome, type Part } from './part.js';

const ready = loadPart(workerData as Part<(task: unknown) => unknown>);
ready.catch(() => {});

// The pool calls a worker module's default export.
export default async function perform(task: unknown): Promise<Outcome<unknown>> {
  try {
    return { result: (await ready)(task) };
  } catch (error) {
    if (isInputError(error)) return { refusal: error.message };
    throw error;
  }
}
