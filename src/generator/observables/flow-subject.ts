import { range, sum } from '../../core/collections.js';
import type { Warn } from '../../core/errors.js';
import { definePart } from '../../core/part.js';
import { type Tables, tableOf } from '../../core/table.js';
import type { StageSubject } from '../card/subject.js';
import { FLOW, type FlowKeys } from './flow-block.js';
import { CENTRALITY_INFO, CHARGED, createFlowStage, EVENTS, layoutOf, WEIGHT } from './flow-sums.js';
import { hbtColumns } from './hbt.js';
import { estimator, GROUPS, ratio } from './jackknife.js';

const MOST_SUMS = 2e6;

/** Negative where the cumulant has the sign that no flow gives. */
const signedRoot = (value: number, degree: number): number => Math.sign(value) * Math.abs(value) ** (1 / degree);

function flowTables(keys: FlowKeys, tally: Float64Array, warn: Warn): Tables {
  const [layout, { classes = [0, 100], harmonics, pt_bins: edges, hbt = [] }, width] = [
    layoutOf(keys),
    keys,
    2 * keys.midrapidity,
  ];
  const rows: Record<string, Record<string, number>[]> = {
    flow: [],
    identified: [],
    identified_spectra: [],
    differential_flow: [],
    hbt: [],
  };
  for (const [own, high] of classes.slice(1).entries()) {
    const groups = range(GROUPS)
      .map((group) => tally.subarray((own * GROUPS + group) * layout.size).subarray(0, layout.size))
      .filter((group) => group[EVENTS] > 0);
    const low = classes[own];
    if (groups.length < 2)
      warn(
        `The FLOW class ${low} to ${high}% has ${groups.length > 0 ? 'too few events for errors' : 'no event'}. Raise RUN events.`,
      );
    if (groups.length === 0) continue;
    const [column, centrality] = [estimator(groups), (low + high) / 2];
    const coefficients = harmonics.flatMap((n, k) => {
      const at = layout.harmonic(k);
      return [
        column(`v${n}_2`, (sums) => signedRoot(ratio(sums, at), 2)),
        column(`v${n}_4`, (sums) => signedRoot(2 * ratio(sums, at + 2) ** 2 - ratio(sums, at + 4), 4)),
      ];
    });
    const events = sum(groups.map((group) => group[EVENTS]));
    rows.flow.push(
      Object.assign(
        { low, high, centrality, events },
        column('dnch_deta', (sums) => ratio(sums, CHARGED, WEIGHT) / width),
        ...coefficients,
      ),
    );
    for (const [k, id] of keys.species.entries()) {
      const at = layout.species(k);
      rows.identified.push({
        id,
        low,
        high,
        centrality,
        ...column('dn_dy', (sums) => ratio(sums, at, WEIGHT) / width),
        ...column('mean_pt', (sums) => ratio(sums, at + 1, at)),
      });
      for (const [bin, top] of edges.slice(1).entries())
        rows.identified_spectra.push({
          id,
          class: centrality,
          pt_mid: (edges[bin] + top) / 2,
          ...column('dn_dpt_dy', (sums) => ratio(sums, at + 2 + bin, WEIGHT) / (width * (top - edges[bin]))),
        });
    }
    for (const [bin, top] of hbt.slice(1).entries())
      rows.hbt.push({ class: centrality, kt_mid: (hbt[bin] + top) / 2, ...hbtColumns(column, layout.hbt(bin)) });
    for (const [bin, top] of edges.slice(1).entries()) {
      const differential = harmonics.map((n, k) =>
        column(
          `v${n}_2`,
          (sums) =>
            ratio(sums, layout.harmonic(k) + 6 + 2 * bin) /
            (signedRoot(ratio(sums, layout.harmonic(k)), 2) || Infinity),
        ),
      );
      rows.differential_flow.push(
        Object.assign({ class: centrality, pt_mid: (edges[bin] + top) / 2 }, ...differential),
      );
    }
  }
  return Object.fromEntries(
    Object.entries(rows).flatMap(([name, own]) => (own.length > 0 ? [[name, tableOf(own)]] : [])),
  );
}

export const FLOW_ANALYSIS: StageSubject = {
  async plan(card, { warn }, events) {
    const keys = card.read(FLOW);
    for (const key of ['classes', 'pt_bins', 'hbt'] as const)
      if (keys[key]?.length === 1) throw card.fault(FLOW, key, 'a bin needs two edges.');
    if (keys.classes && !events.infoNames?.includes(CENTRALITY_INFO))
      throw card.fault(FLOW, 'classes', 'these events have no centrality.');
    if (keys.eta_gap >= 2 * keys.eta_max) throw card.fault(FLOW, 'eta_gap', 'no pair within eta_max is so far apart.');
    if (new Set(keys.species).size < keys.species.length)
      throw card.fault(FLOW, 'species', 'a species is named twice.');
    if ((keys.classes?.length ?? 1) * GROUPS * layoutOf(keys).size > MOST_SUMS)
      throw card.fault(FLOW, 'pt_bins', `these classes and bins need more than ${MOST_SUMS} sums, which is the limit.`);
    return {
      stage: definePart(new URL('./flow-sums.js', import.meta.url).href, createFlowStage, keys),
      costPerEvent: 1e6,
      tables: (tally) => (tally ? flowTables(keys, tally, warn) : {}),
    };
  },
};
