import { FM2_PER_MB } from '../../core/constants.js';
import type { Card } from '../card/card.js';
import { NUCLEI } from './block.js';
import { type NuclearShape, shapeOf } from './woods-saxon.js';

export interface NuclearCollision {
  readonly shapes: readonly NuclearShape[];
  /** In GeV. */
  readonly sqrtS: number;
  /** In fm and fm². */
  readonly impact: readonly [low: number, high: number];
  readonly nucleonSigma: number;
}

/** In mb: the fit of Loizides, Kamin and d'Enterria, Phys. Rev. C 97 (2018) 054910. */
const inelastic = (sqrtS: number): number => 28.84 + 0.0458 * (2 * Math.log(sqrtS)) ** 2.374;

export function readNuclei(card: Card): NuclearCollision {
  const {
    species,
    woods_saxon: own,
    sqrt_s: sqrtS,
    impact_parameter: b,
    sigma_nn: sigma = inelastic(sqrtS),
  } = card.read(NUCLEI);
  if (b.length > 2)
    throw card.fault(
      NUCLEI,
      'impact_parameter',
      `expected one value or the two ends of a range, found ${b.length} values.`,
    );
  const shapes = species.map((name, k) => ({
    ...shapeOf(name),
    ...(own && { radius: own[2 * k], skin: own[2 * k + 1] }),
  }));
  return { shapes, sqrtS, impact: [b[0], b[1] ?? b[0]], nucleonSigma: sigma * FM2_PER_MB };
}
