/** Histograms as YODA objects in Rivet's layout, and back. A variation is a histogram of its own, at `path[name]`. */
import { groupBy } from '../../core/collections.js';
import type { Estimate } from '../../core/tally.js';
import { isVariation, type Variation } from '../../formats/events/header.js';
import { parseJson } from '../../formats/text/json.js';
import { crossSectionObject } from '../../formats/yoda/merge.js';
import type { YodaObject } from '../../formats/yoda/objects.js';
import { uncertaintyBands } from './bands.js';
import type { Histogram, Series } from './histogram.js';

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

export function toYoda(histograms: readonly Histogram[], crossSection: Estimate | undefined): YodaObject[] {
  const used = new Set<string>();
  const objects = histograms.flatMap((histogram): YodaObject[] => {
    let path = `/partonic/${histogram.name.replace(/\W+/g, '_').replace(/^_|_$/g, '') || 'histogram'}`;
    while (used.has(path)) path += '_';
    used.add(path);
    const shared = { type: 'HISTO1D', version: 2, axes: [{ edges: histogram.edges }], errorLabels: [], masked: [] };
    const annotations = new Map([['Title', histogram.name]]);
    const varied = histogram.variations.map(
      ({ values, errors, underflow, overflow, firstMoments, secondMoments, ...variation }) => ({
        ...shared,
        path: `${path}[${variation.name.replace(/[\s[\]]/g, '_')}]`,
        annotations: new Map([...annotations, ['Variation', JSON.stringify(variation)]]),
        rows: yodaBins(histogram, { values, errors, underflow, overflow, firstMoments, secondMoments }),
      }),
    );
    return [{ ...shared, path, annotations, rows: yodaBins(histogram, histogram) }, ...varied];
  });
  return crossSection === undefined ? objects : [...objects, crossSectionObject(crossSection)];
}

const edgesOf = ({ axes: [axis] }: YodaObject): readonly number[] => ('edges' in axis ? axis.edges : []);

function seriesOf(object: YodaObject): Series {
  const [edges, bins] = [edgesOf(object), object.rows];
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

function variationOf({ path, annotations }: YodaObject, file: string): Variation {
  const described = parseJson(annotations.get('Variation') ?? 'null', `${file}: ${path}`);
  if (isVariation(described)) return described;
  return { name: path.slice(path.indexOf('[') + 1, -1), mur: 1, muf: 1, pdf: null, member: null, group: 'single' };
}

export function fromYoda(objects: readonly YodaObject[], file: string, warn: (message: string) => void): Histogram[] {
  const found = objects.filter(
    (object) => object.type === 'HISTO1D' && object.rows.length > 2 && !object.path.startsWith('/RAW/'),
  );
  return [...groupBy(found, ({ path }) => path.replace(/\[.*\]$/, ''))].map(([path, family]) => {
    const central = family.find((object) => object.path === path) ?? family[0];
    const nominal = seriesOf(central);
    const variations = family
      .filter((object) => object !== central)
      .map((object) => ({ ...variationOf(object, file), ...seriesOf(object) }));
    const name = (path.startsWith('/partonic/') && central.annotations.get('Title')) || path;
    const entries = central.rows.map((bin) => bin[4]);
    return {
      name,
      edges: edgesOf(central),
      entries,
      ...nominal,
      variations,
      bands: uncertaintyBands(nominal.values, variations, warn),
    };
  });
}
