/** The exact SU(3) sum Σ|M|² = Σ A_σ* C_στ A_τ over colour flows. */
import { maskOf, members, sizeOf } from '../../core/bitset.js';
import { permutations, range, remembered, sum } from '../../core/collections.js';
import { FIRST_TAG } from '../../core/constants.js';
import { type Links, link, linkedRows } from './colour-dressing.js';
import type { Field } from './fields.js';

/** (index into the basis, coefficient) */
export type Combination = readonly (readonly [number, number])[];

/** A symmetric matrix: row i holds its entries for j ≥ i. */
type Triangle = readonly (readonly number[])[];

export interface ColourBasis {
  /** The flows whose amplitudes are computed. */
  readonly basis: readonly Links[];
  readonly matrix: Triangle;
  /** The same with T_k·T_l between the amplitudes, for each of `colouredPairs`; or none. */
  readonly correlations: readonly Triangle[];
  /** Amplitudes whose squares weigh the flows that an event can be given, each with the flows that share it. */
  readonly tagged: readonly { readonly amplitude: Combination; readonly flows: readonly Links[] }[];
}

/** The closed loops of two flows, one of them conjugated. `inverse` maps a row back to its column. */
export function loops(rows: ArrayLike<number>, inverse: ArrayLike<number>): number {
  let [seen, count] = [0, 0];
  for (let start = 0; start < rows.length; start++) {
    if (rows[start] < 0 || (seen >> start) & 1) continue;
    count++;
    for (let column = start; ((seen >> column) & 1) === 0; column = inverse[rows[column]]) seen |= 1 << column;
  }
  return count;
}

function inverted(rows: readonly number[]): number[] {
  return rows.map((_, row) => rows.indexOf(row));
}

/** A flow in which each gluon of `traced` is joined to itself, and the loops that this closes. */
function withoutGluons(flow: readonly number[], traced: number): { rows: number[]; inverse: number[]; closed: number } {
  const rows = [...flow];
  let closed = 0;
  for (const gluon of members(traced)) {
    if (rows[gluon] === gluon) closed++;
    else rows[rows.indexOf(gluon)] = rows[gluon];
    rows[gluon] = -1;
  }
  return { rows, inverse: inverted(rows), closed };
}

/** 3^gluons C_στ = Σ_G (−1)^|G| 3^(loops + gluons − |G|), over the sets G of external gluons whose trace is taken out. */
function overlaps(legs: readonly Field[]): { between(a: number[], b: number[]): number; unit: number } {
  const gluons = maskOf(range(legs.length).filter((leg) => legs[leg].hasRow && legs[leg].hasColumn));
  const sets = range(gluons + 1).filter((set) => (set & gluons) === set);
  const known = new Map<number[], ReturnType<typeof withoutGluons>[]>();
  const reduced = (rows: number[]) => remembered(known, rows, () => sets.map((set) => withoutGluons(rows, set)));
  // Whole numbers until the last step, so that an entry that vanishes does so exactly.
  const factors = sets.map((set) => (-1) ** sizeOf(set) * 3 ** sizeOf(gluons ^ set));
  const powers = range(3 * legs.length + 1).map((power) => 3 ** power);
  const between = (first: number[], second: number[]): number => {
    const [a, b] = [reduced(first), reduced(second)];
    let total = 0;
    for (let k = 0; k < sets.length; k++)
      total += factors[k] * powers[a[k].closed + b[k].closed + loops(a[k].rows, b[k].inverse)];
    return total;
  };
  return { between, unit: 3 ** sizeOf(gluons) };
}

/** Every two of these legs, the earlier one first. */
export function colouredPairs(coloured: readonly number[]): [number, number][] {
  return coloured.flatMap((k) => coloured.filter((l) => l > k).map((l): [number, number] => [k, l]));
}

/** 6 T_k·T_l on a flow, by the Fierz identity: the flows that it becomes, with their factors. */
function exchangeGluon(flow: number[], legs: readonly Field[], k: number, l: number): [number[], number][] {
  const swapped = (a: number, b: number): number[] => flow.with(a, flow[b]).with(b, flow[a]);
  const charge = (leg: number): number => Number(legs[leg].hasRow) - Number(legs[leg].hasColumn);
  const terms: [number[], number][] = [[flow, -charge(k) * charge(l)]];
  if (legs[k].hasColumn && legs[l].hasColumn) terms.push([swapped(k, l), 3]);
  if (legs[k].hasRow && legs[l].hasRow) terms.push([swapped(flow.indexOf(k), flow.indexOf(l)), 3]);
  for (const [column, row] of [
    [k, l],
    [l, k],
  ])
    if (legs[column].hasColumn && legs[row].hasRow)
      terms.push([swapped(column, flow.indexOf(row)), flow[column] === row ? -9 : -3]);
  return terms;
}

export function flowBasis(flows: readonly Links[], legs: readonly Field[], isCorrelated = false): ColourBasis {
  const { between, unit } = overlaps(legs);
  const rows = flows.map((flow) => linkedRows(flow, legs.length));
  const coloured = range(legs.length).filter((leg) => isCorrelated && (legs[leg].hasRow || legs[leg].hasColumn));
  return {
    basis: flows,
    matrix: rows.map((own, i) => rows.slice(i).map((other) => between(own, other) / unit)),
    correlations: colouredPairs(coloured).map(([k, l]) =>
      rows.map((own, i) => {
        const terms = exchangeGluon(own, legs, k, l);
        return rows
          .slice(i)
          .map((other) => sum(terms.map(([flow, factor]) => factor * between(flow, other))) / (6 * unit));
      }),
    ),
    tagged: flows.map((flow, i) => ({ amplitude: [[i, 1]], flows: [flow] })),
  };
}

function cycle(order: readonly number[]): Links {
  return sum(order.map((leg, i) => link(leg, order[(i + 1) % order.length])));
}

/**
 * When every vertex is a structure constant, (n−2)! orderings suffice and their matrix is sparse:
 * A(1,α,n,β) = (−1)^|β| Σ A(1,ρ,n), over the shuffles ρ of α with β reversed.
 * Kleiss & Kuijf, Nucl. Phys. B 312 (1989) 616.
 */
export function adjointBasis(legs: number): ColourBasis {
  const last = legs - 1;
  const middles = permutations(range(legs - 2).map((k) => k + 1));
  /** The flows in which a basis amplitude appears: each subset of its middle legs can be β. */
  const expansion = (middle: readonly number[]): { order: number[]; sign: number }[] =>
    range(2 ** middle.length).map((beta) => ({
      order: [
        0,
        ...middle.filter((_, k) => ((beta >> k) & 1) === 0),
        last,
        ...middle.filter((_, k) => (beta >> k) & 1).reverse(),
      ],
      sign: (-1) ** sizeOf(beta),
    }));
  const rowsOf = (order: readonly number[]): number[] => linkedRows(cycle(order), legs);

  // An entry depends only on the relative order of its two amplitudes, so the first row holds them all.
  const reference = expansion(middles[0]).map(({ order, sign }) => ({ inverse: inverted(rowsOf(order)), sign }));
  const firstRow = new Map<string, number>();
  const tagged = new Map<Links, { amplitude: [number, number][]; flows: Links[] }>();
  for (const [index, middle] of middles.entries()) {
    let entry = 0;
    for (const { order, sign } of expansion(middle)) {
      const rows = rowsOf(order);
      for (const other of reference) entry += sign * other.sign * 3 ** loops(rows, other.inverse);
      // An ordering and its mirror image have the same modulus, so only the one with the shorter sum is formed.
      const flows = [cycle(order), cycle(order.toReversed())];
      const excess = 2 * order.indexOf(last) - legs;
      if (excess > 0 || (excess === 0 && flows[0] < flows[1])) {
        remembered(tagged, flows[0], () => ({ amplitude: [], flows })).amplitude.push([index, sign]);
      }
    }
    firstRow.set(middle.join(), entry);
  }
  const matrix = middles.map((own, i) => {
    return middles.slice(i).map((other) => firstRow.get(other.map((leg) => own.indexOf(leg) + 1).join()) as number);
  });
  return {
    basis: middles.map((middle) => cycle([0, ...middle, last])),
    matrix,
    correlations: [],
    tagged: [...tagged.values()],
  };
}

/** Les Houches tags of a flow, as colour and anticolour for each leg in turn. */
export function colourTags(flow: Links, legs: number): number[] {
  const tags = new Array<number>(2 * legs).fill(0);
  let tag = FIRST_TAG + 1;
  for (const [column, row] of linkedRows(flow, legs).entries()) {
    if (row < 0) continue;
    // A row is the colour of an incoming leg and the anticolour of an outgoing one; a column is the reverse.
    tags[2 * row + (row < 2 ? 0 : 1)] = tag;
    tags[2 * column + (column < 2 ? 1 : 0)] = tag;
    tag++;
  }
  return tags;
}
