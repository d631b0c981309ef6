/** Born and virtual at a batch of flat points: Giele, Kunszt and Winter (2010), eqs. (65), (68) and (69). */
import { range, sum } from '../../../core/collections.js';
import { InputError } from '../../../core/errors.js';
import { Complex } from '../../../core/numerics/complex.js';
import { RandomStream, type Seeding } from '../../../core/random/stream.js';
import type { KernelPath } from '../../../core/simd/machine.js';
import type { Settings } from '../../card/schema.js';
import { flatPoints } from '../../phase-space/flat.js';
import { type ColourPoint, drawColours, emptyColours } from '../colours.js';
import { helicityTrees } from '../helicity-trees.js';
import { distinctOrderings, fittingOrderings, loopColour } from '../orderings.js';
import { type LoopAmplitude, LoopAmplitudes, type LoopSettings } from './amplitudes.js';
import type { LOOP } from './block.js';
import { SummedLoops } from './summed.js';

export const BATCH = 16;
const MOST_TRIALS = 2_000_000;

export interface BatchSettings {
  readonly keys: Settings<typeof LOOP>;
  readonly helicities: number;
  readonly seeding: Seeding;
  readonly kernels: KernelPath;
  /** For messages. */
  readonly where: string;
}

/** Means over the batch, at √s = 1; and the tests of its amplitudes. */
export interface Batch {
  readonly born: number;
  readonly virtual: number;
  readonly tests: readonly Pick<LoopAmplitude, 'error' | 'rescues'>[];
}

type Point = { momenta: Float64Array; helicities: number; mu: number };

function passes(p: Float64Array, { pt, eta, dr }: BatchSettings['keys']): boolean {
  const seen: number[][] = [];
  for (let at = 8; at < p.length; at += 4) {
    const transverse = Math.sqrt(p[at + 1] ** 2 + p[at + 2] ** 2);
    if (transverse <= pt) return false;
    const [own, azimuth] = [Math.asinh(p[at + 3] / transverse), Math.atan2(p[at + 2], p[at + 1])];
    if (
      Math.abs(own) >= eta ||
      seen.some(([y, phi]) => Math.hypot(y - own, Math.PI - Math.abs(Math.PI - Math.abs(phi - azimuth))) <= dr)
    )
      return false;
    seen.push([own, azimuth]);
  }
  return true;
}

/** The tree and the loop's finite part with given colours, by either path. */
function withColours(
  legs: number,
  isOrdered: boolean,
  settings: LoopSettings,
): (points: readonly Point[], colours: ColourPoint, tests: LoopAmplitude[]) => Complex[][] {
  const loops = new LoopAmplitudes(legs, isOrdered, settings);
  const [orderings, trees] = [isOrdered ? distinctOrderings(legs) : [], helicityTrees(legs, settings.kernels)];
  return (points, colours, tests) => {
    if (!isOrdered) {
      const found = loops.evaluate(points, colours);
      tests.push(...found);
      return found.map(({ tree, loop }) => [tree, loop[2]]);
    }
    const totals = points.map(() => [new Complex(0), new Complex(0)]);
    for (const order of fittingOrderings(colours))
      for (const [k, tree] of trees(points.map((own) => ({ ...own, order }))).entries())
        totals[k][0] = totals[k][0].plus(tree);
    for (const order of orderings) {
      const factor = loopColour(order, colours);
      const found = factor === 0 ? [] : loops.evaluate(points.map((own) => ({ ...own, order })));
      tests.push(...found);
      for (const [k, { loop }] of found.entries()) totals[k][1] = totals[k][1].plus(loop[2], factor);
    }
    return totals;
  };
}

export function createBatches({ keys, helicities, seeding, kernels, where }: BatchSettings): (index: number) => Batch {
  const { gluons, colours: scheme, colour_points: repeats, mu } = keys;
  const settings = { ...keys, kernels } as LoopSettings;
  const [draw, colours] = [flatPoints(gluons), emptyColours(gluons)];
  const summed = scheme === 'sum' ? new SummedLoops(gluons, settings) : undefined;
  const coloured = withColours(gluons, scheme === 'sum' || keys.path === 'ordered', settings);
  return (index) => {
    const random = new RandomStream(seeding, 'loop', index);
    const points = range(BATCH).map((): Point => {
      for (let trial = 0; trial < MOST_TRIALS; trial++) {
        const momenta = draw(random);
        if (passes(momenta, keys)) return { momenta, helicities, mu };
      }
      throw new InputError(`${where}: none of ${MOST_TRIALS} points passes the cuts. Loosen pt, eta or dr.`);
    });
    const [tests, terms] = [[] as LoopAmplitude[], [] as number[][]];
    for (const { born, virtual, amplitudes } of summed?.interferences(points) ?? []) {
      tests.push(...amplitudes);
      terms.push([born, virtual[2]]);
    }
    for (let repeat = 0; repeat < repeats && scheme !== 'sum'; repeat++) {
      const weight = drawColours(scheme, colours, random) / repeats;
      if (fittingOrderings(colours).length === 0) continue;
      for (const [tree, loop] of coloured(points, colours, tests))
        terms.push([tree, loop].map((own) => weight * own.times(tree.conjugate()).re));
    }
    const [born, virtual] = [0, 1].map((k) => sum(terms.map((own) => own[k])) / BATCH);
    return { born, virtual, tests: tests.map(({ error, rescues }) => ({ error, rescues })) };
  };
}
