/** Sums for yields and Q-cumulants, with weights: Bilandzic, Snellings and Voloshin, Phys. Rev. C 83 (2011) 044913, appendix B. */
import { remembered } from '../../core/collections.js';
import { CHARGED_PION, FIRST_NUCLEUS } from '../../core/constants.js';
import { count } from '../../core/counters.js';
import { type Particles, STATUS } from '../../core/event-batch.js';
import { firstAbove } from '../../core/numerics/search.js';
import { quantumNumbers } from '../../core/pdg-codes.js';
import type { Stage } from '../card/subject.js';
import type { FlowKeys } from './flow-block.js';
import { addEmission, HBT_SUMS } from './hbt.js';
import { GROUPS } from './jackknife.js';

export const CENTRALITY_INFO = 'centrality';

/** Where each sum of one class and group lies. A correlator is a numerator, and after it a denominator. */
export function layoutOf({ species, harmonics, pt_bins: edges, hbt = [] }: FlowKeys): {
  readonly size: number;
  /** The number, the sum of pT, and the bins. */
  species(k: number): number;
  /** ⟨2⟩, ⟨2⟩ without the gap, ⟨4⟩, and ⟨2′⟩ of each bin. */
  harmonic(k: number): number;
  hbt(bin: number): number;
} {
  const [perSpecies, perHarmonic] = [1 + edges.length, 4 + 2 * edges.length];
  const first = FIXED + species.length * perSpecies;
  const radii = first + harmonics.length * perHarmonic;
  return {
    size: radii + hbt.length * HBT_SUMS,
    hbt: (bin) => radii + bin * HBT_SUMS,
    species: (k) => FIXED + k * perSpecies,
    harmonic: (k) => first + k * perHarmonic,
  };
}
export const [EVENTS, WEIGHT, CHARGED, FIXED] = [0, 1, 2, 3];

type Complex = readonly [re: number, im: number];

/** Σ wᵏ e^(inφ) */
function vector(angles: readonly number[], weights: readonly number[], n: number, power: number): Complex {
  let [re, im] = [0, 0];
  for (let k = 0; k < angles.length; k++) {
    const weight = power === 1 ? weights[k] : weights[k] ** power;
    re += weight * Math.cos(n * angles[k]);
    im += weight * Math.sin(n * angles[k]);
  }
  return [re, im];
}

/** The sums over distinct pairs and quadruplets. With n = 0 they are the denominators. */
export function correlators(
  angles: readonly number[],
  weights: readonly number[],
  n: number,
): [two: number, four: number] {
  const [[a, b], [c, d], [e, f], [squares], [fourths]] = [
    [n, 1],
    [2 * n, 2],
    [n, 3],
    [0, 2],
    [0, 4],
  ].map(([m, power]) => vector(angles, weights, m, power));
  const norm = a * a + b * b;
  const mixed = c * (a * a - b * b) + 2 * d * a * b;
  return [
    norm - squares,
    norm * norm +
      c * c +
      d * d -
      2 * mixed +
      8 * (e * a + f * b) -
      4 * squares * norm -
      6 * fourths +
      2 * squares * squares,
  ];
}

interface Track {
  readonly angle: number;
  readonly weight: number;
  readonly bin: number;
  readonly isReference: boolean;
  /** −1 or 1 for the two sides of the gap, and 0 within it. */
  readonly side: number;
}

function addFlow(
  sums: Float64Array,
  at: number,
  tracks: readonly Track[],
  n: number,
  hasGap: boolean,
  factor: number,
): void {
  const of = (own: readonly Track[]): [number[], number[]] => [
    own.map(({ angle }) => angle),
    own.map(({ weight }) => weight),
  ];
  const reference = tracks.filter(({ isReference }) => isReference);
  for (const [part, m] of [n, 0].entries()) {
    const [two, four] = correlators(...of(reference), m);
    sums[at + 2 + part] += factor * two;
    sums[at + 4 + part] += factor * four;
    const partners = [-1, 0, 1].map((side) =>
      vector(...of(hasGap ? reference.filter((own) => side * own.side < 0) : reference), m, 1),
    );
    for (const { angle, weight, bin, isReference, side } of tracks) {
      const [re, im] = partners[side + 1];
      const pairs =
        factor * weight * (re * Math.cos(m * angle) + im * Math.sin(m * angle) - (isReference && !hasGap ? weight : 0));
      if (isReference) sums[at + part] += pairs;
      if (bin >= 0) sums[at + 6 + 2 * bin + part] += pairs;
    }
  }
}

/** The last four digits tell, whatever a hadron list puts before them. */
function isChargedHadron(id: number): boolean {
  const numbers = Math.abs(id) < FIRST_NUCLEUS && Math.abs(id % 10_000) > 100 ? quantumNumbers(id % 10_000) : undefined;
  return numbers?.colour === 1 && numbers.threeCharge !== 0;
}

export function createFlowStage(keys: FlowKeys): Stage {
  const [layout, edges, charges] = [layoutOf(keys), Float64Array.from(keys.pt_bins), new Map<number, boolean>()];
  const { classes = [0, 100], species, hbt = [] } = keys;
  const isCharged = (id: number): boolean => remembered(charges, id, () => isChargedHadron(id));
  const addEvent = (sums: Float64Array, particles: Particles, row: number, factor: number): void => {
    const { offsets, id, status, px, py, pz, e } = particles;
    const tracks: Track[] = [];
    for (let k = offsets[row]; k < offsets[row + 1]; k++) {
      if (status[k] !== STATUS.final) continue;
      const pt = Math.sqrt(px[k] ** 2 + py[k] ** 2);
      const weight = particles.weight?.[k] ?? 1;
      const bin = pt >= edges[0] && pt < edges[edges.length - 1] ? firstAbove(edges, pt) - 1 : -1;
      const kind = species.indexOf(Math.abs(id[k]));
      if (kind >= 0 && Math.abs(Math.atanh(pz[k] / e[k])) < keys.midrapidity) {
        sums[layout.species(kind)] += factor * weight;
        sums[layout.species(kind) + 1] += factor * weight * pt;
        if (bin >= 0) sums[layout.species(kind) + 2 + bin] += factor * weight;
      }
      const pair = Math.abs(id[k]) === CHARGED_PION && particles.vt ? hbt.findIndex((edge) => edge > pt) - 1 : -1;
      if (pair >= 0 && Math.abs(Math.atanh(pz[k] / e[k])) < keys.midrapidity)
        addEmission(sums, layout.hbt(pair), particles, k, factor * weight, keys.hbt_core);
      if (!isCharged(id[k])) continue;
      const eta = Math.asinh(pz[k] / pt);
      if (Math.abs(eta) < keys.midrapidity) sums[CHARGED] += factor * weight;
      if (!(Math.abs(eta) < keys.eta_max)) continue;
      const side = 2 * Math.abs(eta) > keys.eta_gap ? Math.sign(eta) : 0;
      tracks.push({
        angle: Math.atan2(py[k], px[k]),
        weight,
        bin,
        isReference: pt > keys.pt[0] && pt < keys.pt[1],
        side,
      });
    }
    sums[EVENTS]++;
    sums[WEIGHT] += factor;
    for (const [k, n] of keys.harmonics.entries())
      addFlow(sums, layout.harmonic(k), tracks, n, keys.eta_gap > 0, factor);
  };
  return (batch, _chunk, counters, report) => {
    const tally = new Float64Array((classes.length - 1) * GROUPS * layout.size);
    if (keys.hbt && !batch.particles?.vt)
      count(counters, '{} events have no positions, so they are not in the HBT radii.', batch.event.length);
    const centralities = keys.classes && batch.info?.get(CENTRALITY_INFO);
    for (let row = 0; row < batch.event.length; row++) {
      const own = centralities ? classes.findIndex((edge) => edge > centralities[row]) - 1 : 0;
      if (own < 0) count(counters, '{} events are in none of the FLOW classes.', 1);
      else {
        const first = (own * GROUPS + Math.abs(Number(batch.event[row] % BigInt(GROUPS)))) * layout.size;
        addEvent(tally.subarray(first, first + layout.size), batch.particles as Particles, row, batch.weight[row]);
      }
    }
    report?.(tally);
    return batch;
  };
}
