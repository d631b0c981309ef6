/** What the columns of each program's surface file are. */
import { HBAR_C } from '../../core/constants.js';
import { CELL } from './cells.js';

export const SURFACE_FORMATS = ['music-binary', 'music-text', 'is3d', 'vhlle', 'osu', 'osu-binary'] as const;
export type SurfaceFormat = (typeof SURFACE_FORMATS)[number];

export interface Layout {
  readonly columns: readonly number[];
  /** Of a number, in a binary file. */
  readonly bytes?: 4 | 8;
  /**
   * Fills a cell that is all zeros from a row of `columns` numbers, and returns u·u, which is 1 in a sound file. `hasBaryons` says what a
   * lone 29th column of MUSIC's is.
   */
  convert(row: Float64Array, columns: number, cell: Float64Array, hasBaryons: boolean): number;
}

const { u, sigma, temperature, mu, shear, bulk, diffusion, energy, pressure, baryons } = CELL;

function copy(row: Float64Array, from: number, cell: Float64Array, to: number, count: number, factor: number): void {
  for (let k = 0; k < count; k++) cell[to + k] = factor * row[from + k];
}

const norm = (row: Float64Array, at: number): number =>
  row[at] * row[at] - row[at + 1] * row[at + 1] - row[at + 2] * row[at + 2] - row[at + 3] * row[at + 3];

function music(row: Float64Array, columns: number, cell: Float64Array, hasBaryons: boolean): number {
  copy(row, 0, cell, 0, 4, 1);
  copy(row, 4, cell, sigma, 3, row[0]);
  cell[sigma + 3] = row[7];
  copy(row, 9, cell, u, 3, 1);
  copy(row, 13, cell, temperature, 4, HBAR_C);
  copy(row, 22, cell, shear, 5, HBAR_C);
  cell[energy] = HBAR_C * row[12];
  cell[pressure] = HBAR_C * (row[17] * row[13] - row[12]);
  const hasBulk = columns > 28 && columns !== 33 && !(columns === 29 && hasBaryons);
  const rest = 28 + Number(hasBulk);
  if (hasBulk) cell[bulk] = HBAR_C * row[28];
  cell[baryons] = columns > rest ? row[rest] : Number.NaN;
  if (columns > rest + 1) copy(row, rest + 2, cell, diffusion, 3, 1);
  return norm(row, 8);
}

function is3d(row: Float64Array, columns: number, cell: Float64Array): number {
  const tau = row[0];
  copy(row, 0, cell, 0, 4, 1);
  copy(row, 4, cell, sigma, 4, 1);
  copy(row, 8, cell, u, 3, 1);
  copy(row, 14, cell, shear, 6, HBAR_C);
  cell[energy] = HBAR_C * row[11];
  cell[temperature] = HBAR_C * row[12];
  cell[pressure] = HBAR_C * row[13];
  cell[baryons] = Number.NaN;
  if (columns === 25 || columns === 31) {
    cell[mu] = HBAR_C * row[20];
    cell[baryons] = row[21];
    copy(row, 22, cell, diffusion, 3, 1);
  }
  cell[sigma + 3] /= tau;
  cell[u + 2] *= tau;
  cell[shear + 2] *= tau;
  cell[shear + 4] *= tau;
  cell[diffusion + 2] *= tau;
  return 1;
}

/** Its vectors and tensors are Cartesian, and π is a lower triangle. */
function vhlle(row: Float64Array, columns: number, cell: Float64Array): number {
  const cosh = Math.cosh(row[3]);
  const sinh = Math.sinh(row[3]);
  copy(row, 0, cell, 0, 4, 1);
  copy(row, 5, cell, sigma + 1, 2, 1);
  cell[sigma] = row[4] * cosh + row[7] * sinh;
  cell[sigma + 3] = row[4] * sinh + row[7] * cosh;
  copy(row, 9, cell, u, 2, 1);
  cell[u + 2] = row[11] * cosh - row[8] * sinh;
  copy(row, 12, cell, temperature, 2, 1);
  cell[mu + 1] = row[15];
  cell[mu + 2] = row[14];
  cell[shear] = row[18];
  cell[shear + 1] = row[20];
  cell[shear + 2] = row[23] * cosh - row[17] * sinh;
  cell[shear + 3] = row[21];
  cell[shear + 4] = row[24] * cosh - row[19] * sinh;
  cell[bulk] = row[26];
  cell[energy] = columns > 27 ? row[27] : Number.NaN;
  cell[baryons] = columns > 27 ? row[28] : Number.NaN;
  cell[pressure] = Number.NaN;
  // Far along the beam, rounding hides the norm.
  return 1 + (norm(row, 8) - 1) / (cosh * cosh);
}

/** Its temperature, energy density and pressure are in comments. */
function osu(row: Float64Array, _: number, cell: Float64Array): number {
  const gamma = 1 / Math.sqrt(1 - row[6] * row[6] - row[7] * row[7]);
  copy(row, 0, cell, 0, 3, 1);
  copy(row, 3, cell, sigma, 3, row[0]);
  copy(row, 6, cell, u, 2, gamma);
  copy(row, 11, cell, shear, 2, 1);
  cell[shear + 3] = row[13];
  cell[bulk] = row[15];
  cell[baryons] = Number.NaN;
  return gamma < Infinity ? 1 : 0;
}

export const LAYOUTS: Readonly<Record<SurfaceFormat, Layout>> = {
  'music-binary': { columns: [34, 72], bytes: 4, convert: music },
  'music-text': { columns: [28, 29, 30, 33, 34], convert: music },
  is3d: { columns: [20, 25, 26, 31], convert: is3d },
  vhlle: { columns: [27, 29], convert: vhlle },
  osu: { columns: [16], convert: osu },
  'osu-binary': { columns: [16], bytes: 8, convert: osu },
};
