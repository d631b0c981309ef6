import { type ParticleField, POSITION_FIELDS } from '../../core/event-batch.js';
import { grown, type ParticleList } from '../../core/particle-list.js';

export const TEST_PARTICLE_FIELDS: readonly ParticleField[] = [...POSITION_FIELDS, 'weight'];

/** Appends the massless parton whose four-vectors start at `at`. */
export function listParton(
  list: ParticleList,
  id: number,
  status: number,
  weight: number,
  x: Float64Array,
  p: Float64Array,
  at: number,
): void {
  const k = list.add();
  list.id[k] = id;
  list.status[k] = status;
  list.weight[k] = weight;
  list.vt[k] = x[at];
  list.vx[k] = x[at + 1];
  list.vy[k] = x[at + 2];
  list.vz[k] = x[at + 3];
  list.e[k] = p[at];
  list.px[k] = p[at + 1];
  list.py[k] = p[at + 2];
  list.pz[k] = p[at + 3];
  list.m[k] = 0;
}

/** Massless test particles. Parton k has its place (t, x, y, z) in fm and its momentum (E, px, py, pz) in GeV from 4k on. */
export class Partons {
  size = 0;
  x = new Float64Array(0);
  p = new Float64Array(0);
  /** PDG code; 0 once it is gone. */
  id = new Int32Array(0);
  /** Which of the output times it reaches next. */
  next = new Int32Array(0);

  /** Makes room for one more, which may replace the arrays. */
  add(): number {
    if (this.size === this.id.length) this.reserve(Math.ceil(1.3 * this.size) + 256);
    return this.size++;
  }

  reserve(capacity: number): void {
    if (capacity <= this.id.length) return;
    [this.x, this.p] = [grown(this.x, 4 * capacity), grown(this.p, 4 * capacity)];
    [this.id, this.next] = [grown(this.id, capacity), grown(this.next, capacity)];
  }

  /** Exchanges its arrays for those of another list, of which `size` are filled. */
  trade(other: Partons, size: number): void {
    [this.x, this.p, this.id, this.next, other.x, other.p, other.id, other.next] = [
      other.x,
      other.p,
      other.id,
      other.next,
      this.x,
      this.p,
      this.id,
      this.next,
    ];
    this.size = size;
  }

  /** Overwrites parton `k` with one of another list. */
  set(k: number, from: Partons, source: number): void {
    const { x, p } = this;
    const { x: place, p: momentum } = from;
    const to = 4 * k;
    const at = 4 * source;
    x[to] = place[at];
    x[to + 1] = place[at + 1];
    x[to + 2] = place[at + 2];
    x[to + 3] = place[at + 3];
    p[to] = momentum[at];
    p[to + 1] = momentum[at + 1];
    p[to + 2] = momentum[at + 2];
    p[to + 3] = momentum[at + 3];
    this.id[k] = from.id[source];
    this.next[k] = from.next[source];
  }
}
