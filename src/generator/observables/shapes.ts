/** Event shapes of all final particles, for lepton collisions in their rest frame. */
import { MomentumList } from './four-vectors.js';

/** Both take N³ steps, so a larger event has no value. */
const MOST_PARTICLES = 500;

/**
 * T = max Σ|p·n| / Σ|p|, exactly. The best split into hemispheres can be turned until its plane holds two particles, so every
 * pair's plane is tried, with that pair on either side: Brandt and Dahmen, Z. Phys. C 1 (1979) 61.
 */
export function thrust({ p, count }: MomentumList): number {
  if (count < 2 || count > MOST_PARTICLES) return Number.NaN;
  let [best, total] = [0, 0];
  for (let i = 1; i < 4 * count; i += 4) {
    total += Math.sqrt(p[i] ** 2 + p[i + 1] ** 2 + p[i + 2] ** 2);
    for (let j = 1; j < i; j += 4) {
      const nx = p[i + 1] * p[j + 2] - p[i + 2] * p[j + 1];
      const ny = p[i + 2] * p[j] - p[i] * p[j + 2];
      const nz = p[i] * p[j + 1] - p[i + 1] * p[j];
      let x = 0;
      let y = 0;
      let z = 0;
      for (let k = 1; k < 4 * count; k += 4) {
        if (k === i || k === j) continue;
        const sign = nx * p[k] + ny * p[k + 1] + nz * p[k + 2] > 0 ? 1 : -1;
        x += sign * p[k];
        y += sign * p[k + 1];
        z += sign * p[k + 2];
      }
      for (let a = -1; a < 2; a += 2)
        for (let b = -1; b < 2; b += 2)
          best = Math.max(
            best,
            (x + a * p[i] + b * p[j]) ** 2 +
              (y + a * p[i + 1] + b * p[j + 1]) ** 2 +
              (z + a * p[i + 2] + b * p[j + 2]) ** 2,
          );
    }
  }
  return Math.min(1, Math.sqrt(best) / total);
}

/** y E² for two momenta: 2 min(E_i², E_j²)(1 − cos θ) for Durham, and 2 E_i E_j (1 − cos θ) for JADE. */
function pairDistance(p: Float64Array, i: number, j: number, isDurham: boolean): number {
  const lengths = Math.sqrt(
    (p[i + 1] ** 2 + p[i + 2] ** 2 + p[i + 3] ** 2) * (p[j + 1] ** 2 + p[j + 2] ** 2 + p[j + 3] ** 2),
  );
  const cos = (p[i + 1] * p[j + 1] + p[i + 2] * p[j + 2] + p[i + 3] * p[j + 3]) / lengths;
  return 2 * (isDurham ? Math.min(p[i], p[j]) ** 2 : p[i] * p[j]) * (1 - cos);
}

/** Merges the nearest pair if it is nearer than `limit`, and returns its distance; or else returns `limit`. */
export function mergeNearest(list: MomentumList, limit: number, isDurham: boolean): number {
  let [least, first, second] = [limit, -1, -1];
  for (let j = 1; j < list.count; j++) {
    for (let i = 0; i < j; i++) {
      const distance = pairDistance(list.p, 4 * i, 4 * j, isDurham);
      if (!(distance < least)) continue;
      least = distance;
      first = i;
      second = j;
    }
  }
  if (first >= 0) list.merge(first, second);
  return least;
}

/** The Durham y at which an event goes from `jets` + 1 to `jets` jets, in the E scheme; 0 if it has too few particles. */
export function durhamTransition(jets: number): (final: MomentumList) => number {
  const left = new MomentumList();
  return (final) => {
    if (final.count > MOST_PARTICLES) return Number.NaN;
    let [energy, distance] = [0, 0];
    left.count = 0;
    for (let k = 0; k < final.count; k++) {
      left.push(final.p, 4 * k);
      energy += final.p[4 * k];
    }
    for (let steps = final.count - jets; steps > 0; steps--) distance = mergeNearest(left, Infinity, true);
    return distance / energy ** 2;
  };
}
