import { exponential } from './exponential.js';
import type { RandomStream } from './stream.js';

/** Below this mean the arrivals are counted one by one. */
const DIRECT = 30;

/** ln k! by Stirling's series, which is good to 1e-10 from k = 10. */
const logFactorial = (k: number): number =>
  k === 0
    ? 0
    : (k + 0.5) * Math.log(k) -
      k +
      0.5 * Math.log(2 * Math.PI) +
      (1 / 12 - (1 / 360 - 1 / (1260 * k * k)) / (k * k)) / k;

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
    if (count >= 0 && Math.log(hat) <= count * Math.log(mean) - mean - logFactorial(count)) return count;
  }
}
