/** NLO cross sections against coefficient functions, MCFM and published values. */
import { join } from 'node:path';
import { analyze, runAndAnalyze } from 'partonic/analysis';
import { run } from 'partonic/generator';
import { expect, test } from 'vitest';
import { threePartons } from '../../dist/generator/nlo/three-partons.js';
import { card, expectAgreement, expectRelative, scratch } from '../support/harness.js';
import { reference, referenceJson, withReference } from './peers.js';

withReference('NLO', () => {
  const { inclusive, withCuts } = referenceJson('nlo/cross-sections.json', {
    inclusive: { drellYan: [], higgs: [], disInclusive: [] },
  });
  const PDF = `PDF.set=${reference('formats/lhapdf/myMSTW2008nlo90cl')}`;
  const MODEL = [
    'SMINPUTS.1=128.802',
    'MODEL.sin2w=0.23',
    'MASS.23=91.1876',
    'MASS.24=80.419',
    'DECAY.23=2.49',
    'DECAY.24=2.06',
  ];
  const collider = ({ beams, sqrtS, muR, muF }) => [
    `BEAMS.particles=p ${beams === 'ppbar' ? 'p~' : 'p'}`,
    `BEAMS.energies=${sqrtS / 2} ${sqrtS / 2}`,
    `SCALES.mur=${muR}`,
    `SCALES.muf=${muF}`,
  ];
  const sigma = async (name, events, set) => (await run(name, { events, set })).crossSection;
  const leptons = { 'gamma/Z': 'e+ e-', 'W+': 'e+ ve', 'W-': 'e- ve~' };

  test('the one-loop amplitude of three partons, in every crossing and chirality', () => {
    const { momenta, mu, values } = referenceJson('nlo/virtuals.json').threePartons;
    // The places of the outgoing quark, gluon, antiquark, antilepton and lepton.
    const crossings = [
      [2, 4, 3, 0, 1],
      [1, 4, 0, 3, 2],
      [4, 1, 0, 3, 2],
      [2, 3, 1, 0, 4],
      [2, 1, 3, 0, 4],
    ];
    for (const [row, legs] of crossings.entries())
      for (const [k, name] of ['LL', 'LR', 'RL', 'RR'].entries()) {
        const found = threePartons(Float64Array.from(momenta.flat()), legs, [0, 0, 0, 0].with(k, 1), mu);
        expectRelative(found, values[row][name].VoverB, 1e-8, `${values[row].process} ${name}`);
      }
    expect(values).toHaveLength(crossings.length);
  });

  test.each(inclusive.drellYan)('$boson in $beams at muF = $muF', async (row) => {
    const set = [
      PDF,
      ...MODEL,
      ...collider(row),
      `PROCESS.generate=p p > ${leptons[row.boson]}`,
      `CUTS.dilepton_mass=${row.mass.join(' ')}`,
    ];
    expectAgreement(await sigma('drell-yan-nlo', 100_000, set), row.NLO, 3e-4 * row.NLO);
  });

  test.each(inclusive.higgs)('Higgs at $sqrtS GeV and muR = $muR', async (row) => {
    expectAgreement(await sigma('higgs-nlo', 100_000, [PDF, ...collider(row)]), row.NLO, 3e-4 * row.NLO);
  });

  test.each(inclusive.disInclusive)('DIS at muR = $kR Q', async ({ kR, kF, NLO }) => {
    const blocks = {
      BEAMS: ['particles e- p', 'energies 27.6 920'],
      PROCESS: ['generate e- p > e- j'],
      SCALES: [`mur ${kR} * sqrt(q2)`, `muf ${kF} * sqrt(q2)`],
      CUTS: ['q2 150 15000', 'inelasticity 0.2 0.7'],
      SMINPUTS: ['1 137'],
      MASS: ['23 1e5', '24 9e4'],
      MODEL: ['sin2w 0.23'],
      NLO: [],
    };
    expectAgreement(await sigma(card(blocks), 400_000, [PDF]), NLO, 0, 0.015);
  });

  test('Drell-Yan with lepton cuts, and reweighted to other scales', async () => {
    const output = join(scratch(), 'z.arrow');
    await runAndAnalyze('drell-yan-nlo', {
      events: 200_000,
      set: [PDF, ...MODEL, ...collider(inclusive.drellYan[0])],
      output,
    });
    const { variations } = await analyze([output], { scales: '0.5:2,2:0.5' });
    for (const k of [0, 1]) expectAgreement(variations[k + 1], inclusive.drellYan[k + 1].NLO, 0.3, 0.004);
    const cut = await analyze([output], { cut: ['pt(l2) > 20', 'max(abs(eta(l1)), abs(eta(l2))) < 2.5'] });
    expectAgreement(cut.crossSection, ...withCuts.Z['both leptons pt > 20, |eta| < 2.5']['MCFM 7.0.1'].NLO, 0.01);
  });

  test('W+ and Z with a jet', async () => {
    const tables = referenceJson('nlo/ntuple-paper-tables.json');
    expectAgreement(await sigma('w-jet-nlo', 250_000, [PDF, ...MODEL]), ...tables.W['W+'][1].NLO, 0.015);
    const z = [
      'PROCESS.generate=p p > e+ e- j',
      'CUTS.require=',
      'CUTS.missing_pt=',
      'CUTS.dilepton_mass=66 116',
      'SCALES.mur=(ht - pt(l1) - pt(l2) + mt(l1 + l2))/2',
    ];
    expectAgreement(await sigma('w-jet-nlo', 250_000, [PDF, ...MODEL, ...z]), ...tables.Z[1].NLO, 0.015);
  });

  test('three Durham jets', async () => {
    const expected = withCuts['e+e- 3 jets']['FKS prototype']['NLO, at least 3 jets'];
    expectAgreement(await sigma('ee-three-jets-nlo', 200_000, MODEL), ...expected, 0.004);
  });
});
