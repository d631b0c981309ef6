/** The tables of `method integrate`. */
import { range, sum } from '../../core/collections.js';
import { gaussLegendre, type Quadrature } from '../../core/numerics/gauss.js';
import { type Row, type Table, type Tables, tableOf } from '../../core/table.js';
import type { RunContext } from '../card/subject.js';
import { type Binning, binnedTable, flowTable, PLACE_NAMES } from './binning.js';
import type { ParticlizationKeys } from './blocks.js';
import { type IntegrationTask, integrate } from './integrator/integrate.js';
import { gridPoints, type MomentumGrid } from './integrator/program.js';
import { YIELD, YIELD_SUMS } from './integrator/yield-kernels.js';

/** Nodes in p⊥ and y are about this far apart; and dN/dy takes p⊥ = x² up to 6 GeV at so many. */
const [PT_STEP, Y_STEP, WHOLE_PT, WHOLE_REACH] = [0.07, 0.2, 24, Math.sqrt(6)];

/** A Gauss rule for each bin. */
function binRules(edges: readonly number[], step: number): Quadrature[] {
  return edges.slice(1).map((high, bin) => {
    const width = high - edges[bin];
    const { nodes, weights } = gaussLegendre(Math.max(2, Math.min(40, Math.ceil(width / step))));
    return { nodes: nodes.map((node) => edges[bin] + width * node), weights: weights.map((weight) => width * weight) };
  });
}

const nodesOf = (rules: readonly Quadrature[]): number[] => rules.flatMap(({ nodes }) => nodes);

/** The grids that the tables need, by table. */
export function momentumGrids(
  keys: ParticlizationKeys,
  { tables, pt, y, rapidityReach, isBoostInvariant }: Binning,
): Map<string, MomentumGrid & { ptRules: Quadrature[]; yRules: Quadrature[] }> {
  const whole = gaussLegendre(WHOLE_PT);
  const single = (node: number, weight = 1): Quadrature => ({ nodes: [node], weights: [weight] });
  const wanted: Record<string, Quadrature[][] | false> = {
    spectra: (tables.includes('spectra') || tables.includes('azimuthal')) && [
      keys.pt.map((node) => single(node)),
      (isBoostInvariant ? [0] : keys.y).map((node) => single(node)),
    ],
    dn_dpt: tables.includes('dn_dpt') && [
      binRules(pt, PT_STEP),
      isBoostInvariant ? [single(0, 2 * rapidityReach)] : binRules([-rapidityReach, rapidityReach], Y_STEP),
    ],
    dn_dy: tables.includes('dn_dy') &&
      !isBoostInvariant && [
        [
          {
            nodes: whole.nodes.map((node) => (WHOLE_REACH * node) ** 2),
            weights: whole.weights.map((weight, k) => 2 * WHOLE_REACH ** 2 * whole.nodes[k] * weight),
          },
        ],
        binRules(y, Y_STEP),
      ],
  };
  return new Map(
    Object.entries(wanted).flatMap(([name, rules]) =>
      rules ? [[name, { ptRules: rules[0], yRules: rules[1], pt: nodesOf(rules[0]), y: nodesOf(rules[1]) }]] : [],
    ),
  );
}

function yieldRow(id: number, sums: Float64Array, isBoostInvariant: boolean): Row {
  const value = sums[YIELD.number];
  const mean = (entry: number): number => (value === 0 ? 0 : sums[entry] / value);
  const [energy, px, py, pz] = sums.subarray(YIELD.energy);
  return {
    id,
    value,
    error: 0,
    mean_pt: mean(YIELD.pt),
    v2: mean(YIELD.cos),
    v2_sine: mean(YIELD.sin),
    backward: sums[YIELD.backward],
    ...(!isBoostInvariant && { energy, px, py, pz }),
  };
}

export async function smoothTables(
  keys: ParticlizationKeys,
  binning: Binning,
  task: Pick<IntegrationTask, 'model' | 'detailed' | 'others' | 'hasDiffusion'>,
  context: RunContext,
): Promise<Tables> {
  const { ids, tables, harmonics, isBoostInvariant, rapidityReach } = binning;
  const [grids, azimuths] = [momentumGrids(keys, binning), keys.phi_points];
  const all = [...grids.values()];
  const { yields, places, spectra } = await integrate(
    { ...task, grids: all, azimuths, refine: keys.refine, edges: binning.places },
    context,
  );
  const result: Record<string, Table> = {
    yields: tableOf(
      [...task.detailed, ...task.others].map(({ id }, k) =>
        yieldRow(id, yields.subarray(YIELD_SUMS * k, YIELD_SUMS * (k + 1)), isBoostInvariant),
      ),
    ),
  };
  const angle = (k: number): number => (2 * Math.PI * k) / azimuths;
  /** E dN/d³p round the azimuth. */
  const ring = (name: string, species: number, j: number, i: number): Float64Array => {
    const grid = all.indexOf(grids.get(name) as (typeof all)[number]);
    const first =
      species * gridPoints({ grids: all, azimuths }) +
      gridPoints({ grids: all.slice(0, grid), azimuths }) +
      (j * all[grid].pt.length + i) * azimuths;
    return spectra.subarray(first, first + azimuths);
  };
  /** Its mean, times a function of the azimuth. */
  const averaged = (values: Float64Array, n = 0, part = Math.cos): number =>
    sum(values.map((value, k) => value * part(n * angle(k)))) / azimuths;
  const binned = (name: string, species: number, yBin: number, ptBin: number, n = 0, part = Math.cos): number => {
    const { yRules, ptRules } = grids.get(name) as (typeof all)[number];
    const [j, i, { nodes, weights }] = [
      nodesOf(yRules.slice(0, yBin)).length,
      nodesOf(ptRules.slice(0, ptBin)).length,
      ptRules[ptBin],
    ];
    return sum(
      yRules[yBin].weights.flatMap((weight, b) =>
        nodes.map(
          (pt, a) => 2 * Math.PI * pt * weight * weights[a] * averaged(ring(name, species, j + b, i + a), n, part),
        ),
      ),
    );
  };

  const points = ids.flatMap((id, species) =>
    (grids.get('spectra')?.y ?? []).flatMap((y, j) =>
      keys.pt.map((pt, i) => ({ id, y, pt, values: ring('spectra', species, j, i) })),
    ),
  );
  if (tables.includes('spectra')) {
    result.spectra = tableOf(points.map(({ id, y, pt, values }) => ({ id, y, pt, value: averaged(values) })));
    const share = (values: Float64Array, n: number, part: typeof Math.cos): number =>
      averaged(values, n, part) / averaged(values) || 0;
    result.flow = tableOf(
      harmonics.flatMap((n) =>
        points.map(({ id, y, pt, values }) => ({
          id,
          n,
          y,
          pt,
          value: share(values, n, Math.cos),
          sine: share(values, n, Math.sin),
        })),
      ),
    );
  }
  if (tables.includes('azimuthal'))
    result.azimuthal = tableOf(
      points.flatMap(({ id, y, pt, values }) =>
        range(azimuths).map((k) => ({ id, y, pt, phi: angle(k), value: values[k] })),
      ),
    );
  if (tables.includes('dn_dpt')) {
    result.dn_dpt = binnedTable(ids, 'pt', binning.pt, (species, bin) => [
      binned('dn_dpt', species, 0, bin) / (2 * rapidityReach),
      0,
    ]);
    result.vn = flowTable(binning, (species, bin, k) => {
      const [number, cos, sin] = [
        binned('dn_dpt', species, 0, bin),
        ...[Math.cos, Math.sin].map((part) => binned('dn_dpt', species, 0, bin, harmonics[k], part)),
      ];
      return number === 0 ? undefined : [cos / number, 0, sin / number];
    });
  }
  const covered = (bin: number): number =>
    Math.max(0, Math.min(rapidityReach, binning.y[bin + 1]) - Math.max(-rapidityReach, binning.y[bin]));
  if (tables.includes('dn_dy'))
    result.dn_dy = binnedTable(ids, 'y', binning.y, (species, bin) => [
      isBoostInvariant ? covered(bin) * yields[YIELD_SUMS * species] : binned('dn_dy', species, bin, 0),
      0,
    ]);
  for (const [k, name] of PLACE_NAMES.entries()) {
    const before = (count: number): number => sum(binning.places.slice(0, count).map(({ length }) => length + 1));
    if (tables.includes('spacetime') && !(isBoostInvariant && name === 'eta_s'))
      result[`dn_d${name}`] = binnedTable(ids, name, binning.places[k], (species, bin) => [
        places[species * before(PLACE_NAMES.length) + before(k) + 1 + bin],
        0,
      ]);
  }
  return result;
}
