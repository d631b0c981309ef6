import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runAndAnalyze } from 'partonic/analysis';
import { run } from 'partonic/generator';
import { describe, expect, test } from 'vitest';
import { between, expectComplete, finals, massOf, momentum, summed } from '../support/complete-events.js';
import { EE_PARTICLES, lheEvent, lheFile, rowsOfFile, saved, total } from '../support/event-files.js';
import { generate } from '../support/events.js';
import { card, expectAgreement, expectRelative, partonicJson, ROOT, scratch } from '../support/harness.js';

const EVENTS = 1500;
const BOTH = { LADDERS: [], SHOWER: [] };
const collider = (generate, more = {}, beams = ['particles p p', 'energies 6500 6500']) => ({
  BEAMS: beams,
  PDF: ['set mstw2008-lo'],
  PROCESS: [`generate ${generate}`],
  ...more,
});
const PEAK = { CUTS: ['dilepton_mass 66 116'], SCALES: ['mur m(l1 + l2)', 'muf m(l1 + l2)'] };
const TEVATRON = ['particles p p~', 'energies 980 980'];
const countOf = ({ warnings }, pattern) => Number.parseInt(warnings.find((text) => pattern.test(text)) ?? '0', 10);
const withoutRadiation = (name) => ({
  text: readFileSync(join(ROOT, `cards/${name}.slha`), 'utf8').replace(/^BLOCK (LADDERS|SHOWER).*\n( .*\n)*/gm, ''),
});

describe('every event holds momentum, charge and colour', () => {
  test.each([
    ['W at the Tevatron', collider('p p > e+ ve', {}, TEVATRON)],
    ['Higgs', collider('p p > h', { MODEL: ['heavy_top on'] })],
    ['dijets', collider('p p > j j', { CUTS: ['jet_pt 20'] })],
    ['Z and a jet', collider('p p > e+ e- j', { CUTS: ['jet_pt 30', 'dilepton_mass 66 116'] })],
    ['W pairs', collider('p p > w+ w-', { 'DECAY 24': 0 })],
    [
      'light lepton pairs at 200 GeV',
      collider('p p > mu+ mu-', { CUTS: ['dilepton_mass 4 9'] }, ['particles p p', 'energies 100 100']),
    ],
    [
      'charged-current DIS, the proton first',
      collider('p e- > ve j', { CUTS: ['q2 200 20000'] }, ['particles p e-', 'energies 920 27.6']),
    ],
    [
      'DIS with two jets',
      collider('e- p > e- j j', { CUTS: ['q2 20 5000', 'jet_pt 8', 'jets kt 1'] }, [
        'particles e- p',
        'energies 27.6 920',
      ]),
    ],
  ])('%s', async (_, blocks) => {
    const { rows, result } = await generate(card({ ...blocks, ...BOTH }), { events: EVENTS });
    expectComplete(rows);
    expect(result.warnings.join()).not.toMatch(/exceeded/);
  });

  test.each(['drell-yan-showered', 'ee-shower', 'dis-showered', 'top-pair-showered'])(
    '%s, whose cross section stays as it is',
    async (name) => {
      const { rows, result } = await generate(name, { events: EVENTS });
      const plain = await generate(withoutRadiation(name), { events: EVENTS });
      expectComplete(rows);
      expect(rows.map(({ weight }) => weight)).toEqual(plain.rows.map(({ weight }) => weight));
      expect(result.crossSection).toEqual(plain.result.crossSection);
      expect(countOf(result, /drawn again/)).toBeLessThan(0.02 * EVENTS);
      expect(total(rows, (row) => finals(row).length) - total(plain.rows, (row) => finals(row).length)).toBeGreaterThan(
        3 * EVENTS,
      );
      for (const [k, row] of rows.entries()) {
        const before = plain.rows[k].particles;
        for (const [place, own] of before.entries()) {
          if (own.status !== 2) continue;
          const daughters = summed(row.particles.filter(({ mother1, status }) => mother1 === place + 1 && status < 3));
          expectRelative(massOf(daughters), own.m, 1e-7);
          expectRelative(daughters[0], row.particles[place].e, 1e-9);
        }
        const leptons = (own) => own.filter(({ id, status }) => Math.abs(id) === 11 && status === 1);
        if (name === 'dis-showered') expect(leptons(row.particles)).toEqual(leptons(before));
        if (name === 'drell-yan-showered')
          expectRelative(massOf(summed(leptons(row.particles))), massOf(summed(leptons(before))), 1e-9);
      }
    },
  );

  test('the file is the same with one worker and two', async () => {
    const options = { events: 5000, set: ['LADDERS.vary_mur=0.5 2'] };
    const [one, two] = [
      await generate('drell-yan-showered', options),
      await generate('drell-yan-showered', { ...options, workers: 2 }),
    ];
    expect(readFileSync(one.path).equals(readFileSync(two.path))).toBe(true);
  });
});

describe('Les Houches events', () => {
  const dressed = (path, blocks = BOTH) => generate(card({ EVENTS: [`file ${path}`], ...blocks }));

  test.each(['top-decays', 'drell-yan', 'dis'])(
    '%s, with momenta rounded to eight digits, is completed',
    async (name) => {
      const path = join(scratch(), 'hard.lhe');
      await run(name, { events: 500, output: path });
      const rounded = readFileSync(path, 'utf8').replace(/<event>[\s\S]*<\/event>/, (events) =>
        events.replace(/-?\d+\.\d{9,}(e[-+]?\d+)?/g, (number) => Number(number).toPrecision(8)),
      );
      expectComplete((await dressed(saved(rounded), BOTH)).rows);
    },
  );

  const edited = (from, to) =>
    saved(
      lheFile({ events: [lheEvent(), lheEvent({ particles: EE_PARTICLES.map((line) => line.replace(from, to)) })] }),
    );
  test.each([
    ['0 501 -27.36', '0 502 -27.36', /event 1 \(counted from 0\).*colour is broken: the tag 50\d has no partner/],
    ['501 0 27.36', '0 0 27.36', /event 1 \(counted from 0\).*colour is broken: a d has the tags 0 and 0/],
    ['0 27.36', '0 28.36', /event 1 \(counted from 0\).*momenta do not balance/],
  ])('an event with %s turned into %s is named', async (from, to, message) => {
    await expect(dressed(edited(from, to), { SHOWER: [] })).rejects.toThrow(message);
  });

  test('fixed-order NLO events are refused', async () => {
    const group = `<eventgroup nreal="1" ncounter="1">\n${lheEvent()}${lheEvent({ weight: -900 })}</eventgroup>\n`;
    await expect(dressed(saved(lheFile({ events: [group] })), { SHOWER: [] })).rejects.toThrow(
      /fixed-order NLO.*twice/,
    );
  });

  test('so are events that have radiated, and ladders without a hadron', async () => {
    const { path } = await generate('ee-shower', { events: 10 });
    await expect(dressed(path, { SHOWER: [] })).rejects.toThrow(/radiated already/);
    await expect(dressed(saved(lheFile()))).rejects.toThrow(/no proton or antiproton beam/);
  });

  test('complete events go through LHE and HepMC', async () => {
    const folder = scratch();
    partonicJson(folder, ['run', 'top-pair-showered', '-n', '50', '-o', 'a.arrow', '-o', 'a.lhe', '-o', 'a.hepmc']);
    const read = async (name) => (await rowsOfFile(join(folder, name))).map((row) => finals(row).map(momentum).sort());
    expect(await read('a.lhe')).toEqual(await read('a.arrow'));
    expect(await read('a.hepmc')).toEqual(await read('a.arrow'));
  });
});

describe('the boson', () => {
  const spectrum = async (blocks, hist, events, options = {}) =>
    (await runAndAnalyze(card(blocks), { events, hist: [hist], ...options })).histograms[0];

  // The input of the tmd card.
  const INPUT = /BLOCK INPUT\n((?: .*\n)*)/.exec(readFileSync(join(ROOT, 'cards/tmd.slha'), 'utf8'))[1].split('\n');
  const evolved = (coupling) => ({
    PDF: ['set input'],
    QCD: ['order lo', `alpha_s ${coupling} 91.1876`, 'masses 1.73 5 1e10'],
    INPUT,
  });

  test.each([
    ['e+ e-', {}, ['dilepton_mass 66 116'], 0.03],
    ['e+ ve', {}, ['dilepton_mass 66 116'], 0.03],
    ['h', { MODEL: ['heavy_top on'] }, [], 0.01],
  ])('%s has the tail of the tree matrix element', async (boson, model, CUTS, coupling) => {
    // The emission takes its scales at pT, so the bin lies about the tree's fixed scale. At so weak a coupling, the Sudakov
    // factor exp(-P) is nearly the same for all Born events.
    const blocks = { ...model, ...evolved(coupling), SCALES: ['mur 70', 'muf 70'] };
    const hist = 'pt(boson):1:50:100';
    const tree = await spectrum(
      collider(`p p > ${boson} j`, { ...blocks, CUTS: [...CUTS, 'jet_pt 40'] }),
      hist,
      100_000,
    );
    const LADDERS = ['epsilon 0.02', 'matching 20'];
    const own = await spectrum(
      collider(`p p > ${boson}`, { ...blocks, CUTS, LADDERS, RUN: ['unweight on'] }),
      hist,
      150_000,
    );
    const { value, error } = between(own, 50, 100);
    const born = value + own.underflow.value + own.overflow.value;
    const expected = between(tree, 50, 100);
    expectAgreement(
      { value: born * Math.log(1 + value / own.underflow.value), error },
      expected.value,
      expected.error,
      0.025,
    );
  });

  test('ladder variations agree with a run at that coupling', async () => {
    const blocks = (keys) => collider('p p > e+ e-', { ...PEAK, RUN: ['unweight on'], LADDERS: keys }, TEVATRON);
    const hist = 'pt(boson):5:0:40';
    // At one loop, a factor 2 on every argument is a shift of 1/alpha_s; the frozen scale and thresholds lie below the varied range.
    const varied = await spectrum(blocks(['vary_mur 2', 'vary_above 0', 'freeze 5']), hist, 60_000);
    const direct = await spectrum(
      blocks([`alpha_s ${1 / (1 / 0.13 + (23 / 3 / (2 * Math.PI)) * Math.LN2)}`, 'freeze 5']),
      hist,
      60_000,
    );
    const [{ values, errors }] = varied.variations;

    for (const bin of values.keys())
      expectAgreement({ value: values[bin], error: errors[bin] }, direct.values[bin], direct.errors[bin], 0.05);
    expect(Math.abs(varied.values[0] - direct.values[0])).toBeGreaterThan(6 * direct.errors[0]);
  });

  test('a TMD grid gives the kT of the ladders that filled it', async () => {
    const folder = scratch();
    partonicJson(folder, [
      'run',
      'tmd',
      '--tmdlib',
      'grid',
      '--set',
      'TMD.nodes=41',
      '--set',
      'TMD.x_range=1e-3 0.95',
      '--set',
      'TMD.q_max=200',
      '-n',
      '400',
    ]);
    const meanPt = async (LADDERS) => {
      const blocks = collider('p p > e+ e-', { ...PEAK, ...evolved(0.118), RUN: ['unweight on'], LADDERS }, TEVATRON);
      const { rows } = await generate(card(blocks), { events: 4 * EVENTS });
      expectComplete(rows);
      const leptons = rows.map((row) => summed(finals(row).filter(({ id }) => Math.abs(id) === 11)));
      return total(leptons, ([, px, py]) => Math.hypot(px, py)) / rows.length;
    };
    const ladders = await meanPt(['coupling mu', 'intrinsic_kt2 0.125', 'hard_emission off']);
    const grid = await meanPt([`tmd ${join(folder, 'grid')}`]);
    // Each mean has an error of 1.4%.
    expectRelative(grid, ladders, 0.08);
  });
});

describe('the shower', () => {
  const ee = (generate, more) =>
    card({
      BEAMS: ['particles e+ e-', 'energies 10 10'],
      PROCESS: [`generate e+ e- > ${generate}`],
      MASS: ['5 4.75'],
      ...more,
    });

  test("a heavy pair's first emission is that of the matrix element", async () => {
    const options = { hist: ['max(e(b1), e(b2)):4:6.4:10'], cut: ['e(all) - e(b1) - e(b2) > 3'] };
    const tree = ee('b b~ g', { QCD: ['alpha_s 0.02 91.1876'], SCALES: ['mur 3'], CUTS: ['jet_pt 0.1'] });
    const shower = ee('b b~', { SHOWER: ['alpha_s 0.02', 'cutoff 0.3', 'kt2_factor 1'] });
    const [expected] = (await runAndAnalyze(tree, { ...options, events: 400_000 })).histograms;
    const [{ values, errors }] = (await runAndAnalyze(shower, { ...options, events: 2_000_000 })).histograms;
    for (const bin of [1, 2, 3])
      expectAgreement({ value: values[bin], error: errors[bin] }, expected.values[bin], expected.errors[bin], 0.04);
  });

  test('nothing is varied below vary_above', async () => {
    const ratios = async (least) =>
      (await generate('ee-shower', { events: 200, set: [`SHOWER.vary_above=${least}`] })).rows.map(
        ({ weight, weights }) => weights.shower_mur2 / weight,
      );
    expect(new Set(await ratios(50))).toEqual(new Set([1]));
    expect(new Set(await ratios(5)).size).toBeGreaterThan(50);
  });

  test('the built-in analyses give shapes that sum to 1, with a band', async () => {
    const { histograms, tables } = await runAndAnalyze('ee-shower', {
      events: 5000,
      analysis: ['thrust', 'jet-rates'],
      normalise: true,
    });
    expectRelative(between(histograms[0], 0, 2).value, 1, 1e-3);
    expect(histograms[0].bands.map(({ kind }) => kind)).toEqual(['shower']);
    const atCut = tables.jet_rates.rows.filter(([, y]) => Math.abs(Math.log(y) + 4) < 1e-9);
    expectRelative(
      total(atCut, ([, , share]) => share),
      1,
      1e-3,
    );
  });

  test('thrust and y23 of three partons have their closed forms', async () => {
    const blocks = card({
      BEAMS: ['particles e+ e-', 'energies 45 45'],
      PROCESS: ['generate e+ e- > u u~ g'],
      CUTS: ['jet_pt 3', 'jets kt 0.4'],
    });
    const [e1, e2, e3] = ['e(j1)', 'e(j2)', 'e(j3)'];
    const durham = (a, b, c) => `min(${a}, ${b}) / max(${a}, ${b}) * (1 - ${c} / 45)`;
    const hist = [
      `thrust - max(${e1}, ${e2}, ${e3}) / 45`,
      `y23 - min(${durham(e1, e2, e3)}, ${durham(e2, e3, e1)}, ${durham(e3, e1, e2)})`,
    ];
    const { histograms } = await runAndAnalyze(blocks, {
      events: 500,
      hist: hist.map((text) => `${text}:1:-1e-9:1e-9`),
    });
    expect(histograms.map(({ entries }) => entries)).toEqual([
      [0, 500, 0],
      [0, 500, 0],
    ]);
  });
});
