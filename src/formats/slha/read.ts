import { InputError, located, nearest, quoted } from '../../core/errors.js';
import { MEGABYTE, readText, words as splitWords } from '../text/decode.js';
import { parseInteger, parseNumber } from '../text/number.js';
import type { SlhaDocument, SlhaLine, SlhaSection } from './document.js';
import { isExtension } from './sections.js';

export const MAX_SLHA_BYTES = 16 * MEGABYTE;

const KEYWORDS = ['BLOCK', 'DECAY', 'XSECTION'] as const;

function checkStatement(keyword: SlhaSection['keyword'], words: readonly string[]): void {
  if (keyword === 'BLOCK' && words.length === 0) throw new InputError('BLOCK needs a name.');
  if (keyword !== 'DECAY') return;
  if (words.length < 2) throw new InputError('DECAY needs a particle and its width, as in "DECAY 23 2.4952".');
  if (words[1].toLowerCase() === 'auto') {
    throw new InputError(`the width of ${words[0]} is "Auto", but widths are not computed here. Give it in GeV.`);
  }
  parseNumber(words[1]);
}

/** A channel is "BR NDA id1 id2 ...". Lines that start with + are reserved for extensions. */
function checkChannel(words: readonly string[]): void {
  if (isExtension({ words })) return;
  if (/^\p{L}/u.test(words[0])) {
    throw new InputError(`found ${quoted(words[0])} in a DECAY table. Is a BLOCK line missing or misspelt above it?`);
  }
  parseNumber(words[0]);
  const daughters = parseInteger(words[1] ?? '');
  if (words.length - 2 < daughters) {
    throw new InputError(`the channel has ${daughters} daughters, but lists ${words.length - 2}.`);
  }
}

function strayData(line: SlhaLine): InputError {
  const meant = nearest(line.words[0], KEYWORDS);
  let hint = meant ? ` Did you mean "${meant}"?` : '';
  if (line.words[0].startsWith('<')) hint = ' This looks like XML or a Les Houches event file, not SLHA.';
  return new InputError(`${line.where}: expected BLOCK or DECAY, found ${quoted(line.words[0])}.${hint}`);
}

/** Reads free format: any case, and any indentation. `name` is what messages call the text. */
export function parseSlha(text: string, name: string): SlhaDocument {
  const sections: (SlhaSection & { rows: SlhaLine[] })[] = [];
  let above: string[] = [];
  for (const [index, content] of text.split('\n').entries()) {
    const hash = content.indexOf('#');
    const words = splitWords(hash < 0 ? content : content.slice(0, hash));
    if (words.length === 0 && hash >= 0) above.push(content.slice(hash + 1).trimEnd());
    if (words.length === 0) continue;
    const comment = hash < 0 ? '' : content.slice(hash + 1).trim();
    const line: SlhaLine = {
      words,
      where: `${name}:${index + 1}`,
      ...(comment === '' ? {} : { comment }),
      ...(above.length > 0 && { above }),
    };
    above = [];
    const keyword = KEYWORDS.find((known) => known === words[0].toUpperCase());
    const open = sections.at(-1);
    if (keyword) {
      located(line.where, () => checkStatement(keyword, words.slice(1)));
      sections.push({ ...line, keyword, words: words.slice(1), rows: [] });
    } else if (open) {
      if (open.keyword === 'DECAY') located(line.where, () => checkChannel(words));
      open.rows.push(line);
    } else {
      throw strayData(line);
    }
  }
  return sections.map((section, k) =>
    k === sections.length - 1 && above.length > 0 ? { ...section, below: above } : section,
  );
}

export function readSlha(path: string): SlhaDocument {
  return parseSlha(readText(path, MAX_SLHA_BYTES), path);
}
