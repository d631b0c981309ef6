import { BufferLender, giveBack } from '../../core/buffer-lender.js';
import { definePart } from '../../core/part.js';
import type { Tables } from '../../core/table.js';
import { type Compression, loadCompressor } from '../../formats/arrow/compression.js';
import { eventColumns } from '../../formats/arrow/event-columns.js';
import { type EventHeader, headerMetadata } from '../../formats/arrow/event-header.js';
import { TABLES_KEY } from '../../formats/arrow/table-file.js';
import { ArrowWriter, type EncodedBatch, encodeBatch } from '../../formats/arrow/write.js';
import type { OutputFile } from '../../formats/output-file.js';
import type { Sink } from '../card/subject.js';
import type { Consumer } from './stream.js';

const NO_EVENTS = { event: new BigInt64Array(), trials: new Float64Array(), weight: new Float64Array() };

export async function createArrowSink(compression: Compression): Promise<Sink<EncodedBatch>> {
  const compress = await loadCompressor(compression);
  const buffers = new BufferLender();
  return (batch) => encodeBatch(eventColumns(batch), compress, (size) => buffers.lend(size));
}

/** Workers encode and compress the batches; this thread only writes bytes. `finish` gives the file its name. */
export function eventOutput(
  file: OutputFile,
  header: EventHeader,
  compression: Compression,
): Consumer<EncodedBatch> & { finish(tables?: Tables): void } {
  const writer = new ArrowWriter(file, headerMetadata(header));
  return {
    sink: definePart(import.meta.url, createArrowSink, compression),
    accept(batch) {
      writer.append(batch);
      giveBack(batch.bytes);
    },
    finish: (tables) => writer.finish(eventColumns(NO_EVENTS), tables ? [[TABLES_KEY, JSON.stringify(tables)]] : []),
  };
}
