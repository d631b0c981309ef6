import { firstAbove } from '../../core/numerics/search.js';
import type { RandomStream } from '../../core/random/stream.js';
import type { Slab, Slabs } from './cells.js';
import type { Partons } from './partons.js';

/** In fm. It keeps the density of partons at one z finite. */
const THINNEST = 1e-4;

/** Slabs that hold equally many partons, cut anew in each step: Xu and Greiner (2005), section VI B. */
export class EvenSlabs implements Slabs {
  count = 1;
  private edges = new Float64Array(2);
  private central = 0;
  private now = 0;

  constructor(
    private readonly partons: Partons,
    private readonly population: number,
  ) {}

  shift(random: RandomStream, time: number): void {
    const { x, p, id, size } = this.partons;
    const all = new Float64Array(size);
    let born = 0;
    for (let k = 0; k < size; k++)
      if (id[k] !== 0 && x[4 * k] < time) all[born++] = x[4 * k + 3] + ((time - x[4 * k]) * p[4 * k + 3]) / p[4 * k];
    const places = all.subarray(0, Math.max(1, born)).sort();
    const edges = [places[0] - THINNEST];
    const half = this.population / 2;
    for (let k = Math.ceil(half + this.population * random.next()); k < born - half; k += this.population) {
      const edge = (places[k - 1] + places[k]) / 2;
      if (edge > edges[edges.length - 1] + 2 * THINNEST) edges.push(edge);
    }
    this.edges = Float64Array.of(...edges, places[places.length - 1] + THINNEST);
    [this.count, this.now] = [edges.length, time];
    this.central = this.indexOf(time, 0);
  }

  indexOf(_: number, z: number): number {
    return Math.max(0, Math.min(this.count, firstAbove(this.edges, z)) - 1);
  }

  slab(index: number): Slab {
    const { edges, now } = this;
    const [length, z] = [edges[index + 1] - edges[index], (edges[index] + edges[index + 1]) / 2];
    const flow = Math.abs(z) < now ? Math.atanh(z / now) : 0;
    return { length, frame: 0, flow, layer: index - this.central, layerLength: length, t: now, z };
  }

  place(index: number, u: number, x: Float64Array, at: number): void {
    x[at] = this.now;
    x[at + 3] = (1 - u) * this.edges[index] + u * this.edges[index + 1];
  }
}
