import { GLUON, PROTON } from '../../core/constants.js';
import {
  allocateParticles,
  type EventBatch,
  listRows,
  numberEvents,
  type Particles,
  STATUS,
} from '../../core/event-batch.js';
import { slotFlavour } from '../model/flavour-slots.js';
import type { History } from './history.js';
import type { TransverseMomenta } from './transverse-momenta.js';

/** The fields of the `info` column. */
export const LADDER_INFO = ['x', 'kt', 'scale', 'flavour', 'x0', 'flavour0', 'branchings', 'flavour_changes'] as const;

/**
 * The columns of a chunk of ladders. A row holds the hadron, the parton at the starting scale, every emission, and the
 * parton at the end. E + pz and the transverse momentum of the first are those of all the later ones together.
 */
export class LadderRecord {
  readonly weight: Float64Array;
  readonly trials: Float64Array;
  /** One column for each variation. */
  readonly weights: Float64Array[];
  private readonly event: BigInt64Array;
  private readonly info: Float64Array[];
  private particles: Particles;
  private used = 0;

  /** Without `hasLadders` only the weights are kept. `energy` is the hadron's, in GeV. */
  constructor(
    capacity: number,
    private readonly weightNames: readonly string[],
    private readonly energy: number,
    private readonly hasLadders: boolean,
  ) {
    const column = (): Float64Array => new Float64Array(capacity);
    this.event = new BigInt64Array(capacity);
    this.weight = column();
    this.trials = column().fill(1);
    this.weights = weightNames.map(column);
    this.info = LADDER_INFO.map(column);
    this.particles = allocateParticles(capacity, 0);
  }

  /** Rows must be stored in order, from 0. */
  store(row: number, history: History, { kx, ky }: TransverseMomenta, scale: number): void {
    const { count, startSlot, startX } = history;
    if (row === 0) this.used = 0;
    this.reserve(2 * count + 3);
    const whole = 2 * this.energy;
    this.add(PROTON, STATUS.beam, 0, whole, 0, 0);
    this.add(slotFlavour(startSlot), STATUS.ladderStart, 1, startX * whole, kx[0], ky[0]);
    let x = startX;
    for (let k = 0; k < count; k++) {
      const before = slotFlavour(history.slotBefore(k));
      const after = slotFlavour(history.slot[k]);
      // At NLO a quark can become another one, which leaves two partons; they share the emission equally.
      const share = before !== after && before !== GLUON && after !== GLUON ? 0.5 : 1;
      const plus = share * x * history.y[k] * whole;
      const qx = share * (kx[k] - kx[k + 1]);
      const qy = share * (ky[k] - ky[k + 1]);
      if (before === after) this.add(GLUON, STATUS.final, 2, plus, qx, qy);
      if (before !== after && before !== GLUON) this.add(before, STATUS.final, 2, plus, qx, qy);
      if (before !== after && after !== GLUON) this.add(-after, STATUS.final, 2, plus, qx, qy);
      x *= 1 - history.y[k];
    }
    const flavour = slotFlavour(history.slotBefore(count));
    this.add(flavour, STATUS.incoming, 2, x * whole, kx[count], ky[count]);
    this.particles.offsets[row + 1] = this.used;
    const values = [
      x,
      Math.sqrt(kx[count] ** 2 + ky[count] ** 2),
      scale,
      flavour,
      startX,
      slotFlavour(startSlot),
      count,
      history.flavourChanges,
    ];
    for (let k = 0; k < values.length; k++) this.info[k][row] = values[k];
  }

  batch(firstEvent: number, rows: number, process: number): EventBatch {
    const event = this.event.subarray(0, rows);
    numberEvents(event, firstEvent);
    const named = (names: readonly string[], columns: readonly Float64Array[]) =>
      new Map(names.map((name, k) => [name, columns[k].subarray(0, rows)]));
    const light = {
      event,
      trials: this.trials.subarray(0, rows),
      weight: this.weight.subarray(0, rows),
      weights: named(this.weightNames, this.weights),
    };
    if (!this.hasLadders) return light;
    return {
      ...light,
      particles: listRows(this.particles, 0, rows),
      process: new Int32Array(rows).fill(process),
      info: named(LADDER_INFO, this.info),
    };
  }

  /** An emission is massless. The ladder's own parton has E = pz, so it is space-like, with m = −kT. */
  private add(id: number, status: number, mother: number, plus: number, px: number, py: number): void {
    const { particles } = this;
    const at = this.used++;
    const isEmission = status === STATUS.final;
    const minus = isEmission ? (px * px + py * py) / plus : 0;
    particles.id[at] = id;
    particles.status[at] = status;
    particles.mother1[at] = mother;
    particles.px[at] = px;
    particles.py[at] = py;
    particles.pz[at] = (plus - minus) / 2;
    particles.e[at] = (plus + minus) / 2;
    particles.m[at] = isEmission ? 0 : 0 - Math.sqrt(px * px + py * py);
  }

  private reserve(entries: number): void {
    if (this.used + entries <= this.particles.id.length) return;
    const larger = allocateParticles(this.weight.length, 2 * (this.used + entries));
    for (const [name, column] of Object.entries(this.particles)) (larger[name as 'id'] as Int32Array).set(column);
    this.particles = larger;
  }
}
