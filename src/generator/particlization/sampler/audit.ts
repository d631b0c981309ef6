/** What the rule for the flux and the clipping add to the formula of Cooper and Frye, from a small sample with a fixed seed. */
import { RandomStream } from '../../../core/random/stream.js';
import type { KernelPath } from '../../../core/simd/machine.js';
import { LANE } from '../lanes.js';
import { EMITTER, EMITTER_SIZE } from '../model.js';
import { addInLaboratory, FLUX_SIZE } from '../survey.js';
import { Candidates, LANES } from './candidates.js';
import { SLOT } from './kernels.js';
import { type Emitters, isUneven, TABLE } from './prepare.js';

const DRAWS = 20_000;

function sizeOf(emitters: Float32Array, start: number): number {
  const at = start + EMITTER.sigma;
  return Math.abs(emitters[at]) + Math.sqrt(emitters[at + 1] ** 2 + emitters[at + 2] ** 2 + emitters[at + 3] ** 2);
}

class Audit {
  /** Of the rule, of the clipping, and of all that leaves. */
  readonly sums = new Float64Array(3 * FLUX_SIZE);
  /** The hadrons without the rule, and with it. */
  plain = 0;
  counted = 0;
  private readonly flux = new Float64Array(FLUX_SIZE);

  constructor(
    private readonly cells: Emitters,
    private readonly clips: boolean,
  ) {}

  /** Each candidate stands for `step` hadrons through an element of size 1. */
  addBatch(batch: Candidates, step: number): void {
    const { emitters } = this.cells;
    batch.drawSpecies(0);
    if (batch.size > 0) batch.drawMomenta();
    for (let k = 0; k < batch.size; k++) {
      const weight = step / sizeOf(emitters, batch.starts[k]);
      const isPaired = !isUneven(emitters, batch.starts[k]);
      this.add(batch, k, 1, isPaired ? weight / 2 : weight);
      if (isPaired) this.add(batch, k, -1, weight / 2);
    }
    batch.size = 0;
  }

  private add({ data, starts }: Candidates, k: number, sign: number, weight: number): void {
    const { flux } = this;
    const { emitters, flux: rule } = this.cells;
    const sigma = starts[k] + EMITTER.sigma;
    const time = emitters[sigma];
    let own = time;
    for (let axis = 1; axis < 4; axis++)
      own += (sign * emitters[sigma + axis] * data[LANES * (SLOT.e + axis) + k]) / data[LANES * SLOT.e + k];
    const whole = 1 + data[LANES * SLOT.even + k] + sign * data[LANES * SLOT.odd + k];
    const used = this.clips ? Math.max(0, Math.min(2, whole)) : whole;
    const kept = rule === 'signed' ? own : Math.max(0, rule === 'reflect' ? Math.min(own, 2 * time) : own);
    this.plain += weight * own * used;
    this.counted += weight * kept * used;
    for (let part = 0; part < (rule === 'fixed-yield' ? 3 : 2); part++) {
      const factor = weight * (part === 0 ? (kept - own) * used : part === 1 ? own * (used - whole) : kept * used);
      if (factor === 0) continue;
      for (let mu = 0; mu < 4; mu++) flux[mu] = (mu > 0 ? sign : 1) * factor * data[LANES * (SLOT.e + mu) + k];
      flux[4] = factor * data[LANES * LANE.baryon + k];
      addInLaboratory(emitters, starts[k], flux, this.sums, FLUX_SIZE * part);
    }
  }
}

/** Two fluxes: of the rule, and of the clipping. A fixed yield is taken for the outflow, scaled as a whole. */
export function audit(cells: Emitters, norms: Float32Array, clips: boolean, path: KernelPath): Float64Array {
  const { emitters, tables, flux, columns } = cells;
  const [batch, found] = [
    new Candidates(cells, 0, path, new RandomStream({ engine: 'xoshiro', seed: 0 }, 'audit', 0)),
    new Audit(cells, clips),
  ];
  const shares = new Float64Array(columns.length);
  let step = 0;
  for (let cell = 0; cell < shares.length; cell++) {
    shares[cell] =
      sizeOf(emitters, EMITTER_SIZE * cell) * norms[cell] * tables[emitters[EMITTER_SIZE * cell + TABLE] >> 1].total;
    step += shares[cell] / DRAWS;
  }
  for (let cell = 0, left = step / 2; cell < shares.length && step > 0; left -= shares[cell++])
    for (; left < shares[cell]; left += step) {
      batch.starts[batch.size++] = EMITTER_SIZE * cell;
      if (batch.size === LANES) found.addBatch(batch, step);
    }
  found.addBatch(batch, step);
  const { sums, plain, counted } = found;
  if (flux === 'fixed-yield' && counted > 0)
    for (let k = 0; k < FLUX_SIZE; k++) sums[k] += (plain / counted - 1) * sums[2 * FLUX_SIZE + k];
  return sums.subarray(0, 2 * FLUX_SIZE);
}
