import { range, sum } from '../../core/collections.js';
import type { YodaHistogram, YodaObject } from './objects.js';

/** Double-quoted YAML. Readers look for BEGIN and END anywhere in a line, so the blank after them is escaped. */
function annotation(text: string): string {
  return JSON.stringify(text).replace(/(BEGIN|END) /g, '$1\\x20');
}

function histogramRows({ edges, bins }: YodaHistogram): (string | number)[][] {
  const total = range(5).map((k) => sum(bins.map((bin) => bin[k])));
  return [
    ['# ID', 'ID', 'sumw', 'sumw2', 'sumwx', 'sumwx2', 'numEntries'],
    ['Total', 'Total', ...total],
    ['Underflow', 'Underflow', ...bins[0]],
    ['Overflow', 'Overflow', ...bins[edges.length]],
    ['# xlow', 'xhigh', 'sumw', 'sumw2', 'sumwx', 'sumwx2', 'numEntries'],
    ...bins.slice(1, -1).map((bin, i) => [edges[i], edges[i + 1], ...bin]),
  ];
}

/** The `_V2` dialect, which YODA 1 and 2 both read. A path must hold no blank. */
export function formatYoda(objects: readonly YodaObject[]): string {
  return objects
    .map((object) => {
      const tag = `YODA_${object.type.toUpperCase()}_V2`;
      const annotations = Object.entries(object.annotations).map(([key, text]) => `${key}: ${annotation(text)}`);
      const rows = (object.type === 'Histo1D' ? histogramRows(object) : object.points).map((row) => row.join('\t'));
      return [
        `BEGIN ${tag} ${object.path}`,
        `Path: ${object.path}`,
        `Type: ${object.type}`,
        ...annotations,
        '---',
        ...rows,
        `END ${tag}`,
        '',
      ].join('\n');
    })
    .join('\n');
}
