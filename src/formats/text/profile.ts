import { InputError } from '../../core/errors.js';
import { numberOrNaN } from './number.js';
import { type NumberTable, parseNumberTable } from './table.js';

/** A density on a square lattice, with x running fastest. */
export interface Profile {
  readonly values: Float64Array;
  readonly columns: number;
  /** In fm; absent if the file has no places. */
  readonly spacing?: number;
  /** From the comments that TRENTo writes, and else 0. */
  readonly impact: number;
  readonly participants: number;
}

const MOST_NODES = 1e6;
/** A place may be off its node by this share of the spacing. */
const ROUNDING = 0.02;

function fromPlaces({ rows }: NumberTable, path: string): Pick<Profile, 'values' | 'columns' | 'spacing'> {
  const [across, up] = [0, 1].map((axis) => [...new Set(rows.map(({ values }) => values[axis]))].sort((a, b) => a - b));
  const spacing = (across[across.length - 1] - across[0]) / (across.length - 1);
  if (across.length * up.length !== rows.length || !(spacing > 0) || up.length < 2)
    throw new InputError(
      `${path}: three columns are x, y and the density, but ${rows.length} rows do not fill a lattice of ${across.length} x ${up.length} nodes, or it is a line.`,
    );
  const values = new Float64Array(rows.length).fill(Number.NaN);
  for (const {
    values: [x, y, density],
    where,
  } of rows) {
    const places = [(x - across[0]) / spacing, (y - up[0]) / spacing];
    const node = Math.round(places[0]) + across.length * Math.round(places[1]);
    if (places.some((place) => Math.abs(place - Math.round(place)) > ROUNDING) || !Number.isNaN(values[node]))
      throw new InputError(
        `${where}: (${x}, ${y}) is no new node of a square lattice of ${spacing.toPrecision(3)} fm.`,
      );
    values[node] = density;
  }
  return { values, columns: across.length, spacing };
}

/** Rows of x, y and the density; or a matrix with a row for each y. */
export function parseProfile(text: string, path: string): Profile {
  const table = parseNumberTable(text, path);
  const { rows } = table;
  const width = rows[0].values.length;
  if (width < 3 || rows.length < 3)
    throw new InputError(`${rows[0].where}: expected x, y and the density in each row, or a matrix of at least 4 x 3.`);
  if ((width === 3 ? 1 : width) * rows.length > MOST_NODES)
    throw new InputError(`${path}: the profile has more than ${MOST_NODES} nodes, which is the limit.`);
  const negative = rows.find(({ values }) => values.slice(width === 3 ? 2 : 0).some((value) => value < 0));
  if (negative) throw new InputError(`${negative.where}: a density is negative.`);
  const stated = (name: string): number => {
    const found = [...text.matchAll(new RegExp(`^\\s*#\\s*${name}\\s*=\\s*(\\S+)`, 'gim'))];
    if (found.length > 1) throw new InputError(`${path}: has ${found.length} events, and a profile is one.`);
    return numberOrNaN(found[0]?.[1] ?? '0') || 0;
  };
  return {
    ...(width === 3
      ? fromPlaces(table, path)
      : { values: Float64Array.from(rows.flatMap(({ values }) => values)), columns: width }),
    impact: stated('b'),
    participants: stated('npart'),
  };
}
