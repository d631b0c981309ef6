import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { analyze, reweight, runAndAnalyze } from 'partonic/analysis';
import { run } from 'partonic/generator';
import { expect, test } from 'vitest';
import { dot, generate, legMomenta, readRows } from '../support/events.js';
import { card, expectAgreement, expectRelative, partonicJson, scratch } from '../support/harness.js';

const TWO_JETS = { BEAMS: ['energies 45.5938 45.5938'], PROCESS: ['generate e+ e- > j j'], SCALES: ['mur mz'] };
const OTHER_PARAMETERS = ['xi_cut 0.1', 'delta_o 0.6', 'delta_i 0.3', 'energy_exponent 1.5', 'angle_exponent 1.5'];

test('two jets get the factor 1 + alpha_s/pi at other FKS parameters too', async () => {
  const born = (await run(card(TWO_JETS), { events: 200_000 })).crossSection;
  const { crossSection } = await run(
    card({ ...TWO_JETS, NLO: ['parts virtual integrated real', ...OTHER_PARAMETERS] }),
    {
      events: 300_000,
    },
  );
  expectAgreement(crossSection, (born.value * 0.118) / Math.PI, (born.error * 0.118) / Math.PI, 0.015);
});

test('every row is on shell and balanced, and the file is the same with two workers', async () => {
  const [{ rows, path }, other] = [
    await generate('drell-yan-nlo', { events: 3000 }),
    await generate('drell-yan-nlo', { events: 3000, workers: 2 }),
  ];
  expect(readFileSync(path).equals(readFileSync(other.path))).toBe(true);
  expect(new Set(rows.map(({ event }) => event)).size).toBe(3000);
  for (const row of rows.slice(0, 1000)) {
    const [a, b, ...final] = legMomenta(row);
    const missing = a.map((_, mu) => final.reduce((rest, p) => rest - p[mu], a[mu] + b[mu]));
    expect(Math.max(...missing.map(Math.abs))).toBeLessThan(1e-7);
    expect(Math.max(...final.map((p) => Math.abs(dot(p, p))))).toBeLessThan(1e-4);
  }
});

test('parts made apart add up, and groups pass through LHE', async () => {
  const folder = scratch();
  const part = (name, parts) =>
    partonicJson(folder, ['run', 'higgs-nlo', '-n', '20000', '--set', `NLO.parts=${parts}`, '-o', name]).crossSection;
  const [whole, first, second] = [
    part('all.lhe', 'born virtual integrated real'),
    part('a.arrow', 'born virtual'),
    part('b.arrow', 'integrated real'),
  ];
  partonicJson(folder, ['merge', 'a.arrow', 'b.arrow', '--combine', 'add', '-o', 'sum.arrow']);
  const { crossSection } = await analyze([join(folder, 'sum.arrow')], {});
  expectRelative(crossSection.value, first.value + second.value, 1e-9);
  expectAgreement(crossSection, whole.value, whole.error, 0.01);
  const again = (await analyze([join(folder, 'all.lhe')], {})).crossSection;
  expectRelative(again.value, whole.value, 1e-9);
  expectRelative(again.error, whole.error, 1e-3);
});

test.each([
  ['drell-yan-nlo', ['RUN.unweight=on'], /cannot be unweighted/],
  ['drell-yan-nlo', ['SHOWER.cutoff=1'], /fixed-order NLO events.*twice/],
  ['drell-yan-nlo', ['PROCESS.generate=u u~ > e+ e-'], /named parton is not infrared safe/],
  ['drell-yan-nlo', ['PROCESS.generate=p p > w+ w-'], /no one-loop part for .* Built in/],
  ['drell-yan-nlo', ['PROCESS.generate=p p > t w-', 'NLO.virtual=zero'], /second t on shell/],
  ['drell-yan-nlo', ['NLO.quark_pairs=off'], /needs lepton beams/],
  ['drell-yan-nlo', ['NLO.contract=x'], /needs "provider"/],
  ['dis-dijet-nlo', ['SCALES.mur=100*xi'], /not collinear safe/],
  ['w-jet-nlo', ['NLO.other_jets=kt 0.4', 'SCALES.mur=pt(j1)'], /cannot depend on the jets/],
  ['drell-yan-nlo', ['SCALES.mur=mz + njets'], /SCALES.mur.*single parton is no jet/],
  ['w-jet-nlo', ['CUTS.jets='], /single parton is no jet/],
])('%s with %j is refused', async (name, set, message) => {
  await expect(run(name, { events: 10, set })).rejects.toThrow(message);
});

test('a run without its virtual says so', async () => {
  const set = ['PROCESS.generate=p p > w+ w-', 'CUTS.dilepton_mass=', 'NLO.virtual=zero'];
  expect((await run('drell-yan-nlo', { events: 100, set })).warnings).toEqual([
    expect.stringMatching(/NOT the NLO cross section/),
  ]);
});

test('an analysis with looser jets is refused', async () => {
  const { path, result } = await generate('ee-three-jets-nlo', { events: 2000 });
  await expect(analyze([path], { jets: 'durham:0.01:0' })).rejects.toThrow(/have left out/);
  const tighter = await analyze([path], { jets: 'durham:0.05:0', cut: ['njets >= 3'] });
  expect(tighter.crossSection.value).toBeLessThan(0.7 * result.crossSection.value);
});

test('equal cuts on two jets get a warning', async () => {
  const { warnings } = await runAndAnalyze('dis-dijet-nlo', { dryRun: true, set: ['CUTS.require='] });
  expect(warnings).toEqual([expect.stringMatching(/dis-dijet-nlo.*same pT cut/)]);
});

test('a cut that is looser than the card is refused, and a dominant event is reported', async () => {
  const { path } = await generate('drell-yan-nlo', { events: 3000 });
  await expect(analyze([path], { cut: ['pt(l1) > 5 and 60 < m(l2 + l1)'] })).rejects.toThrow(
    /looser than CUTS dilepton_mass/,
  );
  const { warnings } = await analyze([path], { cut: ['m(l1 + l2) > 70'], hist: ['pt(l1):30:20:50'] });
  expect(warnings.join()).toMatch(/pt\(l1\): one event dominates the error in \d+ bins \(\d+% at \d+ to \d+/);
});

test('reweighting equals a rerun on the same points', async () => {
  const set = [
    'INTEGRATION.iterations=0',
    'SCALES.mur=mtsum/2',
    'SCALES.muf=mtsum/3',
    'PROCESS.generate=p p > e+ e- j',
    'CUTS.jets=kt 0.6',
    'CUTS.jet_pt=30',
  ];
  const [first, moved] = [
    await generate('drell-yan-nlo', { events: 500, set }),
    await generate('drell-yan-nlo', {
      events: 500,
      set: [...set.toSpliced(1, 2), 'SCALES.mur=ht + 10', 'SCALES.muf=70', 'PDF.set=mstw2008-lo'],
    }),
  ];
  const output = join(scratch(), 'moved.arrow');
  await reweight([first.path], { mur: 'ht + 10', muf: '70', pdf: ['mstw2008-lo'], output });
  const rows = await readRows(output);
  expect(rows).toHaveLength(moved.rows.length);
  for (const [k, { weights }] of rows.entries()) expectRelative(Object.values(weights)[0], moved.rows[k].weight, 1e-9);
});
