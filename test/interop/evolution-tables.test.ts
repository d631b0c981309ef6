/** Grid evolution and what is made of it, against HOPPET, APFEL++ and a separate solver. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadPdf, run } from 'partonic/generator';
import { expect, onTestFinished, test, vi } from 'vitest';
import { groupBy } from '../../dist/core/collections.js';
import { PB_GEV2 } from '../../dist/core/constants.js';
import { gaussLegendre } from '../../dist/core/numerics/gauss.js';
import { GpdMesh } from '../../dist/generator/evolution/gpd.js';
import { DIS_COEFFICIENTS, twoLoopCoefficients } from '../../dist/generator/kernels/coefficients.js';
import { SPACELIKE_MATCHING, TIMELIKE_MATCHING } from '../../dist/generator/kernels/matching.js';
import { polarisedSplitting } from '../../dist/generator/kernels/polarised.js';
import { splittingFunctions } from '../../dist/generator/kernels/splitting.js';
import { threeLoops } from '../../dist/generator/kernels/three-loop.js';
import { timelikeSplitting } from '../../dist/generator/kernels/timelike.js';
import { inline, total } from '../support/cascade.js';
import { expectRelative, rowsOf, scratch } from '../support/harness.js';
import { python, referenceRows, sizeAt, withPython, withReference } from './peers.js';

const reference = (name) => referenceRows(`evolution/${name}.tsv`);
const COMBINATIONS = {
  u_v: { 2: 1, '-2': -1 },
  d_v: { 1: 1, '-1': -1 },
  L_m: { '-1': 1, '-2': -1 },
  L_p: { '-1': 2, '-2': 2 },
  s_v: { 3: 1, '-3': -1 },
  s_p: { 3: 1, '-3': 1 },
  c_p: { 4: 1, '-4': 1 },
  b_p: { 5: 1, '-5': 1 },
  g: { 21: 1 },
};
const SINGLET = Object.fromEntries(
  [1, 2, 3, 4, 5].flatMap((q) => [
    [q, 1],
    [-q, 1],
  ]),
);
const VALENCE = { ...COMBINATIONS.u_v, ...COMBINATIONS.d_v };
const FRAGMENTS = readFileSync(new URL('../../cards/fragmentation.slha', import.meta.url), 'utf8').match(
  /^ {2}term.*$/gm,
);

const distinct = (rows, name) => [...new Set(rows.map((row) => row[name]))].join(' ');
const cases = (name, ...keys) => [...groupBy(reference(name), (row) => keys.map((key) => row[key]).join(' '))];
const scheme = ({ order = 'NLO', scheme: own = 'FFNS' }) => [
  `QCD.order=${order}`,
  `QCD.flavours=${own === 'FFNS' ? 4 : 'variable'}`,
];

async function solved(source, rows, q, set = []) {
  const { tables, warnings } = await run(source, {
    set: [...set, `EVOLUTION.x=${distinct(rows, 'x')}`, `EVOLUTION.q=${q}`],
  });
  expect(warnings).toEqual([]);
  return Object.fromEntries(Object.entries(tables).map(([name, table]) => [name, rowsOf(table)]));
}

const combine = (table, x, factors = { undefined: 1 }) =>
  total(table, (row) => (row.x === x ? (factors[row.flavour] ?? 0) * row.value : 0));

/** Above x = 0.7 ten times more is allowed. */
function expectColumn(rows, name, found, tolerance) {
  for (const [k, { x, [name]: value, skip }] of rows.entries()) {
    if (Number.isNaN(Number(value)) || `${skip}`.includes(name)) continue;
    const allowed = (x > 0.7 ? 10 : 1) * tolerance * sizeAt(rows, k, name) + 1e-12;
    expect(Math.abs(found(x) - value), `${name} at x = ${x}: ${found(x)} for ${value}`).toBeLessThanOrEqual(allowed);
  }
}

function expectDensities(pdf, rows, tolerance, ofDifferences = tolerance) {
  for (const [name, factors] of Object.entries(COMBINATIONS))
    expectColumn(
      rows,
      name,
      (x) => combine(pdf, x, factors),
      ['L_m', 's_v'].includes(name) ? ofDifferences : tolerance,
    );
}

withReference('evolution', () => {
  test('the values and the moments of every kernel', () => {
    const { nodes, weights } = gaussLegendre(400);
    for (const row of reference('kernels')) {
      const { kernel, nf } = row;
      const [, kind, order, channel] = /^([dt]?)P(\d)(.*)$/.exec(kernel) ?? [];
      const own = { ns: 'Quark', q: 'Quark', ps: 'Singlet', g: 'Gluon' }[kernel.slice(2)];
      const [family, name, factor = 1] = order
        ? [
            { '': [...splittingFunctions(2, nf), threeLoops(nf)], d: polarisedSplitting(nf), t: timelikeSplitting(nf) }[
              kind
            ][order],
            channel === 'ns' ? 'plus' : channel,
          ]
        : kernel === 'tAhg'
          ? [TIMELIKE_MATCHING, 'hg', 0.5]
          : kernel[0] === 'A'
            ? [SPACELIKE_MATCHING, kernel.slice(1)]
            : [
                kernel[0] === 'C' ? twoLoopCoefficients(nf) : DIS_COEFFICIENTS,
                kernel === 'dcg' ? 'g1Gluon' : `f${kernel[1].toLowerCase()}${own}`,
              ];
      const [logs, delta] = [[0, 1, 2, 3].map((k) => family.softLogs?.[k]?.[name] ?? 0), family.delta?.[name] ?? 0];
      const moment = (n) =>
        delta +
        total([...nodes.keys()], (k) => {
          const [a, b] = [nodes[k] ** 5, (1 - nodes[k]) ** 5];
          const [x, y] = [a / (a + b), b / (a + b)];
          const soft = total([0, 1, 2, 3], (power) => logs[power] * Math.log(y) ** power) / y;
          const shift = Math.expm1((n - 1) * (y < 0.5 ? Math.log1p(-y) : Math.log(x)));
          return (
            ((5 * weights[k] * x * y) / (nodes[k] * (1 - nodes[k]))) *
            (factor * x ** (n - 1) * family.regular(x, y)[name] + soft * shift)
          );
        });
      for (const [column, value] of Object.entries(row).slice(2)) {
        const place = Number(column.slice(2, -1));
        const found = {
          R: () => factor * family.regular(place, 1 - place)[name],
          M: () => moment(place),
          D: () => logs[column[1]] ?? delta,
        }[column[0]]();
        expect(Math.abs(found - value), `${kernel} ${nf} ${column}`).toBeLessThan(1e-7 * Math.abs(value) + 1e-8);
      }
    }
  });

  test.each(cases('les-houches', 'kind', 'order', 'scheme', 'muR2_over_muF2'))(
    'Les Houches at the default grid: %s',
    async (key, rows) => {
      const [first] = rows;
      const set = [...scheme(first), `QCD.mur2_over_muf2=${first.muR2_over_muF2}`, 'EVOLUTION.sum_rules=off'];
      const { pdf, alphas } = await solved(first.kind === 'polarised' ? 'polarised' : 'dglap', rows, 100, set);
      expectRelative(alphas[0].value, first.alpha_s, 1e-8);
      expectDensities(pdf, rows, 1e-5, 1e-4);
      expectDensities(
        pdf,
        new Map(cases('les-houches-published', 'kind', 'order', 'scheme', 'muR2_over_muF2')).get(key),
        1.5e-4,
      );
    },
  );

  test.each(
    cases('solutions', 'solution', 'order', 'scheme').flatMap((own) =>
      ['direct', 'operators'].map((method) => [method, ...own]),
    ),
  )('%s: %s', async (method, _, rows) => {
    const { pdf } = await solved('dglap', rows, 100, [
      ...scheme(rows[0]),
      `EVOLUTION.solution=${rows[0].solution}`,
      `EVOLUTION.method=${method}`,
    ]);
    expectDensities(pdf, rows, 1e-5, 1e-4);
  });

  test.each(cases('structure-functions', 'order', 'scheme', 'Q', 'muR_over_Q', 'muF_over_Q'))(
    'structure functions: %s',
    async (_, rows) => {
      const [first] = rows;
      const found = await solved('dglap', rows, first.Q, [
        ...scheme(first),
        `STRUCTURE.mur_over_q=${first.muR_over_Q}`,
        `STRUCTURE.muf_over_q=${first.muF_over_Q}`,
      ]);
      for (const name of ['F2', 'FL', 'xF3'])
        expectColumn(rows, name, (x) => combine(found[name.toLowerCase()], x), 1e-5);
    },
  );

  test.each(cases('g1', 'Q'))('g1 at %s GeV', async (q, rows) => {
    const { xg1 } = await solved('polarised', rows, q);
    expectColumn(rows, 'xg1', (x) => combine(xg1, x), 1e-5);
  });

  test.each(cases('timelike', 'order'))('fragmentation at %s', async (_, rows) => {
    expectDensities((await solved('fragmentation', rows, 100, scheme(rows[0]))).pdf, rows, 1e-4);
  });

  test('GPDs', async () => {
    const rows = reference('gpd');
    const found = async (own) =>
      (await solved('dglap', own, 10, [...scheme({ order: 'LO' }), 'EVOLUTION.kind=gpd', 'EVOLUTION.skewness=0.3']))
        .pdf;
    const above = rows.filter(({ x }) => x > 0.3);
    expectDensities(await found(above), above, 1e-3);
    // Below ξ the integrals reach down to x = 0. Those of the table end at 1e-5, with its program's grid, which moves it by up to 0.6%.
    const { weigh } = GpdMesh.prototype;
    const cut = vi.spyOn(GpdMesh.prototype, 'weigh').mockImplementation(function (x) {
      const first = weigh.call(this, x);
      if (x < 1e-5) this.basis.fill(0);
      return first;
    });
    onTestFinished(() => cut.mockRestore());
    expectDensities(await found(rows), rows, 1e-3);
  });

  const DGLAP = readFileSync(new URL('../../cards/dglap.slha', import.meta.url), 'utf8');

  test('SIDIS', async () => {
    const rows = reference('sidis');
    const found = await solved(
      { text: `${DGLAP}BLOCK SIDIS\n z ${distinct(rows, 'z')}\n${FRAGMENTS.join('\n')}` },
      rows,
      10,
      scheme({}),
    );
    for (const row of rows)
      for (const name of ['F2', 'FL'])
        expectRelative(
          found[`sidis_${name.toLowerCase()}`].find(({ x, z }) => x === row.x && z === row.z).value,
          row[name],
          1e-4,
          `${name} ${row.x} ${row.z}`,
        );
  });

  test('Drell-Yan', async () => {
    for (const { x1, x2, J0, J } of reference('drell-yan')) {
      const set = [
        ...scheme({}),
        `DRELLYAN.sqrt_s=${10 / Math.sqrt(x1 * x2)}`,
        `DRELLYAN.y=${Math.log(x1 / x2) / 2}`,
        'SMINPUTS.1=137',
      ];
      const [found] = (await solved('dglap', [{ x: 0.5 }], 10, set)).drell_yan;
      const unit = (PB_GEV2 * 8 * Math.PI) / (9e3 * 137 ** 2);
      expectRelative(found.born, unit * J0, 1e-4);
      expectRelative(found.value, unit * J, 1e-4, `${x1} ${x2}`);
    }
  });

  /** Martin, Roberts and Stirling's set G at 2 GeV, with all valence in u and all sea in d. */
  const MRS = inline(
    'BLOCK QCD; lambda 0.255 4; flavours 4; BLOCK EVOLUTION; solution expanded; BLOCK INPUT; scale 2; expression g 1.51*x**-0.301*(1-4.14*sqrt(x)+10.1*x)*(1-x)**6.06; ' +
      'expression u 2.704*x**0.593*(1-0.76*sqrt(x)+4.2*x)*(1-x)**3.96 + 0.2513*x**0.335*(1+8.63*sqrt(x)+0.32*x)*(1-x)**4.41; ' +
      ['d', 'd~'].map((quark) => `expression ${quark} 0.87*x**-0.067*(1-3.45*sqrt(x)+10.3*x)*(1-x)**10.1`).join('; '),
  );

  test("Miyama and Kumano's test run", async () => {
    const rows = reference('miyama-kumano-test-run').filter(({ x }) => x < 1);
    const { pdf } = await solved(MRS, rows, Math.sqrt(200));
    for (const [name, factors] of Object.entries({ xqNS: VALENCE, xqS: SINGLET, xg: COMBINATIONS.g })) {
      expectColumn(rows, name, (x) => combine(pdf, x, factors), 1e-5);
      if (name !== 'xqNS') expectColumn(rows, `paper_${name}`, (x) => combine(pdf, x, factors), 0.025);
    }
  });

  test('F2 in one step and in two', async () => {
    // With equal u, d, s and c, F2 is 5/18 of the singlet's.
    const rows = reference('one-step');
    const even = MRS.text.replace(/expression (?!g)(\S+) (.*)/g, (_, __, shape) =>
      ['u', 'd', 's', 'c'].map((quark) => `expression ${quark} (${shape})/4`).join('\n'),
    );
    for (const [method, name] of Object.entries({ convolution: 'F2S_two_step', 'one-step': 'F2S_one_step' })) {
      const { f2 } = await solved({ text: even }, rows, Math.sqrt(200), [`STRUCTURE.method=${method}`]);
      expectColumn(rows, name, (x) => 3.6 * combine(f2, x), 1e-4);
    }
  });

  test.each(cases('recombination', 'case', 'recombination', 'K_HT', 'Q2'))('recombination: %s', async (_, rows) => {
    const [{ case: name, recombination, K_HT: twist, Q2 }] = rows;
    const found = await solved(name === 'calcium' ? 'nuclear-recombination' : MRS, rows, Math.sqrt(Q2), [
      `RECOMBINATION.strength=${recombination}`,
      `RECOMBINATION.k_ht=${twist}`,
    ]);
    for (const [column, factors] of Object.entries({ xqNS: VALENCE, xqS: SINGLET, xg: COMBINATIONS.g })) {
      expectColumn(rows, column, (x) => combine(found.nucleon ?? found.pdf, x, factors), 1e-4);
      expectColumn(rows, `${column}_A`, (x) => combine(found.pdf, x, factors), 1e-4);
    }
    if (recombination) expectColumn(rows, 'xGHT', (x) => combine(found.higher_twist, x), 1e-4);
    expectColumn(rows, 'F2_ratio', (x) => combine(found.f2_ratio, x), 1e-4);
  });
});

withPython('evolved sets', () => {
  test.each(['structure-functions', 'polarised', 'fragmentation', 'nuclear-recombination', 'gpd'])(
    'NeoPDF reads that of %s, on both sides of each threshold',
    async (name) => {
      const folder = scratch();
      const q = [1.4, Math.SQRT2, 4.5, 4.75]
        .flatMap((mass) => [0.9999 * mass, 1.0001 * mass])
        .filter((own) => own > Math.SQRT2 || !['polarised', 'fragmentation'].includes(name));
      const { tables } = await run(name, {
        set: ['EVOLUTION.x=0.0123 0.2', `EVOLUTION.q=${q.join(' ')} 33`],
        lhapdf: join(folder, 'evolved'),
      });
      const found = python(
        folder,
        `
import os
os.environ['NEOPDF_DATA_PATH'] = '.'
from neopdf.pdf import PDF
pdf = PDF.mkPDF('evolved')
print(json.dumps([[pdf.xfxQ2(flavour, x, q * q), pdf.alphasQ2(q * q)] for q, x, flavour, _ in ${JSON.stringify(tables.pdf.rows)}]))`,
      );
      const pdf = await loadPdf(join(folder, 'evolved'));
      for (const [k, [scale, x, flavour, value]] of tables.pdf.rows.entries()) {
        const label = `${flavour} at ${x}, ${scale} GeV: ${found[k][0]} for ${value}`;
        expect(Math.abs(found[k][0] - pdf.xf(flavour, x, scale)), label).toBeLessThan(1e-7);
        expect(Math.abs(found[k][0] - value), label).toBeLessThan(2e-4 * Math.abs(value) + 2e-5);
        expectRelative(found[k][1], tables.alphas.rows.find(([own]) => own === scale)[1], 1e-5);
      }
    },
  );
});
