import { InputError } from '../../core/errors.js';

/** Parses JSON; an error names the line where the engine gives a position. */
export function parseJson(text: string, path: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as Error;
    const position = message.includes('end of JSON') ? text.length : Number(/at position (\d+)/.exec(message)?.[1]);
    const line = Number.isNaN(position) ? '' : `:${text.slice(0, position).split('\n').length}`;
    const cause = message.replace(/( in JSON)? at position.*|, (\.\.\.)?".*is not valid JSON/s, '');
    throw new InputError(`${path}${line}: not valid JSON (${cause}).`);
  }
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function isNumberList(value: unknown, length?: number): value is number[] {
  return Array.isArray(value) && value.every(Number.isFinite) && (length === undefined || value.length === length);
}
