import { remembered } from '../../core/collections.js';
import { exponential } from '../../core/random/exponential.js';
import type { RandomStream } from '../../core/random/stream.js';
import { LARGEST_CROSS_SECTION, type Proposal, type Search } from './search.js';
import { areTwins, product, type Track } from './track.js';

/** In fm; later a spell is this share of the time. */
const [SHORTEST_SPELL, OF_TIME] = [0.2, 0.02];

interface Cells {
  readonly edge: number;
  /** In space-time rapidity; 0 for cubes. */
  readonly eta: number;
  readonly period: number;
}

/** Hirano and Nara (2012), eq. (5.16), as a Poisson process, in cells that shift at random. The products of one interaction may
 * meet again, without which the rates and detailed balance would be wrong. */
export class StochasticSearch implements Search {
  private readonly cells = new Map<number, [bases: Track[], tracers: Track[]]>();
  private readonly edge: number;
  /** Keys repeat after so many cells. */
  private readonly perSide: number;
  private shifts = [0, 0, 0];
  private start = 0.5;
  private end = 0.5;

  constructor(
    private readonly testParticles: number,
    private readonly shape: Cells,
    private readonly randoms: readonly RandomStream[],
    private readonly propose: Proposal,
  ) {
    this.perSide = shape.period > 0 ? Math.ceil(shape.period / shape.edge) : 2 ** 17;
    this.edge = shape.period > 0 ? shape.period / this.perSide : shape.edge;
  }

  open(start: number): number {
    this.cells.clear();
    this.shifts = this.shifts.map(() => this.randoms[0].next());
    this.start = start;
    this.end = start + Math.max(Math.min(SHORTEST_SPELL, this.edge / 4), this.shape.period > 0 ? 0 : OF_TIME * start);
    return this.end;
  }

  drawNear([t, x, y, z]: readonly number[], random: RandomStream): number[] {
    const { edge, shifts, shape } = this;
    const draw = (place: number, axis: number, size: number): number =>
      size * (Math.floor(shifts[axis] + place / size) + random.next() - shifts[axis]);
    return [
      t,
      draw(x, 0, edge),
      draw(y, 1, edge),
      shape.eta > 0 ? t * Math.tanh(draw(Math.atanh(z / t), 2, shape.eta)) : draw(z, 2, edge),
    ];
  }

  private folded(index: number): number {
    return index - this.perSide * Math.floor(index / this.perSide);
  }

  fill(tracks: readonly Track[]): void {
    for (const track of tracks) this.enter(track);
  }

  enter(track: Track): void {
    const { edge, shifts, shape, end } = this;
    const middle = (this.start + end) / 2;
    const flight = track.t > this.start ? 0 : (middle - track.t) / track.e;
    const z = track.z + flight * track.pz;
    const layer = Math.floor(
      shifts[2] + (shape.eta > 0 ? Math.atanh(z / (track.t + flight * track.e)) / shape.eta : z / edge),
    );
    const key =
      this.folded(layer) +
      this.perSide *
        (this.folded(Math.floor(shifts[0] + (track.x + flight * track.px) / edge)) +
          this.perSide * this.folded(Math.floor(shifts[1] + (track.y + flight * track.py) / edge)));
    const cell = remembered(this.cells, key, (): [Track[], Track[]] => [[], []]);
    const own = Number(track.generation >= 0);
    const lower = shape.eta * (layer - shifts[2]);
    const isAlone = cell[0].length + cell[1].length === 0;
    const volume = isAlone
      ? 0
      : edge * edge * (shape.eta > 0 ? middle * (Math.tanh(lower + shape.eta) - Math.tanh(lower)) : edge);
    const from = Math.max(this.start, track.t);
    for (let kind = 0; kind + own < 2 && volume > 0; kind++) {
      const [others, random] = [cell[kind], this.randoms[kind + own]];
      // No relative velocity is above 2.
      const rate = (2 * LARGEST_CROSS_SECTION * others.length) / (this.testParticles * volume);
      for (let at = from; rate > 0; ) {
        at += exponential(random) / rate;
        if (at >= end) break;
        const other = others[Math.floor(random.next() * others.length)];
        const velocity = Math.sqrt(product(track, other) ** 2 - (track.mass * other.mass) ** 2) / (track.e * other.e);
        const area = (2 * LARGEST_CROSS_SECTION * random.next()) / velocity;
        if (area < LARGEST_CROSS_SECTION && !other.isGone && !areTwins(track, other))
          this.propose(track, other, at, area);
      }
    }
    cell[own].push(track);
  }
}
