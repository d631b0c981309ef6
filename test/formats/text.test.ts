import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { formatCsv } from '../../src/formats/text/csv.js';
import { readText } from '../../src/formats/text/decode.js';
import { parseNumber } from '../../src/formats/text/number.js';
import { scratch } from '../support/harness.js';

test.each([
  ['1.', 1],
  ['-.539E+04', -5390],
  ['+6.9e+08', 6.9e8],
  ['1.0D+03', 1000],
  ['3.30429756-107', 3.30429756e-107],
  ['\u22121.5', -1.5],
])('%s is a number', (word, value) => {
  expect(parseNumber(word)).toBe(value);
});

test.each(['', 'NaN', 'Inf', '****', '1e', '0x10', '1e999', '1.5.2', '10-100', '1_000'])('"%s" is none', (word) => {
  expect(() => parseNumber(word)).toThrow(/expected a finite number/);
});

test('a decimal comma is named', () => {
  expect(() => parseNumber('1,5')).toThrow(/comma/);
});

const TEXT = 'BLOCK A # café\n 1 2\n';
test.each([
  ['a byte-order mark', Buffer.from(`\ufeff${TEXT}`)],
  ['UTF-16 LE', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
  ['UTF-16 BE without a mark', Buffer.from(TEXT, 'utf16le').swap16()],
  ['Latin-1', Buffer.from(TEXT, 'latin1')],
  ['CRLF', TEXT.replaceAll('\n', '\r\n')],
  ['CR', TEXT.replaceAll('\n', '\r')],
  ['gzip', gzipSync(TEXT)],
])('text with %s reads the same', (_, content) => {
  expect(readText(join(scratch({ file: content }), 'file'), 1000)).toBe(TEXT);
});

test('a size limit holds for what gzip unpacks to', () => {
  expect(() => readText(join(scratch({ file: gzipSync(' '.repeat(3e6)) }), 'file'), 2 ** 20)).toThrow(/limit of 1 MB/);
});

test('text stays text in CSV', () => {
  expect(formatCsv([['=1+1', 'dr(a,b)', 'say "x"', -1]])).toBe(`'=1+1,"dr(a,b)","say ""x""",-1\n`);
});
