/** Clustering by energies and angles: Durham and JADE for lepton collisions, and their forms with a hadron's remnant. */
import { MomentumList, spatialLength } from './four-vectors.js';
import { type Recombination, recombine } from './recombination.js';
import { MOST_PARTICLES } from './shapes.js';

function oneLessCosine(p: Float64Array, i: number, q: Float64Array, j: number): number {
  return (
    1 - (p[i + 1] * q[j + 1] + p[i + 2] * q[j + 2] + p[i + 3] * q[j + 3]) / (spatialLength(p, i) * spatialLength(q, j))
  );
}

/**
 * Merges the nearest pair if it is nearer than `limit`, and returns its distance; or else returns `limit`. Distances are
 * 2 min(E_i², E_j²)(1 − cos θ) for Durham, and 2 E_i E_j (1 − cos θ) for JADE. What is nearest to the `remnant` is lost to it:
 * for Durham that is a direction, and for JADE a particle.
 */
export function mergeNearest(
  list: MomentumList,
  limit: number,
  isDurham: boolean,
  scheme?: Recombination,
  remnant?: Float64Array,
): number {
  const { p } = list;
  let [least, first, second] = [limit, -1, -1];
  for (let j = 0; j < list.count; j++) {
    const energy = p[4 * j];
    for (let i = remnant ? -1 : 0; i < j; i++) {
      const other = i < 0 ? (remnant as Float64Array) : p;
      const at = Math.max(0, 4 * i);
      const energies = isDurham ? (i < 0 ? energy : Math.min(energy, p[at])) ** 2 : energy * other[at];
      const distance = 2 * energies * oneLessCosine(p, 4 * j, other, at);
      if (!(distance < least)) continue;
      least = distance;
      first = i;
      second = j;
    }
  }
  if (second < 0) return least;
  if (first >= 0) recombine(list, first, second, scheme);
  else if (remnant && !isDurham) for (let mu = 0; mu < 4; mu++) remnant[mu] += p[4 * second + mu];
  list.remove(second);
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
