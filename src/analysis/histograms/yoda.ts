/** Histograms as YODA objects in Rivet's layout, and back. A variation is a histogram of its own, at `path[name]`. */
import { groupBy } from '../../core/collections.js';
import type { Estimate } from '../../core/tally.js';
import { isVariation, type Variation } from '../../formats/arrow/event-header.js';
import { parseJson } from '../../formats/text/json.js';
import type { Moments, YodaHistogram, YodaObject } from '../../formats/yoda/objects.js';
import { uncertaintyBands } from './bands.js';
import type { Histogram, Series } from './histogram.js';

/** Σw is the cross section in pb, and Σw² its squared error. */
function yodaBins({ edges, entries }: Histogram, series: Series): Moments[] {
  const inner = series.values.map((value, bin) => {
    const width = edges[bin + 1] - edges[bin];
    return { value: value * width, error: series.errors[bin] * width };
  });
  return [series.underflow, ...inner, series.overflow].map(({ value, error }, slot) => {
    return [value, error ** 2, series.firstMoments[slot], series.secondMoments[slot], entries[slot]];
  });
}

export function toYoda(histograms: readonly Histogram[], crossSection: Estimate | undefined): YodaObject[] {
  const used = new Set<string>();
  const objects = histograms.flatMap((histogram): YodaObject[] => {
    let path = `/partonic/${histogram.name.replace(/\W+/g, '_').replace(/^_|_$/g, '') || 'histogram'}`;
    while (used.has(path)) path += '_';
    used.add(path);
    const shared = { type: 'Histo1D', edges: histogram.edges } as const;
    const annotations = { Title: histogram.name };
    const varied = histogram.variations.map(
      ({ values, errors, underflow, overflow, firstMoments, secondMoments, ...variation }) => ({
        ...shared,
        path: `${path}[${variation.name.replace(/[\s[\]]/g, '_')}]`,
        annotations: { ...annotations, Variation: JSON.stringify(variation) },
        bins: yodaBins(histogram, { values, errors, underflow, overflow, firstMoments, secondMoments }),
      }),
    );
    return [{ ...shared, path, annotations, bins: yodaBins(histogram, histogram) }, ...varied];
  });
  if (crossSection === undefined) return objects;
  const { value, error } = crossSection;
  return [
    ...objects,
    {
      type: 'Scatter1D',
      path: '/_XSEC',
      annotations: { Title: 'cross section in pb' },
      points: [[value, error, error]],
    },
  ];
}

function seriesOf({ edges, bins }: YodaHistogram): Series {
  const contents = bins.map(([value, square]) => ({ value, error: Math.sqrt(square) }));
  const perWidth = (key: keyof Estimate): number[] =>
    contents.slice(1, -1).map((content, bin) => content[key] / (edges[bin + 1] - edges[bin]));
  const [firstMoments, secondMoments] = [2, 3].map((k) => bins.map((bin) => bin[k]));
  return {
    values: perWidth('value'),
    errors: perWidth('error'),
    underflow: contents[0],
    overflow: contents[edges.length],
    firstMoments,
    secondMoments,
  };
}

function variationOf({ path, annotations }: YodaHistogram, file: string): Variation {
  const described =
    annotations.Variation === undefined ? undefined : parseJson(annotations.Variation, `${file}: ${path}`);
  if (isVariation(described)) return described;
  return { name: path.slice(path.indexOf('[') + 1, -1), mur: 1, muf: 1, pdf: null, member: null, group: 'single' };
}

export function fromYoda(objects: readonly YodaObject[], file: string, warn: (message: string) => void): Histogram[] {
  const found = objects.filter(
    (object): object is YodaHistogram => object.type === 'Histo1D' && !object.path.startsWith('/RAW/'),
  );
  return [...groupBy(found, ({ path }) => path.replace(/\[.*\]$/, ''))].map(([path, family]) => {
    const central = family.find((object) => object.path === path) ?? family[0];
    const nominal = seriesOf(central);
    const variations = family
      .filter((object) => object !== central)
      .map((object) => ({ ...variationOf(object, file), ...seriesOf(object) }));
    const name = (path.startsWith('/partonic/') && central.annotations.Title) || path;
    const entries = central.bins.map((bin) => bin[4]);
    return {
      name,
      edges: central.edges,
      entries,
      ...nominal,
      variations,
      bands: uncertaintyBands(nominal.values, variations, warn),
    };
  });
}
