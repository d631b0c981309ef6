import { lowestMember, sizeOf } from '../../core/bitset.js';
import type { PhaseSpacePoint } from './point.js';

/** The half width of the peak in an object's rapidity about that of the recoiling one. */
const RAPIDITY_SPREAD = 2;

/**
 * Objects in hadron collisions, drawn in the variables that cuts use; the last takes the transverse recoil.
 * dx₁ dx₂ dΦₙ = (2π/S) dyₙ Π dpT² dy (dφ/2π)/(16π²), as in Bothmann et al., SciPost Phys. 15 (2023) 169.
 */
export class TransverseProduction {
  private readonly minPt: Float64Array;
  private readonly maxRapidity: Float64Array;
  /** Added to the squared mass, this is where an object's pT² spectrum levels off. */
  private readonly softening: Float64Array;
  /** The rapidity of the beams' rest frame. */
  private readonly centre: number;
  /** Of the last object that `rapidity` placed. */
  private y = 0.5;

  constructor(
    private readonly point: PhaseSpacePoint,
    private readonly sets: Int32Array,
    private readonly byMassOrder: Int32Array,
  ) {
    const { minPt, maxRapidity, offsets, collision } = point.landscape;
    const ofLeg = (table: readonly number[], otherwise: number): Float64Array =>
      Float64Array.from(sets, (set) => (sizeOf(set) === 1 ? table[lowestMember(set)] : otherwise));
    this.minPt = ofLeg(minPt, 0);
    this.maxRapidity = ofLeg(maxRapidity, Infinity);
    this.softening = Float64Array.from(sets, (set, k) => (this.minPt[k] > 0 ? 0 : offsets[set | 1]));
    this.centre = Math.log(collision[0].energy / collision[1].energy) / 2;
  }

  walk(): boolean {
    const { point, sets } = this;
    const { p, s, beams, colliderS } = point;
    if (!point.masses(this.byMassOrder, Math.sqrt(colliderS))) return false;
    const last = sets.length - 1;
    const recoil = 4 * sets[last];
    if (point.drawing) p[recoil + 1] = p[recoil + 2] = 0;
    let firstAzimuth = 0;
    for (let k = 0; k < last; k++) {
      // pT² is drawn ∝ (pT² + c)^(−3/2), so u = (pT² + c)^(−1/2) is uniform.
      const at = 4 * sets[k];
      const c = s[sets[k]] + this.softening[k];
      const most = 1 / Math.sqrt(this.minPt[k] ** 2 + c);
      const least = 1 / Math.sqrt(colliderS / 4 + c);
      if (!(least < most)) return false;
      let u: number;
      if (point.drawing) {
        u = most - (most - least) * point.next();
        const pt = Math.sqrt(Math.max(0, 1 / (u * u) - c));
        // Azimuths count from the first, so that VEGAS sees their correlation.
        const azimuth = firstAzimuth + 2 * Math.PI * point.next();
        if (k === 0) firstAzimuth = azimuth;
        p[at + 1] = pt * Math.cos(azimuth);
        p[at + 2] = pt * Math.sin(azimuth);
        p[recoil + 1] -= p[at + 1];
        p[recoil + 2] -= p[at + 2];
      } else {
        u = 1 / Math.sqrt(p[at + 1] ** 2 + p[at + 2] ** 2 + c);
      }
      point.weight *= (2 * (most - least)) / (u * u * u * 16 * Math.PI ** 2);
    }
    point.weight *= (2 * Math.PI) / colliderS;
    if (!this.rapidity(last, Number.NaN)) return false;
    const anchor = this.y;
    for (let k = 0; k < last; k++) if (!this.rapidity(k, anchor)) return false;
    if (!point.drawing) return true;

    let plus = 0;
    let minus = 0;
    for (let k = 0; k <= last; k++) {
      plus += p[4 * sets[k]] + p[4 * sets[k] + 3];
      minus += p[4 * sets[k]] - p[4 * sets[k] + 3];
    }
    point.setIncoming(plus / (2 * beams[0]), minus / (2 * beams[4]));
    return point.x1 < 1 && point.x2 < 1;
  }

  /** The rapidity of object k: peaked about `anchor`, or flat if that is NaN. */
  private rapidity(k: number, anchor: number): boolean {
    const { point } = this;
    const { p } = point;
    const set = this.sets[k];
    const at = 4 * set;
    const mt2 = point.s[set] + p[at + 1] ** 2 + p[at + 2] ** 2;
    const reach = Math.log(point.colliderS / mt2) / 2;
    const low = Math.max(this.centre - reach, -this.maxRapidity[k]);
    const high = Math.min(this.centre + reach, this.maxRapidity[k]);
    if (!(low < high && mt2 > 0)) return false;
    let y = point.drawing ? 0 : Math.asinh(p[at + 3] / Math.sqrt(mt2));
    if (Number.isNaN(anchor)) {
      if (point.drawing) y = low + (high - low) * point.next();
      point.weight *= high - low;
    } else {
      const first = Math.atan((low - anchor) / RAPIDITY_SPREAD);
      const range = Math.atan((high - anchor) / RAPIDITY_SPREAD) - first;
      if (point.drawing) y = anchor + RAPIDITY_SPREAD * Math.tan(first + range * point.next());
      point.weight *= range * (RAPIDITY_SPREAD + (y - anchor) ** 2 / RAPIDITY_SPREAD);
    }
    this.y = y;
    if (point.drawing) {
      const half = Math.sqrt(mt2) / 2;
      const boost = Math.exp(y);
      p[at] = half * (boost + 1 / boost);
      p[at + 3] = half * (boost - 1 / boost);
    }
    return true;
  }
}
