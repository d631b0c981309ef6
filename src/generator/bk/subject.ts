import { geometric } from '../../core/collections.js';
import { located } from '../../core/errors.js';
import { type Table, type Tables, tableOf } from '../../core/table.js';
import type { Card } from '../card/card.js';
import { formula } from '../card/formula.js';
import type { RunContext, Subject } from '../card/subject.js';
import { BK } from './block.js';
import { checkedStart } from './equation.js';
import { type BkAmplitude, solveBk, solveRunningBk } from './library.js';
import { mvModel } from './running.js';

const POINTS = 41;

function curves<A extends BkAmplitude>(
  amplitudes: readonly A[],
  name: string,
  places: readonly number[],
  of: (amplitude: A, place: number) => Record<string, number>,
): Table {
  return tableOf(amplitudes.flatMap((own) => places.map((place) => ({ y: own.y, [name]: place, ...of(own, place) }))));
}

function saturation(card: Card, amplitudes: readonly BkAmplitude[], { warn }: RunContext): Tables {
  const rows = amplitudes.map((own) => ({ y: own.y, value: own.saturationScale(card.read(BK).saturation_level) }));
  const [found, lacking] = [true, false].map((has) => rows.filter(({ value }) => value > 0 === has));
  if (lacking.length > 0)
    warn(
      `At y = ${lacking.map(({ y }) => y).join(', ')} the amplitude does not fall through BK saturation_level, so there is no saturation scale.`,
    );
  return found.length > 0 ? { saturation: tableOf(found) } : {};
}

/** The card's function, once it has been tried across the range. */
function readInitial(
  card: Card,
  variable: string,
  places: readonly number[],
  most?: number,
): ((at: number) => number) | undefined {
  const { initial } = card.read(BK);
  if (initial === undefined) return undefined;
  return located(card.where(BK, 'initial'), () => {
    const start = formula(initial, [variable]);
    places.forEach(checkedStart(start, variable, most));
    return start;
  });
}

function planFixed(card: Card, context: RunContext): () => Tables {
  const keys = card.read(BK);
  const { k0, kappa_max: kappaMax, method } = keys;
  const highest = k0 * Math.exp(kappaMax / 2);
  const { k = geometric(k0, highest, POINTS) } = keys;
  const outside = k.find((own) => own < k0 * (1 - 1e-9) || own > highest * (1 + 1e-9));
  if (outside !== undefined)
    throw card.fault(
      BK,
      'k',
      `k = ${outside} is outside the range that k0 and kappa_max give, ${k0.toPrecision(4)} to ${highest.toPrecision(4)} GeV.`,
    );
  const initial = readInitial(card, 'k', geometric(k0, highest, 500));
  const options = { ...keys, alphaS: keys.alpha_s, kappaMax, initial, seed: context.seeding.seed };
  return () => {
    const { amplitudes, corrections } = solveBk(options, context.seeding.engine);
    const scales = saturation(card, amplitudes, context);
    const plain = (own: BkAmplitude, at: number): Record<string, number> => ({ value: own.at(at) });
    if (method === 'direct') return { bk: curves(amplitudes, 'k', k, plain), ...scales };
    const twin = solveBk({ ...options, method: 'direct', tolerance: Math.max(1e-4, keys.tolerance ?? 0) });
    return {
      bk: curves(amplitudes, 'k', k, (own, at) => ({ value: own.at(at), error: own.error(at) })),
      bk_grid: curves(twin.amplitudes, 'k', k, plain),
      ...scales,
      ...(corrections.length > 0 && {
        corrections: tableOf(corrections.map((value, step) => ({ iteration: step + 1, value }))),
      }),
    };
  };
}

function planRunning(card: Card, context: RunContext): () => Tables {
  const keys = card.read(BK);
  const { r = geometric(1e-3, 10, POINTS), k = geometric(0.1, 10, POINTS) } = keys;
  const initial = readInitial(card, 'r', geometric(1e-5, 200, 500), 1) ?? mvModel(keys.qs2, keys.lambda, keys.gamma);
  return () => {
    const { amplitudes } = solveRunningBk({ ...keys, initial });
    return {
      dipole: curves(amplitudes, 'r', r, (own, at) => ({ value: own.at(at) })),
      gluon_density: curves(amplitudes, 'k', k, (own, at) => ({ value: own.gluonDensity(at) })),
      ...saturation(card, amplitudes, context),
    };
  };
}

export const SMALL_X: Subject = {
  async plan(card, context) {
    const { coupling, method, initial } = card.read(BK);
    const isRunning = coupling === 'running';
    if (isRunning) card.refuseChanged(BK, ['method', 'alpha_s', 'k0', 'kappa_max'], 'is for "coupling fixed".');
    else card.refuseChanged(BK, ['r', 'qs2', 'gamma', 'lambda', 'c2', 'freeze'], 'is for "coupling running".');
    if (method !== 'walk')
      card.refuseChanged(BK, ['scoring', 'walks', 'iterations', 'spacing'], 'is for "method walk".');
    if (initial !== undefined)
      card.refuseChanged(BK, ['qs2', 'gamma'], 'is for the MV model, which "initial" replaces.');
    const solve = (isRunning ? planRunning : planFixed)(card, context);
    return { kind: 'tables', solve: async () => located(card.where(BK), solve) };
  },
};
