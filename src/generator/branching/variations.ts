import { firstAbove } from '../../core/numerics/search.js';
import type { Variation } from '../../formats/events/header.js';
import type { InputDensity } from '../evolution/densities.js';
import { GLUON_SLOT, slotFlavour } from '../model/flavour-slots.js';
import { type EvolutionInput, inputDensity } from '../pdf/from-card.js';
import type { History } from './history.js';
import { sudakovExponents, timeSteps } from './integrated-rates.js';
import type { KernelModel } from './kernel-model.js';

/** A changed coupling, or else a changed input. Plain data. */
export interface LadderVariation {
  readonly variation: Variation;
  readonly input?: EvolutionInput;
}

/** The weight of a finished ladder under a variation over its own, after `count` branchings and at time `end`. */
export type Ratio = (history: History, count: number, end: number) => number;

/** Π P′/P × exp(−∫ (R′ − R) dt), where R is the rate of whichever parton the ladder is at the time. */
export function couplingRatio(model: KernelModel, factor: number, leastPt: number, scales: readonly number[]): Ratio {
  const shift = 2 * Math.log(factor);
  const steps = timeSteps(model, scales);
  const nodes = Float64Array.from([model.start, ...steps.map(({ to }) => to)]);
  const exponents = sudakovExponents(model, steps, leastPt, (branching, flavours, y, t) => {
    return model.rate(branching, flavours, y, t, shift) - model.rate(branching, flavours, y, t);
  });
  const exponent = (slot: number, t: number): number => {
    if (steps.length === 0) return 0;
    const table = exponents[slot === GLUON_SLOT ? 1 : 0];
    const k = firstAbove(nodes, t, 1);
    return table[k - 1] + ((table[k] - table[k - 1]) * (t - nodes[k - 1])) / (nodes[k] - nodes[k - 1]);
  };
  return (history, count, end) => {
    const { time, y, branching, flavours, slot } = history;
    let product = 1;
    let total = exponent(history.slotBefore(count), end);
    for (let k = 0; k < count; k++) {
      const before = history.slotBefore(k);
      if (before !== slot[k]) total += exponent(before, time[k]) - exponent(slot[k], time[k]);
      if (leastPt > 0 && y[k] < model.softest(time[k], leastPt)) continue;
      product *=
        model.rate(branching[k], flavours[k], y[k], time[k], shift) /
        model.rate(branching[k], flavours[k], y[k], time[k]);
    }
    return product * Math.exp(-total);
  };
}

export function variationRatios(
  model: KernelModel,
  own: InputDensity,
  variations: readonly LadderVariation[],
  leastPt: number,
  scales: readonly number[],
): Ratio[] {
  return variations.map(({ variation, input }) => {
    if (input === undefined) return couplingRatio(model, variation.mur, leastPt, scales);
    const changed = inputDensity(input);
    return ({ startSlot, startX }) => changed(slotFlavour(startSlot), startX) / own(slotFlavour(startSlot), startX);
  });
}
