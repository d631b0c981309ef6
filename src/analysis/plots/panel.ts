import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import type { Layer, Point } from './figure.js';

export interface Axis {
  readonly domain: readonly [number, number];
  readonly isLogarithmic: boolean;
}

export interface PanelLayout {
  readonly width: number;
  readonly height: number;
  readonly marginLeft: number;
  readonly marginRight: number;
  readonly marginTop: number;
  readonly marginBottom: number;
}

export type PaintedCell = Readonly<Record<'x1' | 'x2' | 'y1' | 'y2', number> & { colour: string }>;

export const BAND_OPACITY = 0.25;
export const DASHES = '5,3';

const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹';

function powerOfTen(value: number): string {
  const [digits, exponent] = value.toExponential().split(/e\+?/);
  return `${digits}×10${exponent.replace(/./g, (character) => SUPERSCRIPTS[Number(character)] ?? '⁻')}`.replace(
    /^(-?)1×/,
    '$1',
  );
}

export function tickLabel(value: number): string {
  const size = Math.abs(value);
  const text =
    size !== 0 && (size < 1e-3 || size >= 1e5)
      ? powerOfTen(Number(value.toPrecision(6)))
      : String(Number(value.toPrecision(8)));
  return text.replace('-', '\u2212');
}

/** Powers of ten, thinned or with 2 and 5 between them so that there are a handful. */
function logTicks([low, high]: Axis['domain']): number[] {
  const decades = Math.log10(high / low);
  const step = Math.ceil(decades / 8);
  const ticks: number[] = [];
  for (let power = step * Math.floor(Math.log10(low) / step); 10 ** power <= high * 1.0001; power += step) {
    for (const digit of decades < 2.5 ? [1, 2, 5] : [1]) ticks.push(Number(`${digit}e${power}`));
  }
  return ticks.filter((tick) => tick >= low / 1.0001 && tick <= high * 1.0001);
}

function scale({ domain, isLogarithmic }: Axis, count: number): Plot.ScaleOptions {
  const ticks = isLogarithmic ? logTicks(domain) : count;
  return { type: isLogarithmic ? 'log' : 'linear', domain, ticks, tickFormat: tickLabel, label: null, grid: true };
}

/** The corners of a histogram's outline, broken where bins do not touch. */
function outline(points: readonly Point[]): [number, number][] {
  return points.flatMap(({ low = Number.NaN, high = Number.NaN, y }, i): [number, number][] => {
    const corners: [number, number][] = [
      [low, y],
      [high, y],
    ];
    return i > 0 && points[i - 1].high !== low ? [[low, Number.NaN], ...corners] : corners;
  });
}

function marks({ style, colour, dashed, points }: Layer, y: Axis): Plot.Markish[] {
  // A value far outside the frame would make the PNG renderer abort, and a logarithmic axis has no place for zero. Both run off an edge.
  const [low, high] = y.domain;
  const [lowest, highest] = y.isLogarithmic
    ? [low * (low / high), high * (high / low)]
    : [2 * low - high, 2 * high - low];
  const placed = (value: number | undefined): number | undefined =>
    value === undefined ? value : Math.max(lowest, Math.min(highest, value));
  const shown = points.map((point) => ({
    ...point,
    y: placed(point.y) as number,
    down: placed(point.down),
    up: placed(point.up),
  }));
  if (style === 'band')
    return [Plot.rect(shown, { x1: 'low', x2: 'high', y1: 'down', y2: 'up', fill: colour, fillOpacity: BAND_OPACITY })];
  const stroke = { stroke: colour, strokeWidth: 1.5, strokeDasharray: dashed ? DASHES : undefined };
  const bars = Plot.ruleX(
    shown.filter(({ down }) => down !== undefined),
    { x: 'x', y1: 'down', y2: 'up', stroke: colour },
  );
  if (style === 'markers')
    return [bars, Plot.dot(shown, { x: 'x', y: 'y', r: 2.5, stroke: colour, fill: dashed ? 'white' : colour })];
  return [bars, Plot.line(style === 'steps' ? outline(shown) : shown.map((point) => [point.x, point.y]), stroke)];
}

/** One framed panel as an `<svg>` element. It holds no text but its tick labels. */
export function drawPanel(
  layers: readonly Layer[],
  x: Axis,
  y: Axis,
  layout: PanelLayout,
  showsXTicks: boolean,
  painted: readonly PaintedCell[] = [],
): string {
  const ordered = [
    ...layers.filter(({ style }) => style === 'band'),
    ...layers.filter(({ style }) => style !== 'band'),
  ];
  const chart = Plot.plot({
    ...layout,
    document: parseHTML('<html><body></body></html>').document,
    x: { ...scale(x, 8), ...(showsXTicks ? {} : { tickFormat: () => '' }) },
    y: scale(y, Math.max(5, Math.round(layout.height / 45))),
    clip: 'frame',
    marks: [
      ...(painted.length > 0
        ? [Plot.rect(painted, { x1: 'x1', x2: 'x2', y1: 'y1', y2: 'y2', fill: 'colour', shapeRendering: 'crispEdges' })]
        : []),
      ...ordered.flatMap((layer) => marks(layer, y)),
      Plot.frame({ clip: false }),
    ],
  });
  for (const style of chart.querySelectorAll('style')) style.remove();
  for (const attribute of ['font-family', 'font-size']) chart.removeAttribute(attribute);
  return chart.outerHTML.replace(/<(\/?)clippath/g, '<$1clipPath');
}
