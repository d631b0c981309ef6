/** Colour points of gluons, and their sampling: Giele, Kunszt and Winter (2010), eqs. (28) to (33). */
import { range, sum } from '../../core/collections.js';
import type { RandomStream } from '../../core/random/stream.js';

export const SCHEMES = ['naive', 'conserved', 'non-zero'] as const;
export type Scheme = (typeof SCHEMES)[number];

/** Each gluon's source is the unit matrix with a 1 in this row and column, both from 0 to 2. */
export interface ColourPoint {
  readonly rows: Uint8Array;
  readonly columns: Uint8Array;
}

export const emptyColours = (legs: number): ColourPoint => ({
  rows: new Uint8Array(legs),
  columns: new Uint8Array(legs),
});

export const FACTORIALS: readonly number[] = range(14).map((n) =>
  range(n).reduce((product, k) => product * (k + 1), 1),
);

const arrangements = (a: number, b: number, c: number): number =>
  FACTORIALS[a + b + c] / (FACTORIALS[a] * FACTORIALS[b] * FACTORIALS[c]);

/** The columns that go with rows which have each colour so often. Non-Zero leaves out those in which a colour occurs only on the diagonal. */
function columnCount(scheme: Scheme, a: number, b: number, c: number): number {
  if (scheme === 'naive') return 3 ** (a + b + c);
  if (scheme === 'conserved') return arrangements(a, b, c);
  // With a colour fixed on the diagonal, the others are free; the one point with all fixed is counted once.
  const fixed =
    (a > 0 ? arrangements(0, b, c) - 1 : 0) +
    (b > 0 ? arrangements(a, 0, c) - 1 : 0) +
    (c > 0 ? arrangements(a, b, 0) - 1 : 0);
  return arrangements(a, b, c) - fixed - 1;
}

export function colourCount(scheme: Scheme, legs: number): number {
  return sum(
    range(legs + 1).flatMap((a) =>
      range(legs + 1 - a).map((b) => arrangements(a, b, legs - a - b) * columnCount(scheme, a, b, legs - a - b)),
    ),
  );
}

/** Fills `point`, and returns the weight with which it estimates the sum over all colours. */
export function drawColours(scheme: Scheme, { rows, columns }: ColourPoint, random: RandomStream): number {
  const legs = rows.length;
  const isNonZero = scheme === 'non-zero';
  let counts = 0;
  let present = 0;
  do {
    counts = present = 0;
    for (let leg = 0; leg < legs; leg++) {
      rows[leg] = 3 * random.next();
      counts += 1 << (4 * rows[leg]);
      present |= 1 << rows[leg];
    }
  } while (isNonZero && (present & (present - 1)) === 0);
  for (let moved = -1; moved < 0 || (isNonZero && moved !== present); ) {
    for (let leg = 0; leg < legs; leg++) {
      const other = (random.next() * (leg + 1)) | 0;
      if (scheme === 'naive') columns[leg] = 3 * random.next();
      else [columns[leg], columns[other]] = [columns[other], rows[leg]];
    }
    moved = 0;
    for (let leg = 0; leg < legs; leg++) if (rows[leg] !== columns[leg]) moved |= 1 << rows[leg];
  }
  return (3 ** legs - (isNonZero ? 3 : 0)) * columnCount(scheme, counts & 15, (counts >> 4) & 15, counts >> 8);
}
