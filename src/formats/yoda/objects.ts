/** YODA's text format for histograms: Buckley et al., SciPost Phys. Codebases 45 (2025). */

/** Σw, Σw², Σwx, Σwx² and the number of entries. */
export type Moments = readonly [sumW: number, sumW2: number, sumWX: number, sumWX2: number, entries: number];

interface Annotated {
  readonly path: string;
  /** Beside Path and Type. */
  readonly annotations: Readonly<Record<string, string>>;
}

export interface YodaHistogram extends Annotated {
  readonly type: 'Histo1D';
  readonly edges: readonly number[];
  /** The underflow, the bins and the overflow. They are sums, not divided by the width. */
  readonly bins: readonly Moments[];
}

export interface YodaScatter extends Annotated {
  readonly type: 'Scatter1D' | 'Scatter2D';
  /** For each axis in turn: the value, its error down and its error up. */
  readonly points: readonly (readonly number[])[];
}

export type YodaObject = YodaHistogram | YodaScatter;
