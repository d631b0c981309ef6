/**
 * The convention is that of Frederix et al., JHEP 10 (2009) 003, eqs. (B.1) and (B.2): V₂/ε² + V₁/ε + V in units of
 * (α_s/2π)(4π)^ε/Γ(1 − ε), in conventional dimensional regularisation, with all scales at μ.
 */

/** V/B, at physical momenta in the partons' rest frame and a scale in GeV. */
export type Virtual = (p: Float64Array, scale: number) => number;

/** V₂/B and V₁/B; and B at α_s = 1, where a source has its own. */
export interface Poles {
  readonly double: number;
  readonly single: number;
  readonly born?: number;
}

/** A source of one-loop parts. */
export interface OneLoop {
  /** For messages. */
  readonly name: string;
  /** What it calls a Born process. */
  label(particles: readonly number[]): number;
  /** V/B of each point, which is a label, a scale and momenta; NaN where it cannot be trusted. */
  finiteParts(points: Float64Array, stride: number): Float64Array;
  /** `running` is the derivative of the Born's α_s by ln μ², over α_s B/2π, with its sign reversed. */
  poles(label: number, p: Float64Array, scale: number, running: number): Poles;
}
