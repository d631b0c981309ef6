export type Resonance = readonly [mass: number, width: number];

/** The share of points that follow the resonances, if there are any. The rest cover the tails. */
const RESONANT_SHARE = 0.85;

/**
 * A density for a squared mass s between two limits: Breit–Wigner peaks over a continuum ∝ 1/(s + shift).
 * Each part has its own stretch of the random number, so VEGAS adapts their shares.
 */
export class LineShape {
  private readonly poles: Float64Array;
  private readonly spreads: Float64Array;
  private readonly firstAngles: Float64Array;
  private readonly angleRanges: Float64Array;
  private readonly share: number;
  private lower = -1;
  private upper = -1;
  private logRange = 0;

  constructor(
    private readonly shift: number,
    resonances: readonly Resonance[],
  ) {
    this.poles = Float64Array.from(resonances, ([mass]) => mass * mass);
    this.spreads = Float64Array.from(resonances, ([mass, width]) => mass * width);
    this.firstAngles = new Float64Array(resonances.length);
    this.angleRanges = new Float64Array(resonances.length);
    this.share = RESONANT_SHARE / Math.max(1, resonances.length);
  }

  setLimits(lower: number, upper: number): void {
    if (lower === this.lower && upper === this.upper) return;
    this.lower = lower;
    this.upper = upper;
    this.logRange = Math.log1p((upper - lower) / (lower + this.shift));
    for (let k = 0; k < this.poles.length; k++) {
      this.firstAngles[k] = Math.atan((lower - this.poles[k]) / this.spreads[k]);
      this.angleRanges[k] = Math.atan((upper - this.poles[k]) / this.spreads[k]) - this.firstAngles[k];
    }
  }

  sample(uniform: number): number {
    const k = Math.floor(uniform / this.share);
    if (k < this.poles.length) {
      return (
        this.poles[k] +
        this.spreads[k] * Math.tan(this.firstAngles[k] + this.angleRanges[k] * (uniform / this.share - k))
      );
    }
    const resonant = this.share * this.poles.length;
    return this.lower + (this.lower + this.shift) * Math.expm1((this.logRange * (uniform - resonant)) / (1 - resonant));
  }

  density(s: number): number {
    let total = (1 - this.share * this.poles.length) / ((s + this.shift) * this.logRange);
    for (let k = 0; k < this.poles.length; k++) {
      const offset = s - this.poles[k];
      total +=
        (this.share * this.spreads[k]) / ((offset * offset + this.spreads[k] * this.spreads[k]) * this.angleRanges[k]);
    }
    return total;
  }
}
