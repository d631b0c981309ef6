/** What the writers of text and protobuf files share. Any thread can encode a batch; one joins them in order. */
import { type Counters, count } from '../../core/counters.js';
import {
  type ColumnName,
  type EventBatch,
  OPTIONAL_NUMBERS,
  type OptionalNumber,
  type Particles,
} from '../../core/event-batch.js';
import type { Estimate } from '../../core/tally.js';
import type { EventHeader } from './header.js';

export interface EncodedRows {
  /** Valid until the encoder's next call. */
  readonly bytes: Uint8Array;
  /** For each row, where the cross section belongs, which only the joining thread knows. */
  readonly cuts?: Int32Array;
}

export interface EncodeContext {
  /** The rows in the file before this batch. */
  readonly firstRow: number;
  /** What the format cannot hold, with its count. */
  readonly losses: Counters;
  readonly warnings: Counters;
}

export type Encoder = (batch: EventBatch, context: EncodeContext) => EncodedRows;

/** The state of a sample after a batch. */
export interface RunningTotal {
  readonly crossSection: Estimate;
  readonly events: number;
  readonly trials: number;
}

/** A format whose start can be written before its events are known. */
export interface StreamFormat {
  /** `isNormalised`: Σ weight / Σ trials is the cross section. */
  createEncoder(header: EventHeader, isNormalised: boolean): Encoder;
  /** `first` shows the columns, and has no rows if the file has none. */
  opening(header: EventHeader, first: EventBatch): string | Uint8Array;
  /** Puts the cross section into the rows. */
  complete?(encoded: EncodedRows, total: RunningTotal): Uint8Array;
  /** `bytes` are those of the rows. */
  closing(rows: number, bytes: number): string | Uint8Array;
}

/** The bytes with `insertion` at every cut. */
export function splice({ bytes, cuts = new Int32Array() }: EncodedRows, insertion: Uint8Array): Buffer {
  const whole = Buffer.allocUnsafe(bytes.length + cuts.length * insertion.length);
  whole.set(bytes);
  // From the end, so that each piece moves once and within the one buffer.
  for (let k = cuts.length, end = bytes.length; k > 0; end = cuts[--k]) {
    const to = cuts[k - 1] + k * insertion.length;
    whole.copyWithin(to, cuts[k - 1], end);
    whole.set(insertion, to - insertion.length);
  }
  return whole;
}

export function countWhere(values: ArrayLike<number>, holds: (value: number) => boolean): number {
  let found = 0;
  for (let k = 0; k < values.length; k++) if (holds(values[k])) found++;
  return found;
}

/** Counts the rows of these columns as lost. Of `info`, the `kept` fields are not. */
export function loseColumns(
  batch: EventBatch,
  names: readonly ColumnName[],
  losses: Counters,
  kept: readonly string[] = [],
): void {
  for (const name of names) {
    if (name !== 'info') {
      if (batch[name] !== undefined)
        count(losses, name === 'weights' ? 'the weights of variations' : name, batch.weight.length);
      continue;
    }
    for (const [key, values] of batch.info ?? [])
      if (!kept.includes(key))
        count(
          losses,
          key,
          countWhere(values, (value) => !Number.isNaN(value)),
        );
  }
}

const FIELD_NAMES = { weight: "particles' own weights", spin: 'spins', lifetime: 'lifetimes' } as const;

/** Counts the particles for which one of these fields says more than its absence would. */
export function loseFields(
  particles: Particles,
  names: readonly (OptionalNumber & keyof typeof FIELD_NAMES)[],
  losses: Counters,
): void {
  for (const name of names)
    count(
      losses,
      FIELD_NAMES[name],
      countWhere(particles[name] ?? [], (value) => value !== OPTIONAL_NUMBERS[name]),
    );
}

export function hasPosition({ vt, vx, vy, vz }: Particles, k: number): boolean {
  return vt !== undefined && (vt[k] !== 0 || vx?.[k] !== 0 || vy?.[k] !== 0 || vz?.[k] !== 0);
}

/** The power of α_s that lets a leading-order row be reweighted without its terms; NaN if it has several. */
export function alphasPower({ terms }: EventBatch, row: number): number {
  const at = terms?.offsets[row] ?? 0;
  return terms && terms.offsets[row + 1] === at + 1 && terms.cR[at] === 0 && terms.cF[at] === 0
    ? terms.n[at]
    : Number.NaN;
}
