import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Scanner } from '../../dist/formats/text/scanner.js';
import { TextWriter } from '../../dist/formats/text/text-writer.js';

function scanned(text, method = 'real') {
  const scanner = new Scanner('f');
  scanner.load(Buffer.from(`${text}\n`));
  return scanner[method]('it');
}

const finite = fc.double({ noNaN: true, noDefaultInfinity: true });
const physical = fc
  .tuple(fc.double({ min: -10, max: 10, noNaN: true }), fc.integer({ min: -30, max: 30 }))
  .map(([x, k]) => x * 10 ** k);

test('numbers from bytes have the very bits that the engine reads from text', () => {
  fc.assert(
    fc.property(fc.oneof(finite, physical), fc.integer({ min: 0, max: 24 }), (value, digits) => {
      const texts = [String(value), value.toExponential(digits), value.toPrecision(digits + 1)].filter((text) =>
        Number.isFinite(Number(text)),
      );
      for (const text of texts) expect(scanned(text), text).toBe(Number(text));
    }),
    { seed: 1, numRuns: 20_000 },
  );
});

test('digits that lie halfway between two doubles round to even', () => {
  for (const text of [
    '9007199254740993',
    '9007199254740995',
    '4503599627370496.5',
    '4503599627370497.5',
    '1.00000000000000011102230246251565404236316680908203125',
  ])
    expect(scanned(text)).toBe(Number(text));
});

test('numbers are spelled as by String', () => {
  const short = fc
    .tuple(fc.integer(), fc.integer({ min: -25, max: 12 }))
    .map(([digits, k]) => Number(`${digits}e${k}`));
  const nearPowers = fc
    .tuple(fc.integer({ min: -20, max: 20 }), fc.integer({ min: -9, max: 9 }))
    .map(([k, steps]) => 10 ** k * (1 + steps * 2 ** -53));
  const out = new TextWriter();
  fc.assert(
    fc.property(
      fc.oneof(finite, fc.noBias(physical), short, nearPowers),
      (value) => value === 0 || Buffer.from(out.number(value).take()).toString() === String(value),
    ),
    { seed: 6, numRuns: 100_000 },
  );
});

test('what is written reads back bit for bit, the sign of zero too', () => {
  fc.assert(
    fc.property(fc.oneof(finite, fc.integer(), fc.constantFrom(-0, 2 ** 31, -(2 ** 31))), (value) => {
      expect(scanned(Buffer.from(new TextWriter().real(value).take()).toString())).toBe(value);
    }),
    { seed: 2, numRuns: 5000 },
  );
});

test.each([
  ['1.', 1],
  ['-.539E+04', -5390],
  ['+6.9e+08', 6.9e8],
  ['1.0D+03', 1000],
  ['3.30429756-107', 3.30429756e-107],
  ['\u00a02.5\u00a0', 2.5],
])('%j is read', (text, value) => expect(scanned(text)).toBe(value));

test.each([
  ['NaN', /finite/],
  ['****', /finite/],
  ['1e999', /finite/],
  ['.', /finite/],
  ['1e', /finite/],
  ['1.2.3', /finite/],
  ['', /line ends/],
  ['45,6', /comma/],
])('%j is refused', (text, message) => expect(() => scanned(text)).toThrow(message));

test('integers keep to 32 bits', () => {
  expect(['1000822080', '-2147483648', '+3', '9.'].map((text) => scanned(text, 'integer'))).toEqual([
    1000822080,
    -(2 ** 31),
    3,
    9,
  ]);
  expect(() => scanned('2147483648', 'integer')).toThrow(/f:1: .*32 bits/);
  expect(() => scanned('1.5', 'integer')).toThrow(/whole number/);
});
