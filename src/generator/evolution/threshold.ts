import { GLUON_SLOT } from '../model/flavour-slots.js';
import { type Densities, quarkSum, slotsOf } from './densities.js';
import type { Theory } from './theory.js';

/** The way down inverts the way up by iteration, each pass of which gains the matching's own order. */
const PASSES = 8;

/** Takes densities at a heavy quark's mass to one flavour more or fewer. */
export function crossThreshold(theory: Theory, { values, scale, flavours }: Densities, to: number): Densities {
  const [light, matching, { grid }] = [Math.min(flavours, to), theory.matching(), theory];
  const base = values.slice();
  for (const slot of [GLUON_SLOT + light + 1, GLUON_SLOT - light - 1])
    base.fill(0, slot * grid.size, (slot + 1) * grid.size);
  if (matching === undefined) return { values: base, scale, flavours: to };
  const { ns, gq, gg, hq, hg } = matching.weights;
  const factor = (to - flavours) * theory.reduced(scale, light + 1) ** matching.power;
  let result = base;
  for (let pass = 0; pass < (to > flavours ? 1 : PASSES); pass++) {
    const known = slotsOf(result);
    result = base.slice();
    const [slots, singlet] = [slotsOf(result), quarkSum(known, light)];
    for (let slot = GLUON_SLOT - light; slot <= GLUON_SLOT + light; slot++)
      grid.addConvolution(slot === GLUON_SLOT ? gg : ns, known[slot], slots[slot], factor);
    grid.addConvolution(gq, singlet, slots[GLUON_SLOT], factor);
    if (to > flavours) {
      grid.addConvolution(hq, singlet, slots[GLUON_SLOT + to], factor / 2);
      grid.addConvolution(hg, known[GLUON_SLOT], slots[GLUON_SLOT + to], factor / 2);
      slots[GLUON_SLOT - to].set(slots[GLUON_SLOT + to]);
    }
    for (const vector of slots) grid.lock(vector);
  }
  return { values: result, scale, flavours: to };
}
