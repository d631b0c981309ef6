/**
 * Sequential recombination with the E scheme, in N² steps: each pseudojet remembers its nearest neighbour.
 * Distances as in Cacciari, Salam & Soyez, Eur. Phys. J. C 72 (2012) 1896, section 4.
 */

import { azimuth, azimuthGap, type MomentumList, ptSquared, rapidity } from './four-vectors.js';
import { mergeNearest } from './shapes.js';
import { clusterCones } from './siscone.js';

export const JET_ALGORITHMS = ['antikt', 'kt', 'cambridge', 'siscone', 'durham', 'jade'] as const;
export type JetAlgorithm = (typeof JET_ALGORITHMS)[number];

export interface JetDefinition {
  /** Without one, each parton is a jet. */
  readonly algorithm: JetAlgorithm | undefined;
  /** R, or y_cut for `durham` and `jade`. */
  readonly size: number;
  /** In GeV. */
  readonly minPt: number;
  readonly maxRapidity: number;
}

const PT_POWERS = { antikt: -1, cambridge: 0, kt: 1 } as const;

const [GAP, NEIGHBOUR, STRIDE] = [3, 4, 5];

export class JetFinder {
  /** Of each pseudojet: pT to the algorithm's power, the rapidity, the azimuth, and ΔR² to its neighbour with that one's index. */
  private cache = new Float64Array(0);

  constructor(private readonly definition: JetDefinition) {}

  /** Uses up `partons`, and leaves the accepted jets in `jets` by falling pT. y_cut is relative to `energy`². */
  find(partons: MomentumList, energy: number, jets: MomentumList): void {
    const { algorithm } = this.definition;
    jets.count = 0;
    if (algorithm === 'durham' || algorithm === 'jade') this.clusterExclusive(partons, energy, algorithm === 'durham');
    else if (algorithm === 'siscone') clusterCones(partons, this.definition.size);
    else if (algorithm !== undefined && partons.count > 1) this.clusterInclusive(partons, PT_POWERS[algorithm], jets);
    for (let i = 0; i < partons.count; i++) this.accept(partons.p, 4 * i, jets);
  }

  private accept(p: Float64Array, at: number, jets: MomentumList): void {
    const { minPt, maxRapidity } = this.definition;
    if (ptSquared(p, at) >= minPt * minPt && (maxRapidity === Infinity || Math.abs(rapidity(p, at)) <= maxRapidity))
      jets.insert(p, at);
  }

  private describe(p: Float64Array, index: number, power: number): void {
    const square = ptSquared(p, 4 * index);
    this.cache[STRIDE * index] = power === 0 ? 1 : power > 0 ? square : 1 / square;
    this.cache[STRIDE * index + 1] = rapidity(p, 4 * index);
    this.cache[STRIDE * index + 2] = azimuth(p, 4 * index);
  }

  /** Finds the pseudojet that is nearest to `index` in rapidity and azimuth, if one lies within R. */
  private findNeighbour(index: number, count: number): void {
    const { cache } = this;
    let least = this.definition.size ** 2;
    let nearest = -1;
    for (let other = 0; other < count; other++) {
      const gap2 = this.gap2(index, other);
      if (gap2 < least && other !== index) {
        least = gap2;
        nearest = other;
      }
    }
    cache[STRIDE * index + GAP] = least;
    cache[STRIDE * index + NEIGHBOUR] = nearest;
  }

  private gap2(i: number, j: number): number {
    const { cache } = this;
    return (
      (cache[STRIDE * i + 1] - cache[STRIDE * j + 1]) ** 2 +
      azimuthGap(cache[STRIDE * i + 2], cache[STRIDE * j + 2]) ** 2
    );
  }

  /**
   * d_ij = min(pT_i^2p, pT_j^2p) ΔR²/R² against d_iB = pT_i^2p. The least d_ij is between geometric neighbours: Cacciari &
   * Salam, Phys. Lett. B 641 (2006) 57. The last pseudojet stays in `partons`.
   */
  private clusterInclusive(partons: MomentumList, power: number, jets: MomentumList): void {
    if (this.cache.length < STRIDE * partons.count) this.cache = new Float64Array(2 * STRIDE * partons.count);
    const { cache } = this;
    for (let i = 0; i < partons.count; i++) this.describe(partons.p, i, power);
    for (let i = 0; i < partons.count; i++) this.findNeighbour(i, partons.count);
    while (partons.count > 1) {
      let least = Infinity;
      let chosen = 0;
      for (let i = 0; i < partons.count; i++) {
        const distance = cache[STRIDE * i] * cache[STRIDE * i + GAP];
        if (distance < least) {
          least = distance;
          chosen = i;
        }
      }
      const other = cache[STRIDE * chosen + NEIGHBOUR] | 0;
      const merged = other < 0 ? -1 : Math.min(chosen, other);
      const gone = Math.max(chosen, other);
      if (other < 0) {
        this.accept(partons.p, 4 * gone, jets);
        partons.remove(gone);
      } else {
        partons.merge(merged, gone);
        this.describe(partons.p, merged, power);
      }
      const { count } = partons;
      for (let k = 0; k < STRIDE; k++) cache[STRIDE * gone + k] = cache[STRIDE * count + k];
      for (let i = 0, at = 0; i < count; i++, at += STRIDE) {
        const neighbour = cache[at + NEIGHBOUR];
        if (i === merged || neighbour === gone || (merged >= 0 && neighbour === merged)) {
          this.findNeighbour(i, count);
        } else if (merged >= 0 && this.gap2(i, merged) < cache[at + GAP]) {
          cache[at + GAP] = this.gap2(i, merged);
          cache[at + NEIGHBOUR] = merged;
        } else if (neighbour === count) {
          cache[at + NEIGHBOUR] = gone;
        }
      }
    }
  }

  /** Merges the nearest pair while it is below y_cut. */
  private clusterExclusive(partons: MomentumList, energy: number, isDurham: boolean): void {
    const limit = this.definition.size * energy * energy;
    while (mergeNearest(partons, limit, isDurham) < limit);
  }
}
