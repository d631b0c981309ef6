import { InputError } from '../../core/errors.js';
import { grown, type ParticleList } from '../../core/particle-list.js';
import { MAX_LINKS } from '../events/limits.js';
import { Members, NO_VERTEX } from './vertex-members.js';

const USUAL_IDS = 65_536;
const [UNSET, VISITING, KNOWN] = [0, 1, 2];

/** The vertices of one event as a file gives them, to be turned into each particle's mothers and production point. */
export class GraphReader {
  vertexCount = 0;
  /** By a particle's place from 0: the vertex that it leaves, and the one that it enters. */
  production = new Int32Array(0);
  end = new Int32Array(0);
  /** x, y, z and t of each vertex, in the file's unit. */
  positions = new Float64Array(0);
  /** Where a vertex or a particle with nothing before it lies. */
  readonly origin = new Float64Array(4);
  private states = new Int32Array(0);
  private hasPositions = false;
  /** Ids from −1 down, as nearly all are, have a table; others have a map. */
  private readonly byUsualId = new Int32Array(USUAL_IDS).fill(NO_VERTEX);
  private lowestId = 0;
  private readonly byId = new Map<number, number>();
  private readonly incoming = new Members();

  /** Makes room for the event's particles, none of which has a vertex yet. */
  reserve(particles: number): void {
    if (this.end.length < particles)
      [this.production, this.end] = [new Int32Array(2 * particles), new Int32Array(2 * particles)];
    for (let k = 0; k < particles; k++) this.production[k] = this.end[k] = NO_VERTEX;
  }

  /** Starts an event of up to `particles` particles. */
  begin(particles: number): void {
    this.reserve(particles);
    if (this.byId.size > 0) this.byId.clear();
    for (; this.lowestId < 0; this.lowestId++) this.byUsualId[-this.lowestId] = NO_VERTEX;
    this.vertexCount = 0;
    this.hasPositions = false;
  }

  addVertex(): number {
    if (this.vertexCount === this.states.length) {
      this.states = grown(this.states, 2 * this.vertexCount + 64);
      this.positions = grown(this.positions, 4 * this.states.length);
    }
    this.states[this.vertexCount] = UNSET;
    return this.vertexCount++;
  }

  /** The vertex that the file calls `id`, made when it is first named. */
  vertex(id: number): number {
    if (id < 0 && id > -USUAL_IDS) {
      if (id < this.lowestId) this.lowestId = id;
      if (this.byUsualId[-id] === NO_VERTEX) this.byUsualId[-id] = this.addVertex();
      return this.byUsualId[-id];
    }
    let vertex = this.byId.get(id);
    if (vertex === undefined) {
      vertex = this.addVertex();
      this.byId.set(id, vertex);
    }
    return vertex;
  }

  /** Says that `positions` holds the vertex's own. Any other takes that of the vertex before it. */
  locate(vertex: number): void {
    this.states[vertex] = KNOWN;
    for (let mu = 0; mu < 4; mu++) if (this.positions[4 * vertex + mu] !== 0) this.hasPositions = true;
  }

  /** Fills in the open row of the list. `unit` is the file's length in fm. */
  finish(list: ParticleList, unit: number): void {
    const { production, end, vertexCount } = this;
    const first = list.rowStart;
    const size = list.size - list.rowStart;
    this.incoming.sort(end, size, vertexCount, 1);
    const { starts, places: incoming } = this.incoming;
    let links = 0;
    for (let k = 0; k < size; k++)
      if (production[k] !== NO_VERTEX) links += starts[production[k] + 1] - starts[production[k]];
    if (links > MAX_LINKS)
      throw new InputError(`the event has ${links} pairs of mother and daughter; the limit is ${MAX_LINKS}.`);
    for (let k = 0; k < size; k++) {
      const v = production[k];
      list.listMothers(incoming, v === NO_VERTEX ? 0 : starts[v], v === NO_VERTEX ? 0 : starts[v + 1]);
    }
    const { origin, positions } = this;
    if (!this.hasPositions && origin[0] === 0 && origin[1] === 0 && origin[2] === 0 && origin[3] === 0) return;
    for (let k = 0; k < size; k++) {
      const v = production[k];
      if (v !== NO_VERTEX && this.states[v] !== KNOWN) this.inherit(v);
      const from = v === NO_VERTEX ? origin : positions;
      const at = v === NO_VERTEX ? 0 : 4 * v;
      list.vx[first + k] = unit * from[at];
      list.vy[first + k] = unit * from[at + 1];
      list.vz[first + k] = unit * from[at + 2];
      list.vt[first + k] = unit * from[at + 3];
    }
  }

  private inherit(vertex: number): void {
    const { states, positions } = this;
    const { starts, places } = this.incoming;
    const before = (v: number): number =>
      starts[v] < starts[v + 1] ? this.production[places[starts[v]] - 1] : NO_VERTEX;
    let source = vertex;
    for (; source !== NO_VERTEX && states[source] === UNSET; source = before(source)) states[source] = VISITING;
    const isKnown = source !== NO_VERTEX && states[source] === KNOWN;
    for (let v = vertex; v !== NO_VERTEX && states[v] === VISITING; v = before(v)) {
      for (let mu = 0; mu < 4; mu++) positions[4 * v + mu] = isKnown ? positions[4 * source + mu] : this.origin[mu];
      states[v] = KNOWN;
    }
  }
}
