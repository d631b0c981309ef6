import { join } from 'node:path';
import { loadPdf, run } from 'partonic/generator';
import { expect, test } from 'vitest';
import { inline } from '../support/cascade.js';
import { expectNear, expectRelative, rowsOf, scratch } from '../support/harness.js';

const tablesOf = async (source, ...set) =>
  Object.fromEntries(Object.entries((await run(source, { set })).tables).map(([name, table]) => [name, rowsOf(table)]));

test.each([
  ['lo', 1e-5],
  ['nlo', 1e-5],
  ['nnlo', 1e-4],
])('the sum rules hold at %s', async (order, tolerance) => {
  const [sums] = (await tablesOf('dglap', `QCD.order=${order}`, 'EVOLUTION.sum_rules=on')).sum_rules;
  for (const [name, value] of Object.entries({ momentum: 1, u_valence: 2, d_valence: 1, s_valence: 0 }))
    expectNear(sums[name], value, tolerance * Math.max(1, value), name);
});

test('the sum of Gross and Llewellyn Smith has its known corrections', async () => {
  const {
    structure_sums: [sums],
    alphas: [{ value }],
  } = await tablesOf(
    'dglap',
    'QCD.order=nnlo',
    'QCD.flavours=4',
    'EVOLUTION.sum_rules=on',
    'STRUCTURE.method=convolution',
  );
  expectRelative(sums.gls, 3 * (1 - value / Math.PI - (55 / 12 - 4 / 3) * (value / Math.PI) ** 2), 1e-4);
});

test("the axial charges stay, and g1's first moment follows from them", async () => {
  const found = await tablesOf('polarised', 'QCD.flavours=3');
  for (const [k, { a3, a8, quark_spin: singlet }] of found.sum_rules.entries()) {
    expectRelative(a3, found.sum_rules[0].a3, 2e-4);
    expectRelative(
      found.structure_sums[k].gamma1,
      (a3 / 12 + a8 / 36 + singlet / 9) * (1 - found.alphas[k].value / Math.PI),
      2e-3,
    );
  }
});

test.each([
  ['brute-force', 1],
  ['semi-analytic', 2],
])('the error of the %s method falls as the step to the power %d', async (method, power) => {
  const { convergence } = await tablesOf('dglap', `EVOLUTION.method=${method}`, 'EVOLUTION.x=1e-3 0.01 0.1 0.3');
  expectNear(Math.log2(convergence[0].value / convergence[3].value) / 3, power, 0.3);
});

test.each([
  ['structure-functions', 'f2'],
  ['structure-functions', 'xf1'],
  ['structure-functions', 'xf3'],
  ['polarised', 'xg1'],
])('%s: one step and two differ in %s by the next order', async (name, table) => {
  const gap = async (alphaS) => {
    const set = [
      'QCD.order=nlo',
      'QCD.flavours=4',
      `QCD.alpha_s=${alphaS} 1.5`,
      'INPUT.scale=1.5',
      'EVOLUTION.x=0.1',
      'EVOLUTION.q=3',
      'EVOLUTION.sum_rules=off',
    ];
    const [[one], [two]] = await Promise.all(
      ['one-step', 'convolution'].map(
        async (method) => (await tablesOf(name, ...set, `STRUCTURE.method=${method}`))[table],
      ),
    );
    return one.value - two.value;
  };
  expectNear(Math.log2((await gap(0.02)) / (await gap(0.01))), 3, 0.15);
});

test('a long way down warns of its errors, and a short one does not', async () => {
  const down = async (scale) =>
    (await run(inline(`BLOCK INPUT; set mstw2008-nlo; scale ${scale}; BLOCK EVOLUTION; q 2; x 0.01 0.3`))).warnings;
  expect([await down(3), await down(1e4)]).toEqual([[], [expect.stringMatching(/Evolving down amplifies/)]]);
});

test('a measured structure function starts as it is given', async () => {
  const { f2 } = await tablesOf(
    inline('BLOCK INPUT; scale 2; term u 9 1 3; BLOCK EVOLUTION; x 0.5; q 2; BLOCK STRUCTURE; method measured'),
  );
  expectRelative(f2[0].value, 0.25, 1e-8);
});

test.each([
  ['1', 1, 0],
  ['5*x*x - 1', 1, -50 / 9],
  ['x', -1, -32 / 9],
])('at full skewness the Gegenbauer mode %s keeps its shape', async (polynomial, sign, eigenvalue) => {
  const shape = `x*(1-x*x)*(${polynomial})`;
  const lines =
    sign > 0
      ? `expression u ${shape}; expression u~ -${shape}`
      : ['u', 'u~'].map((id) => `expression ${id} ${shape}; expression ${id.replace('u', 'd')} -${shape}`).join('; ');
  const source = inline(
    `BLOCK QCD; order lo; flavours 4; alpha_s 0.3 2; BLOCK INPUT; scale 2; ${lines}; BLOCK EVOLUTION; kind gpd; skewness 1; x 0.01 0.2 0.8; q 2 30`,
  );
  const { pdf, alphas } = await tablesOf(source);
  const own = pdf.filter(({ flavour }) => flavour === 2);
  for (const k of [0, 1, 2])
    expectRelative(own[k + 3].value / own[k].value, (0.3 / alphas[1].value) ** (eigenvalue / (25 / 3)), 1e-3);
});

test('terms, an expression and a table give the same', async () => {
  const rows = Array.from({ length: 400 }, (_, k) => 1e-3 ** (1 - k / 400)).map(
    (x) => `${x} ${(1 - x) ** 5} ${Math.sqrt(x) * (1 - x) ** 3}`,
  );
  const path = join(scratch({ 'start.txt': `x g ubar\n${rows.join('\n')}\n` }), 'start.txt');
  const [terms, ...others] = await Promise.all(
    ['term g 1 0 5; term u~ 1 0.5 3', 'expression g (1-x)**5; expression u~ sqrt(x)*(1-x)**3', `table ${path}`].map(
      (lines) => tablesOf(inline(`BLOCK INPUT; ${lines}; BLOCK EVOLUTION; x 1e-3 0.1 0.5`)),
    ),
  );
  for (const { pdf } of others)
    for (const [k, { value }] of pdf.entries()) expectRelative(value, terms.pdf[k].value, 2e-5);
  await expect(run(inline(`BLOCK INPUT; table ${path}; BLOCK EVOLUTION; x 1e-4`))).rejects.toThrow(
    /the table starts at x = 0.001/,
  );
});

test("a card's added kernel can undo the valence's", async () => {
  const added = ['regular -2/3*(1+x)', 'soft 4/3', 'delta 1']
    .map((part) => part.replace(' ', ' -alpha_s/3.141592653589793*('))
    .map((part) => `added minus ${part})`);
  const { pdf } = await tablesOf(
    inline(`BLOCK QCD; order lo; BLOCK INPUT; term u 1 1 3; BLOCK EVOLUTION; x 0.5; ${added.join('; ')}`),
  );
  const [quark, antiquark] = [2, -2].map((id) => pdf.find(({ flavour }) => flavour === id).value);
  expectRelative(quark - antiquark, 1 / 16, 1e-6);
});

test('the members of a set go through operators to what direct evolution gives', async () => {
  const folder = join(scratch(), 'again');
  const { tables } = await run(
    inline('BLOCK INPUT; set mstw2008-nnlo; scale 2; BLOCK EVOLUTION; members on; x 1e-3 0.1; q 50'),
    { lhapdf: folder },
  );
  const pdf = await loadPdf(folder);
  for (const [q, x, flavour, value] of tables.pdf.rows) expectRelative(pdf.xf(flavour, x, q), value, 1e-4);
});

test.each([
  ['polarised', 'QCD.order=nnlo', /LO and NLO only/],
  ['gpd', 'QCD.order=nlo', /leading order only/],
  ['nuclear-recombination', 'EVOLUTION.method=operators', /not linear.*direct/],
  ['dglap', 'QCD.masses=4.5 1.4 175', /ris|order|increas/],
  ['dglap', 'INPUT.expression=g log(x-1)', /must be finite/],
  ['dglap', 'EVOLUTION.steps=100', /steps are for/],
  ['fragmentation', 'STRUCTURE.method=convolution', /unpolarised or polarised/],
])('%s with %s is refused', async (name, line, message) => {
  await expect(run(name, { set: [line] })).rejects.toThrow(message);
});
