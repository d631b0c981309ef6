/** A plot as data, before it is drawn. */

export interface Point {
  readonly x: number;
  readonly y: number;
  /** A bin's edges; a curve's points have none. */
  readonly low?: number;
  readonly high?: number;
  /** The ends of the error bar. */
  readonly down?: number;
  readonly up?: number;
}

export interface Layer {
  readonly label: string;
  /** A `band` fills each bin from `down` to `up`. */
  readonly style: 'steps' | 'line' | 'markers' | 'band';
  readonly colour: string;
  readonly dashed?: boolean;
  readonly points: readonly Point[];
}

export interface Cells {
  readonly label: string;
  readonly xEdges: readonly number[];
  readonly yEdges: readonly number[];
  readonly values: readonly number[];
}

export interface Figure {
  readonly title: string;
  readonly xLabel: string;
  readonly yLabel: string;
  readonly layers: readonly Layer[];
  /** Absent: told from the spacing of the points. */
  readonly isLogX?: boolean;
  /** Absent: told from the values. */
  readonly isLogY?: boolean;
  /** Whether zero means something, so that a linear axis includes it. Absent: yes. */
  readonly showsZero?: boolean;
  /** In place of layers: a map of colours, x running fastest. */
  readonly cells?: Cells;
  /** The same layers over a reference, in a panel below. */
  readonly ratio?: { readonly label: string; readonly layers: readonly Layer[] };
}

/** Okabe and Ito's colours, which stay distinct with impaired colour vision. */
const PALETTE = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#555555'];

export function colourOf(index: number): string {
  return PALETTE[index % PALETTE.length];
}

export function binPoints(edges: readonly number[], values: readonly number[], errors?: readonly number[]): Point[] {
  return values.map((y, bin) => ({
    x: (edges[bin] + edges[bin + 1]) / 2,
    low: edges[bin],
    high: edges[bin + 1],
    y,
    ...(errors ? { down: y - errors[bin], up: y + errors[bin] } : {}),
  }));
}

/** Each layer over the value that `reference` gives at its points. Where that is zero or absent there is no point. */
export function dividedBy(layers: readonly Layer[], reference: (point: Point) => number | undefined): Layer[] {
  return layers.map((layer) => ({
    ...layer,
    points: layer.points.flatMap((point) => {
      const base = reference(point);
      if (!base) return [];
      const { y, down, up } = point;
      return [
        {
          ...point,
          y: y / base,
          ...(down === undefined || up === undefined ? {} : { down: down / base, up: up / base }),
        },
      ];
    }),
  }));
}
