import protobuf from 'protobufjs/minimal.js';
import { InputError, isInputError } from '../../core/errors.js';
import type { Particles } from '../../core/event-batch.js';
import type { BatchBuilder } from '../events/batch-builder.js';
import { MAX_WEIGHTS } from '../events/limits.js';
import type { EventParser, FileDescription } from '../events/parser.js';
import { MEGABYTE } from '../text/decode.js';
import { checkCount, EventAssembler } from './assembler.js';
import { DIGEST_BYTES, double, FRAME, fixed32, PROTOBUF_MAGIC, sized, varint } from './protobuf-frames.js';
import { NO_VERTEX } from './vertex-members.js';

const MAX_FRAME_BYTES = 256 * MEGABYTE;

type Reader = protobuf.Reader;

/** Where the sized field that starts here ends. */
function fieldEnd(reader: Reader): number {
  const end = reader.uint32() + reader.pos;
  if (end > reader.len) throw new RangeError('a field is longer than its frame');
  return end;
}

function checkEnd(reader: Reader, end: number): void {
  if (reader.pos !== end) throw new RangeError('a field is longer than its message');
}

function finite(value: number): number {
  if (!Number.isFinite(value)) throw new InputError(`expected a finite number, found ${value}.`);
  return value;
}

/** All four numbers are required. */
function readFourVector(reader: Reader, target: Float64Array, at: number): void {
  const end = fieldEnd(reader);
  let seen = 0;
  while (reader.pos < end) {
    const key = reader.uint32();
    if (key < double(1) || key > double(4) || (key & 7) !== 1)
      throw new RangeError('a four-vector has a foreign field');
    target[at + (key >>> 3) - 1] = finite(reader.double());
    seen |= 1 << (key >>> 3);
  }
  checkEnd(reader, end);
  if (seen !== 0b11110) throw new RangeError('a four-vector lacks a number');
}

/** One value of a repeated field, or all of them if it is packed. */
function readRepeated(reader: Reader, key: number, read: () => void): void {
  if ((key & 7) !== 2) {
    read();
    return;
  }
  const end = fieldEnd(reader);
  while (reader.pos < end) read();
  checkEnd(reader, end);
}

export class ProtobufParser implements EventParser {
  readonly builder: BatchBuilder;
  private readonly event: EventAssembler;
  /** The place in the file of the frame that is being read. */
  private offset = PROTOBUF_MAGIC.length;
  private frames = { events: 0, eventBytes: 0, last: 0 };
  private readonly momentum = new Float64Array(4);

  constructor(private readonly name: string) {
    this.event = new EventAssembler(name, 'hepmc3-protobuf');
    this.builder = this.event.builder;
  }

  async *parse(chunks: AsyncIterable<Buffer>): AsyncGenerator<void> {
    let waiting: Buffer[] = [];
    let size = 0;
    let needed = PROTOBUF_MAGIC.length + DIGEST_BYTES;
    let skipped = PROTOBUF_MAGIC.length;
    for await (const chunk of chunks) {
      waiting.push(chunk);
      size += chunk.length;
      if (size < needed) continue;
      let bytes = Buffer.concat(waiting).subarray(skipped);
      for (skipped = 0; ; bytes = bytes.subarray(needed)) {
        needed = bytes.length < DIGEST_BYTES ? DIGEST_BYTES : DIGEST_BYTES + this.payloadLength(bytes);
        if (bytes.length < needed) break;
        this.readFrame(bytes.readUInt32LE(6), bytes.subarray(DIGEST_BYTES, needed));
        this.offset += needed;
      }
      waiting = [bytes];
      size = bytes.length;
      yield;
    }
    this.builder.endEvent();
    if (size > 0)
      throw this.fault(
        this.frames.last === FRAME.footer
          ? 'data follow the footer.'
          : 'the file ends inside this frame, so it is truncated.',
      );
    if (this.frames.last !== FRAME.footer) throw this.fault('the file ends without its footer, so it is truncated.');
  }

  describe(particles: Particles | undefined): FileDescription {
    return this.event.describe(particles);
  }

  private fault(message: string): InputError {
    return new InputError(`${this.name}: byte ${this.offset}: ${message}`);
  }

  private payloadLength(bytes: Buffer): number {
    const length = bytes.readUInt32LE(1);
    const isDigest = bytes[0] === fixed32(1) && bytes[5] === fixed32(2);
    if (isDigest && length <= MAX_FRAME_BYTES) return length;
    this.builder.endEvent();
    throw this.fault(
      isDigest
        ? `a frame claims ${length} bytes; the limit is ${MAX_FRAME_BYTES / MEGABYTE} MB.`
        : 'expected the start of a frame. The file is damaged.',
    );
  }

  private readFrame(type: number, payload: Buffer): void {
    const { frames } = this;
    try {
      const isInOrder =
        type === frames.last + 1 ||
        (type >= FRAME.event && type <= FRAME.footer && frames.last >= FRAME.run && frames.last < FRAME.footer);
      if (!isInOrder || type > FRAME.footer)
        throw new InputError(
          `a frame of type ${type} cannot follow ${frames.last === 0 ? 'the magic word' : `one of type ${frames.last}`}.`,
        );
      frames.last = type;
      const reader = protobuf.Reader.create(payload);
      if (type === FRAME.run) this.readRun(reader);
      if (type === FRAME.footer) this.readFooter(reader);
      if (type !== FRAME.event) return;
      this.readEvent(reader);
      frames.events++;
      frames.eventBytes += DIGEST_BYTES + payload.length;
    } catch (error) {
      this.builder.endEvent();
      const { message } = error as Error;
      throw this.fault(isInputError(error) ? message : `cannot decode this frame (${message}). The file is damaged.`);
    }
  }

  private readRun(reader: Reader): void {
    const lists: string[][] = [[], [], [], [], [], []];
    while (reader.pos < reader.len) {
      const key = reader.uint32();
      if ((key & 7) === 2 && lists[(key >>> 3) - 1]) lists[(key >>> 3) - 1].push(reader.string());
      else reader.skipType(key & 7);
    }
    const [weightNames, tools, versions, descriptions, names, texts] = lists;
    if (versions.length !== tools.length || descriptions.length !== tools.length || texts.length !== names.length)
      throw new InputError("the lists of the run's tools or attributes differ in length.");
    if (weightNames.length > MAX_WEIGHTS)
      throw new InputError(`names ${weightNames.length} weights; the limit is ${MAX_WEIGHTS}.`);
    this.event.run = {
      weightNames,
      tools: tools.map((name, k) => ({ name, version: versions[k], description: descriptions[k] })),
      attributes: names.map((name, k) => [name, texts[k]]),
    };
  }

  private readFooter(reader: Reader): void {
    const claimed = [Number.NaN, Number.NaN];
    while (reader.pos < reader.len) {
      const key = reader.uint32();
      if (key === varint(1)) claimed[0] = reader.uint32();
      else if (key === varint(2)) claimed[1] = protobuf.util.LongBits.from(reader.uint64()).toNumber(true);
      else reader.skipType(key & 7);
    }
    const { events, eventBytes } = this.frames;
    if (claimed[0] !== events % 2 ** 32 || claimed[1] !== eventBytes)
      throw new InputError(
        `the footer counts ${claimed[0]} events in ${claimed[1]} bytes, but the file has ${events} in ${eventBytes}.`,
      );
  }

  private readEvent(reader: Reader): void {
    const { event } = this;
    const { graph } = event;
    const list = this.builder.particles;
    // The assembler may close a batch, so it must have the number before any particle is added.
    if (reader.uint32() !== varint(1)) throw new InputError('an event does not start with its number.');
    event.begin(reader.int32());
    graph.begin(0);
    const units = [0, 0];
    const [links1, links2, owners]: number[][] = [[], [], []];
    const [names, texts]: string[][] = [[], []];
    while (reader.pos < reader.len) {
      const key = reader.uint32();
      const field = key >>> 3;
      if (key === sized(4)) this.readParticle(reader);
      else if (key === sized(5)) this.readVertex(reader);
      else if (key === varint(8)) links1.push(reader.int32());
      else if (key === varint(9)) links2.push(reader.int32());
      else if (key === sized(11) || key === sized(12)) (field === 11 ? names : texts).push(reader.string());
      else if (key === varint(2) || key === varint(3)) units[field - 2] = reader.int32();
      else if (key === sized(7)) readFourVector(reader, graph.origin, 0);
      else if (key === double(6) || key === sized(6))
        readRepeated(reader, key, () => event.addWeight(finite(reader.double())));
      else if (key === varint(10) || (key >= sized(8) && key <= sized(10) && (key & 7) === 2))
        readRepeated(reader, key, () => [links1, links2, owners][field - 8].push(reader.int32()));
      else if (field <= 12) throw new RangeError(`field ${field} has the wrong type`);
      else reader.skipType(key & 7);
    }
    if (links1.length !== links2.length || names.length !== owners.length || texts.length !== owners.length)
      throw new InputError("the lists of an event's links or attributes differ in length.");
    event.setUnits(['GEV', 'MEV'][units[0]] ?? String(units[0]), ['MM', 'CM'][units[1]] ?? String(units[1]));
    const particles = list.size - list.rowStart;
    graph.reserve(particles);
    for (let k = 0; k < links1.length; k++) {
      const isIncoming = links1[k] > 0;
      const [particle, vertex] = isIncoming ? [links1[k] - 1, -links2[k] - 1] : [links2[k] - 1, -links1[k] - 1];
      if (!(particle >= 0 && particle < particles && vertex >= 0 && vertex < graph.vertexCount))
        throw new InputError(`the link (${links1[k]}, ${links2[k]}) is out of range.`);
      const side = isIncoming ? graph.end : graph.production;
      if (side[particle] !== NO_VERTEX)
        throw new InputError(`particle ${particle + 1} ${isIncoming ? 'enters' : 'leaves'} two vertices.`);
      side[particle] = vertex;
    }
    for (let k = 0; k < owners.length; k++) event.setAttribute(owners[k], names[k], texts[k]);
    event.finish(graph.vertexCount);
  }

  private readParticle(reader: Reader): void {
    const { momentum } = this;
    const list = this.builder.particles;
    checkCount(list.size - list.rowStart + 1, 'particles');
    const k = list.add();
    const end = fieldEnd(reader);
    let seen = 0;
    let hasMass = false;
    while (reader.pos < end) {
      const key = reader.uint32();
      if (key === varint(1)) list.id[k] = reader.int32();
      else if (key === varint(2)) list.status[k] = reader.int32();
      else if (key === varint(3)) hasMass = reader.bool();
      else if (key === double(4)) list.m[k] = finite(reader.double());
      else if (key === sized(5)) readFourVector(reader, momentum, 0);
      else reader.skipType(key & 7);
      if (key <= sized(5)) seen |= 1 << (key >>> 3);
    }
    checkEnd(reader, end);
    if (seen !== 0b111110) throw new RangeError('a particle lacks a field');
    list.px[k] = momentum[0];
    list.py[k] = momentum[1];
    list.pz[k] = momentum[2];
    list.e[k] = momentum[3];
    if (hasMass) return;
    const square = momentum[3] ** 2 - momentum[0] ** 2 - momentum[1] ** 2 - momentum[2] ** 2;
    list.m[k] = Math.sign(square) * Math.sqrt(Math.abs(square));
  }

  private readVertex(reader: Reader): void {
    const { graph } = this.event;
    const vertex = graph.addVertex();
    checkCount(vertex + 1, 'vertices');
    const end = fieldEnd(reader);
    const at = 4 * vertex;
    const { positions } = graph;
    positions.fill(0, at, at + 4);
    while (reader.pos < end) {
      const key = reader.uint32();
      if (key === varint(1)) this.builder.lose('the status of vertices', Number(reader.int32() !== 0));
      else if (key === sized(2)) readFourVector(reader, positions, at);
      else reader.skipType(key & 7);
    }
    checkEnd(reader, end);
    if (positions[at] !== 0 || positions[at + 1] !== 0 || positions[at + 2] !== 0 || positions[at + 3] !== 0)
      graph.locate(vertex);
  }
}
