import { loadPdf, run } from 'partonic/generator';
import { expect, test } from 'vitest';
import { RunningCoupling } from '../../dist/generator/model/running-coupling.js';
import { expectRelative, rowsOf } from '../support/harness.js';
import { reference, referenceJson, referenceRows, withReference } from './peers.js';

const COMBINATIONS = {
  u_v: { 2: 1, '-2': -1 },
  d_v: { 1: 1, '-1': -1 },
  L_m: { '-1': 1, '-2': -1 },
  L_p: { '-1': 2, '-2': 2 },
  s_p: { 3: 1, '-3': 1 },
  c_p: { 4: 1, '-4': 1 },
  b_p: { 5: 1, '-5': 1 },
  g: { 21: 1 },
};

withReference('the Les Houches tables, from HOPPET', () => {
  const cases = ['FFNS', 'VFNS'].flatMap((scheme) => [
    ['LO', scheme, 1],
    ...[0.5, 1, 2].map((ratio) => ['NLO', scheme, ratio]),
  ]);
  test.each(cases)('%s %s, muR²/muF² = %d, at the default grid', async (order, scheme, ratio) => {
    const rows = referenceRows('evolution/les-houches.tsv').filter(
      (row) =>
        row.kind === 'unpolarised' && row.order === order && row.scheme === scheme && row.muR2_over_muF2 === ratio,
    );
    expect(rows).toHaveLength(11);
    const settings = [
      `QCD.order=${order}`,
      `QCD.flavours=${scheme === 'FFNS' ? 4 : 'variable'}`,
      `QCD.mur2_over_muf2=${ratio}`,
    ];
    const { tables } = await run('dglap', {
      set: [...settings, 'EVOLUTION.q=100', `EVOLUTION.x=${rows.map(({ x }) => x).join(' ')}`],
    });
    expectRelative(tables.alphas.rows[0][1], rows[0].alpha_s, 1e-8);
    for (const row of rows) {
      const own = rowsOf(tables.pdf).filter(({ x }) => x === row.x);
      for (const [name, factors] of Object.entries(COMBINATIONS)) {
        const found = own.reduce((sum, { flavour, value }) => sum + (factors[flavour] ?? 0) * value, 0);
        expect(Math.abs(found - row[name]), `${name} at x = ${row.x}`).toBeLessThanOrEqual(1e-4 * Math.abs(row[name]));
      }
    }
  });

  test('the running coupling', () => {
    for (const row of referenceRows('evolution/alphas.tsv').filter(({ order }) => order !== 'NNLO')) {
      const qcd = {
        loops: row.order.length - 1,
        alphaS: 0.118,
        referenceScale: 91.1876,
        lightFlavours: 3,
        thresholds: [1.5, 4.75, 173],
        scaleRatio: 1,
      };
      expectRelative(new RunningCoupling(qcd).alphaS(row.mu), row.vfns_exact, 1e-8);
    }
  });

  test.each(['LO', 'NLO'])('the built-in %s proton', async (order) => {
    const pdf = await loadPdf(`mstw2008-${order}`);
    const rows = referenceRows('evolution/mstw2008-evolved.tsv').filter((row) => row.order === order);
    for (const row of rows) {
      expectRelative(pdf.alphaS(row.Q), row.alpha_s, 1e-6);
      for (const [k, name] of ['bbar', 'cbar', 'sbar', 'ubar', 'dbar', 'g', 'd', 'u', 's', 'c', 'b'].entries()) {
        const tolerance = (row.x > 0.7 ? 1e-3 : 1e-4) * Math.abs(row[name]) + 1e-15;
        expect(
          Math.abs(pdf.xf(k - 5 || 21, row.x, row.Q) - row[name]),
          `${name} at x = ${row.x}, Q = ${row.Q}`,
        ).toBeLessThan(tolerance);
      }
    }
  });
});

withReference("LHAPDF's own values", () => {
  test.each(Object.entries(referenceJson('formats/lhapdf/expected.json', { files: {} }).files))(
    '%s',
    async (name, lists) => {
      const pdf = await loadPdf(reference(`formats/lhapdf/${name.replace('/', ':')}`));
      const rows = Object.values(lists).filter(Array.isArray).flat();
      expect(rows.length).toBeGreaterThan(10);
      for (const row of rows) {
        const found = row.length === 4 ? pdf.xf(row[0], row[1], row[2]) : pdf.alphaS(row[0]);
        expect(Math.abs(found - row.at(-1)), `${row}`).toBeLessThan(1e-10 * Math.abs(row.at(-1)) + 1e-14);
      }
    },
  );
});
