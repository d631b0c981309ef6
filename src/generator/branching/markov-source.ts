import { count } from '../../core/counters.js';
import { BinFinder } from '../../core/numerics/bin-finder.js';
import { RandomStream } from '../../core/random/stream.js';
import { addWeight } from '../../core/tally.js';
import type { Source } from '../card/subject.js';
import { FLAVOUR_SLOTS, slotFlavour } from '../model/flavour-slots.js';
import { inputDensity } from '../pdf/from-card.js';
import { ForwardChains } from './forward-chain.js';
import { KernelModel } from './kernel-model.js';
import { LadderRecord } from './ladder-record.js';
import { type LadderSetup, VIOLATION_WARNING } from './ladder-setup.js';
import { startSampler } from './start-sampler.js';
import { TransverseMomenta } from './transverse-momenta.js';
import { variationRatios } from './variations.js';

export const CHAINS_PER_CHUNK = 8192;

export interface MarkovSettings extends LadderSetup {
  readonly xEdges: readonly number[];
  readonly needsEvents: boolean;
}

/** Where Σw, and after it Σw², of a bin lie in the tally. The kT bins follow the x bins. */
export function markovTally({ scales, xEdges, ktEdges, variations }: Omit<MarkovSettings, 'needsEvents'>): {
  size: number;
  at(weight: number, scale: number, bin: number, slot: number): number;
} {
  const bins = xEdges.length - 1 + Math.max(0, ktEdges.length - 1);
  const scaleCount = scales.length;
  return {
    size: 2 * FLAVOUR_SLOTS * bins * scaleCount * (variations.length + 1),
    at: (weight, scale, bin, slot) => 2 * (((weight * scaleCount + scale) * bins + bin) * FLAVOUR_SLOTS + slot),
  };
}

/** Each chain's weight is the input's momentum, so Σw/chains in a bin is ∫ x f dx over it. */
export function createMarkovSource(settings: MarkovSettings): Source {
  const { scales, variations, momentum, needsEvents, seeding } = settings;
  const model = new KernelModel(settings.model);
  const density = inputDensity(settings.input);
  const bySlot = (slot: number, x: number): number => density(slotFlavour(slot), x);
  const [chains, starts] = [new ForwardChains(model, scales), startSampler(density)];
  const ratios = variationRatios(model, density, variations, settings.varyAbove, scales);
  const momenta = new TransverseMomenta(chains.history, settings.model.orderingPower, settings.intrinsic);
  const record = new LadderRecord(
    CHAINS_PER_CHUNK,
    variations.map(({ variation }) => variation.name),
    settings.energy,
    needsEvents,
  );
  const [xBins, ktBins] = [new BinFinder(settings.xEdges), new BinFinder(settings.ktEdges)];
  const needsKt = needsEvents || ktBins.bins > 0;
  const records = needsKt || variations.some(({ input }) => input === undefined);
  const times = scales.map((scale) => 2 * Math.log(scale));
  const { size, at } = markovTally(settings);

  return (chunk, counters) => {
    // The chains have a stream of their own, so they are the same whether or not they are stored.
    const [startRandom, chainRandom] = ['start', 'chain'].map(
      (stage) => new RandomStream(seeding, `markov ${stage}`, chunk.index),
    );
    const ktRandom = needsKt ? new RandomStream(seeding, 'markov kt', chunk.index) : startRandom;
    chains.useStream(chainRandom);
    const tally = new Float64Array(size);
    for (let row = 0; row < chunk.events; row++) {
      const startSlot = starts.draw(startRandom, bySlot);
      chains.run(startSlot, starts.place, starts.isNegative ? -momentum : momentum, records);
      if (needsKt) momenta.draw(ktRandom);
      for (let scale = 0; scale < times.length; scale++) {
        const slot = chains.slot[scale];
        const before = chains.branchingsBefore[scale];
        const xBin = xBins.find(chains.x[scale]);
        const ktBin = xBin >= 0 && ktBins.bins > 0 ? ktBins.find(momenta.after(before)) : -1;
        for (let k = 0; k <= ratios.length; k++) {
          const weight =
            k === 0 ? chains.weight[scale] : chains.weight[scale] * ratios[k - 1](chains.history, before, times[scale]);
          if (xBin >= 0) addWeight(tally, at(k, scale, xBin, slot), weight);
          if (ktBin >= 0) addWeight(tally, at(k, scale, xBins.bins + ktBin, slot), weight);
          // The last scale's weights are the ones that stay.
          (k === 0 ? record.weight : record.weights[k - 1])[row] = weight;
        }
      }
      if (needsEvents) record.store(row, chains.history, momenta, scales[scales.length - 1]);
    }
    count(counters, VIOLATION_WARNING, chains.violations + starts.violations);
    chains.violations = starts.violations = 0;
    return { batch: record.batch(chunk.firstEvent, chunk.events, 1), tally };
  };
}
