import { FM_PER_MM } from '../../core/constants.js';
import { count } from '../../core/counters.js';
import { InputError } from '../../core/errors.js';
import type { Mothers, Particles } from '../../core/event-batch.js';
import type { EncodeContext } from '../events/encoder.js';
import { Members, NO_VERTEX } from './vertex-members.js';

/** The vertices of one row, from its particles' mothers. They are numbered in the order of their first daughters. */
export class GraphWriter {
  /** The row's first particle in the batch, and its size. Places count from 0 here. */
  first = 0;
  size = 0;
  vertexCount = 0;
  production = new Int32Array(0);
  end = new Int32Array(0);
  readonly incoming = new Members();
  readonly outgoing = new Members();
  /** x, y, z and t in mm of the vertex that `position` was last asked for. */
  readonly point = new Float64Array(4);
  private roots = new Int32Array(0);
  private particles!: Particles;

  build(particles: Particles, { offsets, places }: Mothers, row: number, { warnings }: EncodeContext): void {
    const first = particles.offsets[row];
    const size = particles.offsets[row + 1] - first;
    this.particles = particles;
    this.first = first;
    this.size = size;
    this.vertexCount = 0;
    if (this.end.length < size)
      [this.production, this.end, this.roots] = [
        new Int32Array(2 * size),
        new Int32Array(2 * size),
        new Int32Array(2 * size),
      ];
    const { production, end, roots, incoming } = this;
    for (let k = 0; k < size; k++) {
      roots[k] = k;
      production[k] = end[k] = NO_VERTEX;
    }
    // A particle can enter only one vertex, so mothers that share a daughter share theirs.
    for (let k = first; k < first + size; k++) {
      for (let at = offsets[k]; at < offsets[k + 1]; at++) {
        if (places[at] < 1 || places[at] > size)
          throw new InputError(`a particle has the mother ${places[at]}, but its event has ${size} particles.`);
        if (at > offsets[k]) roots[this.root(places[at] - 1)] = this.root(places[at - 1] - 1);
      }
    }
    for (let k = 0; k < size; k++) {
      if (offsets[first + k] === offsets[first + k + 1]) continue;
      const root = this.root(places[offsets[first + k]] - 1);
      if (end[root] === NO_VERTEX) end[root] = this.vertexCount++;
      production[k] = end[root];
    }
    for (let k = 0; k < size; k++) end[k] = end[this.root(k)];
    incoming.sort(end, size, this.vertexCount);
    this.outgoing.sort(production, size, this.vertexCount);
    let widened = 0;
    for (let k = 0; k < size; k++)
      if (
        production[k] !== NO_VERTEX &&
        incoming.starts[production[k] + 1] - incoming.starts[production[k]] >
          offsets[first + k + 1] - offsets[first + k]
      )
        widened++;
    count(
      warnings,
      "{} particles gain mothers, because in HepMC all of a particle's daughters leave one vertex.",
      widened,
    );
  }

  /** The place of the vertex's first daughter, whose production point is the vertex's. */
  firstDaughter(vertex: number): number {
    return this.outgoing.places[this.outgoing.starts[vertex]];
  }

  /** Fills `point`. False if it is the origin. */
  position(vertex: number): boolean {
    const { vt, vx, vy, vz } = this.particles;
    const { point } = this;
    if (!vt || !vx || !vy || !vz) {
      point[0] = point[1] = point[2] = point[3] = 0;
      return false;
    }
    const k = this.first + this.firstDaughter(vertex);
    point[0] = vx[k] / FM_PER_MM;
    point[1] = vy[k] / FM_PER_MM;
    point[2] = vz[k] / FM_PER_MM;
    point[3] = vt[k] / FM_PER_MM;
    return point[0] !== 0 || point[1] !== 0 || point[2] !== 0 || point[3] !== 0;
  }

  /** Whether two particles were made at one point. The place −1 stands for the origin. */
  shareOrigin(a: number, b: number): boolean {
    const { vt, vx, vy, vz } = this.particles;
    if (!vt || !vx || !vy || !vz) return true;
    const i = this.first + a;
    const j = this.first + b;
    if (b < 0) return vt[i] === 0 && vx[i] === 0 && vy[i] === 0 && vz[i] === 0;
    return vt[i] === vt[j] && vx[i] === vx[j] && vy[i] === vy[j] && vz[i] === vz[j];
  }

  /** Whether a particle was made elsewhere than at its vertex, or than at the origin if it has none. */
  isAstray(place: number): boolean {
    const vertex = this.production[place];
    return !this.shareOrigin(place, vertex === NO_VERTEX ? -1 : this.firstDaughter(vertex));
  }

  private root(place: number): number {
    const { roots } = this;
    let at = place;
    for (; roots[at] !== at; at = roots[at]) roots[at] = roots[roots[at]];
    return at;
  }
}
