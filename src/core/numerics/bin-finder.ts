/** Positive numbers are bucketed by the top bits of their single-precision form: 32 buckets for each factor of two. */
const SHIFT = 18;
const single = new Float32Array(1);
const bits = new Int32Array(single.buffer);

/** Finds the bin of a number that is not negative, in about the time of one table look-up. */
export class BinFinder {
  readonly bins: number;
  private readonly edges: Float64Array;
  private readonly firstEdges: Int32Array;

  constructor(edges: readonly number[]) {
    this.bins = Math.max(0, edges.length - 1);
    this.edges = Float64Array.from([...edges, Infinity]);
    let above = 0;
    this.firstEdges = Int32Array.from({ length: 2 ** (31 - SHIFT) }, (_, bucket) => {
      // Rounding to single precision can lift a number into the next bucket.
      bits[0] = Math.max(0, (bucket << SHIFT) - 1);
      while (above < edges.length && edges[above] <= single[0]) above++;
      return above;
    });
  }

  /** −1 outside the edges. The last bin includes its upper edge. */
  find(value: number): number {
    const { edges, bins } = this;
    single[0] = value;
    let above = this.firstEdges[bits[0] >> SHIFT];
    while (value >= edges[above]) above++;
    if (above <= bins) return above - 1;
    return value === edges[bins] ? bins - 1 : -1;
  }
}
