import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compileExpression } from '../../src/core/expression/compile.js';
import { parseExpression } from '../../src/core/expression/parse.js';

const values = new Map([
  ['k', 3],
  ['absent', Number.NaN],
]);
const vocabulary = {
  names: [...values.keys()],
  functions: [],
  call: () => undefined,
  variable: (name) => (values.has(name) ? () => values.get(name) : undefined),
};
const value = (text) => compileExpression(parseExpression(text), vocabulary)();

test.each([
  ['-k^2', -9],
  ['(-k)^2', 9],
  ['2^3^2', 512],
  ['2^-1', 0.5],
  ['2*-k^2', -18],
  ['2^-k^2', 2 ** -9],
  ['k**2', 9],
  ['1 - 2 - 3', -4],
  ['12/2/3', 2],
  ['1.5D+01 + .5e1', 20],
  ['SQRT(K + 1)', 2],
  ['max(1, k, 2) + min(4, 5)', 7],
  ['\u22122', -2],
  ['1 < k < 2', 0],
  ['1 < k <= 3', 1],
  ['k > 1 and k < 2 or k == 3', 1],
  ['not (k > 4)', 1],
  ['k > 1 && !(k > 2)', 0],
  ['if(k > 2, 10, 20)', 10],
  ['absent > 1', 0],
  ['absent != 1', 0],
  ['absent or 1', 1],
  ['cos(pi)', -1],
])('%s is %d', (text, expected) => {
  expect(value(text)).toBe(expected);
});

test.each([
  ['sqr(k)', /unknown function "sqr".*"sqrt"/],
  ['kk', /unknown name "kk".*"k"/],
  ['1,5', /decimal/],
  ['(k', /cannot read/],
  ['k +', /cannot read/],
  ['', /empty/],
  ['sqrt(1, 2)', /takes 1 argument/],
  ['k.constructor', /only numbers/],
  ['constructor(1)', /unknown function/],
  ['process.exit(1)', /only numbers/],
  ['"a"', /no meaning/],
  ['k % 2', /no meaning/],
  ['k | 1', /does not exist/],
  ['not k > 4', /parentheses/],
  [`${'('.repeat(5000)}1${')'.repeat(5000)}`, /the limit is 1000/],
])('%.20s is refused', (text, message) => {
  expect(() => value(text)).toThrow(message);
});

test('any text gives a number or an input error', () => {
  const pieces = fc.constantFrom('k', '1', '(', ')', '^', '-', '*', ',', ' ', 'sqrt', '<', 'and', '.', 'e', '!', '=');
  const property = fc.property(fc.array(pieces, { maxLength: 12 }), (words) => {
    try {
      return typeof value(words.join('')) === 'number';
    } catch (error) {
      return error.name === 'InputError';
    }
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});
