import { aliasColumns } from './alias.js';
import type { RandomStream } from './stream.js';

/** A range of one variable on which the modulus of a density lies between two bounds. */
export interface Cell {
  readonly low: number;
  readonly high: number;
  readonly floor: number;
  readonly ceiling: number;
  /** Which of several densities it belongs to. */
  readonly kind: number;
  /** The sign of the density, where the floor is above zero. */
  readonly isNegative: boolean;
}

/** Bounds from a density's values at a cell's ends and middle, with a margin for an extremum between them. */
export function enclosingCell(low: number, high: number, kind: number, values: readonly number[]): Cell {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const size = Math.max(-least, most);
  const margin = 0.05 * (most - least) + 2e-4 * size;
  const floor = Math.max(0, Math.max(least, -most) - margin);
  return { low, high, kind, floor, ceiling: size + margin, isNegative: most < 0 };
}

/** Entries of the alias table for each column: the threshold, then offset, slope and code for either outcome. */
export const COLUMN_SIZE = 8;

/**
 * Draws from the ceilings of cells with one uniform number, by the alias method.
 * The part of a cell under its floor is an outcome of its own, which needs no test and no value of the density.
 */
export class CellSampler {
  /** The integral of the ceilings. */
  readonly total: number;
  readonly columns: number;
  readonly table: Float64Array;
  /** Of the last draw. */
  place = 0.5;
  isNegative = false;
  /** Values that `draw` found outside their cell's bounds, since this was last set to zero. */
  violations = 0;

  /** A code is 2 × kind, plus 1 if negative, for a sure outcome; or −1 − (index of the cell) for one that needs a test. */
  constructor(readonly cells: readonly Cell[]) {
    const outcomes = cells
      .flatMap(({ low, high, floor, ceiling, kind, isNegative }, index) => [
        { low, high, mass: floor * (high - low), code: 2 * kind + Number(isNegative) },
        { low, high, mass: (ceiling - floor) * (high - low), code: -1 - index },
      ])
      .filter(({ mass }) => mass > 0);
    this.total = outcomes.reduce((sum, { mass }) => sum + mass, 0);
    this.columns = outcomes.length;
    this.table = new Float64Array(COLUMN_SIZE * outcomes.length);
    const fill = (column: number, threshold: number, alias: number): void => {
      // What is left of the uniform number places the point within its cell.
      const part = ({ low, high, code }: (typeof outcomes)[number], from: number, to: number): number[] => {
        const slope = to > from ? (high - low) / (to - from) : 0;
        return [low - slope * from, slope, code];
      };
      // A rare outcome comes first, where its slope multiplies a small number.
      this.table.set(
        [threshold, ...part(outcomes[column], 0, threshold), ...part(outcomes[alias], threshold, 1)],
        COLUMN_SIZE * column,
      );
    };
    aliasColumns(
      outcomes.map(({ mass }) => mass),
      this.total,
      fill,
    );
  }

  /** Draws `place` in proportion to |density(kind, place)|, sets `isNegative`, and returns the kind; −1 if all fail. */
  draw(random: RandomStream, density: (kind: number, place: number) => number): number {
    const { table, columns } = this;
    for (let attempt = 0; attempt < MAX_ATTEMPTS && columns > 0; attempt++) {
      const pick = random.next() * columns;
      const rest = pick - (pick | 0);
      const column = COLUMN_SIZE * (pick | 0);
      const at = column + 1 + 3 * Number(rest >= table[column]);
      const code = table[at + 2] | 0;
      this.place = table[at] + rest * table[at + 1];
      if (code >= 0) {
        this.isNegative = (code & 1) === 1;
        return code >> 1;
      }
      const { kind, floor, ceiling } = this.cells[-1 - code];
      const value = density(kind, this.place);
      const size = Math.abs(value);
      if (size < floor || size > ceiling) this.violations++;
      this.isNegative = value < 0;
      if (floor + random.next() * (ceiling - floor) < size) return kind;
    }
    return -1;
  }
}

const MAX_ATTEMPTS = 100_000;
