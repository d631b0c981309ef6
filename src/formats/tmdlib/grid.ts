/** TMDlib's format allflavorUpdf: Hautmann et al., Eur. Phys. J. C 74 (2014) 3220. */
import type { InfoEntries } from '../lhapdf/info-text.js';

/** t̄ ... d̄, g, d ... t, and the photon. */
export const TMD_COLUMNS = 14;

export interface TmdGrid {
  /** In GeV. */
  readonly startScale: number;
  /** The nodes, rising: ln x, ln kT² and ln μ, with kT and μ in GeV. */
  readonly logX: Float64Array;
  readonly logKt2: Float64Array;
  readonly logScale: Float64Array;
  /** kT² x A, which is d(x f)/d ln kT². kT² is the outermost index, then x, then μ, then the column. */
  readonly values: Float64Array;
}

export interface TmdContent {
  /** All but what follows from the grid. */
  readonly info: InfoEntries;
  readonly grid: TmdGrid;
}

export function tmdPlace(
  { logX, logScale }: Pick<TmdGrid, 'logX' | 'logScale'>,
  kt: number,
  x: number,
  scale: number,
): number {
  return ((kt * logX.length + x) * logScale.length + scale) * TMD_COLUMNS;
}
