import { scaleWeights } from '../../core/batch-operations.js';
import { counterWarnings } from '../../core/counters.js';
import { InputError } from '../../core/errors.js';
import type { EventBatch } from '../../core/event-batch.js';
import { detectInput, type EventFormat, type Format, isEventFormat } from '../detect.js';
import { Input } from '../input.js';
import { openEventFile } from './column-file.js';
import type { EventFile } from './event-file.js';
import type { EventHeader } from './header.js';
import { type Reading, SequentialFile } from './sequential-file.js';

const OTHER_CONTENT: Partial<Record<Format, string>> = {
  slha: 'an SLHA file, not events. A card goes to "partonic run".',
  yoda: 'YODA histograms, not events.',
  json: 'JSON, not events.',
  lhapdf: 'a folder or a PDF set, not events.',
  text: 'not an event file that partonic reads (Arrow, Parquet, ROOT ntuples, LHE, HepMC2, HepMC3 or OSCAR2013).',
};

/** `beams` are for a file that does not state its own. */
export async function openEventInput(
  input: Input,
  beams?: readonly number[],
): Promise<{ format: EventFormat; file: EventFile | SequentialFile }> {
  const format = await detectInput(input);
  if (!isEventFormat(format)) throw new InputError(`${input.name}: ${OTHER_CONTENT[format]}`);
  if (format !== 'arrow' && format !== 'parquet' && format !== 'root')
    return { format, file: await SequentialFile.open(input, format) };
  return { format, file: await openEventFile(await input.settle(true), input.name, beams) };
}

/** What was doubtful in a reading. */
export function readingWarnings(name: string, { builder }: Reading): string[] {
  return counterWarnings(builder.warnings).map((warning) => `${name}: ${warning}`);
}

export interface ReadOptions {
  /** Leave the weights as the file has them. That spares a first pass where the cross section is only stated. */
  readonly asWritten?: boolean;
}

/** Events of any format, as the record of the Arrow file. */
export interface EventReader extends AsyncIterable<EventBatch> {
  readonly format: EventFormat;
  readonly header: EventHeader;
  /** Filled when the last batch has been read. */
  readonly warnings: readonly string[];
  /** Needed only if the batches are never asked for. */
  close(): void;
}

/**
 * Opens a file, a pipe, or `-` for standard input, for one `for await`. Σ weight / Σ trials is the cross section. A damaged
 * file gives its whole events first, and then throws.
 */
export async function readEvents(path: string, { asWritten = false }: ReadOptions = {}): Promise<EventReader> {
  const input = new Input(path);
  try {
    const { format, file } = await openEventInput(input);
    const needsScale = file instanceof SequentialFile && file.description.normalisation === 'stated' && !asWritten;
    const scale = needsScale ? file.scale(await file.measure()) : undefined;
    const warnings: string[] = [];
    async function* batches(): AsyncGenerator<EventBatch> {
      try {
        if (!(file instanceof SequentialFile)) return yield* file.batches();
        const reading = file.read();
        for await (const { batch } of reading.batches) yield scaleWeights(batch, scale?.factor ?? 1);
        warnings.push(...readingWarnings(input.name, reading));
      } finally {
        input.close();
      }
    }
    const header = file instanceof SequentialFile ? file.header(scale) : file.header;
    return { format, header, warnings, close: () => input.close(), [Symbol.asyncIterator]: batches };
  } catch (error) {
    input.close();
    throw error;
  }
}
