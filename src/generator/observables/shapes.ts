/** Event shapes of all final particles, for lepton collisions in their rest frame. */
import { type MomentumList, spatialLength } from './four-vectors.js';

/** What takes N³ steps has no value for a larger event. */
export const MOST_PARTICLES = 500;

/**
 * T = max Σ|p·n| / Σ|p|, exactly. The best split into hemispheres can be turned until its plane holds two particles, so every
 * pair's plane is tried, with that pair on either side: Brandt and Dahmen, Z. Phys. C 1 (1979) 61. `axis` is set to a vector along n.
 */
export function thrust({ p, count }: MomentumList, axis?: Float64Array): number {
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
        for (let b = -1; b < 2; b += 2) {
          const tx = x + a * p[i] + b * p[j];
          const ty = y + a * p[i + 1] + b * p[j + 1];
          const tz = z + a * p[i + 2] + b * p[j + 2];
          if (tx * tx + ty * ty + tz * tz <= best) continue;
          best = tx * tx + ty * ty + tz * tz;
          if (axis) [axis[0], axis[1], axis[2]] = [tx, ty, tz];
        }
    }
  }
  return Math.min(1, Math.sqrt(best) / total);
}

/** C = 3 Σ_{i<j} |p_i||p_j| sin²θ / norm², where the norm is Σ|p| unless it is given. */
export function cParameter({ p, count }: MomentumList, norm?: number): number {
  let [total, trace] = [0, 0];
  for (let i = 0; i < 4 * count; i += 4) total += spatialLength(p, i);
  for (let a = 1; a < 4; a++)
    for (let b = 1; b < 4; b++) {
      let entry = 0;
      for (let i = 0; i < 4 * count; i += 4) entry += (p[i + a] * p[i + b]) / spatialLength(p, i);
      trace += entry * entry;
    }
  return (1.5 * Math.max(0, total * total - trace)) / (norm ?? total) ** 2;
}
