import { InputError } from '../../core/errors.js';
import type { Input } from '../input.js';
import { decodeCharacters } from '../text/decode.js';
import { lineBlocks } from '../text/lines.js';
import { numberOrNaN } from '../text/number.js';
import { code, LINE_FEED, Scanner } from '../text/scanner.js';
import { CELL, MAX_CELLS, type SurfaceBuilder } from './cells.js';
import { LAYOUTS, type Layout, SURFACE_FORMATS, type SurfaceFormat } from './layouts.js';

export interface SurfaceOptions {
  readonly format: SurfaceFormat;
  /** In GeV, in place of the file's. */
  readonly temperature?: number;
  /** What a lone 29th column of MUSIC's text is. */
  readonly lastColumn?: 'bulk' | 'baryons';
}

const MOST_COLUMNS = 72;
const HEAD_BYTES = 4096;
/** In GeV: no cell is hotter than the first, and some cell is hotter than the second. */
const [HOTTEST, LEAST_PEAK] = [0.45, 0.05];
/** How far u·u may be from 1. */
const NORM_TOLERANCE = 0.05;
const COMMENT = code('#');

const isText = (head: Buffer): boolean =>
  !/[^\P{Cc}\s]/u.test(decodeCharacters(head).slice(0, 500).replace(/\cZ/g, ''));

/** The text formats that have so many columns. */
const fitting = (columns: number): SurfaceFormat[] =>
  SURFACE_FORMATS.filter((format) => !LAYOUTS[format].bytes && LAYOUTS[format].columns.includes(columns));

/** The format of a file whose card names none, if only one is possible. */
export async function guessFormat(input: Input): Promise<SurfaceFormat> {
  const head = await input.head(16 * HEAD_BYTES);
  if (!isText(head)) return 'music-binary';
  const rows = decodeCharacters(head)
    .split(/[\r\n]+/)
    .map((line) => line.replace(/#.*/, '').trim());
  const columns = rows.find((row) => row !== '')?.split(/\s+/).length ?? 0;
  const formats = fitting(columns);
  if (formats.length === 1) return formats[0];
  throw new InputError(
    `${input.name}: has ${columns} columns, which fits ${formats.join(' and ') || 'no format'}. Name its format with SURFACE format.`,
  );
}

/** Checks the rows of one file, and adds them to a surface. */
class RowReader {
  readonly row = new Float64Array(MOST_COLUMNS);
  /** Of a file that has them in comments. */
  readonly stated = { T: Number.NaN, e: Number.NaN, p: Number.NaN };
  rows = 0;
  private hottest = 0;
  private firstPlace = '';
  private readonly layout: Layout;
  private readonly isOsu: boolean;

  constructor(
    private readonly options: SurfaceOptions,
    private readonly builder: SurfaceBuilder,
    private readonly where: () => string,
  ) {
    this.layout = LAYOUTS[options.format];
    this.isOsu = options.format.startsWith('osu');
  }

  add(columns: number): void {
    const { row, builder, options, stated } = this;
    const { cell } = builder;
    for (let k = 0; k < cell.length; k++) cell[k] = 0;
    const norm = this.layout.convert(row, columns, cell, options.lastColumn === 'baryons');
    if (this.isOsu) [cell[CELL.temperature], cell[CELL.energy], cell[CELL.pressure]] = [stated.T, stated.e, stated.p];
    const temperature = options.temperature ?? cell[CELL.temperature];
    cell[CELL.temperature] = temperature;
    if (
      !(
        Math.abs(norm - 1) < NORM_TOLERANCE &&
        row[0] > 0 &&
        temperature > 0 &&
        temperature < HOTTEST &&
        Math.abs(cell[CELL.eta]) < 50
      ) ||
      builder.cells === MAX_CELLS
    )
      throw this.fault(norm, temperature);
    if (columns === 29 && options.format === 'music-text' && options.lastColumn === undefined && cell[CELL.mu] !== 0)
      throw new InputError(
        `${this.where()}: the 29th column is the bulk pressure or the baryon density. Say which with "SURFACE last_column bulk" or "baryons".`,
      );
    if (this.rows++ === 0) this.firstPlace = this.where();
    if (temperature > this.hottest) this.hottest = temperature;
    builder.add();
  }

  finish(): void {
    if (this.rows > 0 && this.hottest < LEAST_PEAK)
      throw new InputError(
        `${this.firstPlace}: no cell from here on is hotter than ${this.hottest.toPrecision(3)} GeV. ${this.units()}`,
      );
  }

  private units(): string {
    return `The format ${this.options.format} has its temperature in ${/music|is3d/.test(this.options.format) ? '1/fm' : 'GeV'}; this file seems to have other units.`;
  }

  private fault(norm: number, temperature: number): InputError {
    const reasons: [boolean, string][] = [
      [
        !(Math.abs(norm - 1) < NORM_TOLERANCE),
        `the flow is no four-velocity (u.u = ${norm.toPrecision(3)}). Is the format ${this.options.format}?`,
      ],
      [!(this.row[0] > 0), `the proper time ${this.row[0]} is not positive.`],
      [Number.isNaN(temperature), 'the file has no "# T =" line before its cells. Give SURFACE temperature.'],
      [temperature <= 0, `the temperature ${temperature.toPrecision(4)} GeV is not positive.`],
      [
        temperature >= HOTTEST,
        `the temperature would be ${temperature.toPrecision(4)} GeV, where there are no hadrons. ${this.units()}`,
      ],
      [this.builder.cells === MAX_CELLS, `the surface has more than ${MAX_CELLS} cells, which is the limit.`],
    ];
    return new InputError(
      `${this.where()}: ${reasons.find(([holds]) => holds)?.[1] ?? `${this.row[3]} is no space-time rapidity.`}`,
    );
  }
}

function columnFault(found: number, expected: number | undefined, format: SurfaceFormat, isLast: boolean): string {
  if (expected !== undefined)
    return `found ${found} columns, but the first row has ${expected}.${isLast && found < expected ? ' The file is cut off.' : ''}`;
  const others = fitting(found).join(' or ');
  return `found ${found > MOST_COLUMNS ? `over ${MOST_COLUMNS}` : found} columns, but ${format} has ${LAYOUTS[format].columns.join(' or ')}. ${others ? `That would fit the format ${others}.` : 'No format has that number.'}`;
}

async function readTextRows(input: Input, options: SurfaceOptions, builder: SurfaceBuilder): Promise<RowReader> {
  const scanner = new Scanner(input.name);
  const reader = new RowReader(options, builder, () => scanner.where);
  const names = Array.from(reader.row, (_, k) => `column ${k + 1}`);
  let expected: number | undefined;
  const readLine = (isLast: boolean): void => {
    let columns = 0;
    let next = scanner.peek();
    for (; next !== LINE_FEED && next !== COMMENT && columns < MOST_COLUMNS; next = scanner.peek())
      scanner.store(reader.row, columns, names[columns++]);
    if (columns === 0) {
      const [, name, value] = /^#\s*([Tep])\s*=\s*(\S+)/i.exec(scanner.rest()) ?? [];
      if (name) reader.stated[/t/i.test(name) ? 'T' : (name.toLowerCase() as 'e' | 'p')] = numberOrNaN(value);
    } else if (expected === undefined ? LAYOUTS[options.format].columns.includes(columns) : columns === expected) {
      expected = columns;
      reader.add(columns);
    } else
      throw scanner.fault(
        columnFault(columns + Number(next !== LINE_FEED && next !== COMMENT), expected, options.format, isLast),
      );
    scanner.skipLine();
  };
  for await (const { bytes, wasOpen = false } of lineBlocks(input.chunks(true), () => scanner.where))
    for (scanner.load(bytes); scanner.at < bytes.length; ) readLine(wasOpen);
  return reader;
}

/** MUSIC adds 38 numbers for the vorticity, which shows in whether a second cell starts after the 34th. */
function binaryColumns(head: Buffer, { columns, bytes }: Layout): number {
  const isFlow = (start: number): boolean => {
    const [time, ...space] = [8, 9, 10, 11].map((k) => head.readFloatLE(4 * (start + k)) ** 2);
    return Math.abs(space.reduce((left, square) => left - square, time) - 1) < NORM_TOLERANCE;
  };
  if (bytes !== 4 || head.length < 4 * columns[1] || isFlow(columns[0])) return columns[0];
  return head.length < 4 * (columns[1] + 12) || isFlow(columns[1]) ? columns[1] : columns[0];
}

async function readBinaryRows(
  input: Input,
  head: Buffer,
  options: SurfaceOptions,
  builder: SurfaceBuilder,
): Promise<RowReader> {
  const layout = LAYOUTS[options.format];
  const [columns, width] = [binaryColumns(head, layout), layout.bytes as number];
  const reader: RowReader = new RowReader(options, builder, () => `${input.name}: record ${reader.rows + 1}`);
  const [size, used, { row }] = [columns * width, layout.columns[0], reader];
  const readRecord = (view: DataView, at: number): void => {
    let total = 0;
    for (let k = 0; k < used; k++) {
      row[k] = width === 4 ? view.getFloat32(at + 4 * k, true) : view.getFloat64(at + 8 * k, true);
      total += row[k];
    }
    const bad = Number.isFinite(total) ? -1 : row.findIndex((value) => !Number.isFinite(value));
    if (bad >= 0) throw new InputError(`${input.name}: record ${reader.rows + 1}: number ${bad + 1} is ${row[bad]}.`);
    reader.add(used);
  };
  /** Returns what is left after the last whole one. */
  const readRecords = (bytes: Buffer): Buffer => {
    const [view, end] = [
      new DataView(bytes.buffer, bytes.byteOffset, bytes.length),
      bytes.length - (bytes.length % size),
    ];
    for (let at = 0; at < end; at += size) readRecord(view, at);
    return bytes.subarray(end);
  };
  let left: Buffer = Buffer.alloc(0);
  for await (const chunk of input.chunks(true)) {
    const missing = size - left.length;
    left = readRecords(Buffer.concat([left, chunk.subarray(0, missing)]));
    if (chunk.length > missing) left = readRecords(chunk.subarray(missing));
  }
  if (left.length > 0)
    throw new InputError(
      `${input.name}: record ${reader.rows + 1}: has ${left.length} of its ${size} bytes. The file is cut off.`,
    );
  return reader;
}

/** Adds the cells of a file, which may have none. */
export async function readSurface(input: Input, options: SurfaceOptions, builder: SurfaceBuilder): Promise<void> {
  const head = await input.head(HEAD_BYTES);
  if (head.length === 0) return;
  const isBinary = LAYOUTS[options.format].bytes !== undefined;
  if (isBinary === isText(head))
    throw new InputError(
      `${input.name}: is ${isBinary ? 'text' : 'binary'}, but ${options.format} is not. ${isBinary ? `The formats of text are ${SURFACE_FORMATS.filter((format) => !LAYOUTS[format].bytes).join(', ')}.` : 'The formats music-binary and osu-binary would fit.'}`,
    );
  (await (isBinary ? readBinaryRows(input, head, options, builder) : readTextRows(input, options, builder))).finish();
}
