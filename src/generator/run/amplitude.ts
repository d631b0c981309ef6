import { GLUON } from '../../core/constants.js';
import { InputError } from '../../core/errors.js';
import { processName } from '../amplitudes/process-string.js';
import { type Point, type SquaredAmplitude, squaredAmplitude } from '../amplitudes/squared-amplitude.js';
import { USUAL_LOOP } from '../gluons/loop/amplitudes.js';
import { SummedLoops, unstableWarning } from '../gluons/loop/summed.js';
import { RUN } from './blocks.js';
import { type CardOptions, type CardSource, loadCard } from './cards.js';

/** Compiles the tree amplitude of a card's process. Beams, cuts and scales play no part. */
export function loadAmplitude(source: CardSource, options: CardOptions = {}): SquaredAmplitude {
  const card = loadCard(source, options);
  return squaredAmplitude(card, card.read(RUN).kernels);
}

/** The poles and the finite part over the Born, at each point of a process of gluons, and what the user should know of them. */
export function gluonLoops(
  particles: readonly number[],
  points: readonly Point[],
  mu: number,
): { rows: number[][]; rescued: number; warnings: string[] } {
  if (particles.some((id) => id !== GLUON))
    throw new InputError(`--loop: only gluons are built in, and ${processName(particles)} has other particles.`);
  const loops = new SummedLoops(particles.length, USUAL_LOOP);
  let [rescued, unstable] = [0, 0];
  const rows = points.map((point) => {
    const { ratios, amplitudes } = loops.renormalised(Float64Array.from(point.flat()), mu);
    rescued += amplitudes.filter(({ rescues }) => rescues > 0).length;
    unstable += amplitudes.filter(({ error }) => !(error <= USUAL_LOOP.accuracy)).length;
    return ratios;
  });
  return { rows, rescued, warnings: unstable > 0 ? [unstableWarning(unstable, USUAL_LOOP.accuracy)] : [] };
}
