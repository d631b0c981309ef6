/** One-loop parts are asked for one at a time, and computed a batch at a time. */
import { remembered } from '../../core/collections.js';
import { type Counters, count } from '../../core/counters.js';
import type { Slots } from './amplitude-queue.js';
import { builtInLoops } from './loops/built-in.js';
import type { OneLoop } from './loops/one-loop.js';
import { providedLoops } from './providers/provided-loops.js';
import type { Region } from './regions.js';
import type { NloSetup } from './setup.js';

/** Nothing if the run has no use for one. */
export function oneLoopOf(setup: NloSetup): OneLoop | undefined {
  if (setup.contract) return providedLoops(setup.contract, setup.process.model);
  const { parts, virtual } = setup.settings;
  return parts.includes('virtual') && virtual !== 'zero' ? builtInLoops(setup.process, setup.flavours) : undefined;
}

export class LoopQueue {
  private readonly labels = new Map<Region, number>();
  /** Each point's label, scale and momenta; and its slot with that of its Born. */
  private points: Float64Array;
  private readonly waiting: number[] = [];
  private readonly stride: number;
  private rejected = 0;

  constructor(
    private readonly oneLoop: OneLoop,
    private readonly slots: Slots,
    { groups }: NloSetup,
  ) {
    this.stride = 2 + 4 * groups[0].landscape.masses.length;
    this.points = new Float64Array(this.stride);
  }

  /** The slot in which V will be after `flush`, in units of α_s/2π. `scale` is in GeV. */
  ask(region: Region, p: Float64Array, scale: number, born: number): number {
    const at = (this.waiting.length / 2) * this.stride;
    if (at === this.points.length) {
      const larger = new Float64Array(2 * at);
      larger.set(this.points);
      this.points = larger;
    }
    const { points } = this;
    points[at] = this.labels.get(region) ?? remembered(this.labels, region, () => this.oneLoop.label(region.particles));
    points[at + 1] = scale;
    for (let k = 0; k < p.length; k++) points[at + 2 + k] = p[k];
    const slot = this.slots.take(1);
    this.waiting.push(slot, born);
    return slot;
  }

  /** The Borns must be there already. */
  flush(): void {
    const { waiting, stride } = this;
    const { values } = this.slots;
    const ratios = this.oneLoop.finiteParts(this.points.subarray(0, (waiting.length / 2) * stride), stride);
    for (let k = 0; k < ratios.length; k++) {
      const isSound = Number.isFinite(ratios[k]);
      if (!isSound) this.rejected++;
      values[waiting[2 * k]] = isSound ? ratios[k] * values[waiting[2 * k + 1]] : 0;
    }
    waiting.length = 0;
  }

  report(counters: Counters): void {
    count(
      counters,
      '{} one-loop points were not accurate enough, and their finite part counts as zero.',
      this.rejected,
    );
    this.rejected = 0;
  }
}
