/** Quantities of a four-momentum (E, px, py, pz) that starts at entry `at` of an array. */

import { quickLog } from '../../core/numerics/quick.js';
import { grown } from '../../core/particle-list.js';

export function ptSquared(p: Float64Array, at: number): number {
  return p[at + 1] * p[at + 1] + p[at + 2] * p[at + 2];
}

export function pt(p: Float64Array, at: number): number {
  return Math.sqrt(ptSquared(p, at));
}

export function spatialLength(p: Float64Array, at: number): number {
  return Math.sqrt(ptSquared(p, at) + p[at + 3] * p[at + 3]);
}

/** Rounding can leave a massless vector just space-like; it counts as massless. */
export function mass(p: Float64Array, at: number): number {
  return Math.sqrt(Math.max(0, (p[at] - p[at + 3]) * (p[at] + p[at + 3]) - ptSquared(p, at)));
}

/** √(m² + pT²) */
export function transverseMass(p: Float64Array, at: number): number {
  return Math.sqrt(Math.max(ptSquared(p, at), (p[at] - p[at + 3]) * (p[at] + p[at + 3])));
}

export function rapidity(p: Float64Array, at: number): number {
  return Math.sign(p[at + 3]) * quickLog((p[at] + Math.abs(p[at + 3])) / transverseMass(p, at));
}

export function pseudorapidity(p: Float64Array, at: number): number {
  return Math.asinh(p[at + 3] / pt(p, at));
}

/** From −π to π. */
export function azimuth(p: Float64Array, at: number): number {
  return Math.atan2(p[at + 2], p[at + 1]);
}

/** The angle between two azimuths, from 0 to π. */
export function azimuthGap(first: number, second: number): number {
  const gap = Math.abs(first - second);
  return gap > Math.PI ? 2 * Math.PI - gap : gap;
}

/** The distance in rapidity and azimuth. */
export function deltaR(p: Float64Array, at: number, q: Float64Array, other: number): number {
  return Math.sqrt((rapidity(p, at) - rapidity(q, other)) ** 2 + azimuthGap(azimuth(p, at), azimuth(q, other)) ** 2);
}

export function dot(p: Float64Array, at: number, q: Float64Array, other: number): number {
  return p[at] * q[other] - p[at + 1] * q[other + 1] - p[at + 2] * q[other + 2] - p[at + 3] * q[other + 3];
}

export function copy(source: Float64Array, from: number, target: Float64Array, to: number): void {
  target[to] = source[from];
  target[to + 1] = source[from + 1];
  target[to + 2] = source[from + 2];
  target[to + 3] = source[from + 3];
}

/** Four-momenta end to end, in storage that is reused from event to event. */
export class MomentumList {
  count = 0;
  p = new Float64Array(32);

  /** Makes room for so many in all. */
  reserve(count: number): void {
    if (4 * count > this.p.length) this.p = grown(this.p, 8 * count);
  }

  push(source: Float64Array, at: number): void {
    this.reserve(this.count + 1);
    const to = 4 * this.count++;
    copy(source, at, this.p, to);
  }

  /** Adds a momentum in its place, by falling pT. */
  insert(source: Float64Array, at: number): void {
    this.push(source, at);
    const { p } = this;
    const last = 4 * (this.count - 1);
    const own = ptSquared(source, at);
    let to = last;
    for (; to > 0 && ptSquared(p, to - 4) < own; to -= 4) copy(p, to - 4, p, to);
    if (to < last) copy(source, at, p, to);
  }

  /** Takes out entry `index`; the last entry takes its place. */
  remove(index: number): void {
    copy(this.p, 4 * --this.count, this.p, 4 * index);
  }
}

/** The same direction, from −π to π. */
export const wrappedAngle = (angle: number): number => angle - 2 * Math.PI * Math.round(angle / (2 * Math.PI));
