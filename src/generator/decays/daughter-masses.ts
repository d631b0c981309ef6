import type { RandomStream } from '../../core/random/stream.js';
import { twoBodyMomentum } from './phase-space.js';
import type { Channel } from './table.js';

const MAX_TRIES = 1_000_000;

/**
 * Draws the daughters' masses from relativistic Breit-Wigner shapes of fixed width, dm² / ((m² − M²)² + M²Γ²), within their
 * ranges and below the parent's mass. For two bodies the phase space, p*, weights them too. False if no draw fits.
 * `angles` is room for two numbers for each daughter.
 */
export function drawMasses(
  { daughters, threshold }: Channel,
  parent: number,
  masses: Float64Array,
  angles: Float64Array,
  random: RandomStream,
): boolean {
  let isBroad = false;
  for (let k = 0; k < daughters.length; k++) {
    masses[k] = daughters[k].low;
    isBroad ||= daughters[k].width > 0;
  }
  if (!isBroad) return true;
  const largest = daughters.length === 2 ? twoBodyMomentum(parent, masses[0], masses[1]) : 0;
  for (let k = 0; k < daughters.length; k++) {
    const { mass, width, low, high } = daughters[k];
    if (width === 0) continue;
    const top = Math.min(high, parent - threshold + low);
    angles[2 * k] = Math.atan(((low - mass) * (low + mass)) / (mass * width));
    angles[2 * k + 1] = Math.atan(((top - mass) * (top + mass)) / (mass * width)) - angles[2 * k];
  }
  for (let tries = 0; tries < MAX_TRIES; tries++) {
    let total = 0;
    for (let k = 0; k < daughters.length; k++) {
      const { mass, width, low } = daughters[k];
      // Rounding can leave a draw at the very edge just outside it.
      if (width > 0)
        masses[k] = Math.sqrt(
          Math.max(low * low, mass * (mass + width * Math.tan(angles[2 * k] + random.next() * angles[2 * k + 1]))),
        );
      total += masses[k];
    }
    if (total < parent && (largest === 0 || random.next() * largest < twoBodyMomentum(parent, masses[0], masses[1])))
      return true;
  }
  return false;
}
