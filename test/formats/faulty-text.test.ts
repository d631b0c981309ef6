import { expect, test } from 'vitest';
import { parseJson } from '../../dist/formats/text/json.js';
import { parseNumberTable } from '../../dist/formats/text/table.js';

test.each(['NaN', 'n/a', '#DIV/0!', '#N/A', 'inf', 'about 1'])(
  'a first row that starts with %s is no title',
  (cell) => {
    expect(() => parseNumberTable(`x,y,error\n${cell},2,3\n4,5,6\n`, 'data.csv')).toThrow(/data\.csv:2: expected/);
  },
);

test('titles and comments above a table are passed over', () => {
  const { header, rows } = parseNumberTable('Table 3\n#NUMBERS 1 2\nx y error\n1 2 3 # first\n', 'data.txt');
  expect([header, rows.map(({ values }) => values)]).toEqual([['x', 'y', 'error'], [[1, 2, 3]]]);
});

test.each([
  ['[\n[1, 2],\n[3, NaN],\n[5, 6]\n]', 3],
  ['[\n[1, 2],\n]', 3],
  ['{\n"a": 1\n"b": 2}', 3],
  ['// note\n[]', 1],
])('faulty JSON %j names line %d', (text, line) => {
  expect(() => parseJson(text, 'p.json')).toThrow(`p.json:${line}: not valid JSON`);
});
