import { InputError, located } from '../../core/errors.js';
import { numberOrNaN, parseNumber } from './number.js';

export interface NumberTable {
  /** The last line of text above the numbers that has a cell for each column, in lower case. */
  readonly header: readonly string[] | undefined;
  readonly rows: readonly { readonly values: readonly number[]; readonly where: string }[];
}

/** Cells are split at semicolons or tabs if the line has any, else at commas if it has no other blanks, else at blanks. */
function cells(line: string): string[] {
  const trimmed = line.trim();
  const separator =
    [/\s*;\s*/, /\s*\t\s*/].find((mark) => mark.test(trimmed)) ??
    (/[^,\s]\s+[^,\s]/.test(trimmed.replace(/"[^"]*"/g, '"')) ? /\s+/ : /\s*,\s*/);
  const found = trimmed.split(separator).map((cell) => cell.replace(/^"\s*(.*?)\s*"$/, '$1'));
  return found.slice(0, found.findLastIndex((cell) => cell !== '') + 1);
}

/** A line that starts with a number, or goes on with several and nothing else, is data: a slip must not drop a row. */
function isTitle([first, ...rest]: readonly string[]): boolean {
  const isNumber = (cell: string): boolean => !Number.isNaN(numberOrNaN(cell));
  if (first === undefined) return true;
  const words = rest.join(' ').split(/[\s,]+/);
  return /\p{L}/u.test(first) && !isNumber(first) && !(words.length > 1 && words.every(isNumber));
}

/** Rows of numbers as people save them: CSV, or columns between blanks or tabs, below any titles and # comments. */
export function parseNumberTable(text: string, path: string): NumberTable {
  const rows: { values: number[]; where: string }[] = [];
  const titles: string[][] = [];
  for (const [index, line] of text.split('\n').entries()) {
    // A spreadsheet writes a failed cell as #N/A, #REF! and the like, which is no comment.
    const found = cells(line.replace(/#(?!N\/A|(DIV\/0|REF|VALUE|NUM|NULL)!|NAME\?).*/, ''));
    if (rows.length === 0 && isTitle(found)) {
      titles.push(cells(line.replace(/^\s*#/, '').toLowerCase()));
    } else if (found.length > 0) {
      const where = `${path}:${index + 1}`;
      const values = located(where, () => found.map(parseNumber));
      const width = rows[0]?.values.length ?? values.length;
      if (values.length !== width)
        throw new InputError(`${where}: found ${values.length} columns, but the first row has ${width}.`);
      rows.push({ values, where });
    }
  }
  if (rows.length === 0) throw new InputError(`${path}: found no rows of numbers.`);
  return { header: titles.findLast((title) => title.length === rows[0].values.length), rows };
}
