import { readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { loadPdf, run } from 'partonic/generator';
import { create } from 'tar';
import { afterEach, expect, test, vi } from 'vitest';
import { card, expectRelative, rowsOf, scratch } from '../support/harness.js';
import { writeSet } from '../support/pdf-sets.js';

afterEach(() => vi.unstubAllEnvs());

const SMALL = { x: [1e-4, 1e-3, 0.01, 0.1, 1], q: [1, 10, 100, 1000] };
const quadratic = (_, x, q) => 1 + Math.log(x) ** 2 * (1 + Math.log(q) ** 2);

test.each([
  // Martin, Stirling, Thorne & Watt, Eur. Phys. J. C 63 (2009) 189, table 4.
  ['mstw2008-lo', 0.13939],
  ['mstw2008-nlo', 0.12018],
])('%s has its published coupling, and keeps the sum rules at 100 GeV', async (name, alphaS) => {
  const pdf = await loadPdf(name);
  expect(pdf.alphaS(91.1876)).toBeCloseTo(alphaS, 5);
  const xs = Array.from({ length: 4000 }, (_, k) => Math.exp(-0.005 * (k + 0.5)));
  const integral = (f) => xs.reduce((sum, x) => sum + 0.005 * f(x), 0);
  // What lies below x = 2e-9 is about 1e-3 of either sum.
  expectRelative(
    integral((x) => x * pdf.flavours.reduce((sum, id) => sum + pdf.xf(id, x, 100), 0)),
    1,
    1e-3,
  );
  expectRelative(
    integral((x) => pdf.xf(2, x, 100) - pdf.xf(-2, x, 100)),
    2,
    3e-3,
  );
});

test('the table of a built-in set equals its direct evolution between the knots', async () => {
  const { tables } = await run(
    card({ INPUT: ['set mstw2008-nlo'], EVOLUTION: ['x 3e-7 0.0123 0.234 0.456', 'q 1.9 7.7 555'] }),
  );
  const pdf = await loadPdf('mstw2008-nlo');
  for (const { q, x, flavour, value } of rowsOf(tables.pdf))
    expect(Math.abs(pdf.xf(flavour, x, q) - value)).toBeLessThan(1e-4 * Math.abs(value) + 1e-8);
});

test("LHAPDF's cubic is exact for a quadratic in the logarithms, between even knots", async () => {
  const pdf = await loadPdf(writeSet(scratch(), 'set', { ...SMALL, members: [quadratic] }));
  expectRelative(pdf.xf(21, 0.004, 37), quadratic(21, 0.004, 37), 1e-13);
  expect(pdf.xf(5, 0.004, 37)).toBe(0);
});

test('outside its grid a power is continued as a power, and counted', async () => {
  const power = (_, x, q) => x ** -0.3 * q ** 0.2;
  const pdf = await loadPdf(writeSet(scratch(), 'set', { ...SMALL, members: [power] }));
  expectRelative(pdf.xf(1, 1e-6, 1e5), power(1, 1e-6, 1e5), 1e-12);
  expect(pdf.warnings()).toEqual([expect.stringMatching(/extrapolated at 1 points/)]);
  expect(() => pdf.xf(1, 1.1, 10)).toThrow(/outside \(0, 1\]/);
});

test('a set is found as a folder, by name, as an archive, and with gzipped members', async () => {
  const parent = scratch();
  const folder = writeSet(parent, 'set', { ...SMALL, members: [() => 1, quadratic] });
  await create({ gzip: true, file: join(parent, 'packed.tar.gz'), cwd: parent }, ['set']);
  writeFileSync(
    join(folder, 'set_0001.dat.gz'),
    gzipSync(readFileSync(join(folder, 'set_0001.dat'), 'utf8').replaceAll('\n', '\r\n')),
  );
  rmSync(join(folder, 'set_0001.dat'));
  vi.stubEnv('LHAPDF_DATA_PATH', `${scratch()}:${parent}`);
  for (const name of [folder, 'set', join(parent, 'packed.tar.gz'), 'packed']) {
    expectRelative((await loadPdf(`${name}:1`)).xf(2, 0.01, 10), quadratic(2, 0.01, 10), 1e-13);
  }
  await expect(loadPdf('pakced')).rejects.toThrow(/Did you mean "packed"/);
  await expect(loadPdf('set:2')).rejects.toThrow(/no member 2: its members are 0 to 1/);
  renameSync(join(folder, 'set_0000.dat'), join(folder, 'gone'));
  await expect(loadPdf('set')).rejects.toThrow(/member 0 .* is missing/);
  writeFileSync(join(parent, 'cut.tar.gz'), readFileSync(join(parent, 'packed.tar.gz')).subarray(0, 300));
  await expect(loadPdf('cut')).rejects.toThrow(/cut\.tar\.gz: .*cut off/);
});

test('a member cut off anywhere is refused, with its file', async () => {
  const folder = writeSet(scratch(), 'set', { ...SMALL, members: [quadratic] });
  const text = readFileSync(join(folder, 'set_0000.dat'), 'utf8');
  const property = fc.asyncProperty(fc.nat(text.length - 2), async (length) => {
    writeFileSync(join(folder, 'set_0000.dat'), text.slice(0, length));
    await expect(loadPdf(folder)).rejects.toThrow(/set_0000\.dat.*truncated/);
  });
  await fc.assert(property, { seed: 1, numRuns: 150 });
});

test('a coupling of type ode is solved from its reference value', async () => {
  const info = 'AlphaS_Type: ode\nAlphaS_OrderQCD: 0\nAlphaS_MZ: 0.118\nMZ: 91\nMCharm: 1.3\nMBottom: 4.5\n';
  const pdf = await loadPdf(writeSet(scratch(), 'set', { ...SMALL, info }));
  expectRelative(1 / pdf.alphaS(1000), 1 / 0.118 + (23 / (6 * Math.PI)) * Math.log(1000 / 91), 1e-12);
});
