import { loadPdf } from 'partonic/generator';
import { expect, test } from 'vitest';
import { RunningCoupling } from '../../dist/generator/model/running-coupling.js';
import { expectRelative } from '../support/harness.js';
import { reference, referenceJson, referenceRows, sizeAt, withReference } from './peers.js';

withReference('the coupling and the built-in sets', () => {
  test('the running coupling', () => {
    for (const row of referenceRows('evolution/alphas.tsv')) {
      const qcd = {
        loops: row.order.length - 1,
        alphaS: 0.118,
        referenceScale: 91.1876,
        lightFlavours: 3,
        thresholds: [1.5, 4.75, 173],
        scaleRatio: 1,
      };
      expectRelative(
        4 * Math.PI * new RunningCoupling(qcd).reduced(2 * Math.log(row.mu), row.nf),
        row.vfns_exact,
        1e-8,
      );
      for (const running of ['exact', 'expanded'])
        expectRelative(
          new RunningCoupling({ ...qcd, lightFlavours: 5, thresholds: [], running }).alphaS(row.mu),
          row[`nf5_${running}`],
          1e-8,
          running,
        );
    }
  });

  test.each(['LO', 'NLO', 'NNLO'])('the built-in %s proton', async (order) => {
    const pdf = await loadPdf(`mstw2008-${order}`);
    const rows = referenceRows('evolution/mstw2008-evolved.tsv').filter((row) => row.order === order);
    for (const row of rows) {
      expectRelative(pdf.alphaS(row.Q), row.alpha_s, 1e-6);
      for (const [k, name] of ['bbar', 'cbar', 'sbar', 'ubar', 'dbar', 'g', 'd', 'u', 's', 'c', 'b'].entries()) {
        const column = rows.filter(({ Q }) => Q === row.Q);
        const tolerance = (row.x > 0.7 ? 1e-3 : 1e-4) * sizeAt(column, column.indexOf(row), name) + 1e-15;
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
