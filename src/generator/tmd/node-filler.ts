import { groupBy, range } from '../../core/collections.js';
import { RandomStream, type Seeding } from '../../core/random/stream.js';
import { KernelModel } from '../branching/kernel-model.js';
import type { Branching } from '../branching/read-model.js';
import { bestTilt, nodeAt, type TiltTables } from '../branching/tilt-tables.js';
import { tiltedWeight } from '../branching/tilted-ladders.js';
import { TiltedWalk } from '../branching/tilted-walk.js';
import { TransverseMomenta } from '../branching/transverse-momenta.js';
import { FLAVOUR_SLOTS } from '../model/flavour-slots.js';
import { inputDensity } from '../pdf/from-card.js';

export interface FillerSettings extends Branching {
  readonly tables: TiltTables;
  readonly x: readonly number[];
  /** Evenly spaced. */
  readonly logKt2: Float64Array;
  readonly intrinsic: readonly number[];
  /** Ladders that count, for each node. */
  readonly ladders: number;
  readonly seeding: Seeding;
}

/** The nodes of one scale and flavour. */
export interface FilledNodes {
  /** d(x f)/d ln kT², by x and then by kT. */
  readonly spectra: Float64Array;
  /** By x: x f, and the part of it outside the range of kT. */
  readonly totals: Float64Array;
  readonly outside: Float64Array;
  readonly violations: number;
  /** Nodes that had fewer ladders than asked for when their trials ran out. */
  readonly starved: number;
}

/** The most trials for each ladder asked for. */
const PATIENCE = 50;

/**
 * A task is a scale's number times `FLAVOUR_SLOTS`, plus a slot. A walk depends on x only through its weight, so the x
 * nodes with the same tilt share their walks. Each is shared between its two kT nodes, which keeps the integral exact.
 */
export function createNodeFiller(settings: FillerSettings): (task: number) => FilledNodes {
  const { tables, x, logKt2, scales, ladders } = settings;
  const walk = new TiltedWalk(new KernelModel(settings.model), tables);
  const density = inputDensity(settings.input);
  const momenta = new TransverseMomenta(walk.history, settings.model.orderingPower, settings.intrinsic);
  const cells = logKt2.length - 1;
  const step = (logKt2[cells] - logKt2[0]) / cells;

  return (task) => {
    const [node, slot] = [nodeAt(tables, scales[Math.floor(task / FLAVOUR_SLOTS)]), task % FLAVOUR_SLOTS];
    const random = new RandomStream(settings.seeding, 'tmd', task);
    const spectra = new Float64Array(x.length * logKt2.length);
    const [totals, outside] = [new Float64Array(x.length), new Float64Array(x.length)];
    const tilts = x.map((fraction) => bestTilt(tables, node, slot, fraction));
    let starved = 0;
    for (const [tilt, own] of groupBy(
      range(x.length).filter((i) => tilts[i].bound > 0),
      (i) => tilts[i].tilt,
    )) {
      let [trials, hardest] = [0, 0];
      // The largest x of the group has the fewest ladders.
      for (; hardest < ladders && trials < PATIENCE * ladders; trials++) {
        if (!walk.walk(tilt, node, slot, x[own[0]], random)) continue;
        momenta.draw(random);
        const place = (2 * Math.log(momenta.after(walk.history.count)) - logKt2[0]) / step;
        if (walk.fraction > x[own[own.length - 1]]) hardest++;
        for (const i of own) {
          const weight = tiltedWeight(walk, tilt, x[i], density);
          totals[i] += weight;
          if (!(place >= 0 && place < cells)) {
            outside[i] += weight;
            continue;
          }
          const at = i * logKt2.length + (place | 0);
          spectra[at] += weight * (1 - (place % 1));
          spectra[at + 1] += weight * (place % 1);
        }
      }
      if (hardest < ladders) starved++;
      for (const i of own) {
        const unit = tilts[i].bound / trials;
        totals[i] *= unit;
        outside[i] *= unit;
        for (let k = 0; k <= cells; k++)
          spectra[i * logKt2.length + k] *= (k === 0 || k === cells ? 2 : 1) * (unit / step);
      }
    }
    return { spectra, totals, outside, violations: walk.takeViolations(), starved };
  };
}
