import type { Tables } from '../../../core/table.js';
import { slotsOf } from '../../evolution/densities.js';
import type { NuclearDensities } from '../../evolution/recombination.js';
import { Coefficients } from '../../evolution/structure-functions.js';
import { GLUON_SLOT } from '../../model/flavour-slots.js';
import { densityTable } from './densities.js';
import { curveTable, ratioTable, type Solution } from './solution.js';

/** Of a flow with recombination. F₂ is the mean of a proton and a neutron, for the nucleus and for the nucleon, which stands for the deuteron. */
export function nuclearTables(solution: Solution, isNucleus: boolean): Tables {
  const [{ theory }, all] = [solution.dglap, solution.densities as readonly NuclearDensities[]];
  const { grid, qcd } = theory;
  const coefficients = new Coefficients(grid);
  const isoscalar = (part: 'values' | 'nucleon'): Tables[string] =>
    curveTable(
      grid,
      solution,
      all.map((own) => {
        const mirrored = slotsOf(own[part]).map((vector, slot, slots) => {
          const quark = slot - GLUON_SLOT;
          const other =
            Math.abs(quark) === 1 || Math.abs(quark) === 2 ? slots[GLUON_SLOT + 3 * Math.sign(quark) - quark] : vector;
          return vector.map((value, i) => (value + other[i]) / 2);
        });
        return coefficients.whole('f2', qcd.loops, mirrored, own.flavours, theory.reduced(own.scale, own.flavours));
      }),
    );
  return {
    higher_twist: curveTable(
      grid,
      solution,
      all.map(({ higherTwist }) => higherTwist),
    ),
    ...(isNucleus && {
      nucleon: densityTable(
        grid,
        solution,
        all.map(({ nucleon }) => nucleon),
      ),
      f2_ratio: ratioTable(isoscalar('values'), isoscalar('nucleon')),
    }),
  };
}
