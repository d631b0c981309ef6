import { firstAbove } from '../../core/numerics/search.js';
import { grown } from '../../core/particle-list.js';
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

/** Fills in the order of their slots, so that a slot's sums stay in registers. `ends` are by slot. */
type SortedFills = Readonly<
  Record<'ends' | 'fill' | 'source', Int32Array> & Record<'factor' | 'x' | 'isLast', Float64Array>
>;

function sumColumn(
  { ends, source, factor, x, isLast }: SortedFills,
  weights: Float64Array,
  moments: Float64Array,
  start: number,
): void {
  for (let slot = 0, k = 0; slot < ends.length; slot++) {
    let sum = 0;
    let squares = 0;
    let first = 0;
    let second = 0;
    for (let open = 0, end = ends[slot]; k < end; k++) {
      const w = weights[source[k]] * factor[k];
      const last = isLast[k];
      const moment = w * x[k];
      open += w;
      sum += w;
      squares += last * open * open;
      first += moment;
      second += moment * x[k];
      open *= 1 - last;
    }
    const to = start + MOMENTS * slot;
    moments[to] = sum;
    moments[to + 1] = squares;
    moments[to + 2] = first;
    moments[to + 3] = second;
  }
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
    const { size, slots, isLast, running } = this;
    const sorted = this.bySlot();
    const [entries, largest] = [new Float64Array(slots), new Float64Array(slots)];
    for (let k = 0, total = 0; k < size; k++) {
      const at = sorted.fill[k];
      total += columns[0][this.source[at]] * this.factor[at];
      running[at] = total;
      isLast[at] = sorted.isLast[k];
      entries[this.slot[at]]++;
      if (isLast[at] === 0) continue;
      largest[this.slot[at]] = Math.max(largest[this.slot[at]], total * total);
      total = 0;
    }
    const moments = new Float64Array(MOMENTS * slots * columns.length);
    for (const [k, column] of columns.entries()) sumColumn(sorted, column, moments, MOMENTS * slots * k);
    return { moments, entries, largest };
  }

  private bySlot(): SortedFills {
    const { size, slots, slot, event } = this;
    const ends = new Int32Array(slots + 1);
    for (let at = 0; at < size; at++) ends[slot[at] + 1]++;
    for (let k = 1; k < slots; k++) ends[k] += ends[k - 1];
    const [fill, source] = [new Int32Array(size), new Int32Array(size)];
    const [factor, x, isLast] = [new Float64Array(size), new Float64Array(size), new Float64Array(size)];
    for (let at = 0; at < size; at++) fill[ends[slot[at]]++] = at;
    for (let k = 0; k < size; k++) {
      const at = fill[k];
      source[k] = this.source[at];
      factor[k] = this.factor[at];
      x[k] = this.x[at];
      isLast[k] = Number(k === size - 1 || slot[fill[k + 1]] !== slot[at] || event[fill[k + 1]] !== event[at]);
    }
    return { ends: ends.subarray(0, slots), fill, source, factor, x, isLast };
  }

  private grow(): void {
    const room = 2 * this.size + 1024;
    for (const name of ['source', 'event', 'slot'] as const) this[name] = grown(this[name], room);
    for (const name of ['factor', 'isLast', 'running', 'x'] as const) this[name] = grown(this[name], room);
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
      scratch[key] += first.running[a] * second.running[b];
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
