/** What is to be filled, as plain data. */

import { range, sum } from '../../core/collections.js';
import { InputError } from '../../core/errors.js';
import { isRecord } from '../../formats/text/json.js';

/** How a figure is to be labelled and drawn. All text stays text. */
export interface Labels {
  readonly title?: string;
  readonly xLabel?: string;
  readonly yLabel?: string;
  /** Of x, such as GeV. */
  readonly unit?: string;
  /** Absent: told from the values. */
  readonly logX?: boolean;
  readonly logY?: boolean;
}

export function isLabels(value: unknown): value is Labels {
  return (
    isRecord(value) &&
    Object.entries(value).every(
      ([key, own]) => own === undefined || typeof own === (key.startsWith('log') ? 'boolean' : 'string'),
    )
  );
}

export interface Booking {
  readonly name: string;
  readonly edges: readonly number[];
  /** In two dimensions. */
  readonly yEdges?: readonly number[];
  readonly labels?: Labels;
  /** Divide by the total, outflows included. */
  readonly normalise?: boolean;
  /** Give the covariance of the bins. */
  readonly covariance?: boolean;
  /** It serves a quotient or the cross section, and is not shown. */
  readonly isHidden?: boolean;
}

export const QUOTIENTS = ['ratio', 'asymmetry', 'profile'] as const;

/** Two histograms divided bin by bin and weight by weight: a/b, or (a − b)/(a + b). A profile is a ratio too. */
export interface Quotient {
  readonly name: string;
  readonly kind: (typeof QUOTIENTS)[number];
  /** Places among the histograms. */
  readonly first: number;
  readonly second: number;
  readonly labels?: Labels;
}

export interface Bookings {
  readonly histograms: readonly Booking[];
  readonly quotients: readonly Quotient[];
}

const MAX_BINS = 100_000;
/** Beyond this, no covariance is kept. */
const MAX_CORRELATED_BINS = 1000;

/** Bins and outflows. Slot 0 is the underflow; in two dimensions, x runs fastest. */
export const slotCount = ({ edges, yEdges }: Booking): number => (edges.length + 1) * (yEdges ? yEdges.length + 1 : 1);

/** The pairs of histograms whose bins' products are summed: each with itself, and then those of the quotients. */
export function correlatedPairs({ histograms, quotients }: Bookings): (readonly [number, number] | undefined)[] {
  const own = histograms.map(({ edges, yEdges }, h) =>
    yEdges || edges.length > MAX_CORRELATED_BINS + 1 ? undefined : ([h, h] as const),
  );
  return [...own, ...quotients.map(({ first, second }) => [first, second] as const)];
}

export function checkedEdges(edges: readonly number[]): readonly number[] {
  if (edges.length < 2 || edges.length > MAX_BINS + 1)
    throw new InputError(`expected 1 to ${MAX_BINS} bins, found ${edges.length - 1}.`);
  const at = edges.findIndex((value, i) => !Number.isFinite(value) || (i > 0 && !(value > edges[i - 1])));
  if (at >= 0) throw new InputError(`the edges must be finite and rise, but edge ${at + 1} is ${edges[at]}.`);
  return edges;
}

export function evenEdges(bins: number, low: number, high: number, isLogarithmic: boolean): readonly number[] {
  if (!(Number.isInteger(bins) && bins >= 1 && bins <= MAX_BINS))
    throw new InputError(`expected 1 to ${MAX_BINS} bins, found ${bins}.`);
  if (isLogarithmic && low <= 0) throw new InputError('logarithmic bins must start above zero.');
  if (!(high > low)) throw new InputError(`the upper edge, ${high}, must lie above the lower one, ${low}.`);
  const edge = (i: number): number =>
    isLogarithmic ? low * (high / low) ** (i / bins) : (low * (bins - i) + high * i) / bins;
  return checkedEdges([low, ...range(bins - 1).map((i) => edge(i + 1)), high]);
}

/** Collects bookings, and returns each one's place. */
export class BookingList implements Bookings {
  readonly histograms: Booking[] = [];
  readonly quotients: Quotient[] = [];

  has(name: string): boolean {
    return [...this.histograms.filter(({ isHidden }) => !isHidden), ...this.quotients].some((own) => own.name === name);
  }

  add(booking: Booking): number {
    if (!booking.isHidden) this.claim(booking.name);
    if (booking.covariance) this.checkCorrelated(booking);
    return this.histograms.push(booking) - 1;
  }

  divide(quotient: Quotient): void {
    const [first, second] = [this.histograms[quotient.first], this.histograms[quotient.second]];
    this.claim(quotient.name);
    if (first === second || first.edges.join() !== second.edges.join())
      throw new InputError(`${quotient.name} needs two different histograms with the same bins.`);
    for (const own of [first, second]) this.checkCorrelated(own);
    this.quotients.push(quotient);
  }

  private claim(name: string): void {
    if (typeof name !== 'string' || name === '') throw new InputError('a histogram needs a name.');
    if (this.has(name)) throw new InputError(`the name ${name} is taken.`);
  }

  private checkCorrelated({ name, edges, yEdges }: Booking): void {
    if (yEdges || edges.length > MAX_CORRELATED_BINS + 1)
      throw new InputError(`${name}: correlations are kept in one dimension, for up to ${MAX_CORRELATED_BINS} bins.`);
  }
}

/** Bins times weights, over all histograms. */
const MAX_CELLS = 1_000_000;

/** `weights` counts the nominal one too. */
export function checkCells({ histograms }: Bookings, weights: number): void {
  const cells = sum(histograms.map(slotCount)) * weights;
  if (cells > MAX_CELLS)
    throw new InputError(`--hist: the bins times the weights make ${cells} cells; the limit is ${MAX_CELLS}.`);
}
