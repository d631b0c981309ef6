/** Every field of HepMC3's messages is required or unpacked, so zeros are written too, each with its key. */
import protobuf from 'protobufjs/minimal.js';
import { mothersOf, withPositions } from '../../core/batch-operations.js';
import { InputError } from '../../core/errors.js';
import type { Particles } from '../../core/event-batch.js';
import { type Encoder, loseColumns, type StreamFormat, splice } from '../events/encoder.js';
import { type EventHeader, unitOf } from '../events/header.js';
import { type AttributeSink, attributeWriter, crossSectionText } from './attribute-writer.js';
import { GraphWriter } from './graph-writer.js';
import { DIGEST_BYTES, double, FRAME, fixed32, PROTOBUF_MAGIC, sized, varint } from './protobuf-frames.js';
import { HEPMC3_VERSION, runInfo } from './run-info.js';
import { NO_VERTEX } from './vertex-members.js';

type Writer = protobuf.Writer;

/** A four-vector is four keys and four doubles. */
const FOUR_VECTOR_BYTES = 36;
/** The release of the protobuf library whose wire format this is. Readers only report it. */
const PROTOBUF_VERSION = [3, 21, 12];

/** The length is left for `setLength`, as it is known only afterwards. */
function beginFrame(writer: Writer, type: number): Writer {
  return writer.uint32(fixed32(1)).fixed32(0).uint32(fixed32(2)).fixed32(type);
}

function setLength(bytes: Uint8Array, start: number, end: number): void {
  new DataView(bytes.buffer, bytes.byteOffset + start + 1, 4).setUint32(0, end - start - DIGEST_BYTES, true);
}

function frame(type: number, write: (writer: Writer) => void): Uint8Array {
  const writer = beginFrame(protobuf.Writer.create(), type);
  write(writer);
  const bytes = writer.finish();
  setLength(bytes, 0, bytes.length);
  return bytes;
}

function writeFourVector(writer: Writer, field: number, x: number, y: number, z: number, t: number): void {
  writer.uint32(sized(field)).uint32(FOUR_VECTOR_BYTES);
  writer
    .uint32(double(1))
    .double(x)
    .uint32(double(2))
    .double(y)
    .uint32(double(3))
    .double(z)
    .uint32(double(4))
    .double(t);
}

function writeAttribute(writer: Writer, id: number, name: string, text: string): Writer {
  return writer.uint32(varint(10)).int32(id).uint32(sized(11)).string(name).uint32(sized(12)).string(text);
}

function writeGraph(writer: Writer, { id, status, m, px, py, pz, e }: Particles, graph: GraphWriter): void {
  const { point, production, end } = graph;
  for (let k = graph.first; k < graph.first + graph.size; k++) {
    writer.uint32(sized(4)).fork().uint32(varint(1)).int32(id[k]).uint32(varint(2)).int32(status[k]);
    writer.uint32(varint(3)).bool(true).uint32(double(4)).double(m[k]);
    writeFourVector(writer, 5, px[k], py[k], pz[k], e[k]);
    writer.ldelim();
  }
  for (let vertex = 0; vertex < graph.vertexCount; vertex++) {
    graph.position(vertex);
    writer
      .uint32(sized(5))
      .uint32(4 + FOUR_VECTOR_BYTES)
      .uint32(varint(1))
      .int32(0);
    writeFourVector(writer, 2, point[0], point[1], point[2], point[3]);
  }
  for (let place = 0; place < graph.size; place++) {
    if (end[place] !== NO_VERTEX)
      writer
        .uint32(varint(8))
        .int32(place + 1)
        .uint32(varint(9))
        .int32(-end[place] - 1);
    if (production[place] !== NO_VERTEX)
      writer
        .uint32(varint(8))
        .int32(-production[place] - 1)
        .uint32(varint(9))
        .int32(place + 1);
  }
}

function createEncoder(header: EventHeader, isNormalised: boolean): Encoder {
  const graph = new GraphWriter();
  return (batch, context) => {
    let writer: Writer;
    const sink: AttributeSink = {
      number: (id, name, value) => writeAttribute(writer, id, name, String(value)),
      numbers: (id, name, values, prefix = '') => writeAttribute(writer, id, name, prefix + values.join(' ')),
    };
    const particles = withPositions(batch.particles as Particles);
    const mothers = mothersOf(particles);
    const weights = [batch.weight, ...header.weights.map(({ name }) => batch.weights?.get(name) as Float64Array)];
    const writeAttributes = attributeWriter(batch, particles, isNormalised && unitOf(header) === 'pb', graph, sink);
    const cuts = new Int32Array(batch.weight.length);
    const frames = Array.from(cuts, (_, row) => {
      const number = Number(batch.event[row]);
      if ((number | 0) !== number)
        throw new InputError(`the event number ${number} is past the 32 bits that HepMC's protobuf format has for it.`);
      graph.build(particles, mothers, row, context);
      const bytes = frame(FRAME.event, (own) => {
        writer = own.uint32(varint(1)).int32(number).uint32(varint(2)).int32(0).uint32(varint(3)).int32(0);
        writeGraph(writer, particles, graph);
        for (const column of weights) writer.uint32(double(6)).double(column[row]);
        writeFourVector(writer, 7, 0, 0, 0, 0);
        writeAttributes(row);
      });
      cuts[row] = (cuts[row - 1] ?? 0) + bytes.length;
      return bytes;
    });
    loseColumns(batch, ['terms'], context.losses);
    return { bytes: Buffer.concat(frames), cuts };
  };
}

export const HEPMC3_PROTOBUF: StreamFormat = {
  createEncoder,
  opening(header, { particles }) {
    const { weightNames, tools, attributes } = runInfo(header, particles);
    const lists = [
      weightNames,
      ...(['name', 'version', 'description'] as const).map((key) => tools.map((tool) => tool[key])),
      ...[0, 1].map((k) => attributes.map((pair) => pair[k])),
    ];
    return Buffer.concat([
      Buffer.from(PROTOBUF_MAGIC),
      frame(FRAME.header, (writer) => {
        writer.uint32(sized(1)).string(HEPMC3_VERSION.join('.0'));
        for (const [k, part] of [...HEPMC3_VERSION, ...PROTOBUF_VERSION].entries())
          writer.uint32(varint(2 + k)).uint32(part);
      }),
      frame(FRAME.run, (writer) => {
        for (const [k, texts] of lists.entries()) for (const text of texts) writer.uint32(sized(k + 1)).string(text);
      }),
    ]);
  },
  complete(encoded, total) {
    const insertion = writeAttribute(protobuf.Writer.create(), 0, 'GenCrossSection', crossSectionText(total)).finish();
    const bytes = splice(encoded, insertion);
    let start = 0;
    for (const [k, cut] of (encoded.cuts ?? []).entries()) {
      const end = cut + (k + 1) * insertion.length;
      setLength(bytes, start, end);
      start = end;
    }
    return bytes;
  },
  closing: (rows, bytes) =>
    frame(FRAME.footer, (writer) => writer.uint32(varint(1)).uint32(rows).uint32(varint(2)).uint64(bytes)),
};
