import { dot } from '../observables/four-vectors.js';
import type { Trees } from './trees.js';

export interface Configuration {
  /** (E, px, py, pz) of each leg, physical, the first two incoming. */
  readonly momenta: Float64Array;
  /** Bit k is set if leg k has positive helicity, when all count as outgoing. */
  readonly helicities: number;
  /** The legs in the order of an ordered amplitude. */
  readonly order?: readonly number[];
}

/** Returns the factor on the momenta, which brings √s to 2. */
export function setLane(trees: Trees, lane: number, { momenta, helicities, order }: Configuration): number {
  const scale = Math.sqrt(2 / dot(momenta, 0, momenta, 4));
  for (let place = 0; place < trees.legs; place++) {
    const leg = order?.[place] ?? place;
    trees.setLeg(
      place,
      lane,
      momenta,
      4 * leg,
      leg < 2 ? scale : -scale,
      Math.SQRT1_2,
      0,
      (helicities >> leg) & 1 ? -Math.SQRT1_2 : Math.SQRT1_2,
    );
  }
  return scale;
}

export const helicityBits = (signs: string): number =>
  [...signs].reduce((bits, sign, leg) => bits | (Number(sign === '+') << leg), 0);
