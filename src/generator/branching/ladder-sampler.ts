import type { RandomStream } from '../../core/random/stream.js';
import type { History } from './history.js';

/** Where ladders must end. */
export interface LadderEnd {
  /** In GeV. */
  readonly scale: number;
  readonly x: number;
  readonly slot: number;
}

/** One method of drawing the ladders that end at one point. */
export interface LadderSampler {
  /** x f at the end is this times the mean of the trials. Zero if no ladder can end there. */
  readonly bound: number;
  /** Draws a ladder into the method's history and returns its weight over `bound`; 0 for a failed trial. */
  trial(random: RandomStream): number;
}

export interface LadderMethod {
  /** The ladder of the last trial that did not fail. */
  readonly history: History;
  sampler(end: LadderEnd): LadderSampler;
  /** Adds what the method has had to count since the last call. */
  report(count: (warning: string, amount: number) => void): void;
}
