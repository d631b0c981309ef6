import { type SquaredAmplitude, squaredAmplitude } from '../amplitudes/squared-amplitude.js';
import { RUN } from './blocks.js';
import { type CardOptions, type CardSource, loadCard } from './cards.js';

/** Compiles the tree amplitude of a card's process. Beams, cuts and scales play no part. */
export function loadAmplitude(source: CardSource, options: CardOptions = {}): SquaredAmplitude {
  const card = loadCard(source, options);
  return squaredAmplitude(card, card.read(RUN).kernels);
}
