import { InputError } from '../../core/errors.js';
import { type GridTerms, NO_DENSITY } from './grid-terms.js';
import { cubicWeights, nodeScale, SCALE_NODES, X_NODES } from './nodes.js';

/** The coefficients c0, cR, cF and cRR. */
const LOGS = 4;
/** The first scale that comes has a node of its own, so that a fixed scale needs no other. */
const [OWN_NODE, PLANES] = [SCALE_NODES, SCALE_NODES + 1];
const SLOTS = NO_DENSITY + 1;
const [MOST_POWERS, MOST_RATIOS] = [16, 16];
const PAGE_BITS = 12;
const LINES_PER_PAGE = 2 ** PAGE_BITS;
const MAX_BYTES = 2 ** 31;

/** What has one sum over the nodes. */
export interface Subgrid {
  readonly sample: number;
  readonly histogram: number;
  readonly slot: number;
  /** The densities' slots. */
  readonly first: number;
  readonly second: number;
  readonly n: number;
  /** μR/μF */
  readonly ratio: number;
}

/** Takes the weights of one scale node and one node of x₁, for every node of x₂, which start at `at` in `page`. */
export type LineVisitor = (
  subgrid: Subgrid,
  log: number,
  muf: number,
  node: number,
  page: Float64Array,
  at: number,
) => void;

/** Terms spread over the nodes of x₁, x₂ and the scale. Only lines that get something are stored. */
export class InterpolationGrid {
  /** All weights are still to be multiplied by this. */
  factor = 1;
  private readonly subgrids: { readonly described: Subgrid; readonly start: number }[] = [];
  /** By sample and histogram: where each subgrid's table starts in `index`. */
  private readonly starts: Map<number, number>[][] = [];
  /** A subgrid's table leads to planes, and a plane's to lines, which count from 1. */
  private index = new Int32Array(1024);
  private used = 1;
  private readonly pages: Float64Array[] = [];
  private lineCount = 1;
  private readonly ratios: number[] = [];
  private ownScale = Number.NaN;
  /** For the scale, x₁ and x₂: four weights each, and the first node. */
  private readonly weights = new Float64Array(12);
  private readonly nodes = new Int32Array(3);

  fill(terms: GridTerms, sample: number): void {
    const { offsets, mur, muf, first, second, n, slot, places, steepening, coefficients, scalePlaces } = terms;
    const { weights, nodes } = this;
    if (Number.isNaN(this.ownScale) && muf.length > 0) this.ownScale = muf[0];

    this.starts[sample] ??= terms.fills.map(() => new Map());
    for (const [histogram, fills] of terms.fills.entries()) {
      const starts = this.starts[sample][histogram];
      for (let k = 0; k < fills.source.length; k++) {
        const row = fills.source[k];
        const ratio = this.ratioIndex(mur[row] / muf[row]);
        nodes[0] = muf[row] === this.ownScale ? OWN_NODE : cubicWeights(scalePlaces[row], SCALE_NODES, weights, 0);
        if (nodes[0] === OWN_NODE) weights[0] = 1;
        for (let term = offsets[row]; term < offsets[row + 1]; term++) {
          const a = first[term];
          const b = second[term];
          const key =
            (((fills.slot[k] * SLOTS + slot[a]) * SLOTS + slot[b]) * MOST_POWERS + n[term]) * MOST_RATIOS + ratio;
          const start =
            starts.get(key) ??
            this.open(starts, key, {
              sample,
              histogram,
              slot: fills.slot[k],
              first: slot[a],
              second: slot[b],
              n: n[term],
              ratio: this.ratios[ratio],
            });
          nodes[1] = cubicWeights(places[a], X_NODES, weights, 4);
          nodes[2] = cubicWeights(places[b], X_NODES, weights, 8);
          for (let log = 0; log < LOGS; log++) {
            const value = coefficients[log][term];
            if (value !== 0) this.spread(start + log * PLANES, value * fills.factor[k] * steepening[a] * steepening[b]);
          }
        }
      }
    }
  }

  forEachLine(visit: LineVisitor): void {
    for (const { described, start } of this.subgrids)
      for (let place = 0; place < LOGS * PLANES; place++) {
        const plane = this.index[start + place];
        if (plane === 0) continue;
        const muf = place % PLANES === OWN_NODE ? this.ownScale : nodeScale(place % PLANES);
        for (let node = 0; node < X_NODES; node++) {
          const line = this.index[plane + node];
          if (line > 0)
            visit(
              described,
              Math.floor(place / PLANES),
              muf,
              node,
              this.pages[line >> PAGE_BITS],
              (line % LINES_PER_PAGE) * X_NODES,
            );
        }
      }
  }

  private spread(planes: number, value: number): void {
    const { weights, nodes, pages } = this;
    const w0 = value * weights[8];
    const w1 = value * weights[9];
    const w2 = value * weights[10];
    const w3 = value * weights[11];
    for (let t = 0, count = nodes[0] === OWN_NODE ? 1 : 4; t < count; t++) {
      const plane = this.index[planes + nodes[0] + t] || this.link(planes + nodes[0] + t, this.reserve(X_NODES));
      for (let i = 0; i < 4; i++) {
        const weight = weights[t] * weights[4 + i];
        const line = this.index[plane + nodes[1] + i] || this.link(plane + nodes[1] + i, this.newLine());
        const page = pages[line >> PAGE_BITS];
        const at = (line & (LINES_PER_PAGE - 1)) * X_NODES + nodes[2];
        page[at] += weight * w0;
        page[at + 1] += weight * w1;
        page[at + 2] += weight * w2;
        page[at + 3] += weight * w3;
      }
    }
  }

  private link(at: number, target: number): number {
    this.index[at] = target;
    return target;
  }

  private open(starts: Map<number, number>, key: number, described: Subgrid): number {
    if (!(described.n >= 0 && described.n < MOST_POWERS))
      throw new InputError(`--grid: a term has the power ${described.n} of alpha_s; the limit is ${MOST_POWERS - 1}.`);
    const start = this.reserve(LOGS * PLANES);
    starts.set(key, start);
    this.subgrids.push({ described, start });
    return start;
  }

  private reserve(size: number): number {
    this.used += size;
    if (this.used > this.index.length) {
      const larger = new Int32Array(2 * this.used);
      larger.set(this.index);
      this.index = larger;
    }
    return this.used - size;
  }

  private newLine(): number {
    if (this.lineCount >= this.pages.length * LINES_PER_PAGE) {
      if (8 * X_NODES * this.lineCount + this.index.byteLength > MAX_BYTES)
        throw new InputError(
          `--grid: the grid has grown past the limit of ${MAX_BYTES / 2 ** 30} GB. Give it fewer bins at a time.`,
        );
      this.pages.push(new Float64Array(LINES_PER_PAGE * X_NODES));
    }
    return this.lineCount++;
  }

  /** Scales that a file has rounded count as proportional. */
  private ratioIndex(ratio: number): number {
    const { ratios } = this;
    for (let k = 0; k < ratios.length; k++) if (Math.abs(ratios[k] - ratio) < 1e-6 * ratio) return k;
    if (ratios.length === MOST_RATIOS)
      throw new InputError(
        "--grid: a grid needs mur in proportion to muf. Give both anew, as in --mur 'ht/2' --muf 'ht/2'.",
      );
    return ratios.push(ratio) - 1;
  }
}
