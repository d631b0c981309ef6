/**
 * All the channels of an amplitude in one recursion over sets of legs, as in Gleisberg and Höche, JHEP 12 (2008) 039.
 * A system splits in one of its ways, with an adapted chance; the density of every diagram together is one more pass over those ways.
 */
import { sizeOf } from '../../core/bitset.js';
import { distinct, groupBy, range, sum } from '../../core/collections.js';
import { type Current, reachable } from '../amplitudes/recursion.js';
import { ChainProduction, SECOND_BEAM } from './chain-production.js';
import { type Channel, finalMask, type Split } from './channel.js';
import { kallenRoot, splitInTwo } from './kinematics.js';
import type { PhaseSpacePoint } from './point.js';

/** The part of each system's chances that stays even. */
const EVEN_SHARE = 0.05;

/** `roots` end on leg 1. */
export function recursiveChannel(roots: readonly Current[], legs: number): Channel {
  const pairs = [...reachable(roots)].flatMap(({ terms }) => terms.map(({ a, b }) => [a.mask, b.mask]));
  const ways = distinct(pairs, String);
  const decays = ways.filter(([a]) => (a & 1) === 0).map(([a, b]): Split => [a | b, a, b]);
  const emissions = ways
    .filter(([a]) => a & 1)
    .flatMap(([line, object]): Split[] => {
      const left = finalMask(legs) ^ line;
      if ((left ^ object) !== 1) return [[left, object, left ^ object]];
      return decays.filter(([system]) => system === object).map(([, a, b]) => [left, a, b]);
    });
  const splits = [...decays, ...emissions].sort(([a], [b]) => sizeOf(a & ~1) - sizeOf(b & ~1) || a - b);
  return { production: 'chain', objects: [], splits };
}

/** Chances move as a √⟨w² ∂ln G/∂a⟩, the less far the fewer points that mean rests on. Without `chances`, they start even. */
export function refinedChances(
  splits: readonly Split[],
  chances?: Float64Array,
  slopes?: Float64Array,
  points = 0,
): Float64Array {
  const refined = new Float64Array(splits.length);
  const step = points / (points + 20) / 2;
  for (const own of groupBy(range(splits.length), (k) => splits[k][0]).values()) {
    const wanted = own.map((k) => (chances && slopes ? chances[k] * slopes[k] ** step : 1));
    const total = sum(wanted);
    for (const [i, k] of own.entries())
      refined[k] = total > 0 ? ((1 - EVEN_SHARE) * wanted[i]) / total + EVEN_SHARE / own.length : 1 / own.length;
  }
  return refined;
}

export class RecursiveMapping {
  chances: Float64Array;
  private readonly chain: ChainProduction;
  /** By system: its first split, its density G, and ∂G(all)/∂G. */
  private readonly firsts: Int32Array;
  private readonly densities: Float64Array;
  private readonly adjoints: Float64Array;
  /** By split: its two sets in the order in which their masses are drawn, and its own density. */
  private readonly parts: Int32Array[];
  private readonly factors: Float64Array;

  constructor(
    private readonly point: PhaseSpacePoint,
    private readonly splits: readonly Split[],
  ) {
    const whole = Int32Array.of(point.final);
    this.chain = new ChainProduction(point, whole, whole);
    this.chances = refinedChances(splits);
    this.firsts = new Int32Array(point.s.length).fill(-1);
    for (let k = splits.length - 1; k >= 0; k--) this.firsts[splits[k][0]] = k;
    [this.densities, this.adjoints] = [new Float64Array(point.s.length), new Float64Array(point.s.length)];
    this.parts = splits.map(([, a, b]) =>
      point.landscape.resonances[b & ~1] ? Int32Array.of(b & ~1, a) : Int32Array.of(a, b & ~1),
    );
    this.factors = new Float64Array(splits.length);
  }

  /** As `Mapping.draw`. The weight that it leaves is not that of the point: `density` gives its inverse. */
  draw(uniforms: Float64Array): boolean {
    const { point } = this;
    point.start(uniforms);
    return this.chain.walk() && this.descend(point.final | 1, SECOND_BEAM);
  }

  /** At the point, whose sets must be complete. */
  density(): number {
    const { point, splits, densities, factors, chances, firsts } = this;
    point.drawing = false;
    for (let set = 0; set < densities.length; set++) densities[set] = firsts[set] < 0 ? 1 : 0;
    for (let k = 0; k < splits.length; k++) {
      const split = splits[k];
      point.weight = 1;
      factors[k] = this.walk(k, 0, 0) ? 1 / point.weight : 0;
      densities[split[0]] += chances[k] * factors[k] * densities[split[1]] * densities[split[2]];
    }
    point.weight = 1;
    return this.chain.walk() ? densities[point.final | 1] / point.weight : 0;
  }

  /** After `density`: adds `scale` times ∂ln G/∂a of each chance a. */
  addSlopes(slopes: Float64Array, scale: number): void {
    const { splits, densities, adjoints, factors, chances } = this;
    const top = this.point.final | 1;
    adjoints.fill(0);
    adjoints[top] = scale / densities[top];
    for (let k = splits.length - 1; k >= 0; k--) {
      const [system, a, b] = splits[k];
      const own = adjoints[system] * factors[k];
      slopes[k] += own * densities[a] * densities[b];
      adjoints[a] += own * chances[k] * densities[b];
      adjoints[b] += own * chances[k] * densities[a];
    }
  }

  /** One number picks the split, and what is left of it is the azimuth. */
  private descend(system: number, axis: number): boolean {
    const { splits, chances } = this;
    let k = this.firsts[system];
    if (k < 0) return true;
    let left = this.point.next();
    while (left >= chances[k] && splits[k + 1]?.[0] === system) left -= chances[k++];
    const [, a, b] = splits[k];
    return (
      this.walk(k, axis, (2 * Math.PI * left) / chances[k]) &&
      this.descend(a, b & ~1) &&
      this.descend(b, b & 1 ? SECOND_BEAM : a)
    );
  }

  private walk(k: number, axis: number, azimuth: number): boolean {
    const { point } = this;
    const { s } = point;
    const [split, parts] = [this.splits[k], this.parts[k]];
    const set = split[0] & ~1;
    if (!point.masses(parts, Math.sqrt(s[set]))) return false;
    if (split[2] & 1) return this.chain.emit(set, split[1], point.final ^ split[0], azimuth);
    point.weight *= kallenRoot(s[set], s[parts[0]], s[parts[1]]) / (8 * Math.PI * s[set]);
    if (point.drawing) splitInTwo(point.p, s, set, parts[0], parts[1], axis, 2 * point.next(), azimuth);
    return point.weight > 0;
  }
}
