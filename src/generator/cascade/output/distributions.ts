/** Binned tables. As in all such tables, `value` is the integral over the bin. */
import { range, sum } from '../../../core/collections.js';
import type { Table, Tables } from '../../../core/table.js';
import type { CascadeSettings } from '../settings.js';
import {
  ANGLE_BINS,
  ANGLES,
  type Distribution,
  RAPIDITY_BINS,
  RAPIDITY_END,
  ratio,
  type Tally,
  TOTAL,
} from './tally.js';

/** A bin with fewer test particles has no row in the table of v₂. */
const LEAST_FOR_FLOW = 50;

const edge = (low: number, high: number, bins: number, k: number): number =>
  Number((low + ((high - low) * k) / bins).toFixed(12));

/** The shares of the outgoing gluons of the region, by the cosine of their angle in the rest frame. */
function angleTables(tally: Tally): Tables {
  const entries = ANGLES.flatMap((name, kind) => {
    const bins = tally.angles.subarray(kind * ANGLE_BINS, (kind + 1) * ANGLE_BINS);
    const total = sum(bins);
    const rows = range(ANGLE_BINS).map((k) => [
      edge(-1, 1, ANGLE_BINS, k),
      edge(-1, 1, ANGLE_BINS, k + 1),
      bins[k] / total,
      tally.countError(bins[k]) / Math.abs(total),
    ]);
    return total === 0 ? [] : [[`angle_${name}`, { columns: ['cos_low', 'cos_high', 'value', 'error'], rows }]];
  });
  return Object.fromEntries(entries);
}

export function distributionTables({ shape, surface, times, watch }: CascadeSettings, tally: Tally): Tables {
  const norm = ratio(1, tally.totals[TOTAL.events]);
  const [bins, end] = watch.spectrum;
  const binned = (name: Distribution, across: string, low: number, high: number, count: number): Table => ({
    columns: [surface, `${across}_low`, `${across}_high`, 'value', 'error'],
    rows: tally.snapshots.flatMap(({ [name]: sums }, snapshot) =>
      range(count).map((k) => [
        times[watch.snapshots[snapshot]],
        edge(low, high, count, k),
        edge(low, high, count, k + 1),
        norm * sums[2 * k],
        Math.abs(norm) * Math.sqrt(sums[2 * k + 1]),
      ]),
    ),
  });
  const rapidities = (['dn_dy', 'dn_deta', 'det_dy', 'de_dy'] as const).map((name) => [
    name,
    binned(name, name === 'dn_deta' ? 'eta' : 'y', -RAPIDITY_END, RAPIDITY_END, RAPIDITY_BINS),
  ]);
  // A mean is no integral, so it stands at the middle of its bin.
  const flow = tally.snapshots.flatMap(({ central, elliptic }, snapshot) =>
    range(bins)
      .filter((k) => central[2 * k] ** 2 > LEAST_FOR_FLOW * central[2 * k + 1])
      .map((k) => [
        times[watch.snapshots[snapshot]],
        edge(0, end, bins, k + 0.5),
        elliptic[2 * k] / central[2 * k],
        Math.sqrt(central[2 * k + 1] / 2) / Math.abs(central[2 * k]),
      ]),
  );
  return {
    spectrum: binned('spectrum', shape.kind === 'box' ? 'e' : 'pt', 0, end, bins),
    ...((shape.kind === 'tube' || shape.kind === 'open') && Object.fromEntries(rapidities)),
    ...(shape.kind === 'open' && flow.length > 0 && { v2: { columns: [surface, 'pt', 'value', 'error'], rows: flow } }),
    ...angleTables(tally),
  };
}
