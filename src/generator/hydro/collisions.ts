/** The fluid of one collision of nuclei, on a grid of its own size. */
import { InputError } from '../../core/errors.js';
import { rootOf } from '../../core/numerics/search.js';
import { RandomStream, type Seeding } from '../../core/random/stream.js';
import type { Card } from '../card/card.js';
import type { RunContext } from '../card/subject.js';
import { NUCLEI } from '../nuclei/block.js';
import { centralityOf, type Ranking, rankedStates, ranksOf, STATE_NAMES } from '../nuclei/centrality.js';
import { readRanking, refuseKeys } from '../nuclei/from-card.js';
import { type InitialState, initialStates } from '../nuclei/initial-states.js';
import { HYDRO, type HydroKeys } from './block.js';
import type { FluidState } from './fluid.js';
import { type HydroSetup, readHydro } from './from-card.js';
import { Grid } from './grid.js';
import { landauMatched } from './landau.js';
import { SCHEMES } from './schemes.js';
import { alongEta, charged, energyAt, entropyAt } from './starts.js';

/** Plain data. `counts` are those of the largest grid. */
export interface CollisionSettings extends Omit<HydroSetup, 'grid' | 'start'>, Pick<Grid, 'counts' | 'spacings'> {
  readonly keys: HydroKeys;
  readonly ranking: Ranking;
  readonly ranks: Float64Array;
  readonly centrality: readonly [low: number, high: number];
  /** A bound on the binary collisions in the class; 0 if they are not known, or always the same. */
  readonly mostCollisions: number;
  readonly normalisation: number;
  readonly seeding: Seeding;
}

export interface Collision {
  readonly state: InitialState;
  readonly centrality: number;
  /** The share of the entropy at η = 0 that starts below the switching temperature. */
  readonly corona: number;
  readonly setup: HydroSetup;
}

/** The grid reaches this factor times as far as the hot matter of the start, and this many fm more. */
const [GROWTH, MARGIN] = [1.25, 3];
/** Rough operations for one fluid. */
export const COLLISION_COST = 4e9;
const COLLISIONS_MARGIN = 1.5;
const LEAST_IN_CLASS = 10;
/** Below this share of the switching energy, a glasma with no rest frame starts at rest. */
const DILUTE_SHARE = 0.01;

/** Checks the card, and gives what ranks the collisions. */
export async function readCollisions(
  card: Card,
  context: RunContext,
  needsSurface: boolean,
): Promise<() => Promise<CollisionSettings>> {
  refuseKeys(card, ['classes'], 'tabulates initial states. Fluids take "centrality", and BLOCK FLOW has classes.');
  const [ranking, { centrality = [0, 100] as const, normalisation }] = [readRanking(card), card.read(NUCLEI)];
  if (normalisation === undefined)
    throw card.fault(
      NUCLEI,
      undefined,
      'a fluid needs the key "normalisation", which is fitted to the multiplicity. For trento and Pb+Pb at 2.76 TeV it is near 70.',
    );
  if (centrality[1] - centrality[0] < 100 && (centrality[1] - centrality[0]) * ranking.samples < 100 * LEAST_IN_CLASS)
    throw card.fault(
      NUCLEI,
      'centrality',
      `fewer than ${LEAST_IN_CLASS} of the samples define this class. Raise samples.`,
    );
  const { grid, start: _, ...setup } = await readHydro(card, context, needsSurface, ranking.model);
  const settings = {
    ...setup,
    counts: grid.counts,
    spacings: grid.spacings,
    keys: card.read(HYDRO),
    ranking,
    centrality,
    normalisation,
    seeding: context.seeding,
  };
  let ranked: Promise<number[][]> | undefined;
  return async () => {
    ranked ??= rankedStates(ranking, context);
    const rows = await ranked;
    const own = rows.slice(
      Math.floor((centrality[0] * rows.length) / 100),
      Math.ceil((centrality[1] * rows.length) / 100),
    );
    const most = own.reduce((all, row) => Math.max(all, row[STATE_NAMES.indexOf('collisions')]), 0);
    return {
      ...settings,
      ranks: ranksOf(ranking, rows),
      mostCollisions: rows.length > 1 ? COLLISIONS_MARGIN * most : 0,
    };
  };
}

/**
 * The collision of each number is drawn from a stream of its own. Its centre of entropy is put on the axis. With `isHard` it is drawn in
 * proportion to its binary collisions.
 */
export function collisions(settings: CollisionSettings, isHard = false): (number: number) => Collision {
  const {
    ranking,
    ranks,
    centrality: [low, high],
    counts,
    spacings,
    keys,
    tau0,
    model: { eos },
  } = settings;
  const [draw, energy] = [initialStates(ranking.model), energyAt(eos, settings.switching)];
  const [hot, factor] =
    ranking.model.model === 'glasma'
      ? [energy, settings.normalisation]
      : [entropyAt(eos, energy), settings.normalisation / tau0];
  const mostCollisions = isHard ? settings.mostCollisions : 0;
  const matched = (tensor: number[][]): FluidState => {
    const state = landauMatched(tensor, eos);
    if (state === undefined && tensor[0][0] > DILUTE_SHARE * energy)
      throw new InputError(
        `${settings.where}: the glasma has no rest frame near its edge. Lower tau0, or raise its Q.`,
      );
    return state ?? { energy: tensor[0][0] };
  };
  return (number) => {
    const random = new RandomStream(settings.seeding, 'nuclei', number);
    for (let tries = 0; tries < 100 * ranks.length; tries++) {
      const state = draw(random);
      const centrality = centralityOf(ranking, ranks, state);
      if (centrality < low || centrality >= high) continue;
      if (mostCollisions > 0 && random.next() * mostCollisions >= state.collisions) continue;
      const [plane, [midX, midY]] = [state.profile(spacings[0] / 2), state.centre];
      const { x, y } = plane.points();
      let [reach, all, cold] = [0, 0, 0];
      for (const [k, value] of plane.values.entries()) {
        all += value;
        if (factor * value > hot) reach = Math.max(reach, Math.abs(x[k] - midX), Math.abs(y[k] - midY));
        else cold += value;
      }
      const across =
        keys.extent === undefined && keys.probe.length === 0
          ? Math.min(counts[0], 2 * Math.ceil((GROWTH * reach + MARGIN) / spacings[0]) + 1)
          : counts[0];
      const start: HydroSetup['start'] = (a, b, eta) => {
        if (state.tensor)
          return matched(state.tensor(tau0, a + midX, b + midY).map((row) => row.map((value) => factor * value)));
        const entropy = factor * plane.at(a + midX, b + midY) * alongEta(keys, eta);
        return { energy: entropy > 0 ? rootOf((root) => entropyAt(eos, root ** 4) - entropy, 0, 64, 40) ** 4 : 0 };
      };
      return {
        state,
        centrality,
        corona: all > 0 ? cold / all : 0,
        setup: {
          ...settings,
          grid: new Grid([across, across, counts[2]], spacings, SCHEMES[keys.scheme].ghosts),
          start: charged(start, keys, eos),
        },
      };
    }
    throw new InputError(`${settings.where}: no collision falls into the class of NUCLEI centrality. Widen it.`);
  };
}
