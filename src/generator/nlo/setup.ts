import type { CompiledProcess } from '../amplitudes/process.js';
import type { HardSetup } from '../hard/setup.js';
import type { NloSettings } from './block.js';

/** Plain data. Each Born group appears once for each of its coloured legs, and is that leg's FKS region. */
export interface NloSetup extends HardSetup {
  readonly settings: NloSettings;
  /** By group. */
  readonly legs: readonly number[];
  /** Massless quarks. */
  readonly flavours: number;
  readonly reals: CompiledProcess;
  /** By leg: the Born processes with a gluon there, in one linear polarisation. */
  readonly polarised: readonly (CompiledProcess | undefined)[];
}

/** ξ, y and φ. */
export const EMISSION_DIMENSIONS = 3;
