/** Flat phase space from as many numbers as it has dimensions: Plätzer, arXiv:1308.2922. For massless particles it is RAMBO's. */
import { range } from '../../core/collections.js';
import type { RandomStream } from '../../core/random/stream.js';
import { splitInTwo } from './kinematics.js';

/** The squared mass of `count` massless particles, over that of them and one more, at this point of its distribution. */
export function flatShare(count: number, uniform: number): number {
  let [low, high] = [0, 1];
  for (let step = 0; step < 52; step++) {
    const share = (low + high) / 2;
    let power = 1;
    for (let k = 1; k < count; k++) power *= share;
    if (power * (count - (count - 1) * share) < uniform) low = share;
    else high = share;
  }
  return (low + high) / 2;
}

export const flatDensity = (count: number, share: number): number =>
  count * (count - 1) * share ** (count - 2) * (1 - share);

/** What draws the legs of a massless collision at √s = 1, in its rest frame. */
export function flatPoints(legs: number): (random: RandomStream) => Float64Array {
  // Entry k is leg k; after the legs come the systems of the final legs from each one on.
  const [p, s] = [new Float64Array(8 * legs), new Float64Array(2 * legs)];
  p.set([0.5, 0, 0, 0.5, 0.5, 0, 0, -0.5]);
  p[4 * (legs + 2)] = s[legs + 2] = 1;
  return (random) => {
    for (const leg of range(legs - 1).slice(2)) {
      const left = legs - 1 - leg;
      const rest = left > 1 ? legs + leg + 1 : leg + 1;
      if (left > 1) s[rest] = s[legs + leg] * flatShare(left, random.next());
      splitInTwo(p, s, legs + leg, leg, rest, 0, 2 * random.next(), 2 * Math.PI * random.next());
    }
    return p.slice(0, 4 * legs);
  };
}
