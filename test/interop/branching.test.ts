import { join } from 'node:path';
import { runAndAnalyze } from 'partonic/analysis';
import { openEvents } from 'partonic/formats';
import { loadPdf, run } from 'partonic/generator';
import { expect, test } from 'vitest';
import { JADACH_CARD } from '../../dist/analysis/validation/reference-values.js';
import { withInput } from '../support/branching.js';
import { expectRelative, rowsOf, scratch } from '../support/harness.js';
import { python, referenceRows, withPython, withReference } from './peers.js';

const NAMES = ['bbar', 'cbar', 'sbar', 'ubar', 'dbar', 'g', 'd', 'u', 's', 'c', 'b'];
const nameOf = (id) => NAMES[id === 21 ? 5 : id + 5];
const distinct = (rows, key) => [...new Set(rows.map((row) => row[key]))];

/** Every pull below 4.5, and for independent values χ²/n below 1.5. Each entry is found, expected, error. */
function expectStatistical(entries, { isCorrelated = false, sharpness = 0.005 } = {}) {
  const pulls = entries.map(([found, expected, error]) => Math.abs(found - expected) / error);
  expect(Math.max(...pulls), JSON.stringify(entries[pulls.indexOf(Math.max(...pulls))])).toBeLessThan(4.5);
  if (!isCorrelated) expect(pulls.reduce((sum, pull) => sum + pull ** 2, 0) / pulls.length).toBeLessThan(1.5);
  expect(Math.min(...entries.map(([, expected, error]) => error / Math.abs(expected)))).toBeLessThan(sharpness);
}

const cardOf = (set, block, ...lines) =>
  set === 'J' ? { text: `${JADACH_CARD}BLOCK ${[block, ...lines].join('\n')}` } : withInput(block, ...lines);
const orderOf = (order) => [`QCD.order=${order === 'NLO' ? 'nlo' : 'lo'}`];
const scalesOf = (rows) => `q ${distinct(rows, 'mu2').map(Math.sqrt).join(' ')}`;
const pick = (file, set, order) =>
  referenceRows(`branching/${file}.tsv`).filter((row) => row.set === set && row.order === order);
const at = (rows, q, key, x) => rows.find((row) => Math.sqrt(row.mu2) === q && row[key] === x);

/** J₀ from its integral, on enough points to resolve the oscillation. */
function besselJ0(x) {
  const points = 6 + Math.ceil(0.4 * x);
  let sum = 0;
  for (let k = 0; k < points; k++) sum += Math.cos(x * Math.sin((Math.PI * (k + 0.5)) / (2 * points)));
  return sum / points;
}

const MODELS = {
  'LO-ang': [],
  'NLO-ang': [],
  'LO-pt3': ['ordering pt', 'epsilon 1e-3'],
  'LO-pt5': ['ordering pt'],
  'LO-ang-qt': ['coupling pt'],
  'LO-ang-qt-dyn': ['coupling pt', 'resolution 1'],
};

withReference('collinear solutions by Mellin inversion and HOPPET', () => {
  test.each([
    ['J', 'LO', 1e-5],
    ['H', 'LO', 1e-4],
    ['H', 'LO', 1e-8],
    ['H', 'NLO', 1e-5],
  ])('forward chains: set %s, %s, epsilon %d', async (set, order, epsilon) => {
    const rows = pick('collinear-bins', set, order);
    const card = cardOf(set, 'MARKOV', scalesOf(rows), `epsilon ${epsilon}`);
    const { tables, warnings } = await run(card, { events: 5e6, set: orderOf(order) });
    const filled = rowsOf(tables.markov).filter(({ value, error }) => value > 10 * error);
    expectStatistical(
      filled.map(({ q, x_low, flavour, value, error }) => [value, at(rows, q, 'xlo', x_low)[nameOf(flavour)], error]),
    );
    expect(warnings).toEqual([]);
  });

  test.each([
    ['J', 'LO'],
    ['H', 'LO'],
    ['H', 'NLO'],
  ])('tilted ladders: set %s, %s', async (set, order) => {
    const rows = pick('collinear-points', set, order);
    const card = cardOf(
      set,
      'CONSTRAINED',
      scalesOf(rows),
      `x ${distinct(rows, 'x').join(' ')}`,
      `partons g u d~ s${set === 'H' ? ' c b' : ''}`,
    );
    const { tables, warnings } = await run(card, { events: 12_000, set: orderOf(order) });
    const drawn = rowsOf(tables.constrained).filter(({ error }) => error > 0);
    expectStatistical(
      drawn.map(({ q, x, flavour, value, error }) => [
        value,
        at(rows, q, 'x', x)[nameOf(flavour)],
        Math.hypot(error, 5e-4 * value),
      ]),
    );
    expect(Math.min(...drawn.filter(({ x }) => x <= 0.5).map(({ efficiency }) => efficiency))).toBeGreaterThan(0.1);
    expect(warnings.filter((warning) => !warning.includes('is zero'))).toEqual([]);
  });

  test.each([
    ['ii.a', 'u d~', 1e-4],
    ['ii.a', 'g', 0.1],
    ['ii.b', 'g u', 1e-4],
    ['tilted', 'g u', 1e-4],
  ])('bremsstrahlung by %s for %s', async (method, partons, least) => {
    const rows = pick('collinear-points', 'J', 'brems').filter(({ x }) => x >= least);
    const card = cardOf(
      'J',
      'CONSTRAINED',
      scalesOf(rows),
      `x ${distinct(rows, 'x').join(' ')}`,
      `partons ${partons}`,
      `method ${method}`,
      'transitions off',
    );
    const events = method === 'ii.a' && partons === 'g' ? 60_000 : 12_000;
    const found = rowsOf((await run(card, { events })).tables.constrained);
    expectStatistical(
      found.map(({ q, x, flavour, value, error }) => [value, at(rows, q, 'x', x)[nameOf(flavour)], error]),
      { isCorrelated: found.length < 30, sharpness: 0.01 },
    );
  });

  test.each(['g', 'u'])('class I from one %s', async (parent) => {
    const rows = referenceRows('branching/green.tsv').filter((row) => row.parent === parent);
    const card = cardOf(
      'J',
      'CONSTRAINED',
      'method class-i',
      `start ${parent} 1`,
      `x ${distinct(rows, 'z').join(' ')}`,
      'partons g u u~ s',
    );
    const found = rowsOf((await run(card, { events: 60_000 })).tables.constrained);
    const entries = found.map(({ x, flavour, value, error }) => [
      value,
      rows.find(({ z }) => z === x)[nameOf(flavour)],
      Math.hypot(error, 1e-3 * value),
    ]);
    expectStatistical(entries, { isCorrelated: true });
  });

  test('a folded kernel', async () => {
    const rows = pick('collinear-points', 'H', 'LO');
    const found = rowsOf(
      (await run(cardOf('H', 'FOLD', scalesOf(rows), 'x 1e-3 0.01 0.1 0.3 0.5'), { events: 1e7 })).tables.fold,
    ).filter(({ value }) => value !== 0);
    expectStatistical(
      found.map(({ q, x, flavour, value, error }) => [value, at(rows, q, 'x', x)[nameOf(flavour)], error]),
      { isCorrelated: true },
    );
  });
});

withReference('TMD solutions in impact-parameter space', () => {
  test.each(Object.keys(MODELS))('moments and spectra of %s, from stored chains', async (model) => {
    const output = join(scratch(), 'chains.arrow');
    const events = 150_000;
    const varied = model === 'LO-ang' ? ['vary_mur 2'] : [];
    await run(withInput('MARKOV', ...MODELS[model], ...varied), { events, output, set: orderOf(model.split('-')[0]) });
    const batches = [...(await openEvents(output)).batches(['info', 'weights'])];
    const compare = (file, name, weightOf, kernel, systematic) =>
      referenceRows(`branching/${file}.tsv`)
        .filter((row) => row.model === name)
        .flatMap((row) => {
          const sums = Object.fromEntries(NAMES.map((flavour) => [flavour, [0, 0, 0]]));
          for (const batch of batches) {
            const [x, kt, flavour] = ['x', 'kt', 'flavour'].map((field) => batch.info.get(field));
            for (const [k, weight] of weightOf(batch).entries()) {
              const value = weight * x[k] ** (row.N - 2) * kernel(row, kt[k]);
              const own = sums[nameOf(flavour[k])];
              own[0] += value;
              own[1] += value * value;
              own[2] += Number(value !== 0);
            }
          }
          return Object.entries(sums).flatMap(([flavour, [sum, squares, count]]) => {
            return count < 100
              ? []
              : [[sum / events, row[flavour], Math.hypot(Math.sqrt(squares - sum ** 2 / events) / events, systematic)]];
          });
        });
    const moment = ({ first_b: impact }, kt) => besselJ0(impact * kt);
    expectStatistical(
      compare('tmd-moments', model, ({ weight }) => weight, moment, 1e-5),
      { isCorrelated: true },
    );
    expectStatistical(
      compare(
        'tmd-cumulative',
        model,
        ({ weight }) => weight,
        ({ K }, kt) => Number(kt < K),
        1e-4,
      ),
      { isCorrelated: true },
    );
    if (varied.length > 0)
      expectStatistical(
        compare('tmd-moments', 'LO-ang-muR2', ({ weights }) => weights.get('mur2'), moment, 1e-5),
        { isCorrelated: true, sharpness: 0.01 },
      );
  });

  test.each(
    ['tilted', 'backward'].flatMap((method) =>
      [
        ['g', 0.01],
        ['u', 0.01],
        ['ubar', 0.001],
        ['u', 0.3],
        ['b', 0.01],
      ].map((point) => [method, ...point]),
    ),
  )('unweighted %s ladders that end at %s, x = %d', async (method, flavour, x) => {
    const rows = referenceRows('branching/ladders.tsv').filter((row) => row.flavour === flavour && row.x === x);
    const expressions = rows.map(
      ({ observable }) =>
        ({
          mean_flavour_changes: 'flavour_changes',
          mean_ln_x0: 'ln(x0)',
          'P(first_parton_is_gluon)': 'flavour0 == 21',
        })[observable] ?? observable.slice(1),
    );
    const card = withInput('CONSTRAINED', `partons ${flavour.replace('bar', '~')}`, `x ${x}`, `method ${method}`);
    const events = method === 'tilted' ? 100_000 : 15_000;
    const { histograms, crossSection } = await runAndAnalyze(card, {
      events,
      set: ['RUN.unweight=on'],
      hist: expressions.map((text) => `${text}:1:-100:100`),
    });
    const entries = rows.map(({ value, error }, k) => {
      const [mean, square] = [histograms[k].firstMoments[1], histograms[k].secondMoments[1]].map(
        (moment) => moment / crossSection.value,
      );
      return [mean, value, Math.hypot(Math.sqrt(Math.max(0, square - mean ** 2) / events), error, 1 / events)];
    });
    expectStatistical(entries, { isCorrelated: true });
  });
});

withPython('Python', () => {
  test('awkward reads ladders, and a peer reads our LHAPDF set', async () => {
    const folder = scratch();
    const { tables } = await run('markov', { events: 5000, output: join(folder, 'chains.arrow') });
    await run('dglap', { lhapdf: join(folder, 'evolved') });
    const found = python(
      folder,
      `
import os, awkward as ak, pyarrow as pa
os.environ['NEOPDF_DATA_PATH'] = '.'
from neopdf.pdf import PDF
table = pa.ipc.open_file('chains.arrow').read_all()
chains = ak.from_arrow(table)
chosen = (chains.info.flavour == 21) & (chains.info.x > 0.1) & (chains.info.x < 0.2)
pdf = PDF.mkPDF('evolved')
print(json.dumps([float(ak.sum(chains.weight[chosen]) / ak.sum(chains.trials)), pdf.xfxQ2(21, 0.0123, 456.0 ** 2), pdf.alphasQ2(456.0 ** 2)]))`,
    );
    const pdf = await loadPdf(join(folder, 'evolved'));
    expectRelative(
      found[0],
      rowsOf(tables.markov).find(({ q, x_low, flavour }) => q === 100 && x_low === 0.1 && flavour === 21).value,
      1e-12,
    );
    expectRelative(found[1], pdf.xf(21, 0.0123, 456), 1e-8);
    expectRelative(found[2], pdf.alphaS(456), 1e-6);
  });
});
