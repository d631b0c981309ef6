import type { Shape } from './vessels.js';

export interface IsotropicModel {
  readonly kind: 'isotropic';
  /** In fm². */
  readonly sigma22: number;
  readonly sigma23: number;
  /** If there is one, σ22 follows the medium so as to give this η/s. */
  readonly viscosity?: number;
  readonly degeneracy: number;
}

export interface PqcdModel {
  readonly kind: 'pqcd';
  /** Absent: eq. (66). */
  readonly alpha?: number;
  readonly flavours: number;
  readonly element: 'original' | 'improved' | 'none';
  readonly isMediumCut: boolean;
  /** X of the LPM cut. */
  readonly lpmFactor: number;
  /** m_D and m_q in GeV, and Λ in fm, where they are not those of the partons. */
  readonly masses?: readonly [number, number];
  readonly path?: number;
  readonly longestPath: number;
}

export type Clock = 't' | 'tau';

/** Where and when a cascade is measured. */
export interface Watch {
  /** Places in `times`: of the distributions, and of the earlier partons that are stored. */
  readonly snapshots: readonly number[];
  readonly stored: readonly number[];
  /** The region: within this of the axis, in fm, and of the central rapidity. */
  readonly radius: number;
  readonly rapidity: number;
  /** The middles of further rings, which reach as far to either side. */
  readonly radii: readonly number[];
  readonly spectrum: readonly [bins: number, end: number];
}

/** A cascade, as plain data. Lengths and times are in fm. */
export interface CascadeSettings {
  readonly shape: Shape;
  /** Whether the matter is known to be the same everywhere across the beam. */
  readonly isUniform: boolean;
  readonly model: IsotropicModel | PqcdModel;
  readonly flavours: number;
  readonly testParticles: number;
  readonly method: 'stochastic' | 'geometric';
  readonly ordering: 'earlier' | 'mean';
  /** What steps are taken in, and when they end. */
  readonly clock: Clock;
  readonly lastClock: number;
  readonly step?: number;
  /** What the output times are. The last of them is the end. */
  readonly surface: Clock;
  readonly times: readonly number[];
  /** Whether the first is that of the start. */
  readonly hasStart: boolean;
  readonly cell?: number;
  readonly cellEta: number;
  /** In its place, the test particles of a slab; and the least that a cell needs for the stochastic method. */
  readonly slabPartons?: number;
  readonly fallback?: number;
  /** Which of `cell` and `cell_eta` the card has set. */
  readonly ownCells: readonly string[];
  /** Of the rings that have a medium of their own. */
  readonly ringWidth: number;
  readonly screeningRadius?: number;
  readonly watch: Watch;
  readonly mostPartons: number;
  /** The block's place, for messages. */
  readonly where: string;
}
