/** The headroom over the strongest collision so far is the first of these, plus the second over the root of their number. */
const [LEAST, EARLY] = [1.4, 30];

/** The bounds of bremsstrahlung are several times too high. This is a factor on one, which follows the collisions that it has let through. */
export class Headroom {
  factor = 1;
  private ceiling = 1;
  private peak = 0;
  private witnesses = 0;

  /** `share` is a collision's strength over the plain bound. Only a `witness` can lower the factor. Returns the overshoot, if any. */
  learn(share: number, isWitness: boolean): number {
    const overshoot = share / this.factor - 1;
    if (overshoot > 0) this.ceiling = Math.max(this.ceiling, LEAST * share);
    this.peak = Math.max(this.peak, share);
    this.witnesses += Number(isWitness);
    this.factor =
      this.witnesses > 0
        ? Math.min(this.ceiling, this.peak * (LEAST + EARLY / Math.sqrt(this.witnesses)))
        : this.ceiling;
    return overshoot;
  }
}
