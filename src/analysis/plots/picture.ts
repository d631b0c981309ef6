import { createRequire } from 'node:module';
import { InputError, quoted, suggestion, type Warn } from '../../core/errors.js';
import type { ChiSquare } from './agreement.js';
import { renumbered } from './clip-paths.js';
import type { Figure } from './figure.js';
import { histogramFigures, mapFigure } from './histogram-figures.js';
import { mapFigures } from './map-figures.js';
import type { Measurement } from './measurement.js';
import { htmlPage, type LabelledResults } from './page.js';
import { seriesFigures } from './series-figures.js';
import { FONT, figuresSvg } from './svg.js';
import { tableFigures } from './table-figures.js';

const MAX_FIGURES = { '.html': 500, '.svg': 36, '.png': 36 } as const;

/** The font is shipped, because a batch machine often has none. */
async function png(svg: string): Promise<Uint8Array> {
  const { Resvg } = await import('@resvg/resvg-js');
  const fontFiles = ['DejaVuSans', 'DejaVuSans-Bold'].map((name) =>
    createRequire(import.meta.url).resolve(`dejavu-fonts-ttf/ttf/${name}.ttf`),
  );
  return new Resvg(svg, {
    fitTo: { mode: 'zoom', value: 1.5 },
    font: { fontFiles, loadSystemFonts: false, defaultFontFamily: FONT },
  })
    .render()
    .asPng();
}

/** What overrides every figure's own labels and scales, and the names of the only ones to draw. */
export interface PictureStyle extends Partial<Pick<Figure, 'title' | 'xLabel' | 'yLabel' | 'isLogX' | 'isLogY'>> {
  readonly only?: readonly string[];
}

/** Draws the histograms and the tables of each source. */
export async function renderPicture(
  kind: keyof typeof MAX_FIGURES,
  sources: readonly LabelledResults[],
  data: readonly Measurement[],
  warn: Warn,
  style: PictureStyle = {},
): Promise<{ content: string | Uint8Array; chiSquares: ChiSquare[] }> {
  const { only = [], ...overrides } = style;
  const names = sources.flatMap(({ results }) => [
    ...Object.keys(results.tables ?? {}),
    ...(results.histograms ?? []).map(({ name }) => name),
  ]);
  const unknown = only.find((name) => !names.includes(name));
  if (unknown !== undefined)
    throw new InputError(`--only: nothing is called ${quoted(unknown)}. ${suggestion(unknown, new Set(names))}`);
  const isWanted = ({ name }: { name: string }): boolean => only.length === 0 || only.includes(name);
  const histograms = sources.flatMap(({ label, results }) =>
    (results.histograms ?? []).filter(isWanted).map((histogram) => ({ label, histogram, unit: results.unit ?? 'pb' })),
  );
  const maps = sources.flatMap(({ label, results }) =>
    (results.histograms2d ?? []).filter(isWanted).map((own) => mapFigure(own, sources.length > 1 ? `${label}: ` : '')),
  );
  const tables = sources.flatMap(
    ({ label, results: { tables: own = {}, histograms: plain = [], histograms2d = [] } }) =>
      Object.entries(own)
        .map(([name, table]) => ({ label, name, table }))
        .filter((entry) => isWanted(entry) && ![...plain, ...histograms2d].some(({ name }) => name === entry.name)),
  );
  const { figures: drawn, chiSquares } = histogramFigures(histograms, data, warn);
  const given = Object.fromEntries(Object.entries(overrides).filter(([, value]) => value !== undefined));
  const all = [...drawn, ...maps, ...mapFigures(tables), ...seriesFigures(tables), ...tableFigures(tables)].map(
    (figure) => ({
      ...figure,
      ...given,
    }),
  );
  if (all.length === 0)
    throw new InputError(`${sources.map(({ label }) => label).join(', ')}: there is nothing to draw.`);
  if (all.length > MAX_FIGURES[kind])
    warn(`Only the first ${MAX_FIGURES[kind]} of ${all.length} figures are drawn: that is the limit for ${kind}.`);
  const figures = all.slice(0, MAX_FIGURES[kind]);
  const content = renumbered(kind === '.html' ? htmlPage(sources, figures) : figuresSvg(figures));
  return { content: kind === '.png' ? await png(content) : content, chiSquares };
}
