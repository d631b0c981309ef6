/**
 * Sequential recombination with the E scheme, for the few partons of a hard process: every step looks at all pairs.
 * Distances as in Cacciari, Salam & Soyez, Eur. Phys. J. C 72 (2012) 1896, section 4.
 */
import { azimuth, azimuthGap, type MomentumList, ptSquared, rapidity } from './four-vectors.js';

export const JET_ALGORITHMS = ['antikt', 'kt', 'cambridge', 'durham', 'jade'] as const;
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

export class JetFinder {
  /** pT to the algorithm's power, the rapidity and the azimuth of each pseudojet. */
  private cache = new Float64Array(0);

  constructor(private readonly definition: JetDefinition) {}

  /** Uses up `partons`, and leaves the accepted jets in `jets` by falling pT. y_cut is relative to `energy`². */
  find(partons: MomentumList, energy: number, jets: MomentumList): void {
    const { algorithm } = this.definition;
    jets.count = 0;
    if (algorithm === 'durham' || algorithm === 'jade') this.clusterExclusive(partons, energy, algorithm === 'durham');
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
    this.cache[3 * index] = power === 0 ? 1 : power > 0 ? square : 1 / square;
    this.cache[3 * index + 1] = rapidity(p, 4 * index);
    this.cache[3 * index + 2] = azimuth(p, 4 * index);
  }

  /** d_ij = min(pT_i^2p, pT_j^2p) ΔR²/R² against d_iB = pT_i^2p. The last pseudojet stays in `partons`. */
  private clusterInclusive(partons: MomentumList, power: number, jets: MomentumList): void {
    if (this.cache.length < 3 * partons.count) this.cache = new Float64Array(3 * partons.count);
    const { cache } = this;
    const radius2 = this.definition.size ** 2;
    for (let i = 0; i < partons.count; i++) this.describe(partons.p, i, power);
    while (partons.count > 1) {
      let least = Infinity;
      let first = 0;
      let second = 0;
      for (let j = 0; j < partons.count; j++) {
        if (cache[3 * j] < least) {
          least = cache[3 * j];
          first = second = j;
        }
        for (let i = 0; i < j; i++) {
          const gap2 = (cache[3 * i + 1] - cache[3 * j + 1]) ** 2 + azimuthGap(cache[3 * i + 2], cache[3 * j + 2]) ** 2;
          const distance = (Math.min(cache[3 * i], cache[3 * j]) * gap2) / radius2;
          if (distance < least) {
            least = distance;
            first = i;
            second = j;
          }
        }
      }
      if (first === second) {
        this.accept(partons.p, 4 * first, jets);
        partons.remove(first);
      } else {
        partons.merge(first, second);
        this.describe(partons.p, first, power);
      }
      for (let k = 0; k < 3; k++) cache[3 * second + k] = cache[3 * partons.count + k];
    }
  }

  /** y = 2 min(E_i², E_j²)(1 − cos θ)/E² (Durham) or 2 E_i E_j (1 − cos θ)/E² (JADE), merged while below y_cut. */
  private clusterExclusive(partons: MomentumList, energy: number, isDurham: boolean): void {
    const { p } = partons;
    while (partons.count > 1) {
      let least = this.definition.size * energy * energy;
      let first = -1;
      let second = -1;
      for (let j = 4; j < 4 * partons.count; j += 4) {
        for (let i = 0; i < j; i += 4) {
          const lengths = Math.sqrt((ptSquared(p, i) + p[i + 3] ** 2) * (ptSquared(p, j) + p[j + 3] ** 2));
          const cos = (p[i + 1] * p[j + 1] + p[i + 2] * p[j + 2] + p[i + 3] * p[j + 3]) / lengths;
          const distance = 2 * (isDurham ? Math.min(p[i], p[j]) ** 2 : p[i] * p[j]) * (1 - cos);
          if (distance < least) {
            least = distance;
            first = i / 4;
            second = j / 4;
          }
        }
      }
      if (first < 0) return;
      partons.merge(first, second);
    }
  }
}
