/** A histogram in two dimensions as colours. */
import * as Plot from '@observablehq/plot';
import { range } from '../../core/collections.js';
import type { Cells } from './figure.js';
import { type PaintedCell, tickLabel } from './panel.js';

const STEPS = 40;

export interface ColourMap {
  readonly painted: readonly PaintedCell[];
  /** The key's colours from low to high, with its ends and its middle. */
  readonly key: readonly string[];
  readonly ticks: readonly string[];
}

/** Empty bins stay white. The scale is logarithmic if the values span decades, and centred on zero if some are well below it. */
export function colourMap({ xEdges, yEdges, values }: Cells): ColourMap {
  const sizes = values
    .filter(Boolean)
    .map(Math.abs)
    .sort((a, b) => a - b);
  const [least = 0, most = 1] = [sizes[0], sizes.at(-1)];
  const lowest = values.reduce((a, b) => Math.min(a, b), 0);
  const isSigned = lowest < -0.1 * most;
  const isLogarithmic = lowest === 0 && most > 100 * least && least > 0;
  const low = isSigned ? -most : isLogarithmic ? Math.max(least, most / 1e6) : lowest;
  const at = (share: number): number => (isLogarithmic ? low * (most / low) ** share : low + (most - low) * share);
  const scale = Plot.scale({
    color: {
      type: isLogarithmic ? 'log' : 'linear',
      scheme: isSigned ? 'burd' : 'viridis',
      domain: [low, most],
      clamp: true,
    },
  });
  const across = xEdges.length - 1;
  const painted = values.flatMap((value, bin) => {
    const [i, j] = [bin % across, Math.floor(bin / across)];
    return value === 0
      ? []
      : [{ x1: xEdges[i], x2: xEdges[i + 1], y1: yEdges[j], y2: yEdges[j + 1], colour: scale.apply(value) }];
  });
  return {
    painted,
    key: range(STEPS).map((k) => scale.apply(at((k + 0.5) / STEPS))),
    ticks: [0, 0.5, 1].map((share) => tickLabel(Number(at(share).toPrecision(2)))),
  };
}
