import { FM2_PER_MB } from '../../core/constants.js';
import type { RandomStream } from '../../core/random/stream.js';
import type { Track } from './track.js';

/** In fm². */
export const LARGEST_CROSS_SECTION = 200 * FM2_PER_MB;

/** The two collide at this time if their cross section is above `area`, which is spread evenly. */
export type Proposal = (a: Track, b: Track, time: number, area: number) => void;

/** Finds the pairs that may collide within a spell of time. Tracers meet only base hadrons, and change nothing for them. */
export interface Search {
  /** Starts a spell, and returns its end. */
  open(start: number): number;
  /** Proposes the pairs of its first tracks, and then those of each new one. */
  fill(tracks: readonly Track[]): void;
  enter(track: Track): void;
  /**
   * Where pairs collide anywhere in a cell, detailed balance needs a resonance to form at one of the two, and to leave its second daughter anywhere
   * in the cell. This draws that place.
   */
  drawNear?(place: readonly number[], random: RandomStream): number[];
}
