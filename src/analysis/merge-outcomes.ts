/** Histograms from several runs, joined by their sums as if their events had been analysed together; and wider bins. */
import { groupBy, range, sum } from '../core/collections.js';
import { InputError, located, type Warn } from '../core/errors.js';
import { addSums, emptySums } from '../core/weight-sums.js';
import { parseNumber } from '../formats/text/number.js';
import type { Combination } from '../generator/run/blocks.js';
import { checkTogether } from '../generator/run/sample-checks.js';
import { assignSamples, joinedHeader } from '../generator/run/samples.js';
import { byJob } from '../generator/run/shards.js';
import { checkedEdges, correlatedPairs, slotCount } from './histograms/booking.js';
import { Totals } from './histograms/totals.js';
import type { Outcome } from './outcome.js';

export function mergeOutcomes(
  parts: readonly (readonly [name: string, outcome: Outcome])[],
  combination: Combination,
  warn: Warn,
  onGap?: (message: string) => never,
): Outcome {
  const [[firstName, first]] = parts;
  const aspects: Record<string, (outcome: Outcome) => unknown> = {
    'histograms or bins': ({ bookings }) => bookings,
    variations: ({ weights }) => weights.map(({ name }) => name),
    'cuts, jets or options': ({ recipe }) => recipe,
  };
  for (const [name, outcome] of parts)
    for (const [aspect, of] of Object.entries(aspects))
      if (JSON.stringify(of(outcome)) !== JSON.stringify(of(first)))
        throw new InputError(`${name} and ${firstName} differ in their ${aspect}, so they cannot be merged.`);
  const all = parts.flatMap(([name, { samples }]) =>
    samples.map((sample) => ({ ...sample, name, trials: sample.sums.trials })),
  );
  const jobs = byJob(
    all,
    (message) => onGap?.(message) ?? (parts.length > 1 && warn(`The sample is not whole: ${message}`)),
  );
  const wholes = jobs.map((shards) => {
    const { shard: _, ...header } = shards[0].header;
    return { ...shards[0], header, trials: sum(shards.map(({ trials }) => trials)), shards };
  });
  const numbers = parts.length > 1 ? assignSamples(wholes, combination, warn) : range(wholes.length);
  const samples = [...groupBy(wholes, (sample) => numbers[wholes.indexOf(sample)]).values()].map((own) => {
    const header = joinedHeader(own);
    const [sums, totals] = [
      emptySums(first.weights.length, header.statedError),
      new Totals(first.bookings, first.weights.length + 1),
    ];
    for (const part of own.flatMap(({ shards }) => shards)) {
      addSums(sums, part.sums);
      totals.add(part.totals.sums);
    }
    return { ...own[0], header, sums, totals };
  });
  checkTogether(samples, warn);
  return { ...first, samples };
}

/** `text` is how many neighbours become one, or the new edges. Those serve every histogram that has them all. */
export function rebinned(outcome: Outcome, text: string): Outcome {
  const numbers = located('--rebin', () => text.split(',').map((word) => parseNumber(word.trim())));
  const [step] = numbers;
  if (numbers.length > 1) located('--rebin', () => checkedEdges(numbers));
  else if (!(Number.isInteger(step) && step > 0))
    throw new InputError(`--rebin: expected a whole number above 0, or edges with commas; found ${step}.`);
  if (outcome.builtIn.includes('jet-rates'))
    throw new InputError('--rebin: the table of jet-rates needs its own bins.');
  const old = outcome.bookings.histograms;
  const pairs = correlatedPairs(outcome.bookings);
  const histograms = old.map((booking, h) => {
    const { edges } = booking;
    const slack = 1e-9 * (edges[edges.length - 1] - edges[0]);
    const kept = edges.filter((edge, k) =>
      numbers.length > 1
        ? numbers.some((own) => Math.abs(own - edge) <= slack)
        : k % step === 0 || k === edges.length - 1,
    );
    return pairs[h] && h !== outcome.selected && (numbers.length === 1 || kept.length === numbers.length)
      ? { ...booking, edges: kept }
      : booking;
  });
  if (histograms.every((booking, h) => booking === old[h]))
    throw new InputError(
      `--rebin: no histogram ${numbers.length > 1 ? 'has all of these edges' : 'has one dimension and at most 1000 bins'}.`,
    );
  const slotOf = histograms.map((booking, h) =>
    range(slotCount(old[h])).map((slot) =>
      booking === old[h] || slot === 0
        ? slot
        : booking.edges.findLastIndex((edge) => edge <= old[h].edges[slot - 1]) + 1,
    ),
  );
  const bookings = { ...outcome.bookings, histograms };
  return {
    ...outcome,
    bookings,
    samples: outcome.samples.map((sample) => ({ ...sample, totals: sample.totals.rebinned(bookings, slotOf) })),
  };
}
