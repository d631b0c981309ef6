/** The tables of BLOCK SIDIS and BLOCK DRELLYAN. */
import { combinations } from '../../../core/collections.js';
import { PB_GEV2 } from '../../../core/constants.js';
import { located } from '../../../core/errors.js';
import { type Tables, tableOf } from '../../../core/table.js';
import type { Card } from '../../card/card.js';
import type { Block } from '../../card/schema.js';
import { atScales, type Densities } from '../../evolution/densities.js';
import { Dglap } from '../../evolution/dglap.js';
import { drellYan } from '../../evolution/drell-yan.js';
import { semiInclusive } from '../../evolution/sidis.js';
import { reducedCrossSection } from '../../evolution/structure-functions.js';
import { Theory } from '../../evolution/theory.js';
import { SMINPUTS } from '../../model/blocks.js';
import { EVOLUTION } from '../blocks.js';
import { type EvolutionInput, loadChosen, startOf } from '../from-card.js';
import { givesShapes, readShapes } from '../shapes.js';
import { DRELLYAN, SIDIS } from './blocks.js';
import { reachable, type Solution } from './solution.js';

export interface PlannedTables {
  /** That the grid must reach. */
  readonly smallestX: number;
  tables(solution: Solution): Tables;
}

const MOST_POINTS = 20_000;

function check(card: Card, block: Block, { qcd }: EvolutionInput, points: number): void {
  if (qcd.loops > 2 || card.read(EVOLUTION).kind !== 'unpolarised' || qcd.scaleRatio !== 1)
    throw card.fault(
      block,
      undefined,
      `BLOCK ${block.name} is for unpolarised densities at LO or NLO, with both scales at Q.`,
    );
  if (points > MOST_POINTS)
    throw card.fault(block, undefined, `${points} points are past the limit of ${MOST_POINTS}.`);
}

/** The factor on the correction: 0 at leading order. */
const expansion = ({ theory }: Dglap, { scale, flavours }: Densities): number =>
  theory.qcd.loops > 1 ? theory.reduced(scale, flavours) : 0;

export async function planSidis(card: Card, input: EvolutionInput, warn: Solution['warn']): Promise<PlannedTables> {
  const { z, scale = input.scale, set: choice, sqrt_s: energy } = card.read(SIDIS);
  check(card, SIDIS, input, z.length * card.read(EVOLUTION).x.length * card.read(EVOLUTION).q.length);
  if (givesShapes(card, SIDIS) === (choice !== undefined))
    throw card.fault(
      SIDIS,
      undefined,
      'BLOCK SIDIS needs fragmentation functions: terms, expressions or a table; or else a set.',
    );
  const set = choice && (await loadChosen(card, SIDIS, 'set', choice, warn));
  const fragments = { ...readShapes(card, SIDIS, input.qcd, scale), qcd: input.qcd, scale, set };
  const alpha = energy ? 1 / card.read(SMINPUTS)[1] : 0;
  const tables = ({ dglap, x, q, densities }: Solution): Tables => {
    const { qcd, grid, options } = dglap.theory;
    const timelike = new Dglap(new Theory(qcd, grid, { ...options, kind: 'fragmentation', added: undefined }));
    const evolved = located(card.where(SIDIS), () => atScales(timelike.flow(startOf(fragments, grid)), q));
    const points = densities.flatMap((partons, j) => {
      const functions = semiInclusive(grid, partons, evolved[j], expansion(dglap, partons));
      return combinations([x, z]).map(([at, share]) => ({
        place: { q: q[j], x: at, z: share },
        ...functions(at, share),
      }));
    });
    const sections = points.map(({ place, f2, fl }) => {
      const y = place.q ** 2 / (place.x * (energy ?? 0) ** 2);
      return y > 1
        ? undefined
        : {
            ...place,
            value:
              (PB_GEV2 * 2 * Math.PI * alpha ** 2 * (1 + (1 - y) ** 2) * reducedCrossSection(f2, fl, y)) /
              (place.x * place.q ** 4),
          };
    });
    return {
      sidis_f2: tableOf(points.map(({ place, f2 }) => ({ ...place, value: f2 }))),
      sidis_fl: tableOf(points.map(({ place, fl }) => ({ ...place, value: fl }))),
      ...(energy && reachable('sidis_sigma', sections, warn)),
    };
  };
  return { smallestX: Math.min(...z), tables };
}

export function planDrellYan(card: Card, input: EvolutionInput): PlannedTables {
  const [{ sqrt_s: energy, y, antiparticle }, { q }] = [card.read(DRELLYAN), card.read(EVOLUTION)];
  check(card, DRELLYAN, input, y.length * q.length);
  const alpha = 1 / card.read(SMINPUTS)[1];
  const fractions = (mass: number, rapidity: number): number[] =>
    [1, -1].map((sign) => (mass / energy) * Math.exp(sign * rapidity));
  const reached = combinations([q, y])
    .map(([mass, rapidity]) => fractions(mass, rapidity))
    .filter((pair) => Math.max(...pair) < 1);
  const smallestX = reached.reduce((least, pair) => Math.min(least, ...pair), 1);
  if (smallestX < 1e-12)
    throw card.fault(DRELLYAN, 'y', `this needs x = ${smallestX.toPrecision(2)}, and the grid ends at 1e-12.`);
  const tables = ({ dglap, densities, warn }: Solution): Tables => {
    const rows = densities.flatMap((partons, j) =>
      y.map((rapidity) => {
        const [x1, x2] = fractions(q[j], rapidity);
        if (Math.max(x1, x2) >= 1) return undefined;
        const [born, correction] = drellYan(dglap.theory.grid, partons, x1, x2, antiparticle ? -1 : 1);
        const unit = (PB_GEV2 * 8 * Math.PI * alpha ** 2) / (9 * q[j] ** 3);
        return {
          q: q[j],
          y: rapidity,
          value: unit * (born + expansion(dglap, partons) * correction),
          born: unit * born,
        };
      }),
    );
    return reachable('drell_yan', rows, warn);
  };
  return { smallestX, tables };
}
