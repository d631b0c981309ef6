import { type Counters, count } from '../../core/counters.js';
import type { EventBatch, ParticleField } from '../../core/event-batch.js';
import { ParticleList } from '../../core/particle-list.js';
import type { Estimate } from '../../core/tally.js';
import { MAX_NAMES } from './limits.js';

/** A batch is closed after the event that reaches one of these, so its bounds depend on the content alone. */
const [BATCH_ROWS, BATCH_PARTICLES, BATCH_NUMBERS] = [4096, 32_768, 1_000_000];

/** Numbers of a row that have a column of their own. Any other goes into `info`. */
const OWN_COLUMNS = ['mur', 'muf', 'alphas', 'scale', 'process'];

export interface ParsedBatch {
  readonly batch: EventBatch;
  /** The cross section that the file had stated by the end of the batch. */
  readonly stated: Estimate | undefined;
}

/** Collects what a parser reads into batches. The first batch settles the columns of all. */
export class BatchBuilder {
  readonly particles = new ParticleList();
  readonly fields = new Set<ParticleField>();
  /** Closed batches, for the reader to take away. */
  ready: ParsedBatch[] = [];
  weightNames: readonly string[] = [];
  stated: Estimate | undefined;
  /** What the file holds and the record cannot, with its count. */
  readonly losses: Counters = new Map();
  readonly warnings: Counters = new Map();
  /** Of the file as written. */
  readonly written = { events: 0, particles: 0, vertices: 0 };
  private event: number[] = [];
  private trials: number[] = [];
  private weight: number[] = [];
  private variations: number[] = [];
  private readonly numbers = new Map<string, number[]>();
  /** The rows of whole events. */
  private whole = 0;
  private isSettled = false;

  lose(what: string, amount = 1): void {
    count(
      this.losses,
      this.losses.size < MAX_NAMES || this.losses.has(what) ? what : 'further kinds of content',
      amount,
    );
  }

  /** Gives the open row a number. Rows without it get NaN. */
  set(name: string, value: number): void {
    let column = this.numbers.get(name);
    if (column === undefined && !this.isSettled && this.numbers.size < MAX_NAMES) {
      column = [];
      this.numbers.set(name, column);
    }
    if (column === undefined) {
      this.lose(`${name}, which the first events lack`);
      return;
    }
    while (column.length < this.weight.length) column.push(Number.NaN);
    column[this.weight.length] = value;
  }

  /** `variations` are in the order of `weightNames`. */
  endRow(event: number, trials: number, weight: number, variations: ArrayLike<number>): void {
    this.particles.endRow();
    this.event.push(event);
    this.trials.push(trials);
    this.weight.push(weight);
    for (let k = 0; k < this.weightNames.length; k++) this.variations.push(variations[k]);
  }

  /** Says that the rows so far make whole events. */
  endEvent(): void {
    this.whole = this.weight.length;
    const numbers = this.variations.length + this.particles.motherCount;
    if (this.whole >= BATCH_ROWS || this.particles.size >= BATCH_PARTICLES || numbers >= BATCH_NUMBERS) this.close();
  }

  /** Makes a batch of the whole events that are left. Rows of an unfinished one are given up. */
  close(): void {
    const rows = this.whole;
    if (rows === 0) return;
    const column = (values: number[]): Float64Array => {
      const result = new Float64Array(rows).fill(Number.NaN);
      result.set(values.length > rows ? values.slice(0, rows) : values);
      values.length = 0;
      return result;
    };
    const { weightNames, variations } = this;
    const weights = weightNames.map((name, k): [string, Float64Array] => {
      const values = new Float64Array(rows);
      for (let row = 0; row < rows; row++) values[row] = variations[row * weightNames.length + k];
      return [name, values];
    });
    const numbers = [...this.numbers].map(([name, values]): [string, Float64Array] => [name, column(values)]);
    const own = numbers.filter(([name]) => OWN_COLUMNS.includes(name));
    const info = numbers.filter(([name]) => !OWN_COLUMNS.includes(name));
    const event = new BigInt64Array(rows);
    for (let row = 0; row < rows; row++) event[row] = BigInt(this.event[row]);
    const batch: EventBatch = {
      event,
      trials: column(this.trials),
      weight: column(this.weight),
      particles: this.particles.take(rows, [...this.fields]),
      ...(weights.length > 0 && { weights: new Map(weights) }),
      ...Object.fromEntries(own.map(([name, values]) => [name, name === 'process' ? new Int32Array(values) : values])),
      ...(info.length > 0 && { info: new Map(info) }),
    };
    this.ready.push({ batch, stated: this.stated });
    [this.event, this.variations, this.whole, this.isSettled] = [[], [], 0, true];
  }
}
