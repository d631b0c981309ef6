import { formatSlha, parseSlha } from 'partonic/formats';
import { expect, test } from 'vitest';

const SPECTRUM = `# a spectrum
Block gauge Q= 4.6e+02 # couplings
\t1\u00a0 3.6D-01 # g'
BLOCK SPINFO
1 ISASUGRA from ISAJET
decay 6 1.5
  1.0 2 24 5 # t -> W b
XSECTION 1.3E+04 2212 2212 2 6 -6
  0 0 0 1.0 1.0 0 500 program
`;

test('writing and reading again keeps every word and comment, with no D exponent', () => {
  const bare = (document) =>
    document.map(({ keyword, words, comment, rows }) => [
      keyword,
      words,
      comment,
      rows.map((row) => [row.words, row.comment]),
    ]);
  const written = formatSlha(parseSlha(SPECTRUM, 'a'));
  expect(bare(parseSlha(written, 'b'))).toEqual(bare(parseSlha(SPECTRUM.replace('D-01', 'E-01'), 'a')));
  for (const line of written.trimEnd().split('\n')) expect(line).toMatch(/^(BLOCK|DECAY|XSECTION|#| )/);
});

test.each([
  ['  1 2\n', /^f:1: expected BLOCK or DECAY/],
  ['\nBLOK MASS\n', /^f:2: .*Did you mean "BLOCK"/],
  ['<LesHouchesEvents version="3.0">\n', /Les Houches event file/],
  ['DECAY 6 Auto\n', /^f:1: .*not computed/],
  ['DECAY 6 1,5\n', /comma/],
  ['DECAY 6 1.5\n 1.0 3 24 5\n', /^f:2: .*3 daughters, but lists 2/],
])('%j is refused', (text, message) => {
  expect(() => parseSlha(text, 'f')).toThrow(message);
});
