import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { info } from 'partonic/analysis';
import { loadPdf, loadTmd, run, shippedCards } from 'partonic/generator';
import { beforeAll, describe, expect, test } from 'vitest';
import { withInput } from '../support/branching.js';
import { expectRelative, rowsOf, scratch } from '../support/harness.js';

describe('a TMD set', () => {
  const source = withInput('TMD', 'nodes 12', 'x_range 0.01 0.5', 'q_max 100', 'epsilon 1e-3', 'x 0.01');
  let folder: string;
  let result: Awaited<ReturnType<typeof run>>;
  beforeAll(async () => {
    folder = join(scratch(), 'set');
    result = await run(source, { events: 300, tmdlib: folder, workers: 2 });
  });

  const changed = (change) => {
    const copy = join(scratch(), 'set');
    cpSync(folder, copy, { recursive: true });
    writeFileSync(join(copy, 'set_0000.dat'), change(readFileSync(join(folder, 'set_0000.dat'), 'utf8')));
    return copy;
  };

  test("has TMDlib's layout, reads back, and integrates to the collinear density", async () => {
    const lines = readFileSync(join(folder, 'set_0000.dat'), 'utf8').trimEnd().split('\n');
    expect([lines[0], lines.length]).toEqual([' Qg0 =   1.41421356 ikincut=      0', 4 + 12 ** 3]);
    const rows = lines.slice(4).map((line) => line.trim().split(' ').map(Number));
    const own = rows.filter(([x, , scale]) => x === rows[0][0] && scale === rows[11][2]);
    const integral = own.reduce((sum, row, k) => sum + (k % 11 === 0 ? 0.5 : 1) * row[9], 0) * (own[1][1] - own[0][1]);
    const { pdf } = (await run(withInput('EVOLUTION', 'x 0.01'))).tables;
    expectRelative(integral, rowsOf(pdf).find(({ flavour }) => flavour === 21).value, 0.01);
    const tmd = await loadTmd(folder);
    for (const { q, x, kt, flavour, value } of rowsOf(result.tables.tmd))
      expect(Math.abs(kt ** 2 * tmd.xA(flavour, x, kt, q) - value)).toBeLessThan(1e-7 * (value + 1e-2));
    expect(await info(folder)).toMatchObject({ format: 'tmdlib', members: 1 });
    expect(() => tmd.xA(21, 0.9, 1, 10)).toThrow(/x = 0.9 is outside the grid/);
    await expect(loadPdf(folder)).rejects.toThrow(/a TMD set/);
  });

  test('does not depend on the number of workers', async () => {
    expect((await run(source, { events: 300, workers: 1 })).tables).toEqual(result.tables);
  });

  test('reads the same with CRLF, Fortran exponents, a Qscal line and electroweak columns', async () => {
    const variant = (text) =>
      text.replace('\n Ipgg', '\n Qscal = 1.0\n Ipgg').replace(/(\d)e/g, '$1D').replace(/ 0\n/g, ' 0 0 0 0 0\r\n');
    expect((await loadTmd(changed(variant))).xA(2, 0.1, 3, 20)).toBe((await loadTmd(folder)).xA(2, 0.1, 3, 20));
  });

  test.each([
    ['a missing row', (lines) => lines.toSpliced(500, 1), /set_0000\.dat:501: this row is out of place/],
    [
      'a bad number',
      (lines) => lines.with(20, lines[20].replace(/ 0$/, ' ****')),
      /set_0000\.dat:21: expected a finite number/,
    ],
    ['no last kT node', (lines) => lines.toSpliced(-145, 144), /truncated.*KtMax/],
    ['no header', (lines) => lines.slice(4), /:1: expected a header/],
  ])('with %s is refused', async (_, change, message) => {
    await expect(loadTmd(changed((text) => change(text.split('\n')).join('\n')))).rejects.toThrow(message);
  });

  test('cut off anywhere is refused', async () => {
    const property = fc.asyncProperty(fc.double({ min: 0, max: 0.9999, noNaN: true }), async (share) => {
      await expect(loadTmd(changed((text) => text.slice(0, share * text.length)))).rejects.toMatchObject({
        name: 'InputError',
      });
    });
    await fc.assert(property, { seed: 1, numRuns: 30 });
  });
});

describe('a fit', () => {
  const QUICK = { events: 300_000 };
  const points = [
    ...shippedCards()
      .find(({ name }) => name === 'tmd-fit')
      .text.matchAll(/^ +point +(.*)$/gm),
  ].map(([, row]) => row.split(/ +/));
  const withData = (text) => ['FIT.point=', `FIT.data=${join(scratch({ 'data.csv': text }), 'data.csv')}`];

  test('finds the input of its pseudo-data, from a file as from the card, and keeps the sum rules', async () => {
    const lhapdf = join(scratch(), 'fitted');
    const { tables } = await run('tmd-fit', { ...QUICK, lhapdf });
    for (const [k, { best, error, kernel_error }] of rowsOf(tables.parameters).entries()) {
      expect(Math.abs(best - [-0.1, 5, 0.19, -0.1, 3][k])).toBeLessThan(4 * Math.hypot(error, kernel_error));
    }
    const reordered = [
      '\ufeffMy data',
      'Q2,x,Sigma,error,y',
      ...points.map(([x, q2, y, value, error]) => [q2, x, value, error, y].join()),
    ].join('\r\n');
    expect((await run('tmd-fit', { ...QUICK, set: withData(reordered) })).tables).toEqual(tables);

    expect((await info(lhapdf)).members).toBe(6);
    const members = await Promise.all([0, 1, 2, 3, 4, 5].map((member) => loadPdf(`${lhapdf}:${member}`)));
    const xs = Array.from({ length: 1100 }, (_, k) => Math.exp(-0.01 * (k + 0.5)));
    for (const pdf of members)
      expectRelative(
        xs.reduce((sum, x) => sum + 0.01 * x * pdf.flavours.reduce((all, id) => all + pdf.xf(id, x, 10), 0), 0),
        1,
        0.003,
      );
    // The anti-down quark is A x^a (1-x)^6, so the members' spread must be that of the parameters.
    const [centre, ...shifted] = members.map((pdf) => Math.log(pdf.xf(-1, 0.01, Math.SQRT2)));
    const covariance = (i, j) =>
      rowsOf(tables.covariance).find(({ first, second }) => first === i && second === j).covariance;
    const [norm, log] = [tables.parameters.rows[2][1], Math.log(0.01)];
    const variance = covariance(3, 3) / norm ** 2 + (2 * log * covariance(3, 4)) / norm + log ** 2 * covariance(4, 4);
    expectRelative(Math.hypot(...shifted.map((value) => value - centre)), Math.sqrt(variance), 0.05);
  });

  test.each([
    [['FIT.free=norm 12'], /there is no term 12/],
    [['FIT.free=norm 1'], /do not determine every free parameter/],
    [['FIT.point=0.1 1 0.5 1 0.1'], /below the starting scale/],
    [['FIT.point='], /nothing to fit/],
    [['FIT.sum_rule=up 1'], /cannot be met/],
  ])('with %j is refused', async (set, message) => {
    await expect(run('tmd-fit', { ...QUICK, set })).rejects.toThrow(message);
  });

  test('names the line of a bad row of data', async () => {
    await expect(run('tmd-fit', { set: withData('0.1 10 0.5 1 0.1\n1.2 10 0.5 1 0.1\n') })).rejects.toThrow(
      /data\.csv:2: .*out of range/,
    );
    await expect(run('tmd-fit', { set: withData('0,1;10;0,5;1;0,1\n') })).rejects.toThrow(/data\.csv:1: .*comma/);
  });
});
