import { InputError, located } from '../../core/errors.js';
import type { LhapdfSet } from '../lhapdf/set.js';
import { decodeText, words } from '../text/decode.js';
import { numberOrNaN, parseNumber } from '../text/number.js';
import { TMD_COLUMNS, type TmdGrid } from './grid.js';

const COORDINATES = 3;
/** The scheme "PB TMD-EW" has four more columns, for Z, W⁺, W⁻ and H. */
const WIDTHS = [COORDINATES + TMD_COLUMNS, COORDINATES + TMD_COLUMNS + 4];
const MAX_HEADER_LINES = 8;

export function isTmdSet({ info }: LhapdfSet): boolean {
  return info.text('TMDScheme') !== undefined || info.text('Format')?.toLowerCase() === 'allflavorupdf';
}

/** The nodes of the three axes, which every row must then follow. */
function axes(
  coordinates: Float64Array,
  where: (row: number) => string,
): Pick<TmdGrid, 'logX' | 'logKt2' | 'logScale'> {
  const rows = coordinates.length / COORDINATES;
  const runLength = (column: number): number => {
    let row = 1;
    while (row < rows && coordinates[COORDINATES * row + column] === coordinates[column]) row++;
    return row;
  };
  const [scales, perKt] = [runLength(0), runLength(1)];
  const strides = [scales, perKt, 1];
  const counts = [Math.ceil(perKt / scales), Math.ceil(rows / perKt), scales];
  const nodes = counts.map((count, axis) =>
    Float64Array.from({ length: count }, (_, k) => coordinates[COORDINATES * k * strides[axis] + axis]),
  );
  for (let row = 0; row < rows; row++) {
    for (const [axis, own] of nodes.entries()) {
      const node = Math.floor(row / strides[axis]) % own.length;
      if (Math.abs(coordinates[COORDINATES * row + axis] - own[node]) <= 1e-6 && !(own[node] <= own[node - 1]))
        continue;
      throw new InputError(
        `${where(row)}: this row is out of place: kT² must be the outermost loop, then x, then mu, all rising. Is a row missing?`,
      );
    }
  }
  if (rows !== counts[0] * counts[1] * counts[2] || counts.some((count) => count < 2)) {
    throw new InputError(
      `${where(rows - 1)}: the file is truncated: its ${rows} rows do not fill a grid of at least two nodes an axis.`,
    );
  }
  return { logX: nodes[0], logKt2: nodes[1], logScale: nodes[2] };
}

export function readTmdMember(set: LhapdfSet, index: number): TmdGrid {
  const format = set.info.text('Format');
  if (format?.toLowerCase() !== 'allflavorupdf')
    throw set.info.fault('Format', `a TMD set must be allflavorUpdf, not ${format}.`, set.path);
  const { bytes, source } = set.memberFile(index);
  const lines = decodeText(bytes, source).split('\n');
  const filled = [...lines.keys()].filter((line) => lines[line].trim() !== '');
  const headerLines = filled.findIndex((line) => !Number.isNaN(numberOrNaN(words(lines[line])[0])));
  const start = /Qg0\s*=\s*(\S+)/i.exec(lines[filled[0]] ?? '');
  if (start === null) throw new InputError(`${source}:1: expected a header that starts with "Qg0 =".`);
  if (headerLines < 0 || headerLines > MAX_HEADER_LINES)
    throw new InputError(`${source}: the file is truncated: no rows follow its header.`);
  const rows = filled.slice(headerLines);
  const where = (row: number): string => `${source}:${rows[row] + 1}`;
  const width = words(lines[rows[0]]).length;
  if (!WIDTHS.includes(width))
    throw new InputError(`${where(0)}: expected ${WIDTHS.join(' or ')} numbers a row, found ${width}.`);
  const [coordinates, values] = [
    new Float64Array(COORDINATES * rows.length),
    new Float64Array(TMD_COLUMNS * rows.length),
  ];
  for (const [row, line] of rows.entries()) {
    const numbers = located(where(row), () => words(lines[line]).map(parseNumber));
    if (numbers.length !== width) {
      throw new InputError(
        `${where(row)}: found ${numbers.length} numbers, not ${width}.${row === rows.length - 1 ? ' The file is truncated.' : ''}`,
      );
    }
    coordinates.set(numbers.slice(0, COORDINATES), COORDINATES * row);
    values.set(numbers.slice(COORDINATES, COORDINATES + TMD_COLUMNS), TMD_COLUMNS * row);
  }
  const grid = { startScale: located(`${source}:1`, () => parseNumber(start[1])), ...axes(coordinates, where), values };
  // A file cut off after a whole kT node looks like a smaller grid, but stops short of the stated range by a step.
  const [before, last] = grid.logKt2.subarray(-2);
  const stated = set.info.number('KtMax');
  if (stated !== undefined && 2 * Math.log(stated) - last > 0.9 * (last - before)) {
    throw new InputError(
      `${where(rows.length - 1)}: the file is truncated: it ends at kT = ${Math.exp(last / 2).toPrecision(4)} GeV, but KtMax is ${stated}.`,
    );
  }
  return grid;
}
