// YODA text in the layout that Rivet 4 writes.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { convert, merge, plot, runAndAnalyze } from 'partonic/analysis';
import { parseYoda } from 'partonic/formats';
import { expect, test } from 'vitest';
import { scratch } from '../support/harness.js';

const object = (type, path, body) =>
  `BEGIN YODA_${type}_V3 ${path}\nPath: ${path}\nTitle: \n---\n${body}\nEND YODA_${type}_V3\n\n`;
const estimate = (path, ...bins) =>
  object(
    'ESTIMATE1D',
    path,
    ['Edges(A1): [0, 2, 5]', 'ErrorLabels: ["a", "b"]', 'nan --- --- --- ---', ...bins, 'nan --- --- --- ---'].join(
      '\n',
    ),
  );
const number = (path, value, error) => object('ESTIMATE0D', path, `ErrorLabels: [""]\n${value} ${-error} ${error}`);
const totals = (sigma, events) =>
  number('/_EVTCOUNT', 50, 7) +
  number('/_XSEC', sigma, 1) +
  object('COUNTER', '/RAW/_EVTCOUNT', `50 49 ${events}`) +
  number('/RAW/_XSEC', sigma, 1);
const histogramsOf = async (folder, name) => {
  const { warnings } = await convert(join(folder, name), join(folder, 'back.json'));
  return { ...JSON.parse(readFileSync(join(folder, 'back.json'), 'utf8')), warnings };
};

test('estimates and adjoining points are histograms, and the rest is counted', async () => {
  const folder = scratch({
    'r.yoda':
      totals(100, 10) +
      object('ESTIMATE1D', '/RAW/A/unbooked', '# value\nnan') +
      estimate('/A/pt', '8 -3 3 -4 4', 'nan --- --- --- ---') +
      estimate('/A/pt[up]', '9 -1 1 --- ---', '2 -1 1 --- ---') +
      object('SCATTER2D', '/A/adjoining', '1 1 1 7 1 3\n3 1 2 6 1 1') +
      object('HISTO1D', '/TMP/kept', 'Edges(A1): [0, 2]\n0 0 0 0 0\n6 4 6 6 1\n0 0 0 0 0') +
      object('SCATTER2D', '/A/apart', '1 1 1 7 1 3\n9 1 2 6 1 1'),
  });
  const { histograms, warnings } = await histogramsOf(folder, 'r.yoda');
  expect(histograms).toMatchObject([
    { name: '/A/pt', edges: [0, 2, 5], values: [8, 0], errors: [5, 0], variations: [{ name: 'up', values: [9, 2] }] },
    { name: '/A/adjoining', edges: [0, 2, 5], values: [7, 6], errors: [2, 1] },
    { name: '/TMP/kept', values: [3], errors: [1] },
  ]);
  expect(warnings).toEqual([
    expect.stringMatching(/1 objects .*SCATTER2D/),
    expect.stringMatching(/1 bins have no value/),
  ]);
});

test('data go with their own analysis, though two have a histogram of one name', async () => {
  const flat = (path, value) => estimate(path, ...Array(2).fill(`${value} -1 1 --- ---`));
  const folder = scratch({
    'r.yoda': flat('/A:MODE=EL/d01', 4) + flat('/B/d01', 9),
    'data.yoda': flat('/REF/A/d01', 6) + flat('/REF/B/d01', 9),
  });
  const { chiSquares } = await plot([join(folder, 'r.yoda')], {
    data: [join(folder, 'data.yoda')],
    output: join(folder, 'r.svg'),
  });
  expect(chiSquares.map(({ histogram, value }) => [histogram, value])).toEqual([
    ['/A:MODE=EL/d01', 4],
    ['/B/d01', 0],
  ]);
});

test('files are averaged by the entries of the raw counter', async () => {
  const folder = scratch({ 'a.yoda': totals(100, 30), 'b.yoda': totals(102, 10) });
  const [a, b, both] = ['a', 'b', 'both'].map((name) => join(folder, `${name}.yoda`));
  await merge([a, b], both);
  const merged = parseYoda(readFileSync(both, 'utf8'), both).objects.filter(({ path }) => path.endsWith('_XSEC'));
  expect(merged.map(({ type, rows }) => [type, rows[0][0]])).toEqual(Array(2).fill(['ESTIMATE0D', 100.5]));
});

test('our own profile comes back from YODA', async () => {
  const folder = scratch({
    'mean.mjs': `import { defineAnalysis } from 'partonic/analysis';
    export default defineAnalysis({
      book: (book) => book.profile('mean', [-3, 0, 1, 3]),
      fill: ({ leptons: [lepton] }, mean) => mean.fill(lepton.eta, lepton.pt),
    });`,
  });
  const { histograms } = await runAndAnalyze('drell-yan', {
    events: 500,
    analysis: [join(folder, 'mean.mjs')],
    output: join(folder, 'mean.yoda'),
  });
  const { name, kind, edges, values, errors } = histograms[0];
  expect((await histogramsOf(folder, 'mean.yoda')).histograms).toMatchObject([{ name, kind, edges, values, errors }]);
});
