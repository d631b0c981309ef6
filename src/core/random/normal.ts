import { exponential } from './exponential.js';
import type { RandomStream } from './stream.js';

/** Of mean 0 and variance 1, by Box and Muller's method. */
export const normal = (random: RandomStream): number =>
  Math.sqrt(2 * exponential(random)) * Math.cos(2 * Math.PI * random.next());
