/** From ordered amplitudes to those with colours: Giele, Kunszt and Winter (2010), eqs. (27) and (62) to (64). */
import { sizeOf } from '../../core/bitset.js';
import { permutations, range, sum } from '../../core/collections.js';
import { loops } from '../amplitudes/colour-sum.js';
import type { ColourPoint } from './colours.js';

export type Ordering = readonly number[];

/** Those whose trace is 1 for these colours; all others have 0. They start with leg 0. */
export function fittingOrderings({ rows, columns }: ColourPoint): Ordering[] {
  const [found, order] = [[] as Ordering[], [0]];
  const extend = (used: number): void => {
    const colour = columns[order[order.length - 1]];
    if (order.length === rows.length && colour === rows[0]) found.push(order.slice());
    for (let leg = 1; leg < rows.length; leg++) {
      if ((used >> leg) & 1 || rows[leg] !== colour) continue;
      order.push(leg);
      extend(used | (1 << leg));
      order.pop();
    }
  };
  extend(1);
  return found;
}

/** One of each ordering and its mirror image. */
export const distinctOrderings = (legs: number): Ordering[] =>
  permutations(range(legs).slice(1))
    .filter((own) => own[0] < own[legs - 2])
    .map((own) => [0, ...own]);

/** A trace in the adjoint representation, as pairs of fundamental ones. */
function tracePairs(order: Ordering): { sign: number; traces: Ordering[] }[] {
  return range(2 ** order.length).map((set) => ({
    sign: (-1) ** sizeOf(set),
    traces: [order.filter((_, k) => ((set >> k) & 1) === 0), order.filter((_, k) => (set >> k) & 1).reverse()],
  }));
}

/** The factor on an ordered loop in the amplitude with these colours. */
export function loopColour(order: Ordering, { rows, columns }: ColourPoint): number {
  const trace = (own: Ordering): number =>
    own.length === 0 ? 3 : Number(own.every((leg, k) => columns[leg] === rows[own[(k + 1) % own.length]]));
  return sum(tracePairs(order).map(({ sign, traces }) => sign * trace(traces[0]) * trace(traces[1])));
}

function successors(traces: readonly Ordering[]): number[] {
  const next: number[] = [];
  for (const own of traces) for (const [k, leg] of own.entries()) next[leg] = own[(k + 1) % own.length];
  return next;
}

/** Sums over colours, between `distinctOrderings`: of a tree with a tree, and of a loop (the row) with a tree. */
export function colourMatrices(orderings: readonly Ordering[]): Record<'tree' | 'loop', Float64Array[]> {
  const legs = orderings[0].length;
  const [conjugates, powers] = [
    orderings.map((own) => successors([own.toReversed()])),
    range(legs + 2).map((k) => 3 ** k),
  ];
  const row = (terms: readonly { sign: number; traces: Ordering[] }[]): Float64Array => {
    const flows = terms.map(({ sign, traces }) => ({
      factor: traces.some(({ length }) => length === 0) ? 3 * sign : sign,
      next: successors(traces),
    }));
    return Float64Array.from(
      conjugates,
      (other) => 2 * flows.reduce((total, { factor, next }) => total + factor * powers[loops(next, other)], 0),
    );
  };
  return {
    tree: orderings.map((own) =>
      row([
        { sign: 1, traces: [own] },
        { sign: (-1) ** legs, traces: [own.toReversed()] },
      ]),
    ),
    loop: orderings.map((own) => row(tracePairs(own))),
  };
}
