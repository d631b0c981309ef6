import { closesEvent, type EventBatch, eventWords } from './event-batch.js';
import { addEstimates, type Estimate, estimate } from './tally.js';

/** Sums over events, of which each counts once with all its rows. The nominal weight is entry 0, then the variations. */
export interface WeightSums {
  events: number;
  trials: number;
  readonly sums: Float64Array;
  readonly squares: Float64Array;
  /** Of the nominal weight: Σ|w|, the largest |w|, and the events below zero. */
  absolute: number;
  largest: number;
  negative: number;
  /** Of the unweighting: the largest |w|, the events above the unit weight, and Σ(|w| − unit) over them. */
  largestDrawn: number;
  overweights: number;
  excess: number;
  /** The error that the sample's source has stated, over its cross section. The result's is not less. */
  statedError: number;
}

export function emptySums(variations: number, statedError = 0): WeightSums {
  const [sums, squares] = [new Float64Array(variations + 1), new Float64Array(variations + 1)];
  return {
    events: 0,
    trials: 0,
    sums,
    squares,
    absolute: 0,
    largest: 0,
    largestDrawn: 0,
    negative: 0,
    overweights: 0,
    excess: 0,
    statedError,
  };
}

/** The nominal weights, then those of the named variations. */
export function weightColumns(batch: EventBatch, names: readonly string[]): Float64Array[] {
  return [batch.weight, ...names.map((name) => batch.weights?.get(name) as Float64Array)];
}

export function batchSums(batch: EventBatch, names: readonly string[], unitWeight: number): WeightSums {
  const total = emptySums(names.length);
  const ends = eventEnds(batch.event);
  for (let row = 0; row < batch.trials.length; row++) total.trials += batch.trials[row];
  for (let event = 0, row = 0; event < ends.length; event++) {
    let weight = 0;
    while (row < ends[event]) weight += batch.weight[row++];
    noteEvent(total, weight, unitWeight);
  }
  const isLast = new Float64Array(batch.weight.length);
  for (let event = 0; event < ends.length; event++) isLast[ends[event] - 1] = 1;
  for (const [k, column] of weightColumns(batch, names).entries())
    sumEvents(column, ends.length < isLast.length ? isLast : undefined, total, k);
  return total;
}

/** The row after each event's last. */
function eventEnds(event: BigInt64Array): Int32Array {
  const [words, ends] = [eventWords(event), new Int32Array(event.length)];
  let events = 0;
  for (let row = 0; row < event.length; row++) if (closesEvent(words, row)) ends[events++] = row + 1;
  return ends.subarray(0, events);
}

/** `isLast` is 1 on an event's last row, and absent if that is every row. A factor costs less here than a branch. */
function sumEvents(column: Float64Array, isLast: Float64Array | undefined, total: WeightSums, k: number): void {
  let sum = 0;
  let squares = 0;
  let open = 0;
  for (let row = 0; row < column.length; row++) {
    let weight = column[row];
    if (isLast !== undefined) {
      open += weight;
      weight = isLast[row] * open;
      open *= 1 - isLast[row];
    }
    sum += weight;
    squares += weight * weight;
  }
  total.sums[k] = sum;
  total.squares[k] = squares;
}

function noteEvent(total: WeightSums, weight: number, unitWeight: number): void {
  const size = Math.abs(weight);
  total.events++;
  total.absolute += size;
  if (size > total.largest) total.largest = total.largestDrawn = size;
  if (weight < 0) total.negative++;
  if (unitWeight > 0 && size > unitWeight) {
    total.overweights++;
    total.excess += size - unitWeight;
  }
}

export function addSums(total: WeightSums, part: WeightSums): void {
  for (const key of ['events', 'trials', 'absolute', 'negative', 'overweights', 'excess'] as const)
    total[key] += part[key];
  for (const key of ['largest', 'largestDrawn'] as const) total[key] = Math.max(total[key], part[key]);
  for (let k = 0; k < total.sums.length; k++) {
    total.sums[k] += part.sums[k];
    total.squares[k] += part.squares[k];
  }
}

/** As if every weight had been multiplied by `factor`. */
export function scaleSums(total: WeightSums, factor: number): void {
  for (const key of ['absolute', 'largest', 'excess'] as const) total[key] *= Math.abs(factor);
  for (let k = 0; k < total.sums.length; k++) {
    total.sums[k] *= factor;
    total.squares[k] *= factor * factor;
  }
}

/** Σw/Σtrials within each sample, and the samples added. */
export function crossSection(samples: readonly WeightSums[], weight = 0): Estimate {
  return addEstimates(
    samples.map(({ sums, squares, trials, statedError }) => {
      const { value, error } = estimate(sums[weight], squares[weight], trials);
      return { value, error: Math.max(error, statedError * Math.abs(value)) };
    }),
  );
}
