/** From a section's words to its numbers. */
import { InputError, located, quoted, type Warn } from '../../core/errors.js';
import { parseInteger, parseNumber } from '../text/number.js';
import { blockShape } from './accord.js';
import { blockName, type SlhaLine, type SlhaSection } from './document.js';

/** Gives the PDG code that a word stands for. */
export type ParticleParser = (word: string) => number;

interface SlhaEntry {
  readonly key: readonly number[];
  /** Text only in SPINFO and DCINFO. */
  readonly value: number | string;
  readonly where: string;
}

export interface SlhaBlock {
  /** In capitals. */
  readonly name: string;
  /** Q in GeV. */
  readonly scale: number | undefined;
  /** What else follows the name: for QNUMBERS, the PDG code. */
  readonly argument: string | undefined;
  /** In the file's order, repeats included. None for a block that is not of the accords. */
  readonly entries: readonly SlhaEntry[] | undefined;
  readonly section: SlhaSection;
}

export interface DecayChannel {
  /** Below zero, the channel is switched off but keeps its share. */
  readonly branching: number;
  readonly daughters: readonly number[];
  readonly where: string;
}

export interface DecayTable {
  readonly id: number;
  /** In GeV. */
  readonly width: number;
  readonly channels: readonly DecayChannel[];
  readonly where: string;
}

interface CrossSectionRow {
  readonly scaleScheme: number;
  /** 0 is Born, 1 NLO, and 2 NLO with resummation. */
  readonly qcdOrder: number;
  readonly ewOrder: number;
  readonly kappaF: number;
  readonly kappaR: number;
  readonly pdfId: number;
  /** In pb, as a rule: the statement does not say. */
  readonly value: number;
  readonly program: string;
}

export interface CrossSectionTable {
  /** In GeV. */
  readonly sqrtS: number;
  readonly beams: readonly number[];
  readonly final: readonly number[];
  readonly rows: readonly CrossSectionRow[];
}

/** The scale and the other words after a block's name. `Q=` may touch its number, or be split. */
export function blockArguments({ words, where }: SlhaSection): { scale: number | undefined; others: string[] } {
  const text = words.slice(1).join(' ');
  const found = /(?:^|\s)Q\s*=\s*(\S*)/i.exec(text);
  const others = (found ? text.replace(found[0], '') : text).split(' ').filter((word) => word !== '');
  return { scale: found ? located(`${where}: the scale Q`, () => parseNumber(found[1])) : undefined, others };
}

export function parseBlock(section: SlhaSection, parseParticle: ParticleParser, warn: Warn): SlhaBlock {
  const name = blockName(section);
  const shape = blockShape(name);
  const { scale, others } = blockArguments(section);
  const entry = ({ words, where }: SlhaLine, indices: number, isText = false): SlhaEntry =>
    located(`${where}: BLOCK ${name}`, () => {
      const key = words.slice(0, indices).map(name === 'MASS' || name === 'YUKAWA' ? parseParticle : parseInteger);
      if (isText) return { key, value: words.slice(indices).join(' '), where };
      if (words.length <= indices)
        throw new InputError(
          `expected ${indices === 1 ? 'an index' : `${indices} indices`} and a value, found ${quoted(words.join(' '))}.`,
        );
      const value = parseNumber(words[indices]);
      if (words.length > indices + 1)
        warn(
          `${where}: ${quoted(words.slice(indices + 1).join(' '))} stands after the value, and is not read. Is a # missing?`,
        );
      return { key, value, where };
    });
  // MadGraph gives ALPHA the index that the accord leaves out.
  const indices = ({ words }: SlhaLine): number =>
    shape?.indices === 0 && words.length === 2 ? 1 : (shape?.indices ?? 0);
  const entries = shape && section.rows.map((row) => entry(row, indices(row), shape.isText));
  return {
    name,
    scale,
    argument: others[0],
    entries: shape?.indices === 0 ? entries?.map((own) => ({ ...own, key: [] })) : entries,
    section,
  };
}

/** The daughters of a channel. Codes beyond NDA count too, as long as they are whole numbers. */
export function channelWords({ words }: SlhaLine): string[] {
  const listed = words.slice(2);
  const announced = parseInteger(words[1]);
  const extension = listed.findIndex((word, k) => k >= announced && !/^[+-]?[1-9]\d*$/.test(word));
  return extension < 0 ? listed : listed.slice(0, announced);
}

export function parseDecay({ words, rows, where }: SlhaSection, parseParticle: ParticleParser, warn: Warn): DecayTable {
  const channels = rows
    .filter((row) => !isExtension(row))
    .map((row) =>
      located(row.where, () => {
        const daughters = channelWords(row).map(parseParticle);
        if (daughters.length !== parseInteger(row.words[1]))
          warn(
            `${row.where}: the channel announces ${row.words[1]} daughters, but lists ${daughters.length}. The list counts.`,
          );
        return { branching: parseNumber(row.words[0]), daughters, where: row.where };
      }),
    );
  return located(where, () => ({ id: parseParticle(words[0]), width: parseNumber(words[1]), channels, where }));
}

/** The accord reserves lines that start with + for extensions. A fraction with a plus sign is none. */
export function isExtension({ words }: Pick<SlhaLine, 'words'>): boolean {
  return /^\+(?!\d*\.\d)/.test(words[0]);
}

export function parseCrossSections({ words, rows, where }: SlhaSection): CrossSectionTable {
  const statement = located(`${where}: XSECTION`, () => {
    const [first, second, size, ...final] = words.slice(1).map(parseInteger);
    if (size === undefined || size !== final.length)
      throw new InputError('expected sqrt(s), two beams, the number of final particles, and their codes.');
    return { sqrtS: parseNumber(words[0]), beams: [first, second], final };
  });
  const row = ({ words: own, where: place }: SlhaLine): CrossSectionRow =>
    located(`${place}: XSECTION`, () => {
      if (own.length < 7) throw new InputError(`expected 7 numbers and the program, found ${own.length} columns.`);
      const [scaleScheme, qcdOrder, ewOrder, kappaF, kappaR, pdfId, value] = own.slice(0, 7).map(parseNumber);
      return { scaleScheme, qcdOrder, ewOrder, kappaF, kappaR, pdfId, value, program: own.slice(7).join(' ') };
    });
  return { ...statement, rows: rows.map(row) };
}
