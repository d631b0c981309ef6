import { readFileSync } from 'node:fs';
import { convert, info } from 'partonic/analysis';
import {
  checkSpectrum,
  formatSlha,
  gaugeCouplingMsbar,
  gauginoMassMsbar,
  parseSlha,
  Spectrum,
  yukawaMsbar,
} from 'partonic/formats';
import { run } from 'partonic/generator';
import { expect, test } from 'vitest';
import { saved } from '../support/event-files.js';

const TEXT = `# first line
Block MODSEL
 1 1
 21 1000021
 21 1000022
Block MINPAR
 1 100
 2 250 # m12
 3 10
 4 1
 5 -1.0D+02
BLOCK SPINFO
 1 A B 2
 2 1.0
# two scales
BLOCK GAUGE Q=1.0e+02 # not Q= 5
 3 1.2
BLOCK GAUGE Q = 1.0e+04
 3 1.0
BLOCK ALPHA
 -0.11
BLOCK STOPMIX
 1 1 0.6
 1 2 0.8
 2 1 -0.8
 2 2 0.6
BLOCK RVLAMLQD Q= 100
 1 2 3 0.01
BLOCK PRIVATE
 0907 3.30429756-107 words
BLOCK QNUMBERS 9000006 # six sixbar
 1 4
 2 1
 3 6
 4 1
BLOCK MASS
 1000025 -356.123456789012
DECAY 6 1.5
# BR NDA
 1.0 2 24 5
+ an extension
XSECTION 1.3E+04 2212 2212 2 6 -6
 0 1 0 1 1 21100 8.3e2 prog 1.0
# last line
`;
const spectrum = (text) => new Spectrum(parseSlha(text, 'f'));

test('typed access', () => {
  const found = spectrum(TEXT);
  expect(found.minimalModel()).toEqual({
    name: 'mSUGRA',
    parameters: { m0: 100, mHalf: 250, tanBeta: 10, signMu: 1, a0: -100 },
  });
  expect([
    found.value('alpha'),
    found.value('RVLAMLQD', [1, 2, 3]),
    found.value('PRIVATE', 907),
    found.value('MINPAR', 9),
  ]).toEqual([-0.11, 0.01, 3.30429756e-107, undefined]);
  expect(found.matrix('STOPMIX')).toEqual([
    [0.6, 0.8],
    [-0.8, 0.6],
  ]);
  expect([found.repeated('MODSEL', 21), found.program('SPINFO').program]).toEqual([[1000021, 1000022], 'A B 2']);
  expect(found.particles.get(9000006)).toMatchObject({
    name: 'six',
    antiName: 'sixbar',
    threeCharge: 4,
    colour: 6,
    hasAntiparticle: true,
  });
  expect(found.decays.get(6)).toMatchObject({ width: 1.5, channels: [{ branching: 1, daughters: [24, 5] }] });
  expect(found.crossSections).toMatchObject([
    { sqrtS: 13000, final: [6, -6], rows: [{ qcdOrder: 1, pdfId: 21100, value: 830, program: 'prog 1.0' }] },
  ]);
  expect(checkSpectrum(found)).toEqual([expect.stringMatching(/^f:29: .*kept unread: PRIVATE/)]);
});

test('a running block needs its scale, and is interpolated in ln Q but not extrapolated', () => {
  const found = spectrum(TEXT);
  expect([found.scales('GAUGE'), found.named('GAUGE', 100), found.value('GAUGE', 3, 1000)]).toEqual([
    [100, 10_000],
    { g3: 1.2 },
    expect.closeTo(1.1, 14),
  ]);
  expect(() => found.value('GAUGE', 3)).toThrow(/Name a scale/);
  expect(() => found.value('GAUGE', 3, 10)).toThrow(/not extrapolated/);
});

test('a round trip keeps comments, unknown blocks and every digit', async () => {
  const path = saved(TEXT);
  await convert(path, `${path}.slha`);
  const values = ({ blocks, decays, crossSections }) =>
    JSON.stringify([blocks, [...decays], crossSections], (key, value) =>
      ['where', 'section'].includes(key) ? undefined : value,
    );
  const comments = (text) => text.match(/#.*/g);
  for (const written of [readFileSync(`${path}.slha`, 'utf8'), formatSlha(parseSlha(TEXT, 'f'))]) {
    expect([values(spectrum(written)), comments(written)]).toEqual([values(spectrum(TEXT)), comments(TEXT)]);
    expect(written).toMatch(/^ +0907 +3.30429756E-107 words$/m);
  }
  const fixed = readFileSync(`${path}.slha`, 'utf8').split('\n');
  for (const line of [
    '     5    -1.00000000E+02',
    '  2  1    -8.00000000E-01',
    '          -1.10000000E-01',
    'BLOCK GAUGE Q= 1.00000000E+04',
    'DECAY         6     1.50000000E+00',
  ])
    expect(fixed).toContain(line);
});

test.each([
  ['BLOCK EXTPAR\n 21 1\n 22 1\n 23 400', /21 and 22, or 23 and 24/],
  ['BLOCK MODSEL\n 1 1\nBLOCK MINPAR\n 1 100', /for mSUGRA it lacks 2, 3, 4, 5/],
  ['BLOCK MODSEL\n 1 0\nBLOCK EXTPAR\n 1 100', /EXTPAR must be complete/],
  ['BLOCK SPINFO\n 1 x', /its version/],
  ['BLOCK HMIX\n 1 400', /no scale Q/],
  ['BLOCK UMIX\n 1 1 1\n 2 1 1', /not orthonormal/],
  ['BLOCK UMIX\n 1 1 1\n 2 2 1\nBLOCK MASS\n 1000024 300\n 1000037 -200', /must rise in mass/],
  ['BLOCK MASS\n 6 170\nBLOCK MASS\n 6 173', /f:4: MASS 6 was given at f:2 too/],
  ['DECAY 6 1\n 0.9 2 24 5', /sum to 0.9/],
  ['DECAY 6 -1', /negative/],
  ['DECAY 6 1\n 1 2 -24 5', /f:2: .*charge 2\/3 into -4\/3/],
  ['DECAY 6 1\n 1 2 24 77', /77 is unknown/],
  ['DECAY 6 1\n 1 2 5 -11 12', /announces 2 daughters, but lists 3/],
])('%j is warned of', (text, message) => {
  expect(checkSpectrum(spectrum(text))).toContainEqual(expect.stringMatching(message));
});

test('a malformed number in a block of the accord is refused, and so is the use of a failed spectrum', async () => {
  await expect(info(saved('BLOCK NMIX\n 1 1 0,9\n'))).rejects.toThrow(/:2: BLOCK NMIX: .*comma/);
  await expect(run('top-pair', { param: saved('BLOCK SPINFO\n 4 tachyon\n') })).rejects.toThrow(
    /:2: SPINFO 4 .*"tachyon".*must not be used/,
  );
});

test('the changes of scheme are those known for QCD', () => {
  // Martin and Vaughn, Phys. Lett. B 318 (1993) 331: 1/α rises by 1/(4π), a quark's mass by α/(3π), the gluino's by 3α/(4π).
  const [g, alpha] = [0.05, 0.05 ** 2 / (4 * Math.PI)];
  expect((4 * Math.PI) / gaugeCouplingMsbar(g, 3) ** 2 - 1 / alpha).toBeCloseTo(1 / (4 * Math.PI), 5);
  expect((yukawaMsbar(1, [[g, 0, 4 / 3, 4 / 3]]) - 1) / alpha).toBeCloseTo(1 / (3 * Math.PI), 9);
  expect((gauginoMassMsbar(1, g, 3) - 1) / alpha).toBeCloseTo(3 / (4 * Math.PI), 9);
});
