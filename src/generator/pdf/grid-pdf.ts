/**
 * Parton densities on knots, with the interpolation and continuation of LHAPDF 6:
 * Buckley et al., Eur. Phys. J. C 75 (2015) 132.
 */
import { InputError } from '../../core/errors.js';
import type { Subgrid } from '../../formats/lhapdf/grid.js';
import type { CouplingData } from './coupling.js';
import { type InterpolationRule, KnotAxis } from './knot-axis.js';

/** One member of a set, as plain data. Its subgrids share their flavours, and their order. */
export interface PdfData {
  readonly set: string;
  readonly member: number;
  /** The PDG code of the hadron. */
  readonly particle: number;
  readonly subgrids: readonly Subgrid[];
  readonly rule: InterpolationRule;
  /** The least value that is returned: −∞ unless the set asks for ForcePositive. */
  readonly floor: number;
  readonly coupling: CouplingData;
}

interface Block {
  readonly x: KnotAxis;
  readonly q: KnotAxis;
  readonly values: Float64Array;
  /** Entries from one x knot to the next. */
  readonly xStride: number;
}

/** Outside the grid, ln(x f) is continued where both values exceed this, and x f itself otherwise. */
const LOG_CONTINUATION_ABOVE = 1e-3;

function continued(place: number, near: number, far: number, atNear: number, atFar: number): number {
  const t = (place - near) / (far - near);
  if (atNear > LOG_CONTINUATION_ABOVE && atFar > LOG_CONTINUATION_ABOVE) return atNear * Math.exp(t * Math.log(atFar / atNear));
  return atNear + t * (atFar - atNear);
}

export class GridPdf {
  /** PDG codes. A flavour's place in this list is its column. */
  readonly flavours: readonly number[];
  /** Look-ups outside the grid since this was last set to zero. */
  extrapolations = 0;
  private readonly blocks: Block[];
  private readonly logXMin: number;
  private readonly logXMax: number;
  private readonly logQ2Min: number;
  private readonly logQ2Max: number;
  private readonly floor: number;
  // The point of the last `moveTo`.
  private block: Block;
  private corner = 0;
  private inside = true;
  private logX = 0;
  private logQ2 = 0;

  constructor(readonly data: PdfData) {
    this.flavours = data.subgrids[0].flavours;
    this.floor = data.floor;
    this.blocks = data.subgrids.map(({ x, q, values }) => {
      // With only two Q knots LHAPDF is bilinear.
      const rule = q.length === 2 ? 'linear' : data.rule;
      const xStride = q.length * this.flavours.length;
      // A stencil always reads four knots an axis, so a smaller grid is padded for the weights that are zero.
      const padded = x.length >= 4 && q.length >= 4 ? values : new Float64Array(values.length + 4 * xStride);
      if (padded !== values) padded.set(values);
      const logQ2 = q.map((scale) => 2 * Math.log(scale));
      return { x: new KnotAxis(x.map(Math.log), rule), q: new KnotAxis(logQ2, rule), values: padded, xStride };
    });
    this.block = this.blocks[0];
    this.logXMin = Math.max(...this.blocks.map(({ x }) => x.knots[0]));
    this.logXMax = Math.min(...this.blocks.map(({ x }) => x.knots[x.knots.length - 1]));
    this.logQ2Min = this.block.q.knots[0];
    this.logQ2Max = this.blocks[this.blocks.length - 1].q.knots.at(-1) as number;
  }

  /** The warning that goes with `extrapolations`, for a counter. */
  get extrapolationWarning(): string {
    const [x, low, high] = [this.logXMin, this.logQ2Min / 2, this.logQ2Max / 2].map((log) => Number(Math.exp(log).toPrecision(4)));
    return `${this.data.set} was extrapolated at {} points outside its grid (x from ${x}, Q from ${low} to ${high} GeV).`;
  }

  /** x f for a PDG code at x and Q in GeV; zero for a flavour that the set lacks. */
  xf(flavour: number, x: number, q: number): number {
    if (!(x > 0 && x <= 1)) throw new InputError(`x = ${x} is outside (0, 1].`);
    if (!(q > 0 && q < Infinity)) throw new InputError(`Q = ${q} GeV is not a positive, finite scale.`);
    this.moveTo(Math.log(x), 2 * Math.log(q));
    return this.value(this.flavours.indexOf(flavour));
  }

  /** Chooses the point for `value`, by ln x and ln Q². */
  moveTo(logX: number, logQ2: number): void {
    this.inside = logX >= this.logXMin && logX <= this.logXMax && logQ2 >= this.logQ2Min && logQ2 <= this.logQ2Max;
    if (this.inside) {
      this.locate(logX, logQ2);
      return;
    }
    if (logX > this.logXMax) {
      const [x, last] = [logX, this.logXMax].map((log) => Number(Math.exp(log).toPrecision(6)));
      throw new InputError(`${this.data.set}: x = ${x} lies above the set's last knot, ${last}.`);
    }
    this.extrapolations++;
    this.logX = logX;
    this.logQ2 = logQ2;
  }

  /** x f in a column at the chosen point; zero for column −1. */
  value(column: number): number {
    if (column < 0) return 0;
    const value = this.inside ? this.stencil(column) : this.extrapolated(column);
    return value < this.floor ? this.floor : value;
  }

  /** A scale on a threshold belongs to the block above it. */
  private locate(logX: number, logQ2: number): void {
    let index = this.blocks.length - 1;
    while (index > 0 && logQ2 < this.blocks[index].q.knots[0]) index--;
    const block = this.blocks[index];
    this.block = block;
    this.corner = block.x.locate(logX) * block.xStride + block.q.locate(logQ2) * this.flavours.length;
  }

  private stencil(column: number): number {
    const { x, q, values, xStride } = this.block;
    const [wx, wq] = [x.weights, q.weights];
    const step = this.flavours.length;
    let total = 0;
    for (let i = 0, at = this.corner + column; i < 4; i++, at += xStride) {
      total += wx[i] * (wq[0] * values[at] + wq[1] * values[at + step] + wq[2] * values[at + 2 * step] + wq[3] * values[at + 3 * step]);
    }
    return total;
  }

  private extrapolated(column: number): number {
    const { logX, logQ2, logXMin, logQ2Min, logQ2Max } = this;
    const inGrid = (lx: number, lq: number): number => {
      this.locate(lx, lq);
      return this.stencil(column);
    };
    const beforeLast = this.blocks[this.blocks.length - 1].q.knots.at(-2) as number;
    const anyHighQ = (lx: number, lq: number): number => {
      return lq > logQ2Max ? continued(lq, logQ2Max, beforeLast, inGrid(lx, logQ2Max), inGrid(lx, beforeLast)) : inGrid(lx, lq);
    };
    const secondX = this.blocks[0].x.knots[1];
    const anyX = (lq: number): number => {
      return logX < logXMin ? continued(logX, logXMin, secondX, anyHighQ(logXMin, lq), anyHighQ(secondX, lq)) : anyHighQ(logX, lq);
    };
    if (logQ2 >= logQ2Min) return anyX(logQ2);
    // Below the grid the anomalous dimension moves from its value at the edge to 1, so x f vanishes like Q².
    const edge = anyX(logQ2Min);
    const anomalous = Math.abs(edge) < 1e-5 ? 1 : Math.max(-2.5, (anyX(logQ2Min + Math.log(1.01)) / edge - 1) / 0.01);
    const ratio = Math.exp(logQ2 - logQ2Min);
    return edge * ratio ** (anomalous * ratio + 1 - ratio);
  }
}
