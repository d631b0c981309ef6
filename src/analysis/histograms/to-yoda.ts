/** Histograms as YODA objects in Rivet's layout. A variation is a histogram of its own, at `path[name]`. */

import type { Estimate } from '../../core/tally.js';
import { crossSectionObject } from '../../formats/yoda/merge.js';
import type { YodaObject } from '../../formats/yoda/objects.js';
import type { Histogram, Histogram2D, Series } from './histogram.js';

/** Σw is the cross section in pb, and Σw² its squared error. */
function yodaBins({ edges, entries }: Histogram, series: Series): number[][] {
  const inner = series.values.map((value, bin) => {
    const width = edges[bin + 1] - edges[bin];
    return { value: value * width, error: series.errors[bin] * width };
  });
  return [series.underflow, ...inner, series.overflow].map(({ value, error }, slot) => {
    return [value, error ** 2, series.firstMoments[slot], series.secondMoments[slot], entries[slot]];
  });
}

/** A quotient or a histogram in two dimensions has no sums that YODA could add, and becomes points. */
function yodaPoints(
  { edges, yEdges }: Histogram & Partial<Histogram2D>,
  { values, errors }: Series,
): Pick<YodaObject, 'type' | 'axes' | 'rows'> {
  const place = (list: readonly number[], bin: number): number[] => {
    const half = (list[bin + 1] - list[bin]) / 2;
    return [list[bin] + half, half, half];
  };
  const across = edges.length - 1;
  const rows = values.map((value, bin) => [
    ...place(edges, bin % across),
    ...(yEdges ? place(yEdges, Math.floor(bin / across)) : []),
    value,
    errors[bin],
    errors[bin],
  ]);
  return { type: yEdges ? 'SCATTER3D' : 'SCATTER2D', axes: [], rows };
}

export function toYoda(
  histograms: readonly (Histogram & Partial<Histogram2D>)[],
  crossSection: Estimate | undefined,
): YodaObject[] {
  const used = new Set<string>();
  const objects = histograms.flatMap((histogram): YodaObject[] => {
    let path = `/partonic/${histogram.name.replace(/\W+/g, '_').replace(/^_|_$/g, '') || 'histogram'}`;
    while (used.has(path)) path += '_';
    used.add(path);
    const content = (series: Series): Omit<YodaObject, 'path' | 'annotations'> => ({
      version: 2,
      errorLabels: [],
      masked: [],
      ...(histogram.kind || histogram.yEdges
        ? yodaPoints(histogram, series)
        : { type: 'HISTO1D', axes: [{ edges: histogram.edges }], rows: yodaBins(histogram, series) }),
    });
    const annotations = new Map([['Title', histogram.name]]);
    if (histogram.labels) annotations.set('Labels', JSON.stringify(histogram.labels));
    if (histogram.kind) annotations.set('Quotient', histogram.kind);
    const varied = histogram.variations.map(
      ({ values, errors, underflow, overflow, firstMoments, secondMoments, ...variation }) => ({
        path: `${path}[${variation.name.replace(/[\s[\]]/g, '_')}]`,
        annotations: new Map([...annotations, ['Variation', JSON.stringify(variation)]]),
        ...content({ values, errors, underflow, overflow, firstMoments, secondMoments }),
      }),
    );
    return [{ path, annotations, ...content(histogram) }, ...varied];
  });
  return crossSection === undefined ? objects : [...objects, crossSectionObject(crossSection)];
}
