import { InputError } from '../../core/errors.js';
import { type GridTerms, NO_DENSITY } from './grid-terms.js';
import { NodeBox, TERM_SIZE } from './node-box.js';

/** The coefficients c0, cR, cF and cRR. */
const LOGS = 4;
const SLOTS = NO_DENSITY + 1;
const [MOST_POWERS, MOST_RATIOS] = [16, 16];
/** Terms wait until there are so many, and are then added box by box, while that is in the cache. */
const WAITING = 2 ** 18;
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
  /** Which of the coefficients it holds. */
  readonly log: number;
  readonly box: NodeBox;
}

/** Terms spread over the nodes of x₁, x₂ and the scale. */
export class InterpolationGrid {
  /** All weights are still to be multiplied by this. */
  factor = 1;
  /** The first scale that comes is a node of its own, so that a fixed scale needs no other. */
  ownScale = Number.NaN;
  private readonly subgrids: Subgrid[] = [];
  /** By sample and histogram: the place of the first of `LOGS` subgrids. */
  private readonly places: Map<number, number>[][] = [];
  private readonly ratios: number[] = [];
  private terms = new Float64Array(0);
  private owners = new Int32Array(0);
  private waiting = 0;

  fill(batch: GridTerms, sample: number): void {
    if (this.owners.length === 0)
      [this.terms, this.owners] = [new Float64Array(TERM_SIZE * WAITING), new Int32Array(WAITING)];
    const { offsets, mur, muf, first, second, n, slot, places, steepening, coefficients, scalePlaces } = batch;
    const { terms, owners } = this;
    if (Number.isNaN(this.ownScale) && muf.length > 0) this.ownScale = muf[0];
    this.places[sample] ??= batch.fills.map(() => new Map());
    for (const [histogram, fills] of batch.fills.entries()) {
      const known = this.places[sample][histogram];
      for (let k = 0; k < fills.source.length; k++) {
        const row = fills.source[k];
        const ratio = this.ratioIndex(mur[row] / muf[row]);
        const isOwn = muf[row] === this.ownScale;
        for (let term = offsets[row]; term < offsets[row + 1]; term++) {
          const a = first[term];
          const b = second[term];
          const key =
            ((((fills.slot[k] * SLOTS + slot[a]) * SLOTS + slot[b]) * MOST_POWERS + n[term]) * MOST_RATIOS + ratio) *
              2 +
            Number(isOwn);
          const owner =
            known.get(key) ??
            this.open(known, key, isOwn, {
              sample,
              histogram,
              slot: fills.slot[k],
              first: slot[a],
              second: slot[b],
              n: n[term],
              ratio: this.ratios[ratio],
            });
          for (let log = 0; log < LOGS; log++) {
            const value = coefficients[log][term];
            if (value === 0) continue;
            const at = TERM_SIZE * this.waiting;
            terms[at] = scalePlaces[row];
            terms[at + 1] = places[a];
            terms[at + 2] = places[b];
            terms[at + 3] = value * fills.factor[k] * steepening[a] * steepening[b];
            owners[this.waiting++] = owner + log;
            if (this.waiting === WAITING) this.settled();
          }
        }
      }
    }
  }

  /** The subgrids, with all that has been filled. */
  settled(): readonly Subgrid[] {
    const { subgrids, owners, waiting } = this;
    const [ends, order] = [new Int32Array(subgrids.length + 1), new Int32Array(waiting)];
    for (let k = 0; k < waiting; k++) ends[owners[k] + 1]++;
    for (let k = 1; k < subgrids.length; k++) ends[k] += ends[k - 1];
    for (let k = 0; k < waiting; k++) order[ends[owners[k]]++] = k;
    for (let k = 0, from = 0, bytes = 0; k < subgrids.length; from = ends[k++]) {
      const { box } = subgrids[k];
      if (ends[k] > from) box.add(this.terms, order, from, ends[k]);
      bytes += box.weights.byteLength;
      if (bytes > MAX_BYTES)
        throw new InputError(
          `--grid: the grid has grown past the limit of ${MAX_BYTES / 2 ** 30} GB. Give it fewer bins at a time.`,
        );
    }
    this.waiting = 0;
    return subgrids;
  }

  private open(
    known: Map<number, number>,
    key: number,
    isOwn: boolean,
    described: Omit<Subgrid, 'log' | 'box'>,
  ): number {
    if (!(described.n >= 0 && described.n < MOST_POWERS))
      throw new InputError(`--grid: a term has the power ${described.n} of alpha_s; the limit is ${MOST_POWERS - 1}.`);
    known.set(key, this.subgrids.length);
    for (let log = 0; log < LOGS; log++) this.subgrids.push({ ...described, log, box: new NodeBox(isOwn) });
    return this.subgrids.length - LOGS;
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
