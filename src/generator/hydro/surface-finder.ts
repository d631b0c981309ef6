/**
 * The surface T = T_sw, while the fluid runs. Each space-time cell with hot and cold corners gives one element: the hot areas of its lower faces less
 * those of its upper ones. Neighbours share their faces, so the surface is closed exactly, and there is no table of cases.
 */
import { range } from '../../core/collections.js';
import { CELL, type Surface, SurfaceBuilder } from '../../formats/surface/cells.js';
import { lookUp } from './eos.js';
import type { Fluid } from './fluid.js';
import { FIELD } from './grid.js';
import { energyAt } from './starts.js';

/** The share of a simplex, of up to four vertices, in which a linear function is above zero. */
function simplexShare(values: readonly number[]): number {
  const [hot, cold] = [values.filter((value) => value > 0), values.filter((value) => value <= 0)];
  const corner = (lone: number, others: readonly number[]): number =>
    others.reduce((share, other) => (share * lone) / (lone - other), 1);
  if (hot.length <= 1) return hot.length && corner(hot[0], cold);
  if (cold.length <= 1) return 1 - (cold.length && corner(cold[0], hot));
  const [[a, b], [c, d]] = [hot, cold.map(Math.abs)];
  return (
    (a * a * b * b + a * b * (a + b) * (c + d) + c * d * (a * a + a * b + b * b)) /
    ((a + c) * (a + d) * (b + c) * (b + d))
  );
}

/** The same of a triangle, which is asked for most. */
function triangleShare(a: number, b: number, c: number): number {
  if (a > 0 === b > 0) return a > 0 === c > 0 ? Number(a > 0) : triangleShare(c, a, b);
  if (a > 0 === c > 0) return triangleShare(b, a, c);
  const corner = (a * a) / ((a - b) * (a - c));
  return a > 0 ? corner : 1 - corner;
}

/** Corners are numbered by their coordinates as bits. */
const faceOf = (corners: readonly number[], axis: number, side: number): number[] =>
  corners.filter((_, k) => ((k >> axis) & 1) === side);

/** The same of a line, a square or a cube, which is cut into simplices about the centres of its faces. */
export function hotShare(corners: readonly number[], centres: readonly number[] = []): number {
  if (corners.length === 2) return simplexShare([...centres, ...corners]);
  if (corners.length === 4 && centres.length === 0) {
    const [a, b, c, d] = corners;
    const centre = (a + b + c + d) / 4;
    return (
      (triangleShare(centre, a, b) +
        triangleShare(centre, b, d) +
        triangleShare(centre, d, c) +
        triangleShare(centre, c, a)) /
      4
    );
  }
  const all = [...centres, ...corners];
  if (all.every((value) => value > 0 === all[0] > 0)) return Number(all[0] > 0);
  const [axes, inner] = [Math.log2(corners.length), [...centres, corners.reduce((a, b) => a + b) / corners.length]];
  let total = 0;
  for (let face = 0; face < 2 * axes; face++) total += hotShare(faceOf(corners, face >> 1, face & 1), inner);
  return total / (2 * axes);
}

/** T, u, and the six stresses. */
const KEPT = [FIELD.temperature, ...range(3).map((k) => FIELD.u + k), ...range(6).map((k) => FIELD.stress + k)];

/** It needs cells along x and y, and keeps two times. */
export class SurfaceFinder {
  /** Whether any cell of the latest time is hot; and the first time at which one at the grid's edge was. */
  isHot = false;
  edgeTime: number | undefined;
  time: number;
  private slices: Float64Array[];
  private readonly builder: SurfaceBuilder;
  private readonly energy: number;
  private readonly place = new Float64Array(4);
  private readonly fields = new Float64Array(KEPT.length);
  /** From a cell's first corner to each of those in space. */
  private readonly offsets: readonly number[];

  constructor(private readonly fluid: Fluid) {
    const { counts, axes, cells } = fluid.grid;
    this.slices = [0, 1].map(() => new Float64Array(KEPT.length * cells));
    this.builder = new SurfaceBuilder(counts[2] === 1);
    this.energy = energyAt(fluid.model.eos, fluid.hot);
    this.offsets = range(2 ** axes.length).map(
      (bits) => (bits & 1) + counts[0] * (((bits >> 1) & 1) + counts[1] * (bits >> 2)),
    );
    this.time = fluid.time;
    this.copy();
  }

  /** Adds what lies between the last time and the fluid's. */
  look(): void {
    const { offsets, fluid } = this;
    const [columns, lines, planes] = fluid.grid.counts;
    this.copy();
    const [before, now] = this.slices;
    for (let k = 0; k < Math.max(1, planes - 1); k++)
      for (let j = 0; j < lines - 1; j++)
        for (let i = 0, cell = columns * (j + lines * k); i < columns - 1; i++, cell++) {
          let hot = 0;
          for (let corner = 0; corner < offsets.length; corner++)
            hot += Number(before[cell + offsets[corner]] > fluid.hot) + Number(now[cell + offsets[corner]] > fluid.hot);
          if (hot > 0 && hot < 2 * offsets.length) this.addElement(cell, [i, j, k]);
        }
    this.time = fluid.time;
  }

  finish(): Surface {
    return this.builder.finish();
  }

  private copy(): void {
    const { data, rows, grid, hot, time } = this.fluid;
    const [[columns, lines, planes], now] = [grid.counts, this.slices[0]];
    this.slices = [this.slices[1], now];
    this.isHot = false;
    for (const [row, first] of rows.entries()) {
      for (const [k, field] of KEPT.entries())
        now.set(
          data.subarray(first + field * grid.width, first + field * grid.width + columns),
          k * grid.cells + row * columns,
        );
      const isOuter =
        row % lines === 0 || row % lines === lines - 1 || (planes > 1 && (row < lines || row >= rows.length - lines));
      for (let i = 0; i < columns; i++) {
        if (!(now[row * columns + i] > hot)) continue;
        this.isHot = true;
        if (isOuter || i === 0 || i === columns - 1) this.edgeTime ??= time;
      }
    }
  }

  /** Its place and its fields are the means over the crossings of the cell's edges. Bit 0 of a corner is the time. */
  private addElement(first: number, indices: readonly number[]): void {
    const { offsets, slices, fluid, builder } = this;
    const { grid, model } = fluid;
    const sizes = [fluid.time - this.time, ...grid.axes.map((axis) => grid.spacings[axis])];
    const value = (corner: number, kept: number): number =>
      slices[corner & 1][kept * grid.cells + first + offsets[corner >> 1]];
    const corners = range(2 * offsets.length).map((corner) => value(corner, 0) - fluid.hot);
    const [place, fields] = [this.place.fill(0), this.fields.fill(0)];
    let crossings = 0;
    for (let corner = 0; corner < corners.length; corner++)
      for (let axis = 0; axis < sizes.length; axis++) {
        const other = corner | (1 << axis);
        if (corners[corner] > 0 === corners[other] > 0) continue;
        const share = corners[corner] / (corners[corner] - corners[other]);
        crossings++;
        for (let mu = 0; mu < sizes.length; mu++) place[mu] += mu === axis ? share : (corner >> mu) & 1;
        for (let k = 1; k < KEPT.length; k++) fields[k] += (1 - share) * value(corner, k) + share * value(other, k);
      }
    const { cell } = builder;
    const volume = sizes.reduce((a, b) => a * b);
    const tau = this.time + (sizes[0] * place[0]) / crossings;
    cell.fill(0)[CELL.tau] = tau;
    for (let mu = 0; mu < sizes.length; mu++) {
      if (mu > 0) cell[mu] = grid.placeOf(mu - 1, indices[mu - 1] + place[mu] / crossings);
      cell[CELL.sigma + mu] =
        ((mu === 3 ? 1 : tau) * (hotShare(faceOf(corners, mu, 0)) - hotShare(faceOf(corners, mu, 1))) * volume) /
        sizes[mu];
    }
    for (let k = 1; k < KEPT.length; k++) cell[k < 4 ? CELL.u + k - 1 : CELL.shear + k - 4] = fields[k] / crossings;
    cell[CELL.temperature] = fluid.hot;
    cell[CELL.energy] = this.energy;
    cell[CELL.pressure] = this.energy * lookUp(model.eos, 0, this.energy);
    builder.add();
  }
}
