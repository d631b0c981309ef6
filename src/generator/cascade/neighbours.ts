import { wrapped } from '../../core/numerics/periodic.js';
import type { Partons } from './partons.js';

/** Finds the partons in the 27 cubes about one. Cubes are hashed into as many lists as there are partons, so empty ones cost nothing. */
export class Neighbours {
  /** All that are in cubes. */
  members: number[] = [];
  /** What `around` has found. */
  readonly found: Int32Array;
  private readonly cubes: Int32Array;
  /** The lists, each by rising index. */
  private readonly heads: Int32Array;
  private readonly links: Int32Array;
  /** The search that last read each list. */
  private readonly visits: Float64Array;
  private searches = 0;
  /** Along an edge of a periodic box. */
  private perSide = 0;

  /** `period` is 0 if there is none. */
  constructor(
    private readonly partons: Partons,
    private readonly period: number,
  ) {
    const { size } = partons;
    const lists = 2 << (32 - Math.clz32(size));
    [this.found, this.links, this.cubes] = [new Int32Array(size), new Int32Array(size), new Int32Array(3 * size)];
    [this.heads, this.visits] = [new Int32Array(lists), new Float64Array(lists)];
  }

  /** The typical distance between the partons that are there by `now`, in fm. */
  spacing(now: number): number {
    const { x, id, size } = this.partons;
    const sums = new Float64Array(6);
    let count = 0;
    for (let k = 0; k < size; k++) {
      if (id[k] === 0 || x[4 * k] > now * (1 + 1e-9)) continue;
      count++;
      for (let axis = 0; axis < 3; axis++) {
        sums[axis] += x[4 * k + 1 + axis];
        sums[3 + axis] += x[4 * k + 1 + axis] ** 2;
      }
    }
    const variances = [0, 1, 2].map((axis) => Math.max(0, sums[3 + axis] / count - (sums[axis] / count) ** 2));
    return Math.cbrt(Math.sqrt(12 ** 3 * variances[0] * variances[1] * variances[2]) / count) || 0;
  }

  /** Sorts those made by `latest` into cubes of at least this edge, by where their paths are at `now`. */
  fill(now: number, latest: number, edge: number): void {
    const { cubes, heads, links, period } = this;
    const { x, p, id, size } = this.partons;
    this.perSide = period > 0 ? Math.max(1, Math.floor(period / edge)) : 0;
    const width = period > 0 ? period / this.perSide : edge;
    heads.fill(-1);
    this.members = [];
    for (let k = size - 1; k >= 0; k--) {
      if (id[k] === 0 || (x[4 * k] > latest && period === 0)) continue;
      for (let axis = 0; axis < 3; axis++) {
        const place = x[4 * k + 1 + axis] + ((now - x[4 * k]) * p[4 * k + 1 + axis]) / p[4 * k];
        cubes[3 * k + axis] = Math.floor((period > 0 ? wrapped(place, period) : place) / width);
      }
      const list = this.listOf(cubes[3 * k], cubes[3 * k + 1], cubes[3 * k + 2]);
      links[k] = heads[list];
      heads[list] = k;
      this.members.push(k);
    }
  }

  /** Returns how many it has found with an index under `below`. */
  around(k: number, below: number): number {
    const { cubes, heads, links, visits, found } = this;
    const search = ++this.searches;
    let count = 0;
    for (let a = cubes[3 * k] - 1; a <= cubes[3 * k] + 1; a++)
      for (let b = cubes[3 * k + 1] - 1; b <= cubes[3 * k + 1] + 1; b++)
        for (let c = cubes[3 * k + 2] - 1; c <= cubes[3 * k + 2] + 1; c++) {
          const list = this.listOf(a, b, c);
          if (visits[list] === search) continue;
          visits[list] = search;
          for (let other = heads[list]; other >= 0 && other < below; other = links[other]) found[count++] = other;
        }
    return count;
  }

  private listOf(a: number, b: number, c: number): number {
    return (
      (Math.imul(this.folded(a), 73_856_093) + Math.imul(this.folded(b), 19_349_663) + this.folded(c)) &
      (this.heads.length - 1)
    );
  }

  private folded(index: number): number {
    return index < 0 ? index + this.perSide : index >= this.perSide ? index - this.perSide : index;
  }
}
