/** From BLOCK CASCADE and the block of its start to the settings. */
import { range } from '../../core/collections.js';
import { FM2_PER_MB } from '../../core/constants.js';
import type { Card } from '../card/card.js';
import type { RunContext } from '../card/subject.js';
import { NUCLEI } from '../nuclei/block.js';
import { BJORKEN, BOX, CASCADE, type CascadeKeys, MINIJETS, TUBE } from './blocks.js';
import { mostPartons } from './memory.js';
import type { CascadeSettings, Clock, Watch } from './settings.js';
import type { Shape } from './vessels.js';

type KeyName = keyof CascadeKeys;

const STEPS = 30;
const MOST_TIMES = { times: 500, snapshots: 50, store: 50 } as const;
const OWN_KEYS: Record<CascadeKeys['collisions'], readonly KeyName[]> = {
  isotropic: ['sigma22', 'sigma23', 'eta_s', 'degeneracy'],
  pqcd: [
    'alpha_s',
    'element',
    'lpm_frame',
    'lpm_factor',
    'masses',
    'mean_free_path',
    'longest_path',
    'screening_radius',
  ],
};

/** What a start needs to know of the cascade that may follow it. */
export const cascadeKeys = (card: Card): Partial<CascadeKeys> => (card.has(CASCADE) ? card.read(CASCADE) : {});

export function partonLimit(card: Card, { events, workersFor }: RunContext): number {
  return mostPartons(cascadeKeys(card).store?.length ?? 0, Math.min(events, workersFor(Infinity)));
}

interface Arena {
  readonly shape: Shape;
  /** When the matter starts, if all of it does at once. */
  readonly start?: number;
  /** Of a Gaussian profile. */
  readonly width?: number;
  readonly radii?: readonly number[];
}

function arenaOf(card: Card): Arena {
  if (card.has(BOX)) {
    const { size, walls } = card.read(BOX);
    return { shape: { kind: 'box', size, isPeriodic: walls === 'periodic' }, start: 0 };
  }
  if (card.has(TUBE)) {
    const { radius, boost, web, tau0 } = card.read(TUBE);
    return { shape: { kind: 'tube', radius, boost, web }, start: tau0 };
  }
  if (!card.has(BJORKEN)) return { shape: { kind: 'open' } };
  const { size, width, tau0, radii } = card.read(BJORKEN);
  return width === undefined
    ? { shape: { kind: 'slice', size }, start: tau0 }
    : { shape: { kind: 'slice' }, start: tau0, width, radii: radii ?? [0, width, 1.5 * width] };
}

function modelOf(card: Card, keys: CascadeKeys, flavours: number): CascadeSettings['model'] {
  const other = keys.collisions === 'pqcd' ? 'isotropic' : 'pqcd';
  const idle = OWN_KEYS[other].find((key) => keys[key] !== CASCADE.keys[key].fallback);
  if (idle)
    throw card.fault(
      CASCADE,
      idle,
      `${idle} is for "collisions ${other}", and this card has "collisions ${keys.collisions}".`,
    );
  const { sigma22, sigma23, eta_s: viscosity, degeneracy, alpha_s: alpha, element, masses } = keys;
  const isTwoBody =
    keys.collisions === 'pqcd'
      ? element === 'none' && (masses !== undefined || card.has(BOX))
      : sigma22 !== undefined && !sigma23 && !viscosity;
  if (keys.method === 'geometric' && !isTwoBody)
    throw card.fault(
      CASCADE,
      'method',
      'the geometric method needs "collisions isotropic" with sigma22 alone; or "element none", with fixed masses outside a box.',
    );
  if (keys.collisions === 'pqcd') {
    const cut = {
      isMediumCut: keys.lpm_frame === 'medium',
      lpmFactor: keys.lpm_factor,
      path: keys.mean_free_path,
      longestPath: keys.longest_path,
    };
    return { kind: 'pqcd', alpha: alpha === 'running' ? undefined : alpha, flavours, element, masses, ...cut };
  }
  if ((sigma22 ?? sigma23 ?? viscosity) === undefined)
    throw card.fault(CASCADE, 'collisions', 'isotropic collisions need sigma22, sigma23 or eta_s.');
  if (viscosity !== undefined && (sigma22 !== undefined || sigma23))
    throw card.fault(CASCADE, 'eta_s', 'eta_s sets the cross section, so it cannot go with sigma22 or sigma23.');
  return {
    kind: 'isotropic',
    sigma22: FM2_PER_MB * (sigma22 ?? 0),
    sigma23: FM2_PER_MB * (sigma23 ?? 0),
    viscosity,
    degeneracy,
  };
}

function clocksOf(card: Card, keys: CascadeKeys, shape: Shape, isNuclear: boolean): [clock: Clock, surface: Clock] {
  const isGeometric = keys.method === 'geometric';
  const isBjorken = shape.kind === 'tube' || shape.kind === 'slice';
  const ofPaper = (['slab_partons', 'fallback'] as const).find((key) => keys[key] !== undefined);
  const {
    clock = (isBjorken || isNuclear) && !isGeometric && !ofPaper ? 'tau' : 't',
    surface = isBjorken ? 'tau' : 't',
  } = keys;
  card.refuseAny(CASCADE, [
    [
      isGeometric && shape.kind === 'slice',
      'method',
      'the geometric method has no boost-invariant form. Use BLOCK TUBE.',
    ],
    [
      ofPaper !== undefined && (isGeometric || isBjorken || clock === 'tau'),
      ofPaper ?? 'clock',
      'this key is for the stochastic method with "clock t", in a box or in open space.',
    ],
    [keys.slab_partons !== undefined && shape.kind === 'box', 'slab_partons', 'the cells of a box are cubes.'],
    [isGeometric && clock === 'tau', 'clock', 'the geometric method orders its collisions in t.'],
    [
      shape.kind === 'box' && (clock === 'tau' || surface === 'tau'),
      clock === 'tau' ? 'clock' : 'surface',
      'a box has only the time t.',
    ],
    [
      shape.kind === 'slice' && (clock === 't' || surface === 't'),
      clock === 't' ? 'clock' : 'surface',
      'boost-invariant flow has only the time tau.',
    ],
    [
      shape.kind === 'open' && clock === 't' && surface === 'tau',
      'surface',
      'in open space "surface tau" needs "clock tau".',
    ],
    [
      shape.kind === 'tube' && shape.boost !== 0 && surface === 't',
      'surface',
      'a boosted tube is measured at fixed tau.',
    ],
    [
      keys.eta_s !== undefined && shape.kind !== 'box' && clock === 't',
      'eta_s',
      'outside a box eta_s needs "clock tau".',
    ],
    [
      keys.cell !== undefined && shape.kind === 'tube',
      'cell',
      'the cells of a tube are set by TUBE web and CASCADE cell_eta.',
    ],
    [
      keys.screening_radius !== undefined && (shape.kind === 'tube' || 'size' in shape),
      'screening_radius',
      'this matter is uniform, so all of it screens.',
    ],
  ]);
  return [clock, surface];
}

/** All output times, and the places of the snapshots and of the stored times among them. */
function timesOf(
  card: Card,
  keys: CascadeKeys,
  start: number,
  hasStart: boolean,
): Pick<Watch, 'snapshots' | 'stored'> & { times: number[] } {
  const { until, snapshots, store = [] } = keys;
  if (until < start) throw card.fault(CASCADE, 'until', `the partons start at ${start} fm, after this end.`);
  for (const key of ['times', 'snapshots', 'store'] as const) {
    const own = keys[key] ?? [];
    if (own.length > MOST_TIMES[key])
      throw card.fault(CASCADE, key, `${own.length} times are past the limit of ${MOST_TIMES[key]}.`);
    const outside = own.find((time) => time < start || time > until);
    if (outside !== undefined)
      throw card.fault(
        CASCADE,
        key,
        `${outside} fm is outside the run, which lasts from ${start} fm until ${until} fm.`,
      );
  }
  const even = range(STEPS - 1).map((k) =>
    Number((start > 0 ? start * (until / start) ** ((k + 1) / STEPS) : (until * (k + 1)) / STEPS).toPrecision(3)),
  );
  const series = [
    ...(hasStart ? [start] : []),
    ...(keys.times ?? even.filter((time) => time > start && time < until)),
    until,
  ];
  const times = [...new Set([...series, ...(snapshots ?? []), ...store])].sort((a, b) => a - b);
  const shown = snapshots ?? [0, 0.1, 0.3, 1].map((share) => series[Math.ceil(share * (series.length - 1))]);
  const places = (own: readonly number[]): number[] => [...new Set(own)].map((time) => times.indexOf(time));
  return { times, snapshots: places(shown), stored: places(store.filter((time) => time < until)) };
}

/** `storedCard` is that of stored events, which may be empty; it is absent if this card makes the partons. */
export function readCascade(card: Card, context: RunContext, storedCard: string | undefined): CascadeSettings {
  const keys = card.read(CASCADE);
  const isStored = storedCard !== undefined;
  const { shape, start, width, radii = [] } = arenaOf(card);
  const isNuclear = isStored
    ? shape.kind === 'open' && storedCard.includes(`BLOCK ${NUCLEI.name}\n`)
    : shape.kind === 'open';
  const hasQuarks =
    isStored || (isNuclear ? card.read(MINIJETS).partons === 'all' : shape.kind === 'box' && card.read(BOX).quarks > 0);
  const { flavours = hasQuarks ? 3 : 0, until, method, ordering, step } = keys;
  const model = modelOf(card, keys, flavours);
  const [clock, surface] = clocksOf(card, keys, shape, isNuclear);
  const hasStart = !isStored && start !== undefined && (shape.kind === 'box' || surface === 'tau');
  const { times, ...chosen } = timesOf(card, keys, isStored ? 0 : (start ?? 0), hasStart);
  for (const [key, value] of [
    ['flavours', flavours],
    ['clock', clock],
    ['surface', surface],
  ] as const)
    card.settle(CASCADE, key, value);
  const isOpen = shape.kind === 'open' || width !== undefined;
  const isUniform = !isOpen && !(isStored && shape.kind === 'box');
  const farthest = (shape.kind === 'tube' ? Math.abs(shape.boost) : 0) + keys.region_rapidity;
  const radius = isOpen ? (keys.region_radius ?? (width === undefined ? 1.5 : width / 8)) : Infinity;
  return {
    ...{ shape, isUniform, model, flavours, method, ordering, clock, step, surface, times, hasStart },
    testParticles: keys.test_particles ?? 1,
    lastClock: clock === 't' && surface === 'tau' ? until * Math.cosh(farthest) : until,
    cell: keys.cell ?? (isUniform ? undefined : width === undefined ? 0.5 : width / 10),
    ownCells: (['cell', 'cell_eta'] as const).filter((key) => keys[key] !== undefined),
    cellEta: keys.cell_eta ?? (shape.kind === 'tube' ? 0.04 : 0.1),
    slabPartons: keys.slab_partons,
    fallback: keys.fallback,
    ringWidth: width === undefined ? 1 : width / 10,
    screeningRadius: keys.screening_radius,
    watch: { ...chosen, radius, rapidity: keys.region_rapidity, radii, spectrum: keys.spectrum },
    mostPartons: partonLimit(card, context),
    where: card.where(CASCADE),
  };
}
