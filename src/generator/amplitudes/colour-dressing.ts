/**
 * Colour-dressed currents on symbolic indices: leg k has row k and column k, and each vertex records which column it
 * joins to which row. An amplitude is then Σ_σ A_σ Π δ(column k, row σ(k)).
 */
import { lowestMember } from '../../core/bitset.js';
import { remembered } from '../../core/collections.js';
import { AUXILIARY, type Field } from './fields.js';
import type { Closure, Current } from './recursion.js';
import type { Rule } from './rules.js';

const NO_INDEX = -1;

/** Links as one number: digit k in base 16 is 1 + the leg whose row is joined to the column of leg k, or 0. */
export type Links = number;

export function link(column: number, row: number): Links {
  return (row + 1) * 16 ** column;
}

/** For each leg, the leg whose row its column is joined to, or −1. */
export function linkedRows(links: Links, legs: number): number[] {
  return Array.from({ length: legs }, (_, column) => (Math.floor(links / 16 ** column) % 16) - 1);
}

export interface DressedCurrent {
  readonly mask: number;
  readonly field: Field;
  readonly links: Links;
  /** The legs whose row and column are still open. */
  readonly row: number;
  readonly column: number;
  /** Whether a U(1) gluon is exchanged in it. Such parts count in |M|², but not in the choice of a colour flow. */
  readonly subleading: boolean;
  readonly terms: {
    readonly rule: Rule;
    readonly a: DressedCurrent;
    readonly b: DressedCurrent;
    readonly sign: number;
  }[];
}

export interface DressedClosure {
  readonly source: DressedCurrent;
  readonly current: DressedCurrent;
  readonly sign: number;
  readonly subleading: boolean;
}

function dress(current: Current, known: Map<Current, DressedCurrent[]>): DressedCurrent[] {
  return remembered(known, current, () => {
    const { mask, field } = current;
    if (current.terms.length === 0) {
      const [row, column] = [field.hasRow, field.hasColumn].map((has) => (has ? lowestMember(mask) : NO_INDEX));
      return [{ mask, field, links: 0, row, column, subleading: false, terms: [] }];
    }
    const dressed = new Map<string, DressedCurrent>();
    for (const { rule, a: first, b: second, sign } of current.terms) {
      const [placeA, , output] = rule.positions;
      for (const a of dress(first, known)) {
        for (const b of dress(second, known)) {
          const at = (place: number): DressedCurrent => (place === placeA ? a : b);
          let [links, row, column] = [a.links + b.links, NO_INDEX, NO_INDEX];
          for (const [i, j] of rule.vertex.colour) {
            if (i === output) row = at(j).row;
            else if (j === output) column = at(i).column;
            else links += link(at(i).column, at(j).row);
          }
          const subleading = a.subleading || b.subleading || field.id === AUXILIARY.u1Gluon;
          const make = (): DressedCurrent => ({ mask, field, links, row, column, subleading, terms: [] });
          remembered(dressed, `${links} ${row} ${column} ${subleading}`, make).terms.push({ rule, a, b, sign });
        }
      }
    }
    return [...dressed.values()];
  });
}

/** The closures that add up to each A_σ. */
export function colourFlows(closures: readonly Closure[], legs: number): Map<Links, DressedClosure[]> {
  const known = new Map<Current, DressedCurrent[]>();
  const flows = new Map<Links, DressedClosure[]>();
  for (const closure of closures) {
    for (const source of dress(closure.source, known)) {
      for (const current of dress(closure.current, known)) {
        let links = source.links + current.links;
        if (source.column !== NO_INDEX) links += link(source.column, current.row);
        if (current.column !== NO_INDEX) links += link(current.column, source.row);
        const subleading = source.subleading || current.subleading;
        remembered(flows, links, () => []).push({ source, current, sign: closure.sign, subleading });
      }
    }
  }
  // A gluon that is joined to itself is a pure trace, which SU(3) does not have.
  return new Map([...flows].filter(([links]) => linkedRows(links, legs).every((row, column) => row !== column)));
}
