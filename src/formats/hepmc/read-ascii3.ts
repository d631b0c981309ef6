/** HepMC3's ASCII format: Buckley et al., Comput. Phys. Commun. 260 (2021) 107310. */
import { InputError } from '../../core/errors.js';
import { MAX_HEADER_BYTES, MAX_NAMES, MAX_WEIGHTS } from '../events/limits.js';
import { MEGABYTE, words } from '../text/decode.js';
import { parseInteger } from '../text/number.js';
import { code, LINE_FEED } from '../text/scanner.js';
import { AsciiParser } from './ascii-parser.js';
import { checkCount } from './assembler.js';
import { unescapeString } from './run-info.js';
import { NO_VERTEX } from './vertex-members.js';

const [P, V, A, W, U, T] = [...'pvawut'].map(code);
const [AT, OPENING, CLOSING, COMMA, ZERO] = [...'@[],0'].map(code);

const FLOW_1 = Buffer.from('flow1 ');
const FLOW_2 = Buffer.from('flow2 ');

export class Ascii3Parser extends AsciiParser {
  private runBytes = 0;
  private hasEvents = false;
  // Of the open event: the counts on its E line, and those found.
  private vertices = 0;
  private particles = 0;
  private listed = 0;
  private defined = 0;
  /** By vertex: the line of the event in which it last had a V line. */
  private readonly definedIn: number[] = [];
  private implicit = 0;
  private named = 0;
  private readonly names: { readonly name: string; readonly bytes: Uint8Array }[] = [];
  private readonly numbers = new Float64Array(16);

  constructor(name: string, skim: boolean) {
    super(name, 'hepmc3', skim);
  }

  protected beginEvent(): void {
    const { scanner } = this;
    const { graph } = this.event;
    this.vertices = scanner.integer('the number of vertices');
    this.particles = scanner.integer('the number of particles');
    this.at(scanner.line, () => checkCount(this.vertices, 'vertices') + checkCount(this.particles, 'particles'));
    graph.begin(this.particles);
    this.listed = this.defined = this.implicit = this.named = 0;
    this.hasEvents = true;
    this.readPosition(graph.origin, 0);
    scanner.endLine('an E line');
  }

  protected readLine(letter: number): boolean {
    const { scanner } = this;
    if (this.eventLine === 0) return this.readRunLine(letter);
    if (this.skim && (letter === P || letter === V)) scanner.skipLine();
    else if (letter === P) this.readParticle();
    else if (letter === V) this.readVertex();
    else if (letter === A) this.readAttribute();
    else if (letter === U) this.readUnits();
    else if (letter === W) this.readWeights();
    else return false;
    return true;
  }

  private readWeights(): void {
    const { scanner, event } = this;
    if (event.weights.length > 0) event.weights.length = 0;

    this.at(scanner.line, () => {
      while (scanner.peek() !== LINE_FEED) event.addWeight(scanner.real('a weight'));
    });
  }

  protected finishEvent(): void {
    const { event, defined, implicit } = this;
    if (!this.skim) {
      if (this.listed !== this.particles)
        throw new InputError(`the event announces ${this.particles} particles, but has ${this.listed}.`);
      if (event.graph.vertexCount > defined + implicit)
        throw new InputError('a particle of this event comes from a vertex that has no V line.');
      if (defined + implicit !== this.vertices)
        throw new InputError(`the event announces ${this.vertices} vertices, but has ${defined + implicit}.`);
    }
    event.finish(this.vertices);
  }

  private readRunLine(letter: number): boolean {
    const { scanner, event } = this;
    const { run } = event;
    if (letter !== W && letter !== T && letter !== A) return false;
    const name = letter === A ? scanner.word() : '';
    scanner.peek();
    const text = unescapeString(scanner.rest());
    this.runBytes += 100 + text.length;
    if (this.runBytes > MAX_HEADER_BYTES)
      throw scanner.fault(`the run's description is past the limit of ${MAX_HEADER_BYTES / MEGABYTE} MB.`);
    if (letter === W) {
      const weightNames = words(text);
      if (weightNames.length > MAX_WEIGHTS)
        throw scanner.fault(`names ${weightNames.length} weights; the limit is ${MAX_WEIGHTS}.`);
      if (this.hasEvents && weightNames.join() !== run.weightNames.join())
        throw scanner.fault('a second listing names other weights than the first.');
      event.run = { ...run, weightNames };
    } else if (letter === T && !this.hasEvents) {
      const [tool, version = '', ...description] = text.split('\n');
      run.tools.push({ name: tool, version, description: description.join('\n') });
    } else if (!this.hasEvents) {
      run.attributes.push([name, text]);
    }
    if (letter === W && this.hasEvents)
      this.builder.warnings.set(
        'holds several listings, and the last cross section is taken for all. "partonic merge" joins files with their normalisation.',
        1,
      );
    return true;
  }

  private readUnits(): void {
    const { scanner } = this;
    scanner.peek();
    if (!scanner.accept('gev mm')) this.at(scanner.line, () => this.event.setUnits(scanner.word(), scanner.word()));
    scanner.endLine('a U line');
  }

  private readAttribute(): void {
    const { scanner, event } = this;
    const id = scanner.integer('the owner of an attribute');
    if (id !== 0 && this.skim) {
      scanner.skipLine();
      return;
    }
    scanner.peek();
    const flow = id <= 0 ? 0 : scanner.acceptBytes(FLOW_1) ? 1 : scanner.acceptBytes(FLOW_2) ? 2 : 0;
    if (flow > 0) {
      if (!event.addFlow(id, flow, scanner.integer('a colour tag')))
        throw scanner.fault('the event has more colour tags than its particles can hold.');
      scanner.endLine('a colour tag');
    } else {
      const name = id === 0 ? this.readEventName() : scanner.word();
      const start = scanner.at;
      let size = 0;
      while (id === 0 && size < this.numbers.length && scanner.tryStore(this.numbers, size)) size++;
      if (size > 0 && scanner.peek() === LINE_FEED && event.setNumbers(name, this.numbers, size)) return;
      scanner.at = start;
      this.setText(id, name);
    }
  }

  private setText(id: number, name: string): void {
    this.at(this.scanner.line, () => this.event.setAttribute(id, name, this.scanner.rest()));
  }

  /** Most events have the attributes of the one before, in its order, which spares making their names again. */
  private readEventName(): string {
    const { scanner, names } = this;
    const place = this.named++ % MAX_NAMES;
    if (place < names.length && scanner.acceptBytes(names[place].bytes)) return names[place].name;
    const name = scanner.word();
    names[place] = { name, bytes: Buffer.from(`${name} `) };
    return name;
  }

  private readPosition(target: Float64Array, at: number): boolean {
    const { scanner } = this;
    if (scanner.peek() !== AT) return false;
    scanner.at++;
    for (let mu = 0; mu < 4; mu++) scanner.store(target, at + mu, 'a coordinate');
    return target[at] !== 0 || target[at + 1] !== 0 || target[at + 2] !== 0 || target[at + 3] !== 0;
  }

  private readParticle(): void {
    const { scanner } = this;
    const { graph } = this.event;
    const id = scanner.integer("a particle's id");
    if (id !== this.listed + 1) throw scanner.fault(`expected particle ${this.listed + 1}, found ${id}.`);
    if (++this.listed > this.particles)
      throw scanner.fault(`the event announces ${this.particles} particles, but has more.`);
    const parent = scanner.integer("a particle's parent");
    if (parent > this.particles || parent < -this.vertices || parent === id)
      throw scanner.fault(`the parent ${parent} is out of range.`);
    if (parent > 0 && graph.end[parent - 1] === NO_VERTEX) {
      graph.end[parent - 1] = graph.addVertex();
      this.implicit++;
    }
    if (parent !== 0) graph.production[id - 1] = parent > 0 ? graph.end[parent - 1] : graph.vertex(parent);
    const list = this.builder.particles;
    const k = list.add();
    list.id[k] = scanner.integer('a PDG code');
    scanner.store(list.px, k, 'px');
    scanner.store(list.py, k, 'py');
    scanner.store(list.pz, k, 'pz');
    scanner.store(list.e, k, 'the energy');
    scanner.store(list.m, k, 'the mass');
    list.status[k] = scanner.integer('a status');
    scanner.endLine('a particle');
  }

  private readVertex(): void {
    const { scanner } = this;
    const { graph } = this.event;
    const id = scanner.integer("a vertex's id");
    if (id >= 0 || id < -this.vertices) throw scanner.fault(`the vertex ${id} is out of range.`);
    const vertex = graph.vertex(id);
    while (this.definedIn.length <= vertex) this.definedIn.push(0);
    if (this.definedIn[vertex] === this.eventLine) throw scanner.fault(`the vertex ${id} is listed twice.`);
    this.definedIn[vertex] = this.eventLine;
    this.defined++;
    if (scanner.integer("a vertex's status") !== 0) this.builder.lose('the status of vertices');
    if (scanner.peek() === OPENING) {
      scanner.at++;
      while (scanner.peek() !== CLOSING) {
        const particle = this.readListed();
        if (particle < 1 || particle > this.particles)
          throw scanner.fault(`the incoming particle ${particle} is out of range.`);
        if (graph.end[particle - 1] !== NO_VERTEX) throw scanner.fault(`particle ${particle} enters two vertices.`);
        graph.end[particle - 1] = vertex;
        if (scanner.peek() === COMMA) scanner.at++;
      }
      scanner.at++;
    }
    if (this.readPosition(graph.positions, 4 * vertex)) graph.locate(vertex);
    scanner.endLine('a vertex');
  }

  private readListed(): number {
    const { scanner } = this;
    const { bytes, at: start } = scanner;
    let value = 0;
    for (let digit = bytes[start] - ZERO; digit >= 0 && digit <= 9; digit = bytes[++scanner.at] - ZERO)
      value = 10 * value + digit;
    if (scanner.at > start) return value;
    return this.at(scanner.line, () => {
      if (bytes[start] === LINE_FEED) throw new InputError('the list of incoming particles has no "]".');
      return parseInteger(scanner.word());
    });
  }
}
