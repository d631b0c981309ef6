/** A provider in a child process. Each line on its standard input is a call, and is answered by one line. */
import { spawn } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { range } from '../../../core/collections.js';
import { quoted } from '../../../core/errors.js';
import { type Provider, RESULTS } from './messages.js';

const KEPT_ERROR_OUTPUT = 400;

/** While the program runs, `folder` holds a file named after its process number. */
export function programProvider([program, ...words]: readonly string[], folder: string): Provider {
  const child = spawn(program, words);
  const mark = join(folder, `${child.pid}.pid`);
  if (child.pid !== undefined) writeFileSync(mark, '');
  let errorOutput = '';
  child.stderr.setEncoding('utf8').on('data', (text: string) => {
    errorOutput = (errorOutput + text).slice(-KEPT_ERROR_OUTPUT);
  });
  // A closed pipe shows as the end of the process.
  child.stdin.on('error', () => {});
  child.on('exit', () => rmSync(mark, { force: true }));
  const ended = new Promise<string>((resolve) => {
    child.on('error', ({ code }: NodeJS.ErrnoException) => resolve(`it cannot be started (${code})`));
    child.on('close', (status, signal) => {
      const last = errorOutput.trim().split('\n').pop();
      resolve(`it ended with ${signal ?? `status ${status}`}${last ? `, after printing ${quoted(last)}` : ''}`);
    });
  });
  const lines = createInterface({ input: child.stdout, crlfDelay: Infinity })[Symbol.asyncIterator]();

  /** Lines that start with # are the program's own remarks. */
  const answer = async (): Promise<string> => {
    for (;;) {
      const { value, done } = await lines.next();
      if (done) throw new Error(await ended);
      const line = value.replace(/^\uFEFF/, '').trim();
      if (/^error\b/i.test(line)) throw new Error(`it answered ${quoted(line)}`);
      if (line !== '' && !line.startsWith('#')) return line;
    }
  };
  const send = (calls: readonly string[]): void => void child.stdin.write(`${calls.join('\n')}\n`);

  return async (request, onProgress) => {
    if (request.call !== 'evaluate') {
      const calls =
        request.call === 'order'
          ? [`order\t${request.order}\t${request.contract}`]
          : [
              `start\t${request.contract}`,
              ...Object.entries(request.parameters).map(([name, value]) => `set\t${name}\t${value}\t0`),
            ];
      send(calls);
      for (const call of calls) {
        const line = await answer();
        if (!/^ok\b/i.test(line))
          throw new Error(`it answered ${quoted(line)} to "${call.split('\t')[0]}", and not "ok"`);
      }
      return undefined;
    }
    const { points, stride } = request;
    const count = points.length / stride;
    const results = new Float64Array(RESULTS * count);
    send(range(count).map((k) => `eval\t${points.subarray(k * stride, (k + 1) * stride).join('\t')}`));
    for (let k = 0; k < count; k++) {
      const line = await answer();
      const fields = line.split(/\s+/);
      const values = fields.map((field) => Number(field.replace(/d/i, 'e')));
      const isNumber = (field: string, at: number): boolean =>
        !Number.isNaN(values[at]) || /^[+-]?(nan|inf)/i.test(field);
      if (values.length < RESULTS - 1 || values.length > RESULTS || !fields.every(isNumber))
        throw new Error(`it answered ${quoted(line)} to "eval", and not 4 or 5 numbers`);
      results.set(values, RESULTS * k);
      onProgress();
    }
    return results;
  };
}
