/** The fluid of one collision of nuclei, on a grid of its own size. */
import { InputError } from '../../core/errors.js';
import { rootOf } from '../../core/numerics/search.js';
import { RandomStream, type Seeding } from '../../core/random/stream.js';
import type { Card } from '../card/card.js';
import type { RunContext } from '../card/subject.js';
import { NUCLEI } from '../nuclei/block.js';
import { centralityOf, type Ranking, rankedStates, ranksOf } from '../nuclei/centrality.js';
import { readRanking, refuseKeys } from '../nuclei/from-card.js';
import { type InitialState, initialStates } from '../nuclei/initial-states.js';
import { HYDRO, type HydroKeys } from './block.js';
import { type EquationOfState, lookUp } from './eos.js';
import { type HydroSetup, readHydro } from './from-card.js';
import { Grid } from './grid.js';
import { alongEta, energyAt } from './starts.js';

/** Plain data. `counts` are those of the largest grid. */
export interface CollisionSettings extends Omit<HydroSetup, 'grid' | 'start'>, Pick<Grid, 'counts' | 'spacings'> {
  readonly keys: HydroKeys;
  readonly ranking: Ranking;
  readonly ranks: Float64Array;
  readonly centrality: readonly [low: number, high: number];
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
const LEAST_IN_CLASS = 10;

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
  return async () => ({ ...settings, ranks: ranksOf(ranking, await rankedStates(ranking, context)) });
}

const entropyAt = (eos: EquationOfState, energy: number): number =>
  (energy * (1 + lookUp(eos, 0, energy))) / lookUp(eos, 1, energy);

/** The collision of each number is drawn from a stream of its own. Its centre of entropy is put on the axis. */
export function collisions(settings: CollisionSettings): (number: number) => Collision {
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
  const [draw, hot, factor] = [
    initialStates(ranking.model),
    entropyAt(eos, energyAt(eos, settings.switching)),
    settings.normalisation / tau0,
  ];
  return (number) => {
    const random = new RandomStream(settings.seeding, 'nuclei', number);
    for (let tries = 0; tries < 10 * ranks.length; tries++) {
      const state = draw(random);
      const centrality = centralityOf(ranking, ranks, state);
      if (centrality < low || centrality > high) continue;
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
        const entropy = factor * plane.at(a + midX, b + midY) * alongEta(keys, eta);
        return { energy: entropy > 0 ? rootOf((root) => entropyAt(eos, root ** 4) - entropy, 0, 64, 40) ** 4 : 0 };
      };
      return {
        state,
        centrality,
        corona: all > 0 ? cold / all : 0,
        setup: { ...settings, grid: new Grid([across, across, counts[2]], spacings), start },
      };
    }
    throw new InputError(`${settings.where}: no collision falls into the class of NUCLEI centrality. Widen it.`);
  };
}
