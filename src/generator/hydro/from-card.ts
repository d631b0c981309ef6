import { InputError } from '../../core/errors.js';
import type { Card } from '../card/card.js';
import type { RunContext } from '../card/subject.js';
import { readHadronList } from '../hadrons/from-card.js';
import { longestRadius } from '../nuclei/deformed.js';
import { glasmaDecay } from '../nuclei/glasma.js';
import { halfSize, type InitialModel, isSmooth } from '../nuclei/initial-states.js';
import { HYDRO, type HydroKeys } from './block.js';
import { conformalGas, JOIN, latticeMatter } from './eos.js';
import type { FluidStart } from './fluid.js';
import { Grid } from './grid.js';
import { SCHEMES } from './schemes.js';
import { charged, startOf } from './starts.js';
import type { FluidModel } from './stencil.js';

/** Times are in fm. Without an end, the run lasts while any cell is hot. */
export interface HydroSetup {
  readonly grid: Grid;
  readonly model: FluidModel;
  readonly start: FluidStart;
  readonly tau0: number;
  readonly until: number | undefined;
  readonly step: number | undefined;
  readonly switching: number;
  readonly findsSurface: boolean;
  /** τ, x, y and η of each. */
  readonly probes: readonly (readonly number[])[];
  readonly maps: readonly number[];
  readonly where: string;
}

/** Of gluons and 2.5 flavours. */
const PLASMA_STATES = 42.25;
/** A step is at most the first share of a cell, and by default the second. */
const [STABLE_SHARE, USUAL_SHARE] = [1 / 4, 1 / 5];
/** The numbers that fit into 2 GB of WebAssembly's memory. */
const MOST_NUMBERS = 2.5e8;
/** Below this η/s over T̂ the equations of the exact solution are too stiff. */
const LEAST_GUBSER_VISCOSITY = 1e-3;
export const MOST_STEPS = 1e6;
const MOST_MAPS = 24;

/** In fm: where the second order has taken half of the transverse pressure. */
const latestGlasma = (scales: readonly number[]): number => Math.sqrt(2 / glasmaDecay(scales));

const shortestAt = (grid: Grid, isMilne: boolean, time: number): number =>
  Math.min(
    ...grid.axes.map((axis) => grid.spacings[axis] * (axis === 2 && isMilne ? time : 1)),
    isMilne ? time : Infinity,
  );

/** The longest step at a time. */
export const stepAt = (
  { grid, model, step }: Pick<HydroSetup, 'grid' | 'step'> & { model: { isMilne: boolean } },
  time: number,
): number => step ?? (grid.axes.length > 0 ? USUAL_SHARE * shortestAt(grid, model.isMilne, time) : time / 100);

function gridOf(card: Card, keys: HydroKeys, duration: number, nuclei: InitialModel | undefined): Grid {
  const { start: [kind, first] = ['spots'], spot: spots, eta_plateau: plateau = 0 } = keys;
  const across = Math.max(0, ...keys.probe.flatMap(([, x, y]) => [Math.abs(x), Math.abs(y)]));
  const usual = {
    spots: [
      Math.min(...spots.flatMap(([, , , wide, high]) => [wide, high])) / 3,
      Math.max(...spots.flatMap(([, x, y, wide, high]) => [Math.abs(x) + 3 * wide, Math.abs(y) + 3 * high])) + 3,
    ],
    nuclei: nuclei && [
      nuclei.profile?.spacing ?? (isSmooth(nuclei.model) ? 0.25 : nuclei.width / 3),
      (nuclei.profile ? halfSize(nuclei.profile) : Math.max(...nuclei.shapes.map(longestRadius))) + 11,
    ],
    gubser: [0.05 / first, Math.max(5 / first, across + 1) + duration],
    riemann: [0.02, Math.max(across, duration) + 0.5],
  }[kind as string] ?? [0.05, 0];
  const { spacing = usual[0], extent = usual[1], eta_width: length } = keys;
  const {
    eta_spacing: etaSpacing = length ? length / 4 : 0.025,
    eta_extent: etaExtent = length ? plateau + 3 * length + 1 : 2.5,
  } = keys;
  const present = {
    spots: [true, true, length !== undefined],
    nuclei: [true, true, length !== undefined],
    gubser: [true, true, false],
    riemann: [true, false, false],
    rest: [false, false, true],
    bjorken: [false, false, false],
  }[kind];
  const spacings = [spacing, spacing, etaSpacing];
  const counts = [extent, extent, etaExtent].map((reach, axis) =>
    present[axis] ? 2 * Math.max(2, Math.round(reach / spacings[axis])) + Number(kind !== 'riemann') : 1,
  );
  const grid = new Grid(counts, spacings, SCHEMES[keys.scheme].ghosts);
  if (grid.size > MOST_NUMBERS)
    throw card.fault(
      HYDRO,
      'spacing',
      `a grid of ${counts.join(' x ')} cells needs ${((8 * grid.size) / 1e9).toPrecision(2)} GB, and the limit is ${(8 * MOST_NUMBERS) / 1e9}. Use a larger spacing or a smaller extent.`,
    );
  return grid;
}

function checkProbes(card: Card, { probe: probes }: HydroKeys, grid: Grid, tau0: number, until = Infinity): number[][] {
  return probes.map((probe, k) => {
    const [tau, ...place] = [...probe, 0].slice(0, 4);
    const outside = grid.axes.find((axis) => Math.abs(place[axis]) > -grid.placeOf(axis, 0) * (1 + 1e-9));
    const reason =
      (probe.length < 3 || probe.length > 4 ? 'a probe is TAU X Y, perhaps with ETA.' : '') ||
      (tau < tau0 || tau > until
        ? `${tau} fm is outside the run, which starts at ${tau0} fm${until < Infinity ? ` and ends at ${until} fm` : ''}.`
        : '') ||
      (outside === undefined
        ? ''
        : `this probe is outside the grid. Raise ${outside === 2 ? 'eta_extent' : 'extent'}.`);
    if (reason) throw new InputError(`${card.where(HYDRO, 'probe', k)}: ${reason}`);
    return [tau, ...place];
  });
}

export async function readHydro(
  card: Card,
  { warn }: RunContext,
  needsSurface: boolean,
  nuclei?: InitialModel,
): Promise<HydroSetup> {
  const { start = nuclei ? (['nuclei'] as const) : (['spots'] as const) } = card.read(HYDRO);
  const keys = { ...card.read(HYDRO), start };
  const [kind, , gubserHeat = 0] = start;
  const isLumpy = kind === 'spots' || kind === 'nuclei';
  const cools = isLumpy || kind === 'bjorken';
  const {
    eos: matter = cools ? (['lattice'] as const) : (['conformal', PLASMA_STATES] as const),
    terms = kind === 'gubser' ? 'minimal' : 'full',
    switching,
  } = keys;
  const [isConformal, isMilne, bulk] = [
    matter[0] === 'conformal',
    kind !== 'riemann' && keys.coordinates !== 'cartesian',
    keys.zeta_s?.[0] ? keys.zeta_s : undefined,
  ];
  const [isGlasma, { maps = [] }] = [nuclei?.model === 'glasma', keys];
  const tau0 = isMilne ? (keys.tau0 ?? (kind === 'gubser' ? 1 : isGlasma ? 0.1 : 0.6)) : 0;
  const asked = [...keys.probe.map(([tau]) => tau), ...maps];
  const until =
    keys.until ??
    ((isLumpy && isMilne) || (kind === 'bjorken' && asked.length === 0)
      ? undefined
      : asked.length > 0
        ? Math.max(...asked)
        : tau0 + 1);
  card.refuseAny(HYDRO, [
    [
      kind === 'spots' && keys.spot.length === 0,
      'start',
      'the fluid needs a start: one "spot" or more, or the key "start".',
    ],
    [(kind === 'nuclei') !== (nuclei !== undefined), 'start', '"start nuclei" and BLOCK NUCLEI go together.'],
    [kind !== 'spots' && keys.spot.length > 0, 'spot', `"start ${kind}" has no spot.`],
    [!isLumpy && keys.eta_width !== undefined, 'eta_width', `"start ${kind}" has no eta_width.`],
    [keys.eta_plateau !== undefined && keys.eta_width === undefined, 'eta_plateau', 'a plateau needs an eta_width.'],
    [kind === 'gubser' && !isConformal, 'eos', "Gubser's flow is that of a conformal gas."],
    [
      kind === 'gubser' && keys.eta_s > 0 && keys.eta_s < LEAST_GUBSER_VISCOSITY * gubserHeat,
      'eta_s',
      `Gubser's start needs 0, or at least ${LEAST_GUBSER_VISCOSITY} times its T.`,
    ],
    [bulk !== undefined && isConformal, 'zeta_s', 'a conformal gas has no bulk viscosity.'],
    [!isMilne && keys.tau0 !== undefined, 'tau0', 'a Cartesian run starts at t = 0.'],
    [
      kind !== 'spots' && keys.coordinates === (kind === 'riemann' ? 'milne' : 'cartesian'),
      'coordinates',
      `"start ${kind}" has other coordinates.`,
    ],
    [needsSurface && !isMilne, 'coordinates', 'a surface needs Milne coordinates.'],
    [
      maps.some((time) => time < tau0 || time > (until ?? Infinity)),
      'maps',
      `a time is outside the run, which starts at ${tau0} fm${until === undefined ? '' : ` and ends at ${until} fm`}.`,
    ],
    [maps.length > MOST_MAPS, 'maps', `more than ${MOST_MAPS} maps are past the limit.`],
    [maps.length > 0 && !isLumpy && kind !== 'gubser', 'maps', `"start ${kind}" has no plane to map.`],
    [isGlasma && keys.eta_s === 0, 'eta_s', 'a glasma starts with a shear stress, so it needs eta_s above 0.'],
    [
      isGlasma && !isConformal && bulk === undefined,
      'zeta_s',
      'with this eos a glasma starts with a bulk pressure, so it needs zeta_s.',
    ],
    [isGlasma && keys.eta_width !== undefined, 'eta_width', 'the glasma is boost invariant.'],
    [
      isGlasma && tau0 > latestGlasma(nuclei?.glasma ?? []),
      'tau0',
      `the glasma's series holds up to ${latestGlasma(nuclei?.glasma ?? []).toPrecision(2)} fm.`,
    ],
    [
      until !== undefined && until < tau0,
      keys.until ? 'until' : 'probe',
      `the fluid starts at ${tau0} fm, after this end.`,
    ],
    [needsSurface && !isLumpy && kind !== 'gubser', 'start', `"start ${kind}" has no surface to emit hadrons.`],
  ]);
  const grid = gridOf(card, keys, (until ?? tau0) - tau0, nuclei);
  const [step, shortest] = [
    stepAt({ grid, model: { isMilne }, step: keys.step }, tau0),
    shortestAt(grid, isMilne, tau0),
  ];
  const { dilute = isConformal ? 0 : 0.02, shear_cap: shearCap = isGlasma ? 1.5 : 0.8 } = keys;
  if (step > STABLE_SHARE * shortest * (1 + 1e-9))
    throw card.fault(
      HYDRO,
      'step',
      `this step is not stable. The limit is a quarter of the shortest cell or of tau0, ${Number((STABLE_SHARE * shortest).toPrecision(4))} fm.`,
    );
  if (((until ?? tau0) - tau0) / step > MOST_STEPS)
    throw card.fault(HYDRO, 'until', `the run would take more than ${MOST_STEPS} steps, which is the limit.`);
  const probes = checkProbes(card, keys, grid, tau0, until);
  for (const [key, value] of [
    ['start', start],
    ['eos', matter],
    ['terms', terms],
    ['dilute', dilute],
    ['shear_cap', shearCap],
  ] as const)
    card.settle(HYDRO, key, value);
  const eos = isConformal
    ? conformalGas(matter[1] as number)
    : latticeMatter((await readHadronList(card, warn)).hadrons.filter(({ isThermal }) => isThermal));
  if (needsSurface && isGlasma)
    warn("The glasma's flow along eta is left out of its surface, as boost-invariant samplers have none.");
  if (needsSurface && !isConformal && switching > JOIN[0])
    warn(
      `Above ${JOIN[0]} GeV the fluid is no longer the hadron gas, so HYDRO switching ${switching} does not conserve energy.`,
    );
  const model = {
    eos,
    isMilne,
    shear: keys.eta_s,
    bulk,
    hasFullTerms: terms === 'full',
    hasVorticity: keys.vorticity,
    shearCap,
    scheme: keys.scheme,
    hasCharge: keys.charge !== undefined,
    flowsLengthwise: isGlasma,
    shearTime: keys.shear_time,
    bulkExpansion: keys.bulk_expansion ?? 2 / 3,
    dilute,
  };
  return {
    grid,
    model,
    start: charged(startOf(keys, tau0, eos), keys, eos),
    tau0,
    until,
    step: keys.step,
    switching,
    findsSurface: needsSurface || (isLumpy && isMilne),
    probes,
    maps,
    where: card.where(HYDRO),
  };
}
