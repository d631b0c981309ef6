import type { Stage } from '../../generator/card/subject.js';
import { Reweighter, type ReweighterSettings } from './reweighter.js';
import type { Reweightable } from './term-table.js';

export interface ReweightingSettings extends ReweighterSettings {
  /** All the weights that a batch leaves with, in order. */
  readonly weightNames: readonly string[];
  /** The terms were made up for this stage, and are not to be stored. */
  readonly dropsTerms: boolean;
}

/** Adds the new weights to each batch. */
export function createReweightingStage(settings: ReweightingSettings): Stage {
  const reweighter = new Reweighter(settings);
  return (batch, chunk, counters) => {
    const weights = new Map(batch.weights);
    for (const [k, column] of reweighter.weights(batch as Reweightable, chunk.sample, counters).entries())
      weights.set(settings.requests[k].variation.name, column);
    return {
      ...batch,
      ...(settings.dropsTerms && { terms: undefined }),
      weights: new Map(settings.weightNames.map((name) => [name, weights.get(name) as Float64Array])),
    };
  };
}
