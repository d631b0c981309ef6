import { permutations, remembered } from '../../core/collections.js';
import { type Field, fieldOf } from './fields.js';
import type { Symmetry, Vertex } from './vertices.js';

/** One way to use a vertex in the recursion: two currents come in, and a third goes on. */
export interface Rule {
  readonly vertex: Vertex;
  /** The places in the vertex of the first input, the second, and the field by which it is differentiated. */
  readonly positions: readonly [number, number, number];
  readonly output: Field;
  /** Equal for rules that are the same function of their inputs, whatever the flavours. */
  readonly formula: number;
}

/** Rules by the codes of their first and second input. */
export type RuleTable = ReadonlyMap<number, ReadonlyMap<number, readonly Rule[]>>;

const DISTINCT: Readonly<Record<Symmetry, (positions: readonly number[]) => boolean>> = {
  none: () => true,
  'last-two': (positions) => positions.indexOf(1) < positions.indexOf(2),
  cyclic: (positions) => positions[2] === 2,
  full: (positions) => positions[0] === 0 && positions[1] === 1,
};

export function ruleTable(vertices: readonly Vertex[]): RuleTable {
  const table = new Map<number, Map<number, Rule[]>>();
  const formulas = new Map<string, number>();
  for (const vertex of vertices) {
    const fields = vertex.fields.map(fieldOf);
    for (const [a, b, c] of permutations([0, 1, 2]).filter(DISTINCT[vertex.symmetry])) {
      const signature = [vertex.lorentz, vertex.coupling, vertex.chiral, fields.map(({ kind }) => kind), a, b].join();
      const formula = remembered(formulas, signature, () => formulas.size);
      const partners = remembered(table, fields[a].id, () => new Map<number, Rule[]>());
      remembered(partners, fields[b].id, () => []).push({
        vertex,
        positions: [a, b, c],
        output: fieldOf(fields[c].conjugate),
        formula,
      });
    }
  }
  return table;
}
