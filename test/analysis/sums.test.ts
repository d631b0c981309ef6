/** What is done with the sums of an analysis: merging, rebinning and folding; and the members of a set side by side. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { analyze, fold, info, merge, plot, reweight } from 'partonic/analysis';
import { expect, test } from 'vitest';
import { generate } from '../support/events.js';
import { expectRelative, ROOT, scratch } from '../support/harness.js';
import { TOY, writeSet } from '../support/pdf-sets.js';

const folder = scratch();
const at = (name) => join(folder, name);
const expectAll = (found, expected, tolerance) => {
  expect(found).toHaveLength(expected.length);
  for (const [k, value] of expected.entries()) expectRelative(found[k], value, tolerance);
};

const set = ['SCALES.mur=mtsum/2', 'SCALES.muf=mtsum'];
const runs = [
  (await generate('drell-yan-nlo', { events: 6000, set })).path,
  (await generate('drell-yan-nlo', { events: 2500, set, seed: 2 })).path,
];

test('merged and rebinned results are those of one analysis in the wider bins', async () => {
  const options = (edges) => ({
    hist: [`pt(l1):${edges}`],
    profile: [`m(l1 + l2);pt(l1):${edges}`],
    scales: 7,
    covariance: true,
  });
  for (const [k, path] of runs.entries())
    await analyze([path], { ...options('20,30,40,45,46,60'), output: at(`${k}.json`) });
  const merged = await merge([at('0.json'), at('1.json')], at('both.json'), { rebin: '20,40,60' });
  const direct = await analyze(runs, options('20,40,60'));
  expect([merged.combined, merged.trials]).toEqual(['averaged', direct.trials]);
  for (const [h, { values, errors, bands }] of direct.histograms.entries()) {
    const own = merged.histograms[h];
    expectAll([...own.values, ...own.errors, ...own.bands[0].high], [...values, ...errors, ...bands[0].high], 1e-8);
  }
  const [
    {
      errors: [whole],
    },
  ] = (await analyze(runs, { hist: ['pt(l1):20,60'] })).histograms;
  expectRelative(
    merged.histograms[0].covariance.flat().reduce((total, entry) => total + entry),
    4 * whole ** 2,
    1e-8,
  );
  await expect(merge([at('0.json'), at('0.json')], at('twice.json'))).rejects.toThrow(/same card and seed/);
  await expect(merge([at('0.json'), at('both.json')], at('unlike.json'))).rejects.toThrow(
    /differ in their histograms or bins/,
  );
  writeFileSync(at('bad.json'), readFileSync(at('0.json'), 'utf8').replace('"moments":[', '"moments":[1,'));
  await expect(merge([at('bad.json')], at('out.json'))).rejects.toThrow(/bad.json: its "sums" are damaged/);
});

test('a folded grid is within 5e-4 of direct reweighting, and does not depend on the workers', async () => {
  const [booked, varied] = [
    { hist: ['abs(y(l1 + l2)):0,1,2,3', 'pt(l1):0,30,200'], cut: ['pt(l2) > 10'] },
    { scales: 9, pdf: ['mstw2008-lo'] },
  ];
  const direct = await analyze([runs[0]], { ...booked, ...varied, grid: at('grid.arrow'), workers: 1 });
  await analyze([runs[0]], { ...booked, ...varied, grid: at('again.arrow'), workers: 2 });
  expect(readFileSync(at('grid.arrow')).equals(readFileSync(at('again.arrow')))).toBe(true);
  const folded = await fold([at('grid.arrow')], varied);
  const all = ({ variations, histograms }) => [
    ...variations.map(({ value }) => value),
    ...histograms.flatMap((own) => own.variations.flatMap(({ values }) => values)),
  ];
  expectAll(all(folded), all(direct), 5e-4);
  expect(await info(at('grid.arrow'))).toMatchObject({ format: 'grid', objects: 2, events: 6000 });
  await expect(analyze([at('grid.arrow')])).rejects.toThrow(/partonic fold/);
  await expect(fold([runs[0]])).rejects.toThrow(/no interpolation grid/);
  await expect(analyze([runs[0]], { muf: '91', grid: at('no.arrow') })).rejects.toThrow(/mur in proportion to muf/);
});

test.each([
  ['dis', 'ybj:0.2,0.4,0.7'],
  ['ee-jets', 'thrust:0.5,0.9,1'],
])('a grid serves the beams of %s', async (name, hist) => {
  const [{ path }, grid] = [await generate(name, { events: 1000 }), at(`${name}.arrow`)];
  const options = { mur: 'ht + 20', muf: '(ht + 20)/2', scales: '2:0.5' };
  const direct = await analyze([path], { ...options, hist: [hist], grid });
  expectAll(
    (await fold([grid], { scales: '2:0.5' })).histograms[0].variations[0].values,
    direct.histograms[0].variations[0].values,
    5e-4,
  );
});

test('members side by side give the weights that they give alone', async () => {
  const members = [0, 1, 2, 3, 4].map(
    (k) => (id, x, q) => TOY[id](x) * (x ** (0.01 * k) + 0.1 * Math.log(q) - 0.3 * k * x),
  );
  // The grid leaves out the smallest x, and the last member has a coupling of its own.
  const x = Array.from({ length: 60 }, (_, i) => 1e-3 ** (1 - i / 59));
  const set = writeSet(scratch(), 'five', {
    members,
    x,
    q: [1, 5, 30, 100, 1e3],
    info: 'ErrorType: replicas\nForcePositive: 1\n',
  });
  const last = join(set, 'five_0004.dat');
  writeFileSync(last, `AlphaS_Vals: [0.2, 0.15, 0.1]\n${readFileSync(last, 'utf8')}`);
  const together = await reweight([runs[0]], { pdf: [`${set}:all`] });
  for (const member of members.keys())
    expectRelative(
      together.variations[member + 1].value,
      (await reweight([runs[0]], { pdf: [`${set}:${member}`] })).variations[1].value,
      1e-11,
    );
  expect(together.warnings.join()).toMatch(/five was extrapolated/);
});

test('data get a chi-square, and labels stay text', async () => {
  const {
    histograms: [{ values, errors }],
  } = await analyze([runs[0]], { hist: ['ht:0,50,100'], hist2d: ['ht:2:0:100;y(l1):2:-2:2'], output: at('ht.json') });
  writeFileSync(at('data.txt'), `0 50 ${values[0] + 3} 4 4\n50 100 ${values[1] - 1} 9 2\n`);
  const { chiSquares } = await plot([at('ht.json')], {
    output: at('ht.svg'),
    data: [at('data.txt')],
    title: '<b>&',
    isLogY: true,
  });
  expect(chiSquares).toMatchObject([{ histogram: 'ht', points: 2 }]);
  expectRelative(chiSquares[0].value, 9 / (16 + errors[0] ** 2) + 1 / (4 + errors[1] ** 2), 1e-9);
  expect(readFileSync(at('ht.svg'), 'utf8')).toMatch(/^(?!.*<b>).*χ²\/N.*crispEdges/s);
});

test('the stored grid, sums and file of format 3 open whole', async () => {
  const stored = (name) => join(ROOT, 'test/stored', name);
  const folded = await fold([stored('grid-format-1.arrow')], { scales: '1:1' });
  expectRelative(folded.variations[1].value, folded.crossSection.value, 1e-3);
  expect((await merge([stored('results-format-1.json')], at('stored.json'))).histograms).toEqual(
    JSON.parse(readFileSync(stored('results-format-1.json'), 'utf8')).histograms,
  );
  const { variations } = await reweight([stored('events-format-3.arrow')], { pdf: ['mstw2008-nlo'] });
  expectRelative(variations[1].value, variations[0].value, 1e-3);
});
