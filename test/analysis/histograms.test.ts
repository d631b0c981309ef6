import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseHTML } from 'linkedom';
import { analyze, plot, reweight, runAndAnalyze } from 'partonic/analysis';
import { beforeAll, expect, test } from 'vitest';
import { Fills } from '../../dist/analysis/histograms/fills.js';
import { readResults } from '../../dist/analysis/read-results.js';
import { generate, readRows } from '../support/events.js';
import { expectRelative, scratch } from '../support/harness.js';

const HIST = ['pt(l1):8:10:50'];
let sample: Awaited<ReturnType<typeof generate>>;
beforeAll(async () => {
  sample = await generate('drell-yan', { events: 10_000 });
});

const leadingPt = ({ particles }) => Math.max(...particles.slice(4).map(({ px, py }) => Math.hypot(px, py)));

test('bins, errors, outflows and cuts equal a direct count of the rows', async () => {
  const {
    histograms: [histogram],
    crossSection,
  } = await analyze([sample.path], { hist: HIST, cut: ['y(l1+l2) > 0'] });
  const forward = sample.rows.filter(({ particles }) => particles[4].pz + particles[5].pz > 0);
  const { trials } = sample.result;
  const expected = (low, high) => {
    const weights = forward.filter((row) => leadingPt(row) >= low && leadingPt(row) < high).map(({ weight }) => weight);
    const value = weights.reduce((a, b) => a + b) / trials;
    return [value, Math.sqrt((weights.reduce((sum, w) => sum + w * w, 0) / trials - value ** 2) / (trials - 1))];
  };
  for (const [bin, value] of histogram.values.entries()) {
    const [mean, error] = expected(10 + 5 * bin, 15 + 5 * bin);
    expectRelative(5 * value, mean, 1e-12);
    expectRelative(5 * histogram.errors[bin], error, 1e-10);
  }
  expectRelative(histogram.underflow.value, expected(0, 10)[0], 1e-12);
  expectRelative(histogram.overflow.value, expected(50, Infinity)[0], 1e-12);
  expectRelative(crossSection.value, expected(0, Infinity)[0], 1e-12);
});

test('the rows of one event are added before they are squared', () => {
  const fills = new Fills({ name: 'x', edges: [0, 10] });
  for (const [row, [event, x]] of [
    [0, 1],
    [0, 20],
    [0, 2],
    [1, 3],
  ].entries())
    fills.add(row, event, x, 0, 1);
  const { moments } = fills.sum([Float64Array.of(100, 7, -99, 2)]);
  expect([moments[4], moments[5], moments[8], moments[9]]).toEqual([3, 1 + 4, 7, 49]);
});

test('the band is the envelope, the same from stored weights, new weights and on the fly', async () => {
  const varied = join(scratch(), 'varied.arrow');
  await reweight([sample.path], { scales: 7, output: varied });
  const { histograms } = await analyze([varied], { hist: HIST });
  expect((await analyze([sample.path], { hist: HIST, scales: 7, workers: 2 })).histograms).toEqual(histograms);
  expect((await runAndAnalyze('drell-yan', { events: 10_000, hist: HIST, scales: 7 })).histograms).toEqual(histograms);
  const [{ values, variations, bands }] = histograms;
  expect(bands[0].high[3]).toBe(Math.max(values[3], ...variations.map((series) => series.values[3])));
  expect(bands[0].low[3]).toBeLessThan(0.95 * values[3]);
});

test('runs of one sample are averaged, different samples are added, and the same run twice is refused', async () => {
  const [more, other] = [
    await generate('drell-yan', { events: 3000, seed: 2 }),
    await generate('higgs', { events: 100 }),
  ];
  const total = ({ result }) => result.crossSection.value * result.trials;
  const output = join(scratch(), 'both.arrow');
  expectRelative(
    (await reweight([sample.path, more.path], { output })).crossSection.value,
    (total(sample) + total(more)) / (sample.result.trials + more.result.trials),
    1e-12,
  );
  expect((await readRows(output)).at(-1).event).toBe(12_999n);
  const added = await analyze([sample.path, other.path], { hist: HIST });
  expectRelative(added.crossSection.value, sample.result.crossSection.value + other.result.crossSection.value, 1e-12);
  expect(added.warnings).toEqual([
    expect.stringMatching(/are added/),
    expect.stringMatching(/^100 rows have no value for pt\(l1\)/),
  ]);
  await expect(analyze([output, more.path])).rejects.toThrow(/same card and seed/);
});

test('YODA and JSON give the histograms back, and CSV holds every bin', async () => {
  const folder = scratch();
  const [yoda, json, csv] = ['yoda', 'json', 'csv'].map((kind) => join(folder, `out.${kind}`));
  const { histograms } = await analyze([sample.path], {
    hist: ['dr(l1,l2):4:3:7', 'pt(l1):3:1:1000:log'],
    scales: 7,
    output: [yoda, json, csv],
  });
  expect((await readResults(json, () => {})).histograms).toEqual(histograms);
  const rounded = (value) =>
    JSON.stringify(value, (_, item) => (typeof item === 'number' ? item.toPrecision(12) : item));
  expect(rounded((await readResults(yoda, () => {})).histograms)).toBe(rounded(histograms));
  const lines = readFileSync(csv, 'utf8').trimEnd().split('\n');
  expect(lines).toHaveLength(8);
  expect(lines[1]).toMatch(new RegExp(`^"dr\\(l1,l2\\)",3,4,${histograms[0].values[0]},`));
});

test("a page has its band, ratio panel and data, loads nothing, and keeps users' text as text", async () => {
  const label = '<script>alert(1)&.csv';
  const folder = scratch({ [label]: 'low,high,value,error\n10,20,15,1\n20,30,30,2\n' });
  const [json, html, png] = ['json', 'html', 'png'].map((kind) => join(folder, `out.${kind}`));
  await analyze([sample.path], { hist: ['if(pt(l1)<45, pt(l1), 45):8:10:50'], scales: 7, output: json });
  expect((await plot([json], { output: [html, png], data: [join(folder, label)] })).warnings).toEqual([]);
  const text = readFileSync(html, 'utf8');
  const { document } = parseHTML(text);
  const shown = [...document.querySelectorAll('text')].map((node) => node.textContent);
  expect(shown).toEqual(
    expect.arrayContaining([
      expect.stringContaining(`${label}, χ²/N = `),
      'if(pt(l1)<45, pt(l1), 45)',
      'scale envelope',
      'ratio',
    ]),
  );
  expect(document.querySelectorAll('[aria-label=rect] rect')).toHaveLength(16);
  expect(document.querySelectorAll('[aria-label=dot] circle')).toHaveLength(4);
  expect(text).not.toMatch(/<script|<link|src=|href=/);
  expect(readFileSync(png).toString('latin1', 1, 4)).toBe('PNG');
});

test.each([
  [{ hist: ['pt(l1):50:0'] }, /expected EXPR:BINS:LO:HI/],
  [{ hist: ['pt(l1):50:100:0'] }, /must lie above/],
  [{ hist: ['pt(l1):1e9:0:1'] }, /1 to 100000 bins/],
  [{ hist: ['l1:5:0:1'] }, /an object, not a number/],
  [{ hist: HIST, jets: 'anitkt:0.4:20' }, /Did you mean "antikt"/],
  [{ scales: '8' }, /expected 7, 9/],
  [{ mur: 'log(-ht)' }, /--mur: the scale .* is NaN/],
  [{ hist: HIST, output: 'out.root' }, /the extension tells the format/],
])('%j is refused', async (options, message) => {
  await expect(analyze([sample.path], options)).rejects.toThrow(message);
});
