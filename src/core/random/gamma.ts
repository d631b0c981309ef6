import type { RandomStream } from './stream.js';

/** Of unit scale: Marsaglia and Tsang, ACM Trans. Math. Softw. 26 (2000) 363. */
export function gamma(random: RandomStream, shape: number): number {
  if (shape < 1) return gamma(random, shape + 1) * (1 - random.next()) ** (1 / shape);
  const d = shape - 1 / 3;
  for (;;) {
    const normal = Math.sqrt(-2 * Math.log(1 - random.next())) * Math.cos(2 * Math.PI * random.next());
    const v = (1 + normal / Math.sqrt(9 * d)) ** 3;
    if (v > 0 && Math.log(1 - random.next()) < (normal * normal) / 2 + d * (1 - v + Math.log(v))) return d * v;
  }
}
