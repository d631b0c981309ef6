/** Densities at many scales, from operators that are computed once. */
import { range } from '../../core/collections.js';
import { FLAVOUR_SLOTS } from '../model/flavour-slots.js';
import { activeFlavours, type QcdSettings, SAME_SCALE } from '../model/running-coupling.js';
import type { Densities, Place } from './densities.js';
import { type Dglap, expectPlace, type Operator } from './dglap.js';

/** In GeV: the Λ of ln ln(Q/Λ), in which evolution is nearly uniform. */
export const lambdaFor = (start: number): number => Math.min(0.25, start / 2);

/** The Q knots between each two thresholds, `step` apart in ln ln(Q/Λ). */
export function scaleBlocks(
  { thresholds }: Pick<QcdSettings, 'thresholds'>,
  start: number,
  top: number,
  step: number,
): Float64Array[] {
  const lambda = lambdaFor(start);
  const edges = [start, ...thresholds.filter((mass) => mass > start * (1 + SAME_SCALE) && mass < top), top];
  return edges.slice(1).map((high, block) => {
    const [from, to] = [edges[block], high].map((scale) => Math.log(Math.log(scale / lambda)));
    const cells = Math.max(4, Math.ceil((to - from) / step));
    const inner = range(cells - 1).map((k) => lambda * Math.exp(Math.exp(from + ((k + 1) * (to - from)) / cells)));
    return Float64Array.from([edges[block], ...inner, high]);
  });
}

/** Each knot in turn. A threshold is there twice. */
export const knotsOf = (qcd: QcdSettings, blocks: readonly Float64Array[]): Place[] =>
  blocks.flatMap((block) =>
    Array.from(block, (scale) => ({
      scale,
      flavours: activeFlavours(qcd, Math.sqrt(block[0] * block[block.length - 1]) * (1 + 3 * SAME_SCALE)),
    })),
  );

export class Tabulator {
  readonly knots: readonly Place[];
  private readonly operators: readonly Operator[];
  private readonly isTruncated: boolean;

  constructor(
    readonly dglap: Dglap,
    readonly from: Place,
    readonly blocks: readonly Float64Array[],
  ) {
    this.knots = knotsOf(dglap.theory.qcd, blocks);
    this.isTruncated = dglap.theory.options.solution === 'truncated';
    this.operators = this.knots.map(({ scale, flavours }, k) =>
      dglap.operator(k === 0 || this.isTruncated ? from : this.knots[k - 1], scale, flavours),
    );
  }

  get knotSize(): number {
    return FLAVOUR_SLOTS * this.dglap.theory.grid.size;
  }

  /** The values of each knot, end to end. `table` may be one that it has given before. */
  fill(start: Densities, table: Float64Array = new Float64Array(this.knots.length * this.knotSize)): Float64Array {
    const { dglap, knotSize, operators } = this;
    expectPlace(start, this.from);
    let isLoaded = false;
    for (let k = 0; k < operators.length; k++) {
      const { from, links } = operators[k];
      const earlier = (): Densities =>
        k === 0 || this.isTruncated ? start : { ...from, values: table.subarray((k - 1) * knotSize, k * knotSize) };
      if (links.length !== 1 || links[0].rows === undefined || this.isTruncated) {
        table.set(dglap.apply(operators[k], earlier()).values, k * knotSize);
        isLoaded = false;
        continue;
      }
      if (!isLoaded) dglap.solver.load(earlier().values, from.flavours);
      isLoaded = true;
      dglap.solver.apply(links[0].rows);
      dglap.solver.store(table, k * knotSize);
    }
    return table;
  }
}
