// Prints docs/card-reference.md from the blocks' schemas.
import { describeKeys } from '../dist/generator/card/schema.js';
import { BLOCKS } from '../dist/generator/run/blocks.js';

const cell = (text) => text.replace(/[|<>*_]/g, '\\$&');
const code = (text) => (text === '' || text.startsWith('(') ? text : `\`${text}\``);

const sections = BLOCKS.map((block) => {
  const rows = describeKeys(block).map(
    (key) => `| \`${key.key}\` | ${cell(key.value)} | ${code(key.default)} | ${cell(key.help)} |`,
  );
  return [
    `## ${block.name}`,
    '',
    cell(block.help),
    '',
    '| key | value | default | meaning |',
    '| --- | --- | --- | --- |',
    ...rows,
  ].join('\n');
});
const introduction =
  'Every key of every block. `partonic cards --keys BLOCK` prints the same, and `npm run docs` writes this page.';
console.log(['# Card reference', introduction, ...sections].join('\n\n'));
