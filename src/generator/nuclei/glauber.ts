/** Nucleons and their collisions, by Monte Carlo: Hirano and Nara (2012), eqs. (3.1) and (3.11)–(3.13). Lengths are in fm. */
import { sum } from '../../core/collections.js';
import { InputError } from '../../core/errors.js';
import { gaussLegendre } from '../../core/numerics/gauss.js';
import { rootOf } from '../../core/numerics/search.js';
import type { RandomStream } from '../../core/random/stream.js';
import { TurnedNucleus } from './deformed.js';
import type { Points } from './plane.js';
import type { NuclearShape } from './woods-saxon.js';

const MOST_TRIES = 10_000;

/** x and y of the nucleons, with the axis of the nucleus turned at random. One that is too close to an earlier one is drawn again. */
export function nucleonSampler(shape: NuclearShape, minDistance: number): (random: RandomStream) => Float64Array[] {
  const nucleus = new TurnedNucleus(shape);
  return (random) => {
    const [x, y, z] = [0, 1, 2].map(() => new Float64Array(shape.nucleons));
    nucleus.turn(random);
    for (let k = 0, tries = 0; k < x.length; ) {
      const r = nucleus.envelope.drawRadius(random);
      const cosine = 2 * random.next() - 1;
      const angle = 2 * Math.PI * random.next();
      x[k] = r * Math.sqrt(1 - cosine * cosine) * Math.cos(angle);
      y[k] = r * Math.sqrt(1 - cosine * cosine) * Math.sin(angle);
      z[k] = r * cosine;
      if (!nucleus.keeps(random, x[k], y[k], z[k])) continue;
      let other = minDistance > 0 ? 0 : k;
      while (other < k && (x[k] - x[other]) ** 2 + (y[k] - y[other]) ** 2 + (z[k] - z[other]) ** 2 >= minDistance ** 2)
        other++;
      if (other === k) {
        k++;
        tries = 0;
      } else if (++tries > MOST_TRIES)
        throw new InputError('the nucleons do not fit into the nucleus. Lower NUCLEI min_distance.');
    }
    return [x, y];
  };
}

/** The chance that two nucleons collide, at a squared distance up to `reach`. */
export interface Encounter {
  readonly reach: number;
  chance(square: number): number;
}

export const blackDiscs = (sigma: number): Encounter => ({ reach: sigma / Math.PI, chance: () => 1 });

/** 1 − exp(−c e^(−d²/4w²)), with the c that gives the cross section. It is followed down to 1e-5 of its size. */
export function gaussianNucleons(sigma: number, width: number): Encounter {
  const [scale, { nodes, weights }] = [4 * width * width, gaussLegendre(200)];
  const chance = (logC: number, square: number): number => -Math.expm1(-Math.exp(logC - square / scale));
  const reachOf = (logC: number): number => scale * (Math.max(0, logC) + 12);
  const area = (logC: number): number =>
    Math.PI * reachOf(logC) * sum(nodes.map((node, k) => weights[k] * chance(logC, node * reachOf(logC))));
  const logC = rootOf((own) => area(own) - sigma, -20, sigma / (Math.PI * scale));
  return { reach: reachOf(logC), chance: (square) => chance(logC, square) };
}

/** The participants of each nucleus, and the midpoints of their collisions; all with weight 1. */
export interface Wounded {
  readonly sides: readonly Points[];
  readonly binary: Points;
}

export function collide(
  [[x1, y1], [x2, y2]]: readonly (readonly Float64Array[])[],
  impact: number,
  { reach, chance }: Encounter,
  random: RandomStream,
): Wounded {
  const [first, second] = [new Uint8Array(x1.length), new Uint8Array(x2.length)];
  const [x, y]: number[][] = [[], []];
  for (let i = 0; i < x1.length; i++)
    for (let j = 0; j < x2.length; j++) {
      const square = (x1[i] + impact - x2[j]) ** 2 + (y1[i] - y2[j]) ** 2;
      if (square > reach || random.next() >= chance(square)) continue;
      first[i] = second[j] = 1;
      x.push((x1[i] + x2[j]) / 2);
      y.push((y1[i] + y2[j]) / 2);
    }
  const side = (across: Float64Array, up: Float64Array, isHit: Uint8Array, shift: number): Points => {
    const places = across.filter((_, k) => isHit[k]).map((place) => place + shift);
    return { x: places, y: up.filter((_, k) => isHit[k]), weight: places.map(() => 1) };
  };
  return {
    sides: [side(x1, y1, first, impact / 2), side(x2, y2, second, -impact / 2)],
    binary: { x, y, weight: x.map(() => 1) },
  };
}
