import { firstAbove } from '../../core/numerics/search.js';
import { type Booking, slotCount } from './booking.js';

/** Σw, ΣX², Σwx and Σwx², where X is the sum of one event's weights in the bin. */
export const MOMENTS = 4;

/** One histogram's sums over some events. */
export interface HistogramSums {
  /** By weight, slot and moment. */
  readonly moments: Float64Array;
  /** By slot: the fills, and the largest X² of the nominal weight. */
  readonly entries: Float64Array;
  readonly largest: Float64Array;
}

/** Where the entries of a batch go in one histogram. It is found once, and then serves every weight. */
export class Fills {
  size = 0;
  /** The fills that had no value. */
  undefinedValues = 0;
  /** By fill. `source` is the place of its weight in a column, and `event` counts the batch's events. */
  source = new Int32Array(0);
  event = new Int32Array(0);
  slot = new Int32Array(0);
  factor = new Float64Array(0);
  /** After `sum`: 1 for the last fill of an event in a slot, and the nominal X there. */
  isLast = new Float64Array(0);
  running = new Float64Array(0);
  readonly slots: number;
  private x = new Float64Array(0);
  /** One more than the event's fill before it in the slot, or 0. */
  private previous = new Int32Array(0);
  /** The infinite last edge makes the search return the overflow. */
  private readonly edges: Float64Array;
  private readonly yEdges: Float64Array | undefined;

  constructor(booking: Booking) {
    this.slots = slotCount(booking);
    this.edges = Float64Array.from([...booking.edges, Infinity]);
    this.yEdges = booking.yEdges && Float64Array.from([...booking.yEdges, Infinity]);
  }

  add(source: number, event: number, x: number, y: number, factor: number): void {
    if (Number.isNaN(x) || Number.isNaN(y) || !Number.isFinite(factor)) {
      this.undefinedValues++;
      return;
    }
    if (this.size === this.slot.length) this.grow();
    const at = this.size++;
    this.source[at] = source;
    this.event[at] = event;
    this.slot[at] = firstAbove(this.edges, x) + (this.yEdges ? this.edges.length * firstAbove(this.yEdges, y) : 0);
    this.x[at] = Number.isFinite(x) ? x : 0;
    this.factor[at] = factor;
  }

  /** Takes back the fills of the latest event. */
  drop(event: number): void {
    while (this.size > 0 && this.event[this.size - 1] === event) this.size--;
  }

  /** The first of the `columns` is the nominal weight. */
  sum(columns: readonly Float64Array[]): HistogramSums {
    const { size, slots, slot, event, previous, isLast, running } = this;
    const [entries, largest, latest] = [new Float64Array(slots), new Float64Array(slots), new Int32Array(slots)];
    for (let at = 0; at < size; at++) {
      const before = latest[slot[at]];
      const isShared = before > 0 && event[before - 1] === event[at];
      previous[at] = isShared ? before : 0;
      if (isShared) isLast[before - 1] = 0;
      isLast[at] = 1;
      latest[slot[at]] = at + 1;
      entries[slot[at]]++;
    }
    const moments = new Float64Array(MOMENTS * slots * columns.length);
    for (let k = columns.length - 1; k >= 0; k--) this.sumColumn(columns[k], moments, MOMENTS * slots * k);
    for (let at = 0; at < size; at++)
      largest[slot[at]] = Math.max(largest[slot[at]], isLast[at] * running[at + 1] ** 2);
    return { moments, entries, largest };
  }

  /** `running` is one place behind the fills, so that it starts with a zero. */
  private sumColumn(weights: Float64Array, moments: Float64Array, start: number): void {
    const { size, source, slot, factor, previous, isLast, running, x } = this;
    for (let at = 0; at < size; at++) {
      const w = weights[source[at]] * factor[at];
      const total = running[previous[at]] + w;
      const to = start + MOMENTS * slot[at];
      const first = w * x[at];
      running[at + 1] = total;
      moments[to] += w;
      moments[to + 1] += isLast[at] * total * total;
      moments[to + 2] += first;
      moments[to + 3] += first * x[at];
    }
  }

  private grow(): void {
    const room = 2 * this.size + 1024;
    for (const name of ['source', 'event', 'slot', 'previous'] as const) {
      const larger = new Int32Array(room);
      larger.set(this[name]);
      this[name] = larger;
    }
    for (const name of ['factor', 'isLast', 'running', 'x'] as const) {
      const larger = new Float64Array(room + 1);
      larger.set(this[name]);
      this[name] = larger;
    }
  }
}

/** ΣX_i X_j between two summed histograms, as a list of i × slots + j and the sum. Of one with itself, only for i < j. */
export function slotProducts(first: Fills, second: Fills, scratch: Float64Array): Float64Array {
  const touched: number[] = [];
  for (let a = 0, start = 0; a < first.size; a++) {
    if (first.isLast[a] === 0) continue;
    const event = first.event[a];
    while (start < second.size && second.event[start] < event) start++;
    for (let b = start; b < second.size && second.event[b] === event; b++) {
      if (second.isLast[b] === 0 || (first === second && first.slot[a] >= first.slot[b])) continue;
      const key = first.slot[a] * second.slots + second.slot[b];
      if (scratch[key] === 0) touched.push(key);
      scratch[key] += first.running[a + 1] * second.running[b + 1];
    }
  }
  const products = new Float64Array(2 * touched.length);
  for (const [k, key] of touched.entries()) {
    products[2 * k] = key;
    products[2 * k + 1] = scratch[key];
    scratch[key] = 0;
  }
  return products;
}
