import { nearestImage } from '../../core/numerics/periodic.js';
import { dot } from '../observables/four-vectors.js';

/** Where two massless partons are nearest in their rest frame: Xu and Greiner (2005), eqs. (A1) to (A3). */
export class Approach {
  /** The time of each there, and their squared distance. */
  first = 0.5;
  second = 0.5;
  square = 0.5;

  /** `period` is that of a box, or 0. */
  constructor(private readonly period: number) {}

  /** Whether those whose four-vectors start at `a` and `b` come closer than this squared range. */
  isWithin(x: Float64Array, p: Float64Array, a: number, b: number, range2: number): boolean {
    const dt = x[b] - x[a];
    const dx = nearestImage(x[b + 1] - x[a + 1], this.period);
    const dy = nearestImage(x[b + 2] - x[a + 2], this.period);
    const dz = nearestImage(x[b + 3] - x[a + 3], this.period);
    const onFirst = dt * p[a] - dx * p[a + 1] - dy * p[a + 2] - dz * p[a + 3];
    const onSecond = dt * p[b] - dx * p[b + 1] - dy * p[b + 2] - dz * p[b + 3];
    const product = dot(p, a, p, b);
    const apart = dx * dx + dy * dy + dz * dz - dt * dt;
    if (!((apart - range2) * product + 2 * onFirst * onSecond < 0 && product > 0)) return false;
    this.first = x[a] + (p[a] * onSecond) / product;
    this.second = x[b] - (p[b] * onFirst) / product;
    this.square = apart + (2 * onFirst * onSecond) / product;
    return true;
  }

  /** The time that places the collision in a queue. */
  order(ordering: 'earlier' | 'mean'): number {
    return ordering === 'mean' ? (this.first + this.second) / 2 : Math.min(this.first, this.second);
  }
}
