/** What holds the partons, and how they fly in it. */
import { wrapped } from '../../core/numerics/periodic.js';

/** Lengths are in fm. A box reaches from 0 to `size`; `slice` is one unit of space-time rapidity, periodic across if it has a size. */
export type Shape =
  | { readonly kind: 'box'; readonly size: number; readonly isPeriodic: boolean }
  | {
      readonly kind: 'tube';
      readonly radius: number;
      readonly boost: number;
      readonly web: readonly [rings: number, sectors: number];
    }
  | { readonly kind: 'slice'; readonly size?: number }
  | { readonly kind: 'open' };

export interface Vessel {
  /** Moves the parton whose four-vectors start at `at`. */
  move(x: Float64Array, p: Float64Array, at: number, dt: number): void;
  /** The time until it bounces. */
  toWall(x: Float64Array, p: Float64Array, at: number): number;
}

export function moveFreely(x: Float64Array, p: Float64Array, at: number, dt: number): void {
  const step = dt / p[at];
  x[at] += dt;
  x[at + 1] += step * p[at + 1];
  x[at + 2] += step * p[at + 2];
  x[at + 3] += step * p[at + 3];
}

/** Of a periodic box, and else 0. */
export const periodOf = (shape: Shape): number => (shape.kind === 'box' && shape.isPeriodic ? shape.size : 0);

const never = (): number => Infinity;

function periodicBox(size: number): Vessel {
  return {
    toWall: never,
    move(x, p, at, dt) {
      moveFreely(x, p, at, dt);
      for (let k = at + 1; k < at + 4; k++) x[k] = wrapped(x[k], size);
    },
  };
}

function reflectingBox(size: number): Vessel {
  return {
    toWall: (x, p, at) =>
      Math.min(
        ...[at + 1, at + 2, at + 3].map((k) =>
          p[k] === 0 ? Infinity : (((p[k] > 0 ? size : 0) - x[k]) * p[at]) / p[k],
        ),
      ),
    move(x, p, at, dt) {
      moveFreely(x, p, at, dt);
      for (let k = at + 1; k < at + 4; k++) {
        x[k] = wrapped(x[k], 2 * size);
        if (x[k] <= size) continue;
        x[k] = 2 * size - x[k];
        p[k] = -p[k];
      }
    },
  };
}

/** A parton that grazes the wall is given a chord of at least this share of the radius, so that it gets on. */
const SHORTEST_CHORD = 1e-6;

function tube(radius: number): Vessel {
  const toWall = (x: Float64Array, p: Float64Array, at: number): number => {
    const square = p[at + 1] * p[at + 1] + p[at + 2] * p[at + 2];
    const outward = x[at + 1] * p[at + 1] + x[at + 2] * p[at + 2];
    const room = Math.max(0, radius * radius - x[at + 1] * x[at + 1] - x[at + 2] * x[at + 2]);
    return square === 0
      ? Infinity
      : Math.max(SHORTEST_CHORD * radius, (p[at] * (Math.sqrt(outward * outward + square * room) - outward)) / square);
  };
  return {
    toWall,
    move(x, p, at, dt) {
      let left = dt;
      for (let flight = toWall(x, p, at); flight < left; flight = toWall(x, p, at)) {
        moveFreely(x, p, at, flight);
        left -= flight;
        const kick =
          (2 * Math.max(0, x[at + 1] * p[at + 1] + x[at + 2] * p[at + 2])) /
          (x[at + 1] * x[at + 1] + x[at + 2] * x[at + 2]);
        p[at + 1] -= kick * x[at + 1];
        p[at + 2] -= kick * x[at + 2];
      }
      moveFreely(x, p, at, left);
    },
  };
}

/** Each parton is seen from the frame in which it is at z = 0, so that t is τ, and τ p_z stays as it is. */
function slice(size: number | undefined): Vessel {
  return {
    toWall: never,
    move(x, p, at, dt) {
      const tau = x[at] + dt;
      const pz = (p[at + 3] * x[at]) / tau;
      const energy = Math.sqrt(p[at + 1] * p[at + 1] + p[at + 2] * p[at + 2] + pz * pz);
      const step = (dt * (tau + x[at])) / (tau * energy + x[at] * p[at]);
      for (let k = at + 1; k < at + 3; k++)
        x[k] = size === undefined ? x[k] + step * p[k] : wrapped(x[k] + step * p[k], size);
      x[at] = tau;
      p[at] = energy;
      p[at + 3] = pz;
    },
  };
}

export function vesselOf(shape: Shape): Vessel {
  if (shape.kind === 'box') return shape.isPeriodic ? periodicBox(shape.size) : reflectingBox(shape.size);
  if (shape.kind === 'tube') return tube(shape.radius);
  return shape.kind === 'slice' ? slice(shape.size) : { move: moveFreely, toWall: never };
}

/** Whether a place (t, x, y, z) is inside, to rounding. */
export function holds(shape: Shape, x: Float64Array): boolean {
  const isWithin = (size: number, axis: number): boolean => x[axis] >= 0 && x[axis] <= size;
  if (shape.kind === 'box') return isWithin(shape.size, 1) && isWithin(shape.size, 2) && isWithin(shape.size, 3);
  if (shape.kind === 'tube')
    return x[1] * x[1] + x[2] * x[2] <= (1 + 1e-5) * shape.radius ** 2 && x[0] > Math.abs(x[3]);
  return (
    shape.kind === 'open' ||
    (x[3] === 0 && (shape.size === undefined || (isWithin(shape.size, 1) && isWithin(shape.size, 2))))
  );
}
