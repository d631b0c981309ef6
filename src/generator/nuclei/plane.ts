/** A density on a grid across the beam. Lengths are in fm. */

/** A Gaussian is followed to this many widths. */
export const GAUSSIAN_REACH = 4.5;
export const HARMONICS = [2, 3, 4, 5];

export type Box = readonly [left: number, right: number, low: number, high: number];

/** Places and their weights. */
export interface Points {
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
  readonly weight: ArrayLike<number>;
}

export interface Moments {
  readonly total: number;
  readonly centre: readonly [x: number, y: number];
  /** |∫s rⁿ e^(inφ)|/∫s rⁿ about the centre, for each of `HARMONICS`. */
  readonly eccentricities: readonly number[];
}

export function momentsOf({ x, y, weight }: Points): Moments {
  let [total, midX, midY] = [0, 0, 0];
  for (let k = 0; k < weight.length; k++) {
    total += weight[k];
    midX += weight[k] * x[k];
    midY += weight[k] * y[k];
  }
  const centre = total > 0 ? ([midX / total, midY / total] as const) : ([0, 0] as const);
  const sums = new Float64Array(3 * HARMONICS.length);
  for (let k = 0; k < weight.length; k++) {
    if (weight[k] === 0) continue;
    const a = x[k] - centre[0];
    const b = y[k] - centre[1];
    const r = Math.sqrt(a * a + b * b);
    for (let at = 0, re = weight[k] * a, im = weight[k] * b, size = weight[k] * r; at < sums.length; at += 3) {
      const next = re * a - im * b;
      im = re * b + im * a;
      re = next;
      size *= r;
      sums[at] += re;
      sums[at + 1] += im;
      sums[at + 2] += size;
    }
  }
  const eccentricities = HARMONICS.map((_, k) => Math.hypot(sums[3 * k], sums[3 * k + 1]) / sums[3 * k + 2] || 0);
  return { total, centre, eccentricities };
}

export function boxAround(groups: readonly Points[], margin: number): Box {
  const [x, y] = (['x', 'y'] as const).map((axis) => groups.flatMap((points) => Array.from(points[axis])));
  return [Math.min(...x) - margin, Math.max(...x) + margin, Math.min(...y) - margin, Math.max(...y) + margin];
}

export class Plane {
  readonly values: Float64Array;
  private readonly x: Float64Array;
  private readonly y: Float64Array;

  constructor(
    [left, right, low, high]: Box,
    readonly spacing: number,
  ) {
    const axis = (from: number, to: number): Float64Array => {
      const first = Math.floor(from / spacing);
      return new Float64Array(Math.max(1, Math.ceil(to / spacing) - first + 1)).map((_, k) => (first + k) * spacing);
    };
    [this.x, this.y] = [axis(left, right), axis(low, high)];
    this.values = new Float64Array(this.x.length * this.y.length);
  }

  fill(density: (x: number, y: number, cell: number) => number): this {
    const { x, y, values } = this;
    for (let j = 0, cell = 0; j < y.length; j++)
      for (let i = 0; i < x.length; i++, cell++) values[cell] = density(x[i], y[j], cell);
    return this;
  }

  /** Adds a Gaussian for each point, whose integral is its weight. */
  addGaussians(points: Points, width: number): this {
    const { x, y, values } = this;
    const across = new Float64Array(x.length);
    for (let k = 0; k < points.weight.length; k++) {
      if (points.weight[k] === 0) continue;
      const [left, right] = this.near(x, points.x[k], GAUSSIAN_REACH * width);
      const [low, high] = this.near(y, points.y[k], GAUSSIAN_REACH * width);
      for (let i = left; i < right; i++) across[i] = Math.exp(-0.5 * ((x[i] - points.x[k]) / width) ** 2);
      for (let j = low; j < high; j++) {
        const height =
          (points.weight[k] * Math.exp(-0.5 * ((y[j] - points.y[k]) / width) ** 2)) / (2 * Math.PI * width * width);
        for (let i = left, cell = j * x.length + left; i < right; i++) values[cell++] += height * across[i];
      }
    }
    return this;
  }

  /** Counts the points within a radius of each node. */
  countDiscs(points: Points, radius: number): this {
    const { x, y, values } = this;
    for (let k = 0; k < points.weight.length; k++) {
      const [left, right] = this.near(x, points.x[k], radius);
      const [low, high] = this.near(y, points.y[k], radius);
      for (let j = low; j < high; j++)
        for (let i = left; i < right; i++)
          values[j * x.length + i] += Number((x[i] - points.x[k]) ** 2 + (y[j] - points.y[k]) ** 2 <= radius * radius);
    }
    return this;
  }

  /** The nodes, each with the integral over its cell. */
  points(): Points {
    const { values, spacing } = this;
    const [x, y, weight] = [0, 1, 2].map(() => new Float64Array(values.length));
    for (let j = 0, cell = 0; j < this.y.length; j++)
      for (let i = 0; i < this.x.length; i++, cell++) {
        x[cell] = this.x[i];
        y[cell] = this.y[j];
        weight[cell] = values[cell] * spacing * spacing;
      }
    return { x, y, weight };
  }

  /** Linear between the nodes, and zero outside. */
  at(x: number, y: number): number {
    const [across, up] = [(x - this.x[0]) / this.spacing, (y - this.y[0]) / this.spacing];
    const [i, j] = [Math.floor(across), Math.floor(up)];
    if (i < 0 || j < 0 || i + 1 >= this.x.length || j + 1 >= this.y.length) return 0;
    const inRow = (cell: number): number => (i + 1 - across) * this.values[cell] + (across - i) * this.values[cell + 1];
    return (j + 1 - up) * inRow(j * this.x.length + i) + (up - j) * inRow((j + 1) * this.x.length + i);
  }

  private near(axis: Float64Array, place: number, reach: number): [first: number, end: number] {
    return [
      Math.max(0, Math.ceil((place - reach - axis[0]) / this.spacing)),
      Math.min(axis.length, Math.floor((place + reach - axis[0]) / this.spacing) + 1),
    ];
  }
}
