/** Gluons alone, with no quark in the loop, by unitarity. */
import { USUAL_LOOP } from '../../gluons/loop/amplitudes.js';
import { SummedLoops } from '../../gluons/loop/summed.js';
import type { Virtual } from './one-loop.js';

/** Each point takes one set of helicities. The last digits of a momentum choose it, so that it is the same at every scale. */
export function gluonLoop(legs: number): Virtual {
  let loops: SummedLoops | undefined;
  return (p, scale) => {
    loops ??= new SummedLoops(legs, USUAL_LOOP);
    return loops.renormalised(p, scale, Math.abs((2 ** 24 * p[9]) / p[8]) % 1).ratios[2];
  };
}
