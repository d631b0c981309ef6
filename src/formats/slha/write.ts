import type { SlhaDocument, SlhaLine } from './document.js';

const KEY_WIDTH = 14;

function withComment(text: string, { comment }: SlhaLine): string {
  return comment === undefined ? `${text}\n` : `${text}   # ${comment}\n`;
}

/** Some readers take 6.0D+02 for 6, so no D exponent is written. */
function plain(words: readonly string[]): string[] {
  return words.map((word) => word.replace(/^([+-]?\d+\.\d*)d(?=[+-]\d+$)/i, '$1E'));
}

/** Statements start in column 1 and data are indented, as the accord asks. */
export function formatSlha(document: SlhaDocument): string {
  return document
    .flatMap((section) => [
      withComment([section.keyword, ...plain(section.words)].join(' '), section),
      ...section.rows.map((row) => {
        const [key, ...values] = plain(row.words);
        return withComment(`  ${key.padEnd(KEY_WIDTH)} ${values.join(' ')}`.trimEnd(), row);
      }),
    ])
    .join('');
}
