import { InputError } from '../../core/errors.js';
import { firstAbove } from '../../core/numerics/search.js';
import { RandomStream } from '../../core/random/stream.js';
import type { Source } from '../card/subject.js';
import { ROUND } from '../hard/integrand.js';
import { type HardSourceSettings, PATIENCE } from '../hard/source.js';
import { WARM_UP_SEEDING, type WarmUpSample, type WarmUpTask } from '../hard/warm-up-sampler.js';
import { BINS } from '../phase-space/vegas.js';
import { EventGroups } from './event-groups.js';
import { NloIntegrand } from './integrand.js';
import type { NloSetup } from './setup.js';

/** The sampling adapts to the sum of an event and its counter-events. */
export function createNloSampler(setup: NloSetup): (task: WarmUpTask) => WarmUpSample {
  const record = new EventGroups(setup, ROUND);
  const integrand = new NloIntegrand(setup, record);
  const size = integrand.bins.length;
  const bins = new Uint8Array(ROUND * size);
  return ({ sector, trials, stage, index }) => {
    const random = new RandomStream(WARM_UP_SEEDING, stage, index);
    record.clear();
    for (let trial = 0; trial < trials; trial++) {
      if (!integrand.attempt(sector, 1, random)) continue;
      bins.set(integrand.bins, record.events * size);
      record.endEvent(0, 0);
    }
    integrand.settle();
    const totals = record.totals.subarray(0, record.events);
    const squares = new Float64Array(size * BINS);
    for (let event = 0; event < totals.length; event++)
      for (let d = 0; d < size; d++) squares[d * BINS + bins[event * size + d]] += totals[event] * totals[event];
    return { weights: totals.filter((total) => total !== 0).map(Math.abs), squares };
  };
}

export function createNloSource({
  setup,
  sectors,
  allocation,
  eventsPerChunk,
  seeding,
}: HardSourceSettings<NloSetup>): Source {
  const { probabilities, efficiency } = allocation;
  const record = new EventGroups(setup, eventsPerChunk);
  const integrand = new NloIntegrand(setup, record);
  const cumulative = Float64Array.from(probabilities);
  for (let k = 1; k < cumulative.length; k++) cumulative[k] += cumulative[k - 1];
  return (chunk, counters) => {
    const random = new RandomStream(seeding, 'nlo', chunk.index);
    record.clear();
    for (let events = 0, trials = 1; events < chunk.events; trials++) {
      if (trials * efficiency > PATIENCE)
        throw new InputError(`no event in ${trials} trials. Loosen the cuts, or raise INTEGRATION points.`);
      const sector = firstAbove(cumulative, random.next());
      if (!integrand.attempt(sectors[sector], 1 / probabilities[sector], random)) continue;
      record.endEvent(chunk.firstEvent + events++, trials);
      trials = 0;
    }
    integrand.settle();
    integrand.report(counters);
    return { batch: record.batch() };
  };
}
