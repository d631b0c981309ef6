/** The last stage of sampled events: it keeps the species that are wanted, and counts them for the tables. */
import { range } from '../../core/collections.js';
import { type Particles, particleFields, STATUS } from '../../core/event-batch.js';
import { firstAbove } from '../../core/numerics/search.js';
import { ParticleList } from '../../core/particle-list.js';
import { type Table, type Tables, tableOf } from '../../core/table.js';
import { estimate } from '../../core/tally.js';
import type { Stage } from '../card/subject.js';
import { type Binning, binnedTable, flowTable, PLACE_NAMES } from './binning.js';

export interface CensusSettings {
  /** Those with distributions come first. */
  readonly ids: readonly number[];
  readonly binning: Binning;
  /** Whether other particles are to be taken out. */
  readonly filters: boolean;
}

/** Of a species: Σw and Σw²; Σ over events of (Σw)²; Σ|w| of backflow; Σwp⊥, Σw²p⊥ and Σw²p⊥²; and Σw cos 2φ and Σw sin 2φ. */
const [NUMBER, SQUARES, EVENT_SQUARES, BACKWARD, PT, PT_WEIGHTED, PT_SQUARES, COS, SIN, SUMS] = range(10);
/** With fewer events the errors are those of independent hadrons, and so leave out that one decay makes several. */
const LEAST_EVENTS = 30;
/** A bin with fewer hadrons has no v_n. */
const LEAST_FOR_FLOW = 20;
const HASH_BITS = 15;

/** After the number of events and the sums of all species come, for each detailed species, its axes: p⊥, y and the places. */
class Layout {
  readonly axes: readonly Float64Array[];
  /** The numbers in a bin: Σw, Σw², and in p⊥ the harmonics. */
  readonly widths: readonly number[];
  readonly size: number;
  private readonly starts: number[];
  private readonly stride: number;

  constructor({ ids, binning }: CensusSettings) {
    this.axes = [binning.pt, binning.y, ...binning.places].map((edges) => Float64Array.from([...edges, Infinity]));
    this.widths = this.axes.map((_, axis) => (axis === 0 ? 2 + 2 * binning.harmonics.length : 2));
    this.starts = [1 + SUMS * ids.length];
    for (const [axis, { length }] of this.axes.entries())
      this.starts.push(this.starts[axis] + length * this.widths[axis]);
    this.stride = this.starts[this.axes.length] - this.starts[0];
    this.size = this.starts[0] + (binning.tables.length > 0 ? binning.ids.length * this.stride : 0);
  }

  /** Slot 0 is the underflow. */
  place(species: number, axis: number, slot: number): number {
    return this.starts[axis] + species * this.stride + slot * this.widths[axis];
  }
}

class Census {
  sums = new Float64Array(0);
  readonly layout: Layout;
  private readonly hashed = new Int32Array(1 << HASH_BITS).fill(-1);
  private readonly ids: Int32Array;
  private readonly inEvent: Float64Array;
  private readonly detailed: number;

  constructor(private readonly settings: CensusSettings) {
    this.layout = new Layout(settings);
    this.ids = Int32Array.from(settings.ids);
    this.inEvent = new Float64Array(this.ids.length);
    this.detailed = settings.binning.tables.length > 0 ? settings.binning.ids.length : 0;
    for (const [k, id] of settings.ids.entries()) this.hashed[this.slotOf(id)] = k;
  }

  /** −1 if it is not counted. */
  speciesOf(id: number): number {
    return this.hashed[this.slotOf(id)];
  }

  addEvent(particles: Particles, from: number, to: number): void {
    const { sums, inEvent } = this;
    const { id, status, px, py, weight } = particles;
    for (let k = from; k < to; k++) {
      const species = status[k] === STATUS.final ? this.speciesOf(id[k]) : -1;
      if (species < 0) continue;
      const w = weight === undefined ? 1 : weight[k];
      const at = 1 + SUMS * species;
      const square = px[k] * px[k] + py[k] * py[k];
      const weighted = w * Math.sqrt(square);
      const perSquare = w / square;
      inEvent[species] += w;
      sums[at + SQUARES] += w * w;
      if (w < 0) sums[at + BACKWARD] -= w;
      sums[at + PT] += weighted;
      sums[at + PT_WEIGHTED] += w * weighted;
      sums[at + PT_SQUARES] += weighted * weighted;
      sums[at + COS] += perSquare * (px[k] - py[k]) * (px[k] + py[k]);
      sums[at + SIN] += 2 * perSquare * px[k] * py[k];
      if (species < this.detailed) this.addToBins(particles, k, species);
    }
    sums[0]++;
    for (let species = 0; species < inEvent.length; species++) {
      sums[1 + SUMS * species + NUMBER] += inEvent[species];
      sums[1 + SUMS * species + EVENT_SQUARES] += inEvent[species] ** 2;
      inEvent[species] = 0;
    }
  }

  private slotOf(id: number): number {
    let slot = Math.imul(id, 0x9e37_79b1) >>> (32 - HASH_BITS);
    while (this.hashed[slot] >= 0 && this.ids[this.hashed[slot]] !== id) slot = (slot + 1) & (this.hashed.length - 1);
    return slot;
  }

  private addToBins(particles: Particles, k: number, species: number): void {
    const { sums, layout } = this;
    const { tables, harmonics, rapidityReach, isBoostInvariant } = this.settings.binning;
    const { e, px, py, pz, vt, vx, vy, vz } = particles as Required<Particles>;
    const w = particles.weight?.[k] ?? 1;
    const fill = (axis: number, value: number): number => {
      const at = layout.place(species, axis, firstAbove(layout.axes[axis], value));
      sums[at] += w;
      sums[at + 1] += w * w;
      return at;
    };
    const rapidity = Math.atanh(pz[k] / e[k]);
    fill(1, rapidity);
    if (tables.includes('dn_dpt') && (isBoostInvariant || Math.abs(rapidity) < rapidityReach)) {
      const [at, angle] = [fill(0, Math.sqrt(px[k] ** 2 + py[k] ** 2)), Math.atan2(py[k], px[k])];
      for (let n = 0; n < harmonics.length; n++) {
        sums[at + 2 + 2 * n] += w * Math.cos(harmonics[n] * angle);
        sums[at + 3 + 2 * n] += w * Math.sin(harmonics[n] * angle);
      }
    }
    if (!tables.includes('spacetime')) return;
    // Rounding must not take a cell that lies on an edge into the bin below.
    fill(2, (1 + 1e-7) * Math.sqrt((vt[k] - vz[k]) * (vt[k] + vz[k])));
    fill(3, (1 + 1e-7) * Math.sqrt(vx[k] ** 2 + vy[k] ** 2));
    fill(4, Math.atan2(vy[k], vx[k]));
    fill(5, Math.atanh(vz[k] / vt[k]) + 1e-7);
  }
}

export function createCensus(settings: CensusSettings): Stage {
  const [census, list] = [new Census(settings), new ParticleList()];
  return (batch, _chunk, _counters, report) => {
    const particles = batch.particles as Particles;
    const { offsets, status, id } = particles;
    census.sums = new Float64Array(census.layout.size);
    for (let row = 0; row < batch.weight.length; row++) census.addEvent(particles, offsets[row], offsets[row + 1]);
    report?.(census.sums);
    if (!settings.filters) return batch;
    for (let row = 0; row < batch.weight.length; row++) {
      for (let k = offsets[row]; k < offsets[row + 1]; k++) {
        if (status[k] !== STATUS.final || census.speciesOf(id[k]) < 0) continue;
        const at = list.copy(particles, k);
        list.mother1[at] = 0;
      }
      list.endRow();
    }
    return { ...batch, particles: list.take(batch.weight.length, particleFields(particles)) };
  };
}

/** `always` are the codes that have a row even if none was counted. */
export function sampledTables(settings: CensusSettings, sums: Float64Array, always: ReadonlySet<number>): Tables {
  const { binning } = settings;
  const { ids, tables, rapidityReach, isBoostInvariant } = binning;
  const [layout, events, span] = [new Layout(settings), sums[0], isBoostInvariant ? 2 * rapidityReach : 1];
  const rows = settings.ids.flatMap((id, species) => {
    const own = sums.subarray(1 + SUMS * species);
    const mean = (total: number): number => (own[NUMBER] === 0 ? 0 : total / own[NUMBER]);
    const [pt, error] = [
      mean(own[PT]),
      events < LEAST_EVENTS
        ? Math.sqrt(own[SQUARES]) / events
        : estimate(own[NUMBER], own[EVENT_SQUARES], events).error,
    ];
    const spread = Math.sqrt(Math.max(0, own[PT_SQUARES] - 2 * pt * own[PT_WEIGHTED] + pt * pt * own[SQUARES]));
    const row = {
      id,
      value: own[NUMBER] / events / span,
      error: error / span,
      mean_pt: pt,
      mean_pt_error: Math.abs(mean(spread)),
      v2: mean(own[COS]),
      v2_error: Math.abs(mean(Math.sqrt(own[SQUARES] / 2))),
      v2_sine: mean(own[SIN]),
      backward: own[BACKWARD] / events / span,
    };
    return own[SQUARES] > 0 || always.has(id) ? [row] : [];
  });
  const binned = (axis: number, across: string, width: number): Table =>
    binnedTable(ids, across, [...layout.axes[axis].subarray(0, -1)], (species, bin) => {
      const at = layout.place(species, axis, bin + 1);
      return [sums[at] / events / width, Math.sqrt(sums[at + 1]) / events / width];
    });
  const flow = (): Table =>
    flowTable(binning, (species, bin, harmonic) => {
      const [number, squares, ...parts] = sums.subarray(
        layout.place(species, 0, bin + 1),
        layout.place(species, 0, bin + 2),
      );
      return number * number > LEAST_FOR_FLOW * squares
        ? [parts[2 * harmonic] / number, Math.sqrt(squares / 2) / Math.abs(number), parts[2 * harmonic + 1] / number]
        : undefined;
    });
  const places = tables.includes('spacetime') ? PLACE_NAMES.slice(0, isBoostInvariant ? -1 : undefined) : [];
  return {
    yields: tableOf(rows),
    ...(tables.includes('dn_dpt') && { dn_dpt: binned(0, 'pt', 2 * rapidityReach), vn: flow() }),
    ...(tables.includes('dn_dy') && { dn_dy: binned(1, 'y', 1) }),
    ...Object.fromEntries(places.map((name, k) => [`dn_d${name}`, binned(2 + k, name, span)])),
  };
}
