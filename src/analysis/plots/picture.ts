import { createRequire } from 'node:module';
import { InputError } from '../../core/errors.js';
import { histogramFigures } from './histogram-figures.js';
import type { Measurement } from './measurement.js';
import { htmlPage, type LabelledResults } from './page.js';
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

/** Draws the histograms and the tables of each source. */
export async function renderPicture(
  kind: keyof typeof MAX_FIGURES,
  sources: readonly LabelledResults[],
  data: readonly Measurement[],
  warn: (message: string) => void,
): Promise<string | Uint8Array> {
  const histograms = sources.flatMap(({ label, results }) =>
    (results.histograms ?? []).map((histogram) => ({ label, histogram, unit: results.unit ?? 'pb' })),
  );
  const tables = sources.flatMap(({ label, results }) => {
    const own = Object.entries(results.tables ?? {}).filter(
      ([name]) => !results.histograms?.some((histogram) => histogram.name === name),
    );
    return own.map(([name, table]) => ({ label, name, table }));
  });
  const all = [...histogramFigures(histograms, data, warn), ...tableFigures(tables)];
  if (all.length === 0)
    throw new InputError(`${sources.map(({ label }) => label).join(', ')}: there is nothing to draw.`);
  if (all.length > MAX_FIGURES[kind])
    warn(`Only the first ${MAX_FIGURES[kind]} of ${all.length} figures are drawn: that is the limit for ${kind}.`);
  const figures = all.slice(0, MAX_FIGURES[kind]);
  if (kind === '.html') return htmlPage(sources, figures);
  return kind === '.svg' ? figuresSvg(figures) : png(figuresSvg(figures));
}
