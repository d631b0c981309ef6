/** Decay tables as plain data, ready to sample, whatever they were made from. */

export interface Daughter {
  readonly id: number;
  /** The pole mass and the width, in GeV. Without a width the mass is the pole's. */
  readonly mass: number;
  readonly width: number;
  /** The range of its mass in this channel. */
  readonly low: number;
  readonly high: number;
}

/** How colour lines run through a decay: see `colour-flow.ts`. */
export interface ColourPlan {
  /** Each from the slot that starts it to the slot that ends it. A slot of NO_SLOT is a junction. */
  readonly lines: readonly (readonly [start: number, end: number])[];
  /** Particles that lie on a line, by their place: 0 is the parent, and daughters count from 1. */
  readonly octets: readonly number[];
}

export interface Channel {
  readonly share: number;
  readonly daughters: readonly Daughter[];
  /** The sum of the daughters' least masses. */
  readonly threshold: number;
  readonly colours: ColourPlan;
}

export interface Species {
  readonly id: number;
  /** In GeV. */
  readonly width: number;
  /** None if the particle is stable. */
  readonly channels: readonly Channel[];
  /** The share of its decays that go into channels which are switched on. It multiplies the event's weight. */
  readonly openFraction: number;
  /** Warnings for a counter, to be given whenever such a particle is met. */
  readonly remarks: readonly string[];
  /** Why the table cannot be used. It matters only if such a particle is met. */
  readonly fault?: string;
}
