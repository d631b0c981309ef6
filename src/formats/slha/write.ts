import { numberOrNaN } from '../text/number.js';
import { blockShape } from './accord.js';
import { blockName, type SlhaDocument, type SlhaLine, type SlhaSection } from './document.js';
import { blockArguments, channelWords, isExtension } from './sections.js';

const KEY_WIDTH = 14;

const comments = (lines: readonly string[] = []): string => lines.map((line) => `#${line}\n`).join('');

function withComments(text: string, { comment, above }: SlhaLine): string {
  return `${comments(above)}${text}${comment === undefined ? '' : `   # ${comment}`}\n`;
}

/** Some readers take 6.0D+02 for 6, and 3.3-107 for 3.3, so every exponent is written with E. */
function plain(words: readonly string[]): string[] {
  return words.map((word) => word.replace(/^([+-]?\d+\.\d*)(?:d(?=[+-]?\d+$)|(?=[+-]\d{3}$))/i, '$1E'));
}

function freeRow({ words }: SlhaLine): string {
  const [key, ...values] = plain(words);
  return `  ${key.padEnd(KEY_WIDTH)} ${values.join(' ')}`.trimEnd();
}

const freeStatement = ({ keyword, words }: SlhaSection): string => [keyword, ...plain(words)].join(' ');

function format(
  document: SlhaDocument,
  statement: (section: SlhaSection) => string,
  row: (line: SlhaLine, section: SlhaSection) => string,
): string {
  return document
    .flatMap((section) => [
      withComments(statement(section), section),
      ...section.rows.map((line) => withComments(row(line, section), line)),
      comments(section.below),
    ])
    .join('');
}

/** Keeps every word and comment. Statements start in column 1 and data are indented, as the accord asks. */
export function formatSlha(document: SlhaDocument): string {
  return format(document, freeStatement, freeRow);
}

/** Fortran's 1P,E16.8, with more digits where nine would change the number. A word that is no number stays. */
function real(word: string): string {
  const value = numberOrNaN(word);
  if (Number.isNaN(value)) return word;
  const text = Number(value.toExponential(8)) === value ? value.toExponential(8) : value.toExponential();
  return text
    .toUpperCase()
    .replace(/(?<=E[+-])\d$/, '0$&')
    .padStart(16);
}

function fixedStatement(section: SlhaSection): string {
  const { keyword, words } = section;
  if (keyword === 'DECAY') return [`DECAY ${words[0].padStart(9)}   ${real(words[1])}`, ...words.slice(2)].join(' ');
  if (keyword !== 'BLOCK') return freeStatement(section);
  const { scale, others } = blockArguments(section);
  return ['BLOCK', words[0], ...others, ...(scale === undefined ? [] : ['Q=', real(String(scale)).trim()])].join(' ');
}

function fixedRow(line: SlhaLine, section: SlhaSection): string {
  const { words } = line;
  if (section.keyword === 'DECAY') {
    if (isExtension(line)) return words.join(' ');
    const daughters = channelWords(line);
    return [
      `   ${real(words[0])}   ${String(daughters.length).padStart(2)}  `,
      ...daughters.map((word) => word.padStart(9)),
      ...words.slice(2 + daughters.length),
    ].join(' ');
  }
  const name = blockName(section);
  const shape = blockShape(name);
  if (shape === undefined || (words.length !== shape.indices + 1 && !shape.isText)) return freeRow(line);
  const key = words
    .slice(0, shape.indices)
    .map((word) => word.padStart(name === 'MASS' ? 9 : shape.indices === 1 ? 5 : 2));
  // Switches and quantum numbers stay whole numbers, which is how programs read them.
  const isWhole = (name === 'MODSEL' || name === 'QNUMBERS') && Number.isInteger(numberOrNaN(words[1]));
  const value = shape.isText
    ? words.slice(1).join(' ')
    : isWhole
      ? String(numberOrNaN(words[1])).padStart(5)
      : real(words[shape.indices]);
  return ` ${key.join(' ').padEnd(5)}   ${value}`.trimEnd();
}

/** Like `formatSlha`, with the blocks of the accords and the decay tables in the fixed format of section 3. */
export function formatSpectrum(document: SlhaDocument): string {
  return format(document, fixedStatement, fixedRow);
}
