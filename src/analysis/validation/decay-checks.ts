import { range } from '../../core/collections.js';
import { RandomStream } from '../../core/random/stream.js';
import { estimate } from '../../core/tally.js';
import { FlatDecay } from '../../generator/decays/phase-space.js';
import { runAndAnalyze } from '../run-and-analyze.js';
import { type Check, type Comparison, statistically } from './check.js';

const DRAWS = 20_000;

/** In n massless bodies, x = 2E/M has the density x (1 − x)^(n−3), so ⟨x⟩ = 2/n and ⟨x²⟩ = 6/(n (n + 1)). */
function energyMoments(bodies: number): Comparison[] {
  const [decay, random] = [new FlatDecay(), new RandomStream({ engine: 'xoshiro', seed: 1 }, 'check', bodies)];
  const sums = range(bodies).map(() => [0, 0, 0]);
  for (let draw = 0; draw < DRAWS; draw++) {
    decay.parent.set([2, 0, 0, 0]);
    decay.sample(2, bodies, random);
    for (const [k, own] of sums.entries())
      for (const [at, power] of [1, 2, 4].entries()) own[at] += decay.momenta[4 * k] ** power;
  }
  return sums.flatMap(([first, second, fourth]) =>
    [
      { ...estimate(first, second, DRAWS), expected: 2 / bodies },
      { ...estimate(second, fourth, DRAWS), expected: 6 / (bodies * (bodies + 1)) },
    ].map(({ value, error, expected }) => ({ found: value, expected, error })),
  );
}

const [TOP_MASS, W_MASS, W_WIDTH] = [173, 80.4, 2.1];
const TOP_CARD = `BLOCK BEAMS\n particles e+ e-\n energies 250 250\nBLOCK PROCESS\n generate e+ e- > t t~\nBLOCK RUN\n unweight on
BLOCK DECAYS\nBLOCK MASS\n 24 ${W_MASS}\nDECAY 6 1.5\n 1 2 5 24\nDECAY 24 ${W_WIDTH}`;

export const DECAY_CHECKS: readonly Check[] = [
  {
    subject: 'decays',
    name: 'flat-decays',
    claim: 'The energies of three to eight massless daughters against their closed form',
    judge: async () => statistically([3, 4, 5, 6, 7, 8].flatMap(energyMoments), 0.003),
  },
  {
    subject: 'decays',
    name: 'line-shape',
    claim: 'The W mass in top decays against a Breit-Wigner shape times the phase space',
    async judge(options) {
      const [low, bins, step] = [W_MASS - 5 * W_WIDTH, 20, W_WIDTH / 2];
      const hist = [`m(w1):${bins}:${low}:${low + bins * step}`, `m(w2):${bins}:${low}:${low + bins * step}`];
      const { histograms = [], crossSection } = await runAndAnalyze(
        { text: TOP_CARD },
        { ...options, events: 200_000, hist },
      );
      const density = (m: number): number =>
        (m * (TOP_MASS ** 2 - m * m)) / ((m * m - W_MASS ** 2) ** 2 + (W_MASS * W_WIDTH) ** 2);
      const shares = range(bins).map((bin) =>
        range(100).reduce((total, k) => total + density(low + (bin + (k + 0.5) / 100) * step), 0),
      );
      const scale = (crossSection?.value ?? 0) / (step * shares.reduce((a, b) => a + b));
      // The two are ordered by pT, so only together are they unbiased.
      const [first, second] = histograms;
      const found = shares.map((share, bin) => ({
        found: first.values[bin] + second.values[bin],
        expected: 2 * scale * share,
        error: Math.hypot(first.errors[bin], second.errors[bin]),
      }));
      return statistically(found, 0.005);
    },
  },
];
