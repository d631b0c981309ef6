/** HepMC2's IO_GenEvent format: Dobbs and Hansen, Comput. Phys. Commun. 134 (2001) 41. */
import { range } from '../../core/collections.js';
import { InputError } from '../../core/errors.js';
import { STATUS } from '../../core/event-batch.js';
import { grown } from '../../core/particle-list.js';
import { MAX_PARTICLES, MAX_WEIGHTS } from '../events/limits.js';
import { code, LINE_FEED } from '../text/scanner.js';
import { AsciiParser } from './ascii-parser.js';
import { checkCount } from './assembler.js';
import { ION_FIELDS, PDF_FIELDS } from './event-attributes.js';
import { NO_VERTEX } from './vertex-members.js';

/** Enters the vertex of particles that have no mother, because HepMC3 discards a vertex that nothing enters. */
export const PLACEHOLDER = { id: 90, status: 200 } as const;

const [P, V, N, U, C, H, F] = [...'pvnuchf'].map(code);
/** The numbers kept for a particle and for a vertex until the event is whole. */
const [BARCODE, ID, PX, STATUS_AT, END, COLOUR, HOME, PARTICLE_SIZE] = [0, 1, 2, 7, 8, 9, 11, 12];
const VERTEX_SIZE = 5;

export class Ascii2Parser extends AsciiParser {
  private particles = new Float64Array(0);
  private vertices = new Float64Array(0);
  private particleCount = 0;
  private vertexCount = 0;
  private announced = 0;
  /** The particles that the last V line has announced, less those read. */
  private owed = 0;
  private names = '';
  private hasEvents = false;

  constructor(name: string, skim: boolean) {
    super(name, 'hepmc2', skim);
  }

  protected beginEvent(): void {
    const { scanner, event } = this;
    event.setNumber('mpi', scanner.integer('the number of interactions'));
    for (const name of ['event_scale', 'alphaQCD', 'alphaQED']) event.setNumber(name, scanner.real(name));
    event.setNumber('signal_process_id', scanner.integer('the process'));
    event.setNumber('signal_process_vertex', scanner.integer('the signal vertex'));
    this.announced = this.at(scanner.line, () => checkCount(scanner.integer('the number of vertices'), 'vertices'));
    scanner.integer('the first beam');
    scanner.integer('the second beam');
    this.builder.lose('random states', this.readCounted('random states').length);
    for (const weight of this.readCounted('weights')) event.addWeight(weight);
    scanner.endLine('an E line');
    this.particleCount = this.vertexCount = this.owed = 0;
  }

  protected readLine(letter: number): boolean {
    const { scanner, event } = this;
    if (this.eventLine === 0) return false;
    if (this.skim && (letter === P || letter === V)) scanner.skipLine();
    else if (letter === P) this.readParticle();
    else if (letter === V) this.readVertex();
    else if (letter === N) this.readNames();
    else if (letter === U) this.at(scanner.line, () => event.setUnits(scanner.word(), scanner.word()));
    else if (letter === C) this.at(scanner.line, () => event.setCrossSection(this.readNumbers()));
    else if (letter === H) event.setFields(ION_FIELDS, this.readNumbers().slice(0, 13));
    else if (letter === F) event.setFields(PDF_FIELDS, this.readNumbers());
    else return false;
    if (letter === U) scanner.endLine('a U line');
    return true;
  }

  protected finishEvent(isLast: boolean): void {
    this.event.graph.begin(this.particleCount);
    if (!this.skim) {
      if (this.vertexCount !== this.announced)
        throw new InputError(`the event announces ${this.announced} vertices, but has ${this.vertexCount}.`);
      // Some writers miscount a vertex's particles, so the count only serves to tell a cut from an end.
      if (isLast && this.owed > 0) throw new InputError(`the last vertex lacks ${this.owed} of its particles.`);
      this.buildGraph();
    }
    this.event.finish(this.announced);
    this.hasEvents = true;
  }

  /** Particles are put in the order of their barcodes, which is the generator's. */
  private buildGraph(): void {
    const { particles, vertices, vertexCount, builder } = this;
    const { graph } = this.event;
    for (let v = 0; v < vertexCount; v++) {
      if (graph.vertex(vertices[VERTEX_SIZE * v]) !== v)
        throw new InputError(`the vertex ${vertices[VERTEX_SIZE * v]} is listed twice.`);
      for (let mu = 0; mu < 4; mu++) graph.positions[4 * v + mu] = vertices[VERTEX_SIZE * v + 1 + mu];
      graph.locate(v);
    }
    const order = range(this.particleCount)
      .map((k) => PARTICLE_SIZE * k)
      .filter((at) => particles[at + ID] !== PLACEHOLDER.id || particles[at + STATUS_AT] !== PLACEHOLDER.status)
      .sort((a, b) => particles[a + BARCODE] - particles[b + BARCODE]);
    builder.written.particles += this.particleCount - order.length;
    const isEntered = new Uint8Array(vertexCount);
    const list = builder.particles;
    for (let place = 0; place < order.length; place++) {
      const at = order[place];
      const end = particles[at + END] === 0 ? NO_VERTEX : graph.vertex(particles[at + END]);
      if (end >= vertexCount)
        throw new InputError(
          `particle ${particles[at + BARCODE]} ends in the vertex ${particles[at + END]}, which the event does not have.`,
        );
      if (end !== NO_VERTEX) isEntered[end] = 1;
      graph.end[place] = end;
      if (end !== particles[at + HOME]) graph.production[place] = particles[at + HOME];
      const k = list.add();
      list.id[k] = particles[at + ID];
      list.px[k] = particles[at + PX];
      list.py[k] = particles[at + PX + 1];
      list.pz[k] = particles[at + PX + 2];
      list.e[k] = particles[at + PX + 3];
      list.m[k] = particles[at + PX + 4];
      list.status[k] = particles[at + STATUS_AT];
      list.colour[k] = particles[at + COLOUR];
      list.anticolour[k] = particles[at + COLOUR + 1];
    }
    // Beams that are listed as leaving a vertex which nothing enters are meant to enter it.
    for (let place = 0; place < order.length; place++) {
      const vertex = graph.production[place];
      if (
        vertex !== NO_VERTEX &&
        !isEntered[vertex] &&
        graph.end[place] === NO_VERTEX &&
        particles[order[place] + STATUS_AT] === STATUS.beam
      )
        [graph.end[place], graph.production[place]] = [vertex, NO_VERTEX];
    }
  }

  private readNumbers(): number[] {
    const values: number[] = [];
    while (this.scanner.peek() !== LINE_FEED) values.push(this.scanner.real('a number'));
    return values;
  }

  private readCounted(what: string): number[] {
    const { scanner } = this;
    const size = scanner.integer(`the number of ${what}`);
    if (size < 0 || size > MAX_WEIGHTS)
      throw scanner.fault(`claims ${size} ${what}; there may be 0 to ${MAX_WEIGHTS}.`);
    return size === 0 ? [] : range(size).map(() => scanner.real(`one of ${size} ${what}`));
  }

  private readNames(): void {
    const { scanner, event } = this;
    const size = scanner.integer('the number of names');
    const text = scanner.rest().trim();
    if (text === this.names) return;
    const weightNames = [...text.matchAll(/"([^"]*)"/g)].map(([, name]) => name);
    if (weightNames.length !== size)
      throw scanner.fault(`announces ${size} names of weights, but has ${weightNames.length}.`);
    if (this.hasEvents && weightNames.join('"') !== event.run.weightNames.join('"'))
      throw scanner.fault('this event names other weights than the first.');
    event.run = { ...event.run, weightNames };
    this.names = text;
  }

  private readVertex(): void {
    const { scanner } = this;
    if (this.vertexCount === this.announced)
      throw scanner.fault(`the event announces ${this.announced} vertices, but has more.`);
    const at = VERTEX_SIZE * this.vertexCount++;
    if (at === this.vertices.length) this.vertices = grown(this.vertices, 2 * at + 64 * VERTEX_SIZE);
    this.vertices[at] = scanner.integer("a vertex's barcode");
    if (scanner.integer("a vertex's status") !== 0) this.builder.lose('the status of vertices');
    for (let mu = 1; mu <= 4; mu++) scanner.store(this.vertices, at + mu, 'a coordinate');
    this.owed =
      scanner.integer('the number of incoming particles') + scanner.integer('the number of outgoing particles');
    if (this.readCounted("a vertex's weights").some((weight) => weight !== 1))
      this.builder.lose('the weights of vertices');
    scanner.endLine('a vertex');
  }

  private readParticle(): void {
    const { scanner } = this;
    if (this.vertexCount === 0) throw scanner.fault('a particle comes before any vertex.');
    if (this.particleCount === MAX_PARTICLES)
      throw scanner.fault(`the event has more than the limit of ${MAX_PARTICLES} particles.`);
    const at = PARTICLE_SIZE * this.particleCount++;
    if (at === this.particles.length) this.particles = grown(this.particles, 2 * at + 64 * PARTICLE_SIZE);
    const { particles } = this;
    particles[at + BARCODE] = scanner.integer("a particle's barcode");
    particles[at + ID] = scanner.integer('a PDG code');
    for (let k = 0; k < 5; k++) scanner.store(particles, at + PX + k, 'a momentum or mass');
    particles[at + STATUS_AT] = scanner.integer('a status');
    scanner.store(particles, at + COLOUR, 'a polarisation angle');
    scanner.store(particles, at + COLOUR + 1, 'a polarisation angle');
    if (particles[at + COLOUR] !== 0 || particles[at + COLOUR + 1] !== 0) this.builder.lose('polarisation angles');
    particles[at + COLOUR] = particles[at + COLOUR + 1] = 0;
    particles[at + END] = scanner.integer('an end vertex');
    particles[at + HOME] = this.vertexCount - 1;
    for (let flows = scanner.integer('the number of flows'); flows > 0; flows--) {
      const index = scanner.integer("a flow's index");
      const tag = scanner.integer("a flow's tag");
      if (index === 1 || index === 2) particles[at + COLOUR + index - 1] = tag;
      else this.builder.lose('flows other than colour');
    }
    scanner.endLine('a particle');
    this.owed--;
  }
}
