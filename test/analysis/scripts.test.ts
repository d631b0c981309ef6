import { join } from 'node:path';
import { analyze, Momentum, runAndAnalyze } from 'partonic/analysis';
import { expect, test } from 'vitest';
import { generate } from '../support/events.js';
import { expectRelative, partonic, scratch } from '../support/harness.js';

const script = (members, name = 'analysis.ts') =>
  join(
    scratch({
      [name]: `import { defineAnalysis } from 'partonic/analysis';\nexport default defineAnalysis({\n${members}\n});\n`,
    }),
    name,
  );
const named = ({ histograms }) => Object.fromEntries(histograms.map((own) => [own.name, own]));

const sample = await generate('drell-yan-nlo', { events: 5000 });

test('a script fills what the flags do, on files or on the fly, with any number of workers', async () => {
  const path = script(`options: { least: 0 },
  book: (book) => ({ pt: book.histogram('pt(l1)', { bins: 4, low: 0, high: 80 }), map: book.histogram2d('map', [0, 30, 60], [-9, 0, 9]), mean: book.profile('mean', [0, 30, 60]) }),
  fill(event, { pt, map, mean }, { least }: { least: number }) {
    const [first, second] = event.leptons;
    if (second.pt < least) return;
    pt.fill(first.pt);
    map.fill(first.pt, first.eta);
    mean.fill(first.pt, first.plus(second).m);
  },
  finish: ({ crossSection }) => ({ total: { columns: ['pb'], rows: [[crossSection.value]] } }),`);
  const options = { analysis: [path], option: ['least=1', 'least=20'], scales: 7 };
  const found = await analyze([sample.path], options);
  const flags = await analyze([sample.path], {
    scales: 7,
    cut: ['pt(l2) >= 20'],
    hist: ['pt(l1):4:0:80'],
    hist2d: ['pt(l1):0,30,60;eta(l1):-9,0,9'],
    profile: ['m(l1 + l2);pt(l1):0,30,60'],
  });
  const numbers = ({ histograms, histograms2d }) =>
    [...histograms, ...histograms2d].map(({ values, errors, bands }) => [values, errors, bands]);
  expect(numbers(found)).toEqual(numbers(flags));
  expect(found.tables.total.rows).toEqual([[sample.result.crossSection.value]]);
  expect(await analyze([sample.path], { ...options, workers: 2 })).toEqual(found);
  expect(numbers(await runAndAnalyze('drell-yan-nlo', { ...options, events: 5000 }))).toEqual(numbers(found));
});

test('quotients are formed weight by weight, with the errors of correlated sums', async () => {
  const path = script(
    `book(book) {
    const [all, forward, backward] = ['all', 'forward', 'backward'].map((name) => book.histogram(name, [0, 1]));
    book.ratio('share', forward, all);
    book.asymmetry('asymmetry', forward, backward);
    return { all, forward, backward };
  },
  fill({ leptons }, { all, forward, backward }) {
    all.fill(0.5);
    (leptons[0].plus(leptons[1]).y > 1 ? forward : backward).fill(0.5);
  },`,
    'plain.js',
  );
  const { all, forward, share, asymmetry } = named(await analyze([sample.path], { analysis: [path], scales: 7 }));
  for (const [k, { values }] of share.variations.entries())
    expectRelative(values[0], forward.variations[k].values[0] / all.variations[k].values[0], 1e-12);
  // The error of a ratio is that of the sum of w (isForward - ratio), over the total.
  const [ratio] = share.values;
  const [shifted] = (await analyze([sample.path], { hist: ['0.5:0,1'], weight: `if(y(l1 + l2) > 1, 1, 0) - ${ratio}` }))
    .histograms;
  expectRelative(share.errors[0], shifted.errors[0] / all.values[0], 1e-6);
  expectRelative(asymmetry.values[0], 2 * ratio - 1, 1e-9);
  expectRelative(asymmetry.errors[0], 2 * share.errors[0], 1e-6);
  expect(share.bands[0].high[0] / ratio - 1).toBeLessThan(0.3 * (all.bands[0].high[0] / all.values[0] - 1));
});

test('contributions add up to their row, and a dropped event is dropped whole', async () => {
  const path =
    script(`book: (book) => Object.fromEntries(['terms', 'born', 'kept'].map((name) => [name, book.histogram(name, [0, 1])])),
  contribution({ part }, event, { terms, born }) {
    terms.fill(0);
    if (part === 'born') born.fill(0);
  },`);
  const results = await analyze([sample.path], { analysis: [path], scales: '2:0.5', born: true });
  const { terms, born } = named(results);
  expectRelative(terms.values[0], results.crossSection.value, 1e-9);
  expectRelative(terms.variations[0].errors[0], results.variations[1].error, 1e-9);
  expectRelative(born.values[0], results.variations[2].value, 1e-9);
  const drops = script(`book: (book) => book.histogram('kept', [0, 1]),
  fill(event, kept) {
    kept.fill(0);
    if (event.number % 2 === 0 && event.particles.length === 2) event.drop();
  },`);
  const dropped = new Set(
    sample.rows.filter(({ event, particles }) => event % 2n === 0n && particles.length === 6).map(({ event }) => event),
  );
  const expected =
    sample.rows.reduce((total, { event, weight }) => total + (dropped.has(event) ? 0 : weight), 0) /
    sample.result.trials;
  expectRelative(named(await analyze([sample.path], { analysis: [drops] })).kept.values[0], expected, 1e-9);
});

test('the Breit frame has the boson along -z and the lepton at px > 0, and keeps handedness', async () => {
  const path = script(`book: (book) => book.histogram('miss', [0, 1e-6]),
  fill(event, miss) {
    const [[beam, parton], [lepton], first] = [event.incoming, event.leptons, event.particles[1]];
    const [q, l, back] = [event.toBreit(beam.minus(lepton)), event.toBreit(lepton), event.fromBreit(event.toBreit(first))];
    const volume = (...ps) => { const m = ps.map(({ e, px, py, pz }) => [e, px, py, pz]); const det = (a) => a.length === 1 ? a[0][0] : a[0].reduce((t, x, j) => t + (-1) ** j * x * det(a.slice(1).map((r) => r.toSpliced(j, 1))), 0); return det(m); };
    const four = [beam, parton, lepton, first];
    const turned = volume(...four.map((p) => event.toBreit(p))) / volume(...four) - 1;
    miss.fill(Math.hypot(q.e, q.pt, q.pz + Math.sqrt(event.value('q2')), l.py, Math.min(0, l.px), back.pz - first.pz, turned / 100));
  },`);
  const set = ['PROCESS.generate=e- p > e- j j', 'CUTS.jet_frame=breit', 'CUTS.jets=kt 1', 'CUTS.jet_pt=5'];
  expect((await runAndAnalyze('dis', { events: 300, set, analysis: [path] })).histograms[0].entries).toEqual([
    0, 300, 0,
  ]);
});

test('a momentum is at rest in its own frame', () => {
  const [p, q] = [new Momentum(13, 3, 4, -5), new Momentum(5, 0, 3, 4)];
  expect(p.inRestFrameOf(p).e).toBeCloseTo(p.m, 12);
  expect(p.minus(q).inRestFrameOf(p).plus(q.inRestFrameOf(p)).pt).toBeCloseTo(0, 12);
});

test.each([
  [
    'book: () => 1,\nfill(event) {\n  if (event.number === 2500) event.jets()[7].pt;\n}',
    /^partonic: .*analysis.ts:5: TypeError: Cannot read .*'pt'.*, at event 2500\.$/m,
  ],
  ['book: () => 1,\nfill( {', /analysis.ts:\d: .*Unexpected token/],
  ["book: (book) => book.histogram('x', [2, 1]), fill() {}", /analysis.ts:3: x: the edges must be finite and rise/],
  [
    "book: (book) => book.histogram('x', [1, 2]),\nfill: (event, x) => x.fill(event.pt)",
    /analysis.ts:4: x is filled with undefined.*at event 0/,
  ],
  ['book: () => 1,\nfill: (event) => event.jets({ radius: 1 })', /analysis.ts:4: jets have no setting "radius"/],
  ['book: () => 1', /with both of those functions/],
])('a faulty script names its line: %j', (members, message) => {
  const { status, stderr } = partonic(scratch(), [
    'analyze',
    sample.path,
    '--analysis',
    script(members),
    '--workers',
    '2',
  ]);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  expect(stderr).not.toMatch(/^\s+at /m);
});
