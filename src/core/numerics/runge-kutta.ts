/** Writes dy/dt at (t, y) into `slope`. */
export type Derivative = (t: number, y: Float64Array, slope: Float64Array) => void;

/** The classical fourth-order method. */
export class RungeKutta {
  private readonly slope: Float64Array;
  private readonly trial: Float64Array;
  private readonly total: Float64Array;

  /** `longestStep` is asked just after the derivative at the step's start. */
  constructor(
    public t: number,
    readonly y: Float64Array,
    private readonly derivative: Derivative,
    private readonly longestStep: (t: number) => number,
  ) {
    [this.slope, this.trial, this.total] = [y.slice(), y.slice(), y.slice()];
  }

  advanceTo(end: number): this {
    const { y, slope, trial, total, derivative } = this;
    while (this.t < end) {
      derivative(this.t, y, slope);
      const steps = Math.ceil((end - this.t) / this.longestStep(this.t));
      const h = (end - this.t) / steps;
      total.set(slope);
      for (const [share, weight] of [
        [0.5, 2],
        [0.5, 2],
        [1, 1],
      ]) {
        for (let k = 0; k < y.length; k++) trial[k] = y[k] + share * h * slope[k];
        derivative(this.t + share * h, trial, slope);
        for (let k = 0; k < y.length; k++) total[k] += weight * slope[k];
      }
      for (let k = 0; k < y.length; k++) y[k] += (h / 6) * total[k];
      this.t = steps > 1 ? this.t + h : end;
    }
    return this;
  }
}
