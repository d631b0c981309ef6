/**
 * The Berends–Giele recursion over unordered sets of legs (Nucl. Phys. B 306 (1988) 759; Giele, Kunszt & Winter,
 * Nucl. Phys. B 840 (2010) 214, eqs. 5–12), run on symbols: it finds which currents exist, before colour and helicity.
 */
import { maskOf, members, sizeOf, splits } from '../../core/bitset.js';
import { remembered } from '../../core/collections.js';
import { antiparticle } from '../model/particles.js';
import { type Field, fieldOf, isFermion } from './fields.js';
import type { Rule, RuleTable } from './rules.js';

/** The power of e in an amplitude, and its number of heavy-top vertices. */
export interface Orders {
  readonly qed: number;
  readonly heavy: number;
}

/** The power of g_s in a tree amplitude. */
export function qcdPower(legs: number, { qed, heavy }: Orders): number {
  return legs - 2 + 2 * heavy - qed;
}

/** The sum of all sub-diagrams that turn the legs of `mask` into one field. An external leg has no terms. */
export interface Current extends Orders {
  readonly mask: number;
  readonly field: Field;
  readonly terms: Term[];
}

export interface Term {
  readonly rule: Rule;
  readonly a: Current;
  readonly b: Current;
  /** From the order of the fermions. */
  readonly sign: number;
}

/** Part of an amplitude: `source`, without its propagator, contracted with `current` of the other legs. */
export interface Closure {
  readonly source: Current;
  readonly current: Current;
  readonly sign: number;
}

export class Recursion {
  /** The field that each leg brings in. */
  readonly legs: readonly Field[];
  private readonly all: number;
  private readonly fermions: number;
  private readonly known = new Map<number, Current[]>();

  /** `particles` are PDG codes, the first two incoming. */
  constructor(
    private readonly rules: RuleTable,
    readonly particles: readonly number[],
    readonly orders: Orders,
  ) {
    this.legs = particles.map((id, leg) => fieldOf(leg < 2 ? id : antiparticle(id)));
    this.all = (1 << particles.length) - 1;
    this.fermions = maskOf([...this.legs.keys()].filter((leg) => isFermion(this.legs[leg])));
  }

  /**
   * The amplitude, met in the middle. Every tree has one vertex whose branches all hold at most half of the legs
   * (a branch of exactly half must lack leg 0). Grouping diagrams by the largest branch at that vertex means that no
   * current of more than half of the legs is ever propagated.
   */
  closures(): Closure[] {
    const rank = (mask: number): number => sizeOf(mask) * (this.all + 1) + mask;
    const closures: Closure[] = [];
    for (let largest = 1; largest < this.all; largest++) {
      const twice = 2 * sizeOf(largest);
      if (twice > this.legs.length || (twice === this.legs.length && (largest & 1) === 1)) continue;
      const sources = this.merge(this.all ^ largest, (part) => rank(part) < rank(largest));
      if (sources.length > 0) closures.push(...this.close(sources, largest));
    }
    return closures;
  }

  /** The same amplitude as currents of all other legs that end on `leg`. It shows every diagram from that leg's side. */
  rootedAt(leg: number): Current[] {
    return this.close(this.currents(this.all ^ (1 << leg)), 1 << leg).map(({ source }) => source);
  }

  private close(sources: readonly Current[], mask: number): Closure[] {
    return this.currents(mask).flatMap((current) => {
      const fits = ({ field, qed, heavy }: Current): boolean =>
        field.conjugate === current.field.id &&
        qed + current.qed === this.orders.qed &&
        heavy + current.heavy === this.orders.heavy;
      return sources.filter(fits).map((source) => ({ source, current, sign: this.sign(source, current) }));
    });
  }

  private currents(mask: number): Current[] {
    return remembered(this.known, mask, () => {
      if (sizeOf(mask) > 1) return this.merge(mask, () => true);
      return [{ mask, field: this.legs[members(mask)[0]], qed: 0, heavy: 0, terms: [] }];
    });
  }

  private merge(mask: number, admits: (part: number) => boolean): Current[] {
    const merged = new Map<number, Current>();
    for (const [first, second] of splits(mask)) {
      if (!admits(first) || !admits(second)) continue;
      for (const a of this.currents(first)) {
        for (const b of this.currents(second)) {
          for (const rule of this.rules.get(a.field.id)?.get(b.field.id) ?? []) {
            const [qed, heavy] = [a.qed + b.qed + rule.vertex.qed, a.heavy + b.heavy + rule.vertex.heavy];
            if (qed > this.orders.qed || heavy > this.orders.heavy) continue;
            const key = (rule.output.id * 32 + qed) * 2 + heavy;
            const current = remembered(merged, key, () => ({ mask, field: rule.output, qed, heavy, terms: [] }));
            current.terms.push({ rule, a, b, sign: this.sign(a, b) });
          }
        }
      }
    }
    return [...merged.values()];
  }

  /** The sign of sorting the external fermions of two currents, written with the ψ̄ side first. */
  private sign(a: Current, b: Current): number {
    const [first, second] = b.field.kind === 'row' ? [b.mask, a.mask] : [a.mask, b.mask];
    let swaps = 0;
    for (const leg of members(first & this.fermions)) swaps += sizeOf(second & this.fermions & ((1 << leg) - 1));
    return swaps % 2 === 0 ? 1 : -1;
  }
}

/** Every node that the given ones are built from, themselves included. */
export function reachable<Node extends { readonly terms: readonly { readonly a: Node; readonly b: Node }[] }>(
  roots: readonly Node[],
): Set<Node> {
  const found = new Set(roots);
  for (const { terms } of found) for (const { a, b } of terms) found.add(a).add(b);
  return found;
}
