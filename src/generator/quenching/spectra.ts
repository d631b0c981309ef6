/** R_AA, v₂ and the dijet imbalance, from the same partons before and after their losses. */
import { range } from '../../core/collections.js';
import { firstAbove } from '../../core/numerics/search.js';
import { type Tables, tableOf } from '../../core/table.js';
import { estimator, GROUPS, ratio } from '../observables/jackknife.js';
import type { QuenchingKeys } from './block.js';
import type { Jet } from './jets.js';

/** Of a bin, for partons and then for hadrons: the yield before and after, and the latter times cos 2(φ − Ψ₂). */
const [BEFORE, AFTER, ELLIPTIC, PER_KIND] = range(4);
const IMBALANCE_BINS = 10;
/** The first sums of a group. */
export const [FLUIDS, HOT, REGULATED, SURFACE_ENERGY, PARTONS, LOST, STOPPED, IMBALANCE] = range(8);
const FIRST_BIN = IMBALANCE + 2 * IMBALANCE_BINS;

export const groupSize = ({ pt_bins: edges }: QuenchingKeys): number => FIRST_BIN + 2 * PER_KIND * (edges.length - 1);

const KNOTS = 2000;

/** The hadrons above a share z of the parton's momentum. ∫[(1 − z)^b − 1]/z is smooth, and is tabulated. */
export function hadronsAbove(power: number): (z: number) => number {
  const table = new Float64Array(KNOTS + 1);
  for (let k = KNOTS - 1; k >= 0; k--) table[k] = table[k + 1] + ((1 - (k + 0.5) / KNOTS) ** power - 1) / (k + 0.5);
  return (z) => {
    if (!(z < 1)) return 0;
    const k = Math.floor(z * KNOTS);
    return (power + 1) * (table[k] + (z * KNOTS - k) * (table[k + 1] - table[k]) - Math.log(z));
  };
}

export class Spectra {
  private readonly edges: Float64Array;
  private readonly fragments: readonly ((z: number) => number)[];

  constructor(private readonly keys: QuenchingKeys) {
    [this.edges, this.fragments] = [Float64Array.from(keys.pt_bins), keys.fragmentation.map(hadronsAbove)];
  }

  /** The partons of one event. */
  add(sums: Float64Array, jets: readonly Jet[], losses: Float64Array, weight: number, eventPlane: number): void {
    const seen = range(jets.length).filter((k) => Math.abs(jets[k].rapidity) < this.keys.y_max);
    for (const k of seen) {
      const { pt, isGluon, cos, sin } = jets[k];
      sums[PARTONS] += weight;
      sums[LOST] += weight * losses[k];
      if (losses[k] === pt) sums[STOPPED] += weight;
      this.fill(sums, BEFORE, pt, isGluon, weight);
      this.fill(sums, AFTER, pt - losses[k], isGluon, weight);
      this.fill(sums, ELLIPTIC, pt - losses[k], isGluon, weight * Math.cos(2 * (Math.atan2(sin, cos) - eventPlane)));
    }
    for (const state of [BEFORE, AFTER]) {
      const [first, second] = seen.map((k) => jets[k].pt - state * losses[k]).sort((a, b) => b - a);
      if (first > this.keys.dijet[0] && second > this.keys.dijet[1])
        sums[IMBALANCE + state * IMBALANCE_BINS + Math.floor((IMBALANCE_BINS * (first - second)) / (first + second))] +=
          weight;
    }
  }

  private fill(sums: Float64Array, entry: number, pt: number, isGluon: boolean, weight: number): void {
    const [{ edges }, above] = [this, this.fragments[Number(isGluon)]];
    if (pt < edges[0]) return;
    if (pt < edges[edges.length - 1]) sums[FIRST_BIN + 2 * PER_KIND * (firstAbove(edges, pt) - 1) + entry] += weight;
    for (let bin = 0; bin + 1 < edges.length && edges[bin] < pt; bin++)
      sums[FIRST_BIN + (2 * bin + 1) * PER_KIND + entry] +=
        weight * (above(edges[bin] / pt) - above(edges[bin + 1] / pt));
  }
}

/** The groups of a tally that hold a fluid. */
export const filledGroups = (keys: QuenchingKeys, tally: Float64Array): Float64Array[] =>
  range(GROUPS)
    .map((group) => tally.subarray(group * groupSize(keys), (group + 1) * groupSize(keys)))
    .filter((group) => group[FLUIDS] > 0);

export function quenchingTables({ pt_bins: edges }: QuenchingKeys, groups: readonly Float64Array[]): Tables {
  const column = estimator(groups);
  const spectra = edges.slice(1).map((high, bin) => {
    const kinds = ['parton', 'hadron'].flatMap((kind, k) => {
      const at = FIRST_BIN + (2 * bin + k) * PER_KIND;
      return [
        column(`${kind}_raa`, (sums) => ratio(sums, at + AFTER, at + BEFORE)),
        column(`${kind}_v2`, (sums) => ratio(sums, at + ELLIPTIC, at + AFTER)),
      ];
    });
    return Object.assign({ low: edges[bin], high, pt_mid: (edges[bin] + high) / 2 }, ...kinds);
  });
  const imbalance = range(IMBALANCE_BINS).map((bin) => {
    const states = ['vacuum', 'medium'].map((state, k) =>
      column(`${state}_share`, (sums) => {
        const bins = sums.subarray(IMBALANCE + k * IMBALANCE_BINS).subarray(0, IMBALANCE_BINS);
        return bins[bin] / (bins.reduce((a, b) => a + b) || 1);
      }),
    );
    return Object.assign({ imbalance: (bin + 0.5) / IMBALANCE_BINS }, ...states);
  });
  const losses = {
    fluids: groups.reduce((total, group) => total + group[FLUIDS], 0),
    ...column('mean_loss', (sums) => ratio(sums, LOST, PARTONS)),
    ...column('stopped', (sums) => ratio(sums, STOPPED, PARTONS)),
    ...column('surface_energy', (sums) => ratio(sums, SURFACE_ENERGY, FLUIDS)),
  };
  return { quenching: tableOf(spectra), dijets: tableOf(imbalance), losses: tableOf([losses]) };
}
