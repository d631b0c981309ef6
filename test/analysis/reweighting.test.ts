import { renameSync } from 'node:fs';
import { join } from 'node:path';
import { reweight } from 'partonic/analysis';
import { loadAmplitude, loadPdf } from 'partonic/generator';
import { afterEach, expect, test, vi } from 'vitest';
import { generate, legMomenta, readRows } from '../support/events.js';
import { card, expectRelative, scratch } from '../support/harness.js';
import { TOY, writeSet } from '../support/pdf-sets.js';

afterEach(() => vi.unstubAllEnvs());

async function reweighted(path, options) {
  const output = join(scratch(), 'varied.arrow');
  return { ...(await reweight([path], { ...options, output })), output, rows: await readRows(output) };
}

// Without adaptation and with one subprocess, a run's points depend on its seed alone.
const FIXED_POINTS = { INTEGRATION: ['iterations 0', 'points 1000'] };
const TOPS = {
  PROCESS: ['generate g g > t t~'],
  BEAMS: ['particles p p~'],
  SCALES: ['mur mtop', 'muf mtop'],
  ...FIXED_POINTS,
};

test.each([
  [TOPS, { scales: '2:0.5' }, ['SCALES.mur=2*mtop', 'SCALES.muf=mtop/2']],
  [
    TOPS,
    { mur: 'm(t1+t2)', muf: 'sqrt(muf*pt(t1)) + 5', pdf: ['mstw2008-nlo'] },
    ['SCALES.mur=m(t1+t2)', 'SCALES.muf=sqrt(mtop*pt(t1)) + 5', 'PDF.set=mstw2008-nlo'],
  ],
  [
    { PROCESS: ['generate u~ d > w-'], BEAMS: ['particles p~ p'], ...FIXED_POINTS },
    { pdf: ['mstw2008-nlo'] },
    ['PDF.set=mstw2008-nlo'],
  ],
])('a reweighted file equals a rerun on the same points: %#', async (blocks, options, set) => {
  const { path } = await generate(card(blocks), { events: 3000 });
  const [{ rows, variations }, rerun] = [
    await reweighted(path, options),
    await generate(card(blocks), { events: 3000, set }),
  ];
  expect(variations).toHaveLength(2);
  for (const [k, row] of rows.entries()) {
    expect(row.particles).toEqual(rerun.rows[k].particles);
    expectRelative(row.weights[variations[1].name], rerun.rows[k].weight, 1e-9);
  }
});

test('with many flavours, each weight follows its own amplitude and densities at the new scales', async () => {
  const { path } = await generate('w-jets', {
    events: 40,
    set: ['INTEGRATION.iterations=0', 'INTEGRATION.points=5000'],
  });
  const { rows, variations } = await reweighted(path, { mur: 'pt(j1)', muf: 'mw', pdf: ['mstw2008-nlo'] });
  const [before, after] = [await loadPdf('mstw2008-lo'), await loadPdf('mstw2008-nlo')];
  for (const row of rows) {
    const ids = row.particles.slice(2).map(({ id }) => id);
    const integrand = (pdf, mur, muf) => {
      const blocks = {
        PROCESS: [`generate ${ids.toSpliced(2, 0, '>').join(' ')}`],
        SMINPUTS: [`3 ${pdf.alphaS(mur)}`],
      };
      const densities = [0, 1].map((side) => pdf.xf(ids[side], row.particles[2 + side].e / 6500, muf));
      return loadAmplitude(card(blocks)).evaluate([legMomenta(row)])[0] * densities[0] * densities[1];
    };
    const hardest = Math.max(...row.particles.slice(6).map(({ px, py }) => Math.hypot(px, py)));
    expectRelative(
      row.weights[variations[1].name],
      (row.weight * integrand(after, hardest, 80.41900244575616)) / integrand(before, row.mur, row.muf),
      1e-9,
    );
  }
});

test('without hadrons only the coupling varies, and a PDF is refused', async () => {
  const { path } = await generate('ee-jets', { events: 100, set: ['QCD.order=lo'] });
  const { variations } = await reweight([path], { scales: '0.5:1,1:2' });
  expectRelative(
    variations[1].value / variations[0].value,
    1 / (1 - (0.118 * 23 * Math.log(2)) / (6 * Math.PI)),
    1e-12,
  );
  expectRelative(variations[2].value, variations[0].value, 1e-12);
  expectRelative(
    (await reweight([path], { scales: '0.5:1', alphasPower: 3 })).variations[1].value / variations[0].value,
    (variations[1].value / variations[0].value) ** 3,
    1e-12,
  );
  await expect(reweight([path], { pdf: ['mstw2008-lo'] })).rejects.toThrow(/no hadron beam/);
});

test('the nominal comes first, then the variations as given, then the stored ones', async () => {
  const { path } = await generate('higgs', { events: 100 });
  const first = await reweighted(path, { pdf: ['mstw2008-nlo'], scales: 7 });
  expect(first.variations.map(({ mur, muf, pdf }) => `${mur}:${muf} ${pdf.slice(9)}`)).toEqual([
    '1:1 lo',
    '1:1 nlo',
    '0.5:0.5 lo',
    '0.5:1 lo',
    '1:0.5 lo',
    '1:2 lo',
    '2:1 lo',
    '2:2 lo',
  ]);
  const second = await reweighted(first.output, { scales: '3:3,2:2' });
  expect(second.variations.map(({ name }) => name).slice(0, 4)).toEqual([
    'nominal',
    'mur3_muf3',
    'mur2_muf2',
    'mstw2008-nlo_0',
  ]);
  expect(second.rows[5].weights).toMatchObject(first.rows[5].weights);
});

test.each([
  [
    'hessian',
    'ErrorConfLevel: 90\n',
    [1, 1.1, 0.95, 1.02, 1.04],
    [1 - 0.05 / 1.6448536269515, 1 + Math.hypot(0.1, 0.04) / 1.6448536269515],
  ],
  ['symmhessian', 'ErrorConfLevel: 99\n', [1, 1.1], [1 - 0.1 / 2.5758293035489, 1 + 0.1 / 2.5758293035489]],
  ['symmhessian+as', '', [1, 1.03, 1.05, 0.97], [0.95, 1.05]],
  ['replicas', '', [1, 0.9, 1.1, 1.3], [0.9, 1.3]],
])('a whole set of type %s gives its own band', async (type, more, factors, band) => {
  const members = factors.map((factor) => (id, x) => Math.sqrt(factor) * TOY[id](x));
  const set = writeSet(scratch(), 'set', { members, info: `ErrorType: ${type}\n${more}` });
  const { path } = await generate('higgs', { events: 100, set: [`PDF.set=${set}`] });
  const { crossSection, uncertainties } = await reweight([path], { pdf: [`${set}:all`] });
  expectRelative(uncertainties[0].low, band[0] * crossSection.value, 1e-9);
  expectRelative(uncertainties[0].high, band[1] * crossSection.value, 1e-9);
});

test("a file's set is found by name after it has moved, and a changed one is noticed", async () => {
  const [here, there] = [scratch(), scratch()];
  const { path } = await generate('higgs', { events: 100, set: [`PDF.set=${writeSet(here, 'set')}`] });
  renameSync(join(here, 'set'), join(there, 'set'));
  await expect(reweight([path], { scales: 7 })).rejects.toThrow(/unknown PDF set "set"/);
  vi.stubEnv('LHAPDF_DATA_PATH', there);
  expect((await reweight([path], { scales: 7 })).warnings).toEqual([]);
  writeSet(here, 'set', { members: [() => 1] });
  expect((await reweight([path], { scales: 7 })).warnings).toEqual([expect.stringMatching(/is not the same as when/)]);
});
