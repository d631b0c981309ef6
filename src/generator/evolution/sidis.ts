/** Semi-inclusive structure functions of photon exchange, as sums of products of two convolutions. */
import { range, remembered, sum } from '../../core/collections.js';
import { SIDIS_FACTORS, SIDIS_TERMS, type SidisFactor, type SidisTerm } from '../kernels/sidis.js';
import { GLUON_SLOT } from '../model/flavour-slots.js';
import { type Densities, slotsOf } from './densities.js';
import { type NestedGrid, valueAt } from './grid.js';
import { chargeSquared } from './structure-functions.js';

/** A kernel's convolution with a flavour, at a point. */
function convolved(grid: NestedGrid, { values }: Densities): (factor: SidisFactor, slot: number, x: number) => number {
  const [weights, slots, known] = [grid.weights(SIDIS_FACTORS), slotsOf(values), new Map<string, Float64Array>()];
  const vectorOf = (factor: SidisFactor, slot: number): Float64Array => {
    const vector = new Float64Array(grid.size);
    grid.addConvolution(weights[factor], slots[slot], vector);
    grid.lock(vector);
    return vector;
  };
  return (factor, slot, x) =>
    valueAt(
      grid,
      remembered(known, `${factor} ${slot}`, () => vectorOf(factor, slot)),
      x,
    );
}

/** F₂(x, z) and F_L(x, z), whose integrals over z with the weight z and summed over the hadrons are the inclusive ones. `a` is 0 at leading order. */
export function semiInclusive(
  grid: NestedGrid,
  partons: Densities,
  fragments: Densities,
  a: number,
): (x: number, z: number) => { f2: number; fl: number } {
  const [incoming, outgoing] = [convolved(grid, partons), convolved(grid, fragments)];
  const quarks = range(partons.flavours).flatMap((k) => [k + 1, -k - 1]);
  return (x, z) => {
    const over = (terms: readonly SidisTerm[], first: number, second: number): number =>
      sum(
        quarks.map(
          (quark) =>
            chargeSquared(quark) *
            sum(
              terms.map(
                ([size, inX, inZ]) =>
                  size * incoming(inX, GLUON_SLOT + first * quark, x) * outgoing(inZ, GLUON_SLOT + second * quark, z),
              ),
            ),
        ),
      ) / z;
    const [f2, fl] = [SIDIS_TERMS.f2, SIDIS_TERMS.fl].map(
      ({ quarkQuark, quarkGluon, gluonQuark }) =>
        a * (over(quarkQuark, 1, 1) + over(quarkGluon, 1, 0) + over(gluonQuark, 0, 1)),
    );
    return { f2: f2 + over([[1, 'delta', 'delta']], 1, 1), fl };
  };
}
