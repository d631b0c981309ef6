import { normal } from './normal.js';
import type { RandomStream } from './stream.js';

/** Of unit scale: Marsaglia and Tsang, ACM Trans. Math. Softw. 26 (2000) 363. */
export function gamma(random: RandomStream, shape: number): number {
  if (shape < 1) return gamma(random, shape + 1) * (1 - random.next()) ** (1 / shape);
  const d = shape - 1 / 3;
  for (;;) {
    const z = normal(random);
    const v = (1 + z / Math.sqrt(9 * d)) ** 3;
    if (v > 0 && Math.log(1 - random.next()) < (z * z) / 2 + d * (1 - v + Math.log(v))) return d * v;
  }
}
