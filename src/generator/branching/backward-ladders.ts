/**
 * Ordinary backward evolution on a PDF grid (Sjöstrand, Phys. Lett. B 157 (1985) 321), for comparison: a parton k at x
 * came from j at the rate ∫ dz P_kj F_j(x/z, t)/F_k(x, t). The tilt tables serve only as the veto's overestimate.
 */
import type { RandomStream } from '../../core/random/stream.js';
import { GLUON_SLOT, slotFlavour } from '../model/flavour-slots.js';
import { GridPdf, type PdfData } from '../pdf/grid-pdf.js';
import type { KernelModel } from './kernel-model.js';
import type { LadderEnd, LadderMethod } from './ladder-sampler.js';
import { VIOLATION_WARNING } from './ladder-setup.js';
import { bestTilt, nodeAt, TILTS, type TiltTables } from './tilt-tables.js';
import { TiltedWalk } from './tilted-walk.js';

/** Covers the grid's own errors, and the change of the rates within a step. */
const SAFETY = 1.1;
/** Trials for one ladder. Only a density that vanishes before its threshold uses them up. */
const MAX_TRIALS = 1e6;

export function backwardLadders(model: KernelModel, tables: TiltTables, data: PdfData): LadderMethod {
  const walk = new TiltedWalk(model, tables);
  const { history } = walk;
  const pdf = new GridPdf(data);
  const density = (slot: number, x: number, t: number): number =>
    pdf.xf(slotFlavour(slot), x, Math.max(model.settings.startScale, Math.exp(t / 2)));
  let [violations, negative, stuck] = [0, 0, 0];

  const draw = (end: LadderEnd, random: RandomStream): boolean => {
    let { x, slot } = end;
    let step = nodeAt(tables, end.scale) - 1;
    let time = 2 * Math.log(end.scale);
    let [tilt, tiltedAt] = [0, 0];
    history.count = 0;
    for (let trials = 0; step >= 0; trials++) {
      const { from, to, flavours } = tables.steps[step];
      const placeOf = (t: number): number => (t - from) / (to - from);
      if (trials === MAX_TRIALS || Math.abs(slot - GLUON_SLOT) > flavours) return false;
      if (x > 1.1 * tiltedAt) [tilt, tiltedAt] = [bestTilt(tables, step + 1, slot, x).tilt, x];
      // Towards a threshold the density vanishes, so the interval of one overestimate is halved again and again.
      const here = density(slot, x, time);
      let low = from;
      if (!(here > 0)) return false;
      if (density(slot, x, from) < here / 4) low = (from + time) / 2;
      const least = Math.min(here, density(slot, x, low));
      if (!(least > 0) || (low === time && low > from)) return false;
      const mostInflow = Math.max(
        walk.inflow(tilt, step, placeOf(low), slot),
        walk.inflow(tilt, step, placeOf(time), slot),
      );
      time += (Math.log(1 - random.next()) * least) / (SAFETY * x ** (1 - TILTS[tilt]) * mostInflow);
      if (!(time > low)) {
        time = low;
        if (low === from) step--;
        continue;
      }
      const place = placeOf(time);
      const branching = walk.chooseParent(tilt, step, place, slot, random.next());
      const y = walk.drawSplitting(tilt, step, branching, time, random);
      const parentX = x / (1 - y);
      if (parentX >= 1) continue;
      const parentShare =
        density(walk.parent, parentX, time) /
        (parentX ** (1 - TILTS[tilt]) * walk.boundAt(tilt, step, place, walk.parent));
      const probability =
        (parentShare * least * walk.inflow(tilt, step, place, slot)) / (SAFETY * density(slot, x, time) * mostInflow);
      if (probability > 1) violations++;
      if (probability < 0) negative++;
      if (random.next() >= probability) continue;
      history.push(time, y, branching, flavours, slot);
      if (walk.parent !== slot) tiltedAt = 0;
      [x, slot] = [parentX, walk.parent];
    }
    history.reverse();
    history.startSlot = slot;
    history.startX = x;
    return true;
  };

  return {
    history,
    sampler: (end) => ({
      bound:
        bestTilt(tables, nodeAt(tables, end.scale), end.slot, end.x).bound === 0
          ? 0
          : density(end.slot, end.x, 2 * Math.log(end.scale)),
      trial(random) {
        if (draw(end, random)) return 1;
        stuck++;
        return 0;
      },
    }),
    report(count) {
      count(VIOLATION_WARNING, violations + walk.takeViolations());
      count('{} backward steps met a negative parent density, which is no probability, and were not taken.', negative);
      count('{} backward ladders reached a density that is not positive, and count as zero.', stuck);
      [violations, negative, stuck] = [0, 0, 0];
    },
  };
}
