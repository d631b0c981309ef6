import { InputError } from '../../core/errors.js';

/** The engine gives no position for a stray token. It ends the shortest start of the text with the same fault. */
function strayTokenAt(text: string): number {
  let [clean, faulty] = [0, text.length];
  while (faulty - clean > 1) {
    const middle = (clean + faulty) >> 1;
    try {
      JSON.parse(text.slice(0, middle));
      clean = middle;
    } catch (error) {
      if ((error as Error).message.endsWith('is not valid JSON')) faulty = middle;
      else clean = middle;
    }
  }
  return clean;
}

/** Parses JSON; an error names the line. */
export function parseJson(text: string, path: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as Error;
    const position = message.includes('end of JSON') ? text.length : Number(/at position (\d+)/.exec(message)?.[1]);
    const line = text.slice(0, Number.isNaN(position) ? strayTokenAt(text) : position).split('\n').length;
    const cause = message.replace(/( in JSON)? at position.*|, (\.\.\.)?".*is not valid JSON/s, '');
    throw new InputError(`${path}:${line}: not valid JSON (${cause}).`);
  }
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function isNumberList(value: unknown, length?: number): value is number[] {
  return Array.isArray(value) && value.every(Number.isFinite) && (length === undefined || value.length === length);
}
