/** The ziggurat of Marsaglia and Tsang, J. Stat. Softw. 5 (2000) 8: layers of equal area under e^(−x). */
import type { RandomStream } from './stream.js';

const LAYERS = 256;
/** Where the tail starts, for that many layers. */
const TAIL = 7.69711747013105;
const AREA = (TAIL + 1) * Math.exp(-TAIL);
/** The width of each layer, from the bottom up. The lowest holds the tail too. */
const WIDTHS = new Float64Array(LAYERS + 1);
WIDTHS.set([TAIL + 1, TAIL]);
for (let k = 2; k < LAYERS; k++) WIDTHS[k] = -Math.log(Math.exp(-WIDTHS[k - 1]) + AREA / WIDTHS[k - 1]);

/** A draw from e^(−x), mostly for one uniform number and no logarithm. */
export function exponential(random: RandomStream): number {
  const pick = random.next() * LAYERS;
  const layer = pick | 0;
  const x = (pick - layer) * WIDTHS[layer];
  return x < WIDTHS[layer + 1] ? x : nearEdge(layer, x, random);
}

function nearEdge(layer: number, x: number, random: RandomStream): number {
  if (layer === 0) return TAIL + exponential(random);
  const height = Math.exp(-WIDTHS[layer]) + (random.next() * AREA) / WIDTHS[layer];
  return height < Math.exp(-x) ? x : exponential(random);
}
