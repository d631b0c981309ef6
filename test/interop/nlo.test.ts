/** NLO cross sections against coefficient functions, MCFM and published values. */
import { join } from 'node:path';
import { analyze, runAndAnalyze } from 'partonic/analysis';
import { run } from 'partonic/generator';
import { expect, test } from 'vitest';
import { integratedEikonal } from '../../dist/generator/nlo/integrated.js';
import { dijets } from '../../dist/generator/nlo/loops/dijets.js';
import { ThreePartonSums } from '../../dist/generator/nlo/loops/three-partons.js';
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
        const found = new ThreePartonSums().add(
          Float64Array.from(momenta.flat()),
          legs,
          [0, 0, 0, 0].with(k, 1),
          mu,
        ).ratio;
        expectRelative(found, values[row][name].VoverB, 1e-8, `${values[row].process} ${name}`);
      }
    expect(values).toHaveLength(crossings.length);
  });

  test('the one-loop amplitudes of four partons, and the integrated eikonals', () => {
    const { dijets: points, eikonals } = referenceJson('nlo/virtuals.json');
    const ids = { q: 1, qbar: -1, "q'": 2, "qbar'": -2, g: 21 };
    for (const { process, s, t, mu, nf, VoverB } of points) {
      const outgoing = process
        .replace('-> ', '')
        .split(' ')
        .map((name, leg) => (leg < 2 && name !== 'g' ? -ids[name] : ids[name]));
      const [e, cos] = [Math.sqrt(s) / 2, 1 + (2 * t) / s];
      const [x, z] = [e * Math.sqrt(1 - cos * cos), e * cos];
      expectRelative(
        dijets(outgoing, nf)(Float64Array.of(e, 0, 0, e, e, 0, 0, -e, e, x, 0, z, e, -x, 0, -z), mu),
        VoverB,
        1e-8,
        process,
      );
    }
    const soft = Math.log((eikonals.xiCut ** 2 * eikonals.s) / eikonals.Q2);
    for (const { k, l, mk, ml, E } of eikonals.values)
      for (const legs of mk === ml && mk > 0
        ? [[0, 0]]
        : [
            [0, 1],
            [1, 0],
          ])
        expectRelative(integratedEikonal(Float64Array.of(...k, ...l), [mk, ml], ...legs, soft), E, 1e-8);
    expect([points.length, eikonals.values.length]).toEqual([8, 4]);
  });

  test('in the DIS scheme F2 has no correction', async () => {
    // At small y, F_L does not show.
    const set = [
      'PROCESS.generate=e- p > e- j',
      'CUTS.inelasticity=0.01 0.1',
      'CUTS.jet_frame=',
      'CUTS.jets=',
      'CUTS.jet_pt=',
      'CUTS.require=',
      'NLO.scheme=dis',
    ];
    const born = await sigma('dis-dijet-nlo', 100_000, [...set, 'NLO.parts=born']);
    expectAgreement(await sigma('dis-dijet-nlo', 600_000, set), born.value, born.error, 0.012);
  });

  test.each([
    ['top pairs', ['PROCESS.generate=p p > t t~', 'CUTS.dilepton_mass=', 'SCALES.mur=173', 'NLO.virtual=zero'], 0.01],
    [
      'charged-current DIS with two jets',
      [
        'PROCESS.generate=e- p > ve j j',
        'BEAMS.particles=e- p',
        'BEAMS.energies=27.6 920',
        'CUTS.dilepton_mass=',
        'CUTS.jets=kt 1',
        'CUTS.jet_pt=15',
        'SCALES.mur=50',
        'SCALES.muf=50',
      ],
      0.03,
    ],
  ])('%s do not depend on the FKS parameters', async (_, set, sharpness) => {
    const other = await sigma('drell-yan-nlo', 150_000, [
      ...set,
      'NLO.xi_cut=0.1',
      'NLO.delta_i=0.3',
      'NLO.delta_o=0.6',
      'NLO.energy_exponent=1.5',
    ]);
    expectAgreement(await sigma('drell-yan-nlo', 150_000, set), other.value, other.error, sharpness);
  });

  test.each([
    ['w+', 'e+ ve'],
    ['z', 've ve~'],
  ])('the virtual of a stable %s with a jet is that of its decay', async (boson, leptons) => {
    const ratio = async (final, more) => {
      const set = [
        `PROCESS.generate=p p > ${final} j`,
        'CUTS.require=',
        'CUTS.missing_pt=',
        'CUTS.lepton_pt=',
        'CUTS.lepton_eta=',
        'SCALES.mur=80',
        'NLO.parts=born virtual',
        ...more,
      ];
      const {
        variations: [both, born],
      } = await runAndAnalyze('w-jet-nlo', { events: 40_000, set, born: true });
      return both.value / born.value - 1;
    };
    // Both parts have the same points, so their ratio is good to a few parts in 1e4.
    expect(await ratio(boson, [])).toBeCloseTo(await ratio(leptons, ['DECAY.23=0.01', 'DECAY.24=0.01']), 2.7);
  });

  test('a sample for several jets gives each the cross section of its own run', async () => {
    const output = join(scratch(), 'any.arrow');
    const own = await runAndAnalyze('ee-three-jets-nlo', {
      events: 150_000,
      set: ['NLO.other_jets=jade 0.05'],
      output,
    });
    const [durham, jade] = [
      await sigma('ee-three-jets-nlo', 100_000, []),
      await sigma('ee-three-jets-nlo', 100_000, ['CUTS.jets=jade 0.05']),
    ];
    expectAgreement(own.crossSection, durham.value, durham.error, 0.02);
    expectAgreement((await analyze([output], { jets: 'jade:0.05:0' })).crossSection, jade.value, jade.error, 0.02);
    await expect(analyze([output], { jets: 'jade:0.04:0' })).rejects.toThrow(/have left out/);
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
      MODEL: ['exclude z'],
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
