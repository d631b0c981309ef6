/** Cells are tiles across the beam times slabs along it. They shift at random in every step (Xu and Greiner 2005, section V B). */

import { wrapped } from '../../core/numerics/periodic.js';
import { quickLog } from '../../core/numerics/quick.js';
import type { RandomStream } from '../../core/random/stream.js';
import type { CascadeSettings } from './settings.js';

export interface Tiles {
  readonly count: number;
  /** In fm². */
  readonly area: number;
  /** The rings about the axis that have a medium of their own: one, where matter is uniform across. */
  readonly rings: number;
  shift(random: RandomStream): void;
  indexOf(x: number, y: number): number;
  /** Writes the x and y at the shares (u, v) of a tile. */
  place(tile: number, u: number, v: number, x: Float64Array, at: number): void;
  ringOf(tile: number): number;
  ringArea(ring: number): number;
}

/** One slab at one time. */
export interface Slab {
  /** In fm. */
  readonly length: number;
  /** The rapidity of the frame in which its partons are simultaneous, and that of its flow. */
  readonly frame: number;
  readonly flow: number;
  /** Slabs of one layer share their medium. */
  readonly layer: number;
  readonly layerLength: number;
  /** Of its centre. */
  readonly t: number;
  readonly z: number;
}

export interface Slabs {
  readonly count: number;
  shift(random: RandomStream, time: number): void;
  /** −1 beyond the last. */
  indexOf(t: number, z: number): number;
  slab(index: number): Slab;
  place(index: number, u: number, x: Float64Array, at: number): void;
}

/** Equal cells along one line: from 0 to `size`, or from −`size` to `size` and one cell more if it is open. */
class Line {
  readonly count: number;
  readonly width: number;
  private readonly perWidth: number;
  private start = 0;

  constructor(
    readonly size: number,
    cell: number,
    readonly ends: 'periodic' | 'walls' | 'open',
  ) {
    this.count = ends === 'open' ? 2 * Math.ceil(size / cell) + 1 : Math.ceil((size / cell) * (1 - 1e-9));
    this.width = ends === 'open' ? cell : size / this.count;
    this.perWidth = 1 / this.width;
  }

  shift(random: RandomStream): void {
    if (this.ends !== 'walls')
      this.start = -this.width * (random.next() + (this.ends === 'open' ? this.count >> 1 : 0));
  }

  indexOf(place: number): number {
    const index = ((place - this.start) * this.perWidth) | 0;
    return index < this.count ? index : this.ends === 'periodic' ? 0 : this.count - 1;
  }

  place(index: number, u: number): number {
    const place = this.start + (index + u) * this.width;
    return this.ends === 'periodic' ? wrapped(place, this.size) : place;
  }
}

class SquareTiles implements Tiles {
  readonly count: number;
  readonly area: number;
  readonly rings: number;
  private readonly other: Line;

  constructor(
    private readonly line: Line,
    private readonly ringWidth = Infinity,
  ) {
    this.other = new Line(line.size, line.width, line.ends);
    [this.count, this.area] = [line.count ** 2, line.width ** 2];
    this.rings = 1 + Math.floor((line.count * line.width) / ringWidth);
  }

  shift(random: RandomStream): void {
    this.line.shift(random);
    this.other.shift(random);
  }

  indexOf(x: number, y: number): number {
    return this.line.indexOf(x) * this.line.count + this.other.indexOf(y);
  }

  place(tile: number, u: number, v: number, x: Float64Array, at: number): void {
    const row = (tile / this.line.count) | 0;
    x[at + 1] = this.line.place(row, u);
    x[at + 2] = this.other.place(tile - row * this.line.count, v);
  }

  ringOf(tile: number): number {
    if (this.rings === 1) return 0;
    const row = (tile / this.line.count) | 0;
    const x = this.line.place(row, 0.5);
    const y = this.other.place(tile - row * this.line.count, 0.5);
    return Math.min(this.rings - 1, (Math.sqrt(x * x + y * y) / this.ringWidth) | 0);
  }

  ringArea(ring: number): number {
    return this.ringWidth === Infinity ? this.line.size ** 2 : Math.PI * (2 * ring + 1) * this.ringWidth ** 2;
  }
}

/** Rings of equal area, cut into sectors: eq. (50). */
function webTiles(radius: number, [rings, sectors]: readonly [number, number]): Tiles {
  let turn = 0;
  return {
    count: rings * sectors,
    area: (Math.PI * radius ** 2) / (rings * sectors),
    rings: 1,
    shift(random) {
      turn = 1 + random.next();
    },
    indexOf: (x, y) =>
      Math.min(rings - 1, ((rings * (x * x + y * y)) / (radius * radius)) | 0) * sectors +
      (((sectors * (Math.atan2(y, x) / (2 * Math.PI) + turn)) | 0) % sectors),
    place(tile, u, v, x, at) {
      const [r, angle] = [
        radius * Math.sqrt((Math.floor(tile / sectors) + u) / rings),
        2 * Math.PI * ((tile + v) / sectors - turn),
      ];
      x[at + 1] = r * Math.cos(angle);
      x[at + 2] = r * Math.sin(angle);
    },
    ringOf: () => 0,
    ringArea: () => Math.PI * radius ** 2,
  };
}

function straightSlabs(line: Line): Slabs {
  let t = 0;
  const isOpen = line.ends === 'open';
  return {
    count: line.count,
    shift(random, time) {
      line.shift(random);
      t = time;
    },
    indexOf: (_, z) => line.indexOf(z),
    slab: (index) => ({
      length: line.width,
      frame: 0,
      flow: 0,
      layer: isOpen ? index : 0,
      layerLength: isOpen ? line.width : line.size,
      t,
      z: line.place(index, 0.5),
    }),
    place(index, u, x, at) {
      x[at] = t;
      x[at + 3] = line.place(index, u);
    },
  };
}

/** Slabs reach to this space-time rapidity. */
const LAST_RAPIDITY = 12;

/** Slabs of equal space-time rapidity, at one τ, or at one t as in eq. (46). */
function rapiditySlabs(width: number, isProper: boolean): Slabs {
  const line = new Line(LAST_RAPIDITY, width, 'open');
  let now = 0;
  const place = (index: number, u: number, x: Float64Array, at: number): void => {
    const eta = line.place(index, u);
    x[at] = isProper ? now * Math.cosh(eta) : now;
    x[at + 3] =
      now *
      (isProper ? Math.sinh(eta) : (1 - u) * Math.tanh(line.place(index, 0)) + u * Math.tanh(line.place(index, 1)));
  };
  return {
    count: line.count,
    place,
    shift(random, time) {
      line.shift(random);
      now = time;
    },
    indexOf(t, z) {
      const eta = 0.5 * quickLog((t + z) / (t - z));
      return Math.abs(eta) < LAST_RAPIDITY ? line.indexOf(eta) : -1;
    },
    slab(index) {
      const eta = line.place(index, 0.5);
      const length =
        now * (isProper ? width : Math.sinh(width) / (Math.cosh(eta - width / 2) * Math.cosh(eta + width / 2)));
      const t = isProper ? now * Math.cosh(eta) : now;
      return {
        length,
        frame: isProper ? eta : 0,
        flow: eta,
        layer: index,
        layerLength: length,
        t,
        z: t * Math.tanh(eta),
      };
    },
  };
}

function unitSlab(): Slabs {
  let tau = 0;
  return {
    count: 1,
    shift(_, time) {
      tau = time;
    },
    indexOf: () => 0,
    slab: () => ({ length: tau, frame: 0, flow: 0, layer: 0, layerLength: tau, t: tau, z: 0 }),
    place(_, __, x, at) {
      x[at] = tau;
      x[at + 3] = 0;
    },
  };
}

/** Where matter is uniform, a cell holds about this many partons, unless the card sets its size. */
const FULL_CELL = 256;

/** No parton gets further than `reach` from the origin, across the beam and along it, in fm. */
export function cellsOf(
  { shape, clock, cell, cellEta, ringWidth }: CascadeSettings,
  partons: number,
  reach: readonly [number, number],
): [Tiles, Slabs] {
  if (shape.kind === 'box') {
    const line = (): Line =>
      new Line(
        shape.size,
        cell ?? shape.size / Math.ceil(Math.cbrt((partons + 1) / (2 * FULL_CELL))),
        shape.isPeriodic ? 'periodic' : 'walls',
      );
    return [new SquareTiles(line()), straightSlabs(line())];
  }
  if (shape.kind === 'tube') return [webTiles(shape.radius, shape.web), rapiditySlabs(cellEta, clock === 'tau')];
  if (shape.kind === 'slice' && shape.size !== undefined)
    return [
      new SquareTiles(
        new Line(shape.size, cell ?? shape.size / Math.ceil(Math.sqrt((partons + 1) / FULL_CELL)), 'periodic'),
      ),
      unitSlab(),
    ];
  const [across, along] = reach.map((size) => new Line(size, cell as number, 'open'));
  return [
    new SquareTiles(across, ringWidth),
    shape.kind === 'slice' ? unitSlab() : clock === 'tau' ? rapiditySlabs(cellEta, true) : straightSlabs(along),
  ];
}
