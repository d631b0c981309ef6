/** What the rule for the flux and the clipping add to the formula of Cooper and Frye, from a small sample with a fixed seed. */
import { RandomStream } from '../../../core/random/stream.js';
import { EMITTER, EMITTER_SIZE } from '../model.js';
import { addInLaboratory, FLUX_SIZE } from '../survey.js';
import { Candidate, clipped, countedFlux } from './candidate.js';
import { type Emitters, isUneven, TABLE } from './prepare.js';

const DRAWS = 30_000;

/** Two fluxes: of the rule, and of the clipping. A fixed yield is taken for the outflow times σ₀/⟨flux⟩ of the whole surface. */
export function audit(cells: Emitters, norms: Float32Array, clips: boolean): Float64Array {
  const { emitters, tables, species, flux: rule, ends } = cells;
  const candidate = new Candidate(cells, new RandomStream({ engine: 'xoshiro', seed: 0 }, 'audit', 0));
  const sizeOf = (at: number): number =>
    Math.abs(emitters[at]) + Math.sqrt(emitters[at + 1] ** 2 + emitters[at + 2] ** 2 + emitters[at + 3] ** 2);
  const shares = ends.map(
    (_, cell) =>
      sizeOf(EMITTER_SIZE * cell + EMITTER.sigma) *
      norms[cell] *
      tables[emitters[EMITTER_SIZE * cell + TABLE] >> 1].total,
  );
  const step = shares.reduce((a, b) => a + b, 0) / DRAWS;
  const [flux, sums] = [new Float64Array(FLUX_SIZE), new Float64Array(3 * FLUX_SIZE)];
  let [plain, counted] = [0, 0];
  const add = (at: number, sign: number, weight: number): void => {
    const sigma = at + EMITTER.sigma;
    const own =
      emitters[sigma] +
      (sign *
        (emitters[sigma + 1] * candidate.x + emitters[sigma + 2] * candidate.y + emitters[sigma + 3] * candidate.z)) /
        candidate.e;
    const correction = candidate.even + sign * candidate.odd;
    const [kept, used] = [countedFlux(rule, own, emitters[sigma]), clips ? clipped(correction) : correction];
    plain += weight * own * (1 + used);
    counted += weight * kept * (1 + used);
    for (let part = 0; part < 3; part++) {
      const factor =
        weight * (part === 0 ? (kept - own) * (1 + used) : part === 1 ? own * (used - correction) : kept * (1 + used));
      flux[0] = factor * candidate.e;
      flux[1] = factor * sign * candidate.x;
      flux[2] = factor * sign * candidate.y;
      flux[3] = factor * sign * candidate.z;
      flux[4] = factor * species[candidate.species].baryon;
      if (factor !== 0) addInLaboratory(emitters, at, flux, sums, FLUX_SIZE * part);
    }
  };
  for (let cell = 0, left = step / 2; cell < shares.length && step > 0; left -= shares[cell++])
    for (const at = EMITTER_SIZE * cell; left < shares[cell]; left += step) {
      if (!candidate.drawSpecies(at)) continue;
      candidate.drawMomentum(at);
      const [weight, isPaired] = [step / sizeOf(at + EMITTER.sigma), !isUneven(emitters, at)];
      add(at, 1, isPaired ? weight / 2 : weight);
      if (isPaired) add(at, -1, weight / 2);
    }
  if (rule === 'fixed-yield' && counted > 0)
    for (let k = 0; k < FLUX_SIZE; k++) sums[k] += (plain / counted - 1) * sums[2 * FLUX_SIZE + k];
  return sums.subarray(0, 2 * FLUX_SIZE);
}
