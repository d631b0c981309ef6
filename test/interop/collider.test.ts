/** Complete events against an independent Monte Carlo, and against measurements. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runAndAnalyze } from 'partonic/analysis';
import { expect, test } from 'vitest';
import { between, finals, meanOf, summed } from '../support/complete-events.js';
import { generate } from '../support/events.js';
import { card, expectRelative, partonicJson, ROOT, scratch } from '../support/harness.js';
import { python, reference, referenceRows, withPython, withReference } from './peers.js';

/** Four combined standard errors and 0.5%. */
function expectNear(found, { value, error }, label) {
  expect(Math.abs(found.value - value), `${label}: found ${found.value}, expected ${value}`).toBeLessThan(
    4 * Math.hypot(found.error, error) + 0.005 * value,
  );
}

const BEAMS = {
  tevatron: ['particles p p~', 'energies 980 980'],
  lhc8: ['particles p p', 'energies 4000 4000'],
  higgs: ['particles p p', 'energies 6500 6500'],
};
const FIDUCIAL = ['pt(l2) > 20', 'abs(eta(l1)) < 2.4', 'abs(eta(l2)) < 2.4'];
const DRELL_YAN = {
  PROCESS: ['generate p p > e+ e-'],
  CUTS: ['dilepton_mass 66 116'],
  SCALES: ['mur m(l1 + l2)', 'muf m(l1 + l2)'],
  SMINPUTS: ['1 128'],
  MODEL: ['sin2w 0.2312'],
  MASS: ['23 91.1876'],
  'DECAY 23': 2.4952,
};
const HIGGS = {
  PROCESS: ['generate p p > h'],
  MODEL: ['heavy_top on'],
  SCALES: ['mur mh', 'muf mh'],
  SMINPUTS: ['2 1.1663787e-5'],
};
const EDGES = [0, 2, 4, 6, 8, 10, 14, 20, 30, 50, 100];
const bosonPt = (run, blocks, events) =>
  runAndAnalyze(card({ BEAMS: BEAMS[run], ...(run === 'higgs' ? HIGGS : DRELL_YAN), ...blocks }), {
    events,
    hist: ['pt(boson):50:0:100'],
    cut: run === 'lhc8' ? FIDUCIAL : [],
  });
const whole = (histogram) => {
  const { value, error } = between(histogram, 0, 100);
  return { value: value + histogram.overflow.value, error: Math.hypot(error, histogram.overflow.error) };
};
const over = ({ value, error }, divisor) => ({ value: value / divisor, error: error / divisor });

withReference('complete events', () => {
  test.each(Object.keys(BEAMS))('%s: rate and pT from the ladders alone', async (run) => {
    const blocks = {
      LADDERS: ['rate ladders', 'hard_emission off', 'epsilon 1e-5', 'alpha_s 0.13', 'intrinsic_kt2 1.5', 'freeze 1'],
    };
    const [histogram] = (await bosonPt(run, blocks, 100_000)).histograms;
    for (const row of referenceRows('branching/boson-pt.tsv').filter((own) => own.run === run)) {
      const part = row.hi === 'inf' ? histogram.overflow : between(histogram, row.lo, row.hi);
      expectNear(
        row.quantity === 'sigma_pb' ? whole(histogram) : over(part, whole(histogram).value),
        row,
        `${run} ${row.lo}`,
      );
    }
  });

  test.each([
    ['tevatron', 'cdf', 256.1],
    ['lhc8', 'atlas', 1],
  ])('%s: the default parameters describe the Z pT of %s', async (run, experiment, size) => {
    const blocks = { RUN: ['unweight on'], PDF: ['set mstw2008-nlo'], LADDERS: [] };
    const [histogram] = (await bosonPt(run, blocks, 200_000)).histograms;
    const data = referenceRows(`branching/data-${experiment}-z-pt.tsv`);
    for (const [k, high] of EDGES.slice(1).entries()) {
      const found = between(histogram, EDGES[k], high).value / whole(histogram).value;
      expectRelative(found, between(data, EDGES[k], high).value / size, high <= 20 ? 0.1 : 0.2, `up to ${high} GeV`);
    }
  });

  test.each([
    'exotic-colour.lhe',
    'madgraph-3.5.8-jj.lhe.gz',
    'powheg-w.lhe',
    'pythia-6.413-ttbar.lhe',
    'pythia6-gluino.lhe',
  ])('%s is completed with its momentum balanced', async (name) => {
    const { rows } = await generate(
      card({ EVENTS: [`file ${reference(`formats/lhe/${name}`)}`], LADDERS: [], SHOWER: [] }),
    );
    for (const row of rows) {
      const [before, after] = [summed(row.particles.slice(0, 2)), summed(finals(row))];
      expect(Math.max(...before.map((value, mu) => Math.abs(value - after[mu])))).toBeLessThan(1e-12 * before[0]);
    }
  });

  const shapes = async (set) =>
    runAndAnalyze('ee-shower', {
      events: 200_000,
      set,
      normalise: true,
      hist: [
        '1-thrust:51:-0.01:0.5',
        'nfinal:100:0.5:100.5',
        ...[0.1, 0.03, 0.01, 0.003, 0.001].map((y) => `y23:1:${y}:1`),
      ],
    });
  const rateAbove = (histograms, y) =>
    between(
      histograms.slice(2).find(({ edges }) => edges[0] === y),
      y,
      1,
    );

  test.each([
    ['central', 1, 0],
    ['up', 2, 0],
    ['down', 0.5, 0],
    ['up', 1, Math.SQRT2],
    ['down', 1, Math.SQRT1_2],
  ])('the %s shower, from a run at %f kT² with the variation %f', async (scale, factor, variation) => {
    const set = [`SHOWER.kt2_factor=${factor}`, `SHOWER.vary_mur=${variation || ''}`, 'SHOWER.freeze=0.5'];
    const histograms = (await shapes(set)).histograms.map((own) => ({ ...own, ...own.variations[0] }));
    for (const row of referenceRows('branching/dipole-shower.tsv').filter((own) => own.scale === scale)) {
      const [, low, high, y] = /^P\((?:(.*)<=1-T<(.*)|y23>(.*))\)$/.exec(row.observable) ?? [];
      const found = y
        ? rateAbove(histograms, Number(y))
        : high
          ? between(histograms[0], Number(low) || -1, Number(high))
          : meanOf(histograms[Number(row.observable === 'mean_partons')]);
      expectNear(found, row, row.observable);
    }
  });

  test("the default shower describes ALEPH's thrust and three-jet fractions", async () => {
    const { histograms } = await shapes(['SHOWER.vary_mur=']);
    const [thrust, y23] = ['thrust', 'y23'].map((name) => referenceRows(`branching/data-aleph-${name}.tsv`));
    const edges = [0.06, 0.08, 0.1, 0.14, 0.18, 0.24, 0.3];
    for (const [k, high] of edges.slice(1).entries()) {
      expectRelative(
        between(histograms[0], edges[k], high).value,
        between(thrust, 1 - high, 1 - edges[k]).value,
        0.15,
        `1 - T up to ${high}`,
      );
    }
    for (const y of [0.1, 0.03, 0.01, 0.003, 0.001]) {
      expectRelative(rateAbove(histograms, y).value, between(y23, 0, -Math.log(y)).value, 0.1, `y23 above ${y}`);
    }
  });
});

withPython('hadronisation', () => {
  const recipe = /```python\n([\s\S]*?)```/.exec(readFileSync(join(ROOT, 'docs/complete-events.md'), 'utf8'))[1];

  test.each(['drell-yan-showered', 'ee-shower', 'dis-showered', 'top-pair-showered'])(
    "the manual's recipe turns %s into hadrons",
    (name) => {
      const folder = scratch();
      partonicJson(folder, ['run', name, '-n', '300', '-o', 'partons.lhe']);
      const found = python(
        folder,
        `results = []
${recipe.replace(/ {4}print\(.*\)\n/, '    results.append([sum(p.isHadron() for p in final), sum(p.colType() != 0 for p in final), sum(p.e() for p in final) / (event.particles[0].e + event.particles[1].e)])\n')}
print(json.dumps(results))`,
      );
      expect(found.length).toBeGreaterThan(294);
      for (const [hadrons, coloured, energy] of found) {
        expect(hadrons).toBeGreaterThan(1);
        expect(coloured).toBe(0);
        expectRelative(energy, 1, 1e-6);
      }
    },
  );
});
