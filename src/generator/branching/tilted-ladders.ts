import type { InputDensity } from '../evolution/densities.js';
import { slotFlavour } from '../model/flavour-slots.js';
import { BRANCHINGS, type KernelModel } from './kernel-model.js';
import type { LadderMethod } from './ladder-sampler.js';
import { VIOLATION_WARNING } from './ladder-setup.js';
import { bestTilt, nodeAt, TILTS, type TiltTables } from './tilt-tables.js';
import { TiltedWalk } from './tilted-walk.js';

/** The weight of the last walk as a ladder that ends at x. Its modulus is at most 1. */
export function tiltedWeight(
  { history, fraction, sign, tables }: TiltedWalk,
  tilt: number,
  x: number,
  density: InputDensity,
): number {
  const start = x / fraction;
  if (start >= 1) return 0;
  const { startSlot } = history;
  return (
    (sign * Math.exp((TILTS[tilt] - 1) * Math.log(start)) * density(slotFlavour(startSlot), start)) /
    tables.bounds[tilt][startSlot]
  );
}

/** Class II of Jadach & Skrzypek, Comput. Phys. Commun. 175 (2006) 511, with all transitions: the start follows from the walk. */
export function tiltedLadders(model: KernelModel, tables: TiltTables, density: InputDensity): LadderMethod {
  const walk = new TiltedWalk(model, tables);
  return {
    history: walk.history,
    report: (count) => count(VIOLATION_WARNING, walk.takeViolations()),
    sampler({ scale, x, slot }) {
      const node = nodeAt(tables, scale);
      const { tilt, bound } = bestTilt(tables, node, slot, x);
      return {
        bound,
        trial(random) {
          if (!walk.walk(tilt, node, slot, x, random)) return 0;
          walk.history.reverse();
          walk.history.startX = x / walk.fraction;
          return tiltedWeight(walk, tilt, x, density);
        },
      };
    },
  };
}

/**
 * Class I (the same paper, eq. 11): the start is fixed too, so with ℓ = ln(1/z) the ladder must have Σℓ = Y = ln(x₀/x).
 * Since 1 = Σ ℓᵢ/Y, one branching m, chosen with probability c_m/C, takes up what the others leave, at the weight
 * (C/Y) ℓ p_m(ℓ)/c_m. Here p is the density that ℓ was drawn from, and c the peak of ℓ p. `tables` start from x₀'s flavour.
 */
export function fixedStartLadders(model: KernelModel, tables: TiltTables, startX: number): LadderMethod {
  const walk = new TiltedWalk(model, tables);
  const { history, stepOf } = walk;
  return {
    history,
    report: (count) => count(VIOLATION_WARNING, walk.takeViolations()),
    sampler({ scale, x, slot }) {
      const node = nodeAt(tables, scale);
      const fraction = x / startX;
      const { tilt, bound } = bestTilt(tables, node, slot, fraction);
      const [moments, peaks] = [tables.moments[tilt], tables.peaks[tilt]];
      const entry = (k: number): number => BRANCHINGS * stepOf[k] + history.branching[k];
      return {
        bound: node === 0 ? 0 : bound,
        trial(random) {
          if (!walk.walk(tilt, node, slot, 0, random) || history.count === 0) return 0;
          let total = 0;
          for (let k = 0; k < history.count; k++) total += peaks[entry(k)] / moments[entry(k)];
          let chosen = 0;
          for (let rest = random.next() * total; chosen < history.count - 1; chosen++) {
            rest -= peaks[entry(chosen)] / moments[entry(chosen)];
            if (rest < 0) break;
          }
          const z = (fraction * (1 - history.y[chosen])) / walk.fraction;
          if (1 - z < model.settings.epsilon) return 0;
          const rate = (y: number): number =>
            model.rate(history.branching[chosen], history.flavours[chosen], y, history.time[chosen]);
          const sign = walk.sign * Math.sign(rate(history.y[chosen]));
          const weight =
            (sign * total * Math.log(z) * z ** (TILTS[tilt] - 1) * rate(1 - z)) /
            (Math.log(fraction) * peaks[entry(chosen)]);
          history.y[chosen] = 1 - z;
          history.reverse();
          history.startX = startX;
          return weight;
        },
      };
    },
  };
}
