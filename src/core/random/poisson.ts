import { logGamma } from '../numerics/beta.js';
import { exponential } from './exponential.js';
import type { RandomStream } from './stream.js';

/** Below this mean the arrivals are counted one by one. */
const DIRECT = 30;

/** For a large mean, the transformed rejection of Hörmann, Insurance Math. Econom. 12 (1993) 39. */
export function poisson(random: RandomStream, mean: number): number {
  if (mean < DIRECT) {
    let count = 0;
    for (let done = exponential(random); done < mean; done += exponential(random)) count++;
    return count;
  }
  const b = 0.931 + 2.53 * Math.sqrt(mean);
  const a = -0.059 + 0.02483 * b;
  for (;;) {
    const [u, v] = [random.next() - 0.5, random.next()];
    const rest = 0.5 - Math.abs(u);
    const count = Math.floor(((2 * a) / rest + b) * u + mean + 0.43);
    const hat = (v * (1.1239 + 1.1328 / (b - 3.4))) / (a / (rest * rest) + b);
    if (count >= 0 && Math.log(hat) <= count * Math.log(mean) - mean - logGamma(count + 1)) return count;
  }
}
