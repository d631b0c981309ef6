/** The seedless cone algorithm: Salam and Soyez, JHEP 05 (2007) 086, algorithms 1 to 3, with f = 0.75 and as many passes as find a cone. */
import { range, sum } from '../../core/collections.js';
import { azimuth, azimuthGap, type MomentumList, ptSquared, rapidity, wrappedAngle } from './four-vectors.js';

const OVERLAP = 0.75;
/** A wider cone could meet itself around the beam. */
export const LARGEST_CONE = Math.PI / 2;

interface Point {
  readonly y: number;
  readonly phi: number;
}

/** Particles, by rising index, with their summed momentum, its axis, and their scalar pT. */
interface Cone extends Point {
  readonly members: readonly number[];
  readonly p: Float64Array;
  readonly hardness: number;
}

const gap2 = (a: Point, b: Point): number => (a.y - b.y) ** 2 + azimuthGap(a.phi, b.phi) ** 2;

function coneOf(p: Float64Array, members: readonly number[]): Cone {
  const total = new Float64Array(4);
  let hardness = 0;
  for (const k of members) {
    for (let mu = 0; mu < 4; mu++) total[mu] += p[4 * k + mu];
    hardness += Math.sqrt(ptSquared(p, 4 * k));
  }
  return { members, p: total, hardness, y: rapidity(total, 0), phi: azimuth(total, 0) };
}

/** The centres of the two circles through both points. */
function centres(a: Point, b: Point, radius: number): Point[] {
  const [dy, dphi] = [b.y - a.y, wrappedAngle(b.phi - a.phi)];
  const height = Math.sqrt(radius ** 2 / (dy * dy + dphi * dphi) - 0.25);
  return [height, -height].map((h) => ({ y: a.y + dy / 2 - h * dphi, phi: wrappedAngle(a.phi + dphi / 2 + h * dy) }));
}

/** Any circle can be moved until two particles lie on it, each counted in or out, unless it holds one direction alone. */
function stableCones(p: Float64Array, points: readonly Point[], left: readonly number[], radius: number): Cone[] {
  const found = new Map<string, Cone>();
  for (const i of left) {
    const near = left.filter((k) => gap2(points[i], points[k]) < 4 * radius ** 2);
    const isAt = (k: number, place: number): boolean => gap2(points[k], points[place]) === 0;
    const test = (members: readonly number[]): void => {
      if (members.length === 0) return;
      const cone = coneOf(p, members);
      const holds = (k: number): boolean => gap2(cone, points[k]) < radius ** 2;
      if (members.every(holds) && left.filter(holds).length === members.length) found.set(members.join(), cone);
    };
    test(near.filter((k) => isAt(k, i)));
    for (const j of near.filter((k) => k > i && !isAt(k, i)))
      for (const centre of centres(points[i], points[j], radius)) {
        const reached = near.filter((k) => isAt(k, i) || isAt(k, j) || gap2(centre, points[k]) < radius ** 2);
        for (const edge of range(4))
          test(reached.filter((k) => !((edge & 1 && isAt(k, i)) || (edge & 2 && isAt(k, j)))));
      }
  }
  return [...found.values()];
}

function splitAndMerge(p: Float64Array, points: readonly Point[], stable: readonly Cone[]): Cone[] {
  const jets: Cone[] = [];
  const cones = [...stable];
  while (cones.length > 0) {
    cones.sort((a, b) => b.hardness - a.hardness);
    const hard = cones.shift() as Cone;
    const place = cones.findIndex(({ members }) => members.some((k) => hard.members.includes(k)));
    if (place < 0) {
      jets.push(hard);
      continue;
    }
    const [soft] = cones.splice(place, 1);
    const shared = new Set(soft.members.filter((k) => hard.members.includes(k)));
    const overlap = sum([...shared].map((k) => Math.sqrt(ptSquared(p, 4 * k))));
    const goesToHard = (k: number): boolean => gap2(hard, points[k]) < gap2(soft, points[k]);
    const parts =
      overlap > OVERLAP * soft.hardness
        ? [[...new Set([...hard.members, ...soft.members])].sort((a, b) => a - b)]
        : [
            hard.members.filter((k) => !shared.has(k) || goesToHard(k)),
            soft.members.filter((k) => !shared.has(k) || !goesToHard(k)),
          ];
    for (const members of parts) if (members.length > 0) cones.push(coneOf(p, members));
  }
  return jets;
}

/** Replaces the particles by their jets. One along the beam belongs to none. */
export function clusterCones(particles: MomentumList, radius: number): void {
  const { p, count } = particles;
  const points = range(count).map((k) => ({ y: rapidity(p, 4 * k), phi: azimuth(p, 4 * k) }));
  let left = range(count).filter((k) => ptSquared(p, 4 * k) > 0);
  if (left.length === count && points.every((a, i) => points.every((b, j) => j >= i || gap2(a, b) > 4 * radius ** 2)))
    return;
  const stable: Cone[] = [];
  for (
    let found = stableCones(p, points, left, radius);
    found.length > 0;
    found = stableCones(p, points, left, radius)
  ) {
    stable.push(...found);
    const used = new Set(found.flatMap(({ members }) => members));
    left = left.filter((k) => !used.has(k));
  }
  const jets = splitAndMerge(p, points, stable);
  particles.count = 0;
  for (const jet of jets) particles.push(jet.p, 0);
}
