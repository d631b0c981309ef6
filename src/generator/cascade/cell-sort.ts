import { Partons } from './partons.js';

/** The partons themselves are put in order once in so many sorts, which keeps those of a cell near each other in memory. */
const SORTS_PER_MOVE = 8;

/** Lists the partons cell by cell, at a cost that does not grow with the number of empty cells. */
export class CellSort {
  /** To be filled with `size` partons and their cells. After `sort` the cells rise. */
  order = new Int32Array(0);
  keys = new Int32Array(0);
  private spareOrder = new Int32Array(0);
  private spareKeys = new Int32Array(0);
  private starts = new Int32Array(0);
  private readonly spare = new Partons();
  private sorts = 0;

  prepare({ id: { length } }: Partons): void {
    if (this.keys.length < length)
      [this.keys, this.spareKeys, this.order, this.spareOrder] = [0, 1, 2, 3].map(() => new Int32Array(length));
  }

  /** Keys are below `cells`. A parton that is not listed may be dropped. */
  sort(partons: Partons, size: number, cells: number): void {
    const bits = 32 - Math.clz32(cells);
    const digit = cells <= 2 * size + 256 ? bits : Math.ceil(bits / 2);
    for (let shift = 0; shift < bits; shift += digit) this.pass(size, shift, 1 << digit);
    if (this.sorts++ % SORTS_PER_MOVE > 0) return;
    this.spare.reserve(partons.id.length);
    this.move(partons, size);
    partons.trade(this.spare, size);
  }

  private move(partons: Partons, size: number): void {
    const { order, spare } = this;
    for (let k = 0; k < size; k++) {
      spare.set(k, partons, order[k]);
      order[k] = k;
    }
  }

  /** A counting sort by one digit. */
  private pass(size: number, shift: number, base: number): void {
    if (this.starts.length <= base) this.starts = new Int32Array(base + 1);
    const { keys, order, spareKeys, spareOrder, starts } = this;
    [this.order, this.spareOrder, this.keys, this.spareKeys] = [spareOrder, order, spareKeys, keys];
    starts.fill(0, 0, base + 1);
    for (let k = 0; k < size; k++) starts[((keys[k] >> shift) & (base - 1)) + 1]++;
    for (let digit = 1; digit < base; digit++) starts[digit] += starts[digit - 1];
    for (let k = 0; k < size; k++) {
      const to = starts[(keys[k] >> shift) & (base - 1)]++;
      spareKeys[to] = keys[k];
      spareOrder[to] = order[k];
    }
  }
}
