/**
 * Inclusive clustering of many particles. A neighbour within R lies in one of nine tiles of the rapidity-azimuth plane, and the
 * least distance is kept in a tournament tree: Cacciari, Salam & Soyez, Eur. Phys. J. C 72 (2012) 1896.
 *
 * Every pair is seen by the later of its two pseudojets, so an entry whose partner has changed is never too large. It is mended
 * only if it comes out of the tree.
 */
import { azimuth, type MomentumList, ptSquared, rapidity } from './four-vectors.js';
import { type Recombination, recombine } from './recombination.js';

const NONE = -1;
/** The outermost tiles hold all that lies beyond this. */
const MOST_RAPIDITY = 7;
const SMALLEST_TILE = 0.1;

export class TiledClustering {
  /** By pseudojet: its rapidity, azimuth and pT to the algorithm's power; its nearest partner, with the step at which that was
   * found; the step at which it last changed; and its place among the tiles. */
  private y = new Float64Array(0);
  private phi = new Float64Array(0);
  private hardness = new Float64Array(0);
  private found = new Int32Array(0);
  private changed = new Int32Array(0);
  private neighbour = new Int32Array(0);
  private tile = new Int32Array(0);
  private next = new Int32Array(0);
  private previous = new Int32Array(0);
  /** The leaves, from `capacity` on, are the pseudojets, and every node has the winner below it. */
  private distance = new Float64Array(0);
  private winner = new Int32Array(0);
  private capacity = 0;
  private readonly rows: number;
  private readonly columns: number;
  private readonly heads: Int32Array;
  /** Nine for each tile, or `NONE`. */
  private readonly around: Int32Array;

  private step = 0;

  /** `power` is −1 for anti-kt, 0 for Cambridge and 1 for kt. */
  constructor(
    private readonly radius: number,
    private readonly power: number,
    private readonly recombination: Recombination | undefined,
  ) {
    const size = Math.max(radius, SMALLEST_TILE);
    const [rows, columns] = [
      Math.max(1, Math.floor((2 * MOST_RAPIDITY) / size)),
      Math.max(3, Math.floor((2 * Math.PI) / size)),
    ];
    [this.rows, this.columns] = [rows, columns];
    this.heads = new Int32Array(rows * columns);

    this.around = Int32Array.from({ length: 9 * rows * columns }, (_, at) => {
      const [tile, k] = [Math.floor(at / 9), at % 9];
      const row = Math.floor(tile / columns) + Math.floor(k / 3) - 1;
      return row < 0 || row >= rows ? NONE : row * columns + ((tile + (k % 3) - 1 + columns) % columns);
    });
  }

  /** Uses up `partons`, and calls `accept` with each jet. Once every distance is above `resolution`, all that is left are jets. */
  cluster(partons: MomentumList, resolution: number, accept: (p: Float64Array, at: number) => void): void {
    const { p, count } = partons;
    this.reserve(count);
    const { distance, winner, neighbour, changed, found, capacity } = this;
    this.heads.fill(NONE);
    this.step = 0;
    changed.fill(0);
    distance.fill(Infinity);
    for (let i = 0; i < count; i++) {
      this.enter(p, i);
      distance[i] = this.search(i);
    }
    for (let node = capacity - 1; node > 0; node--) this.play(node);
    while (this.step < count) {
      const chosen = winner[1];
      const other = distance[chosen] > resolution ? NONE : neighbour[chosen];
      if (other !== NONE && changed[other] > found[chosen]) {
        this.update(chosen, this.search(chosen));
        continue;
      }
      changed[chosen] = ++this.step;
      this.leave(chosen);
      if (other === NONE) {
        accept(p, 4 * chosen);
        this.update(chosen, Infinity);
        continue;
      }
      changed[other] = this.step;
      this.leave(other);
      this.update(other, Infinity);
      recombine(partons, chosen, other, this.recombination);
      this.enter(p, chosen);
      this.update(chosen, this.search(chosen));
    }
    partons.count = 0;
  }

  /** Finds the partner of a pseudojet, and returns their distance times R²; or else that to the beam. */
  private search(i: number): number {
    const { around, heads, next, y, phi, hardness } = this;
    const ownY = y[i];
    const ownPhi = phi[i];
    const own = hardness[i];
    let least = own * this.radius * this.radius;
    let nearest = NONE;
    for (let k = 9 * this.tile[i], end = k + 9; k < end; k++) {
      for (let other = around[k] === NONE ? NONE : heads[around[k]]; other !== NONE; other = next[other]) {
        const along = ownY - y[other];
        const across = Math.PI - Math.abs(Math.PI - Math.abs(ownPhi - phi[other]));
        const gap = along * along + across * across;
        // Two tests that seldom hold cost less than choosing the harder of the two. A partner beyond R never wins: it is a jet first.
        if ((gap * own < least || gap * hardness[other] < least) && other !== i) {
          least = gap * Math.min(own, hardness[other]);
          nearest = other;
        }
      }
    }
    this.neighbour[i] = nearest;
    this.found[i] = this.step;
    // A particle along the beam has no finite distance, but must still come out of the tree.
    return Math.min(least, Number.MAX_VALUE);
  }

  private enter(p: Float64Array, i: number): void {
    const { rows, columns, heads, power } = this;
    const square = ptSquared(p, 4 * i);
    this.hardness[i] = power === 0 ? 1 : power > 0 ? square : 1 / square;
    this.y[i] = rapidity(p, 4 * i);
    this.phi[i] = azimuth(p, 4 * i);
    const row = Math.max(0, Math.min(rows - 1, (rows * (this.y[i] + MOST_RAPIDITY)) / (2 * MOST_RAPIDITY))) | 0;
    const tile = row * columns + (Math.min(columns - 1, (columns * (this.phi[i] + Math.PI)) / (2 * Math.PI)) | 0);
    this.tile[i] = tile;
    this.previous[i] = NONE;
    this.next[i] = heads[tile];
    if (heads[tile] !== NONE) this.previous[heads[tile]] = i;
    heads[tile] = i;
  }

  private leave(i: number): void {
    const { next, previous } = this;
    if (previous[i] === NONE) this.heads[this.tile[i]] = next[i];
    else next[previous[i]] = next[i];
    if (next[i] !== NONE) previous[next[i]] = previous[i];
  }

  private play(node: number): void {
    const { winner, distance } = this;
    const left = winner[2 * node];
    const right = winner[2 * node + 1];
    winner[node] = distance[right] < distance[left] ? right : left;
  }

  private update(i: number, distance: number): void {
    this.distance[i] = distance;
    for (let node = (this.capacity + i) >> 1; node > 0; node >>= 1) {
      const before = this.winner[node];
      this.play(node);
      if (this.winner[node] === before && before !== i) return;
    }
  }

  private reserve(count: number): void {
    if (count <= this.capacity) return;
    const capacity = 2 ** Math.ceil(Math.log2(count));
    this.capacity = capacity;
    for (const name of ['y', 'phi', 'hardness', 'distance'] as const) this[name] = new Float64Array(capacity);
    for (const name of ['neighbour', 'found', 'changed', 'tile', 'next', 'previous'] as const)
      this[name] = new Int32Array(capacity);
    this.winner = Int32Array.from({ length: 2 * capacity }, (_, node) => Math.max(0, node - capacity));
  }
}
