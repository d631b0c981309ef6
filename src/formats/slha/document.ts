/** SUSY Les Houches Accord files: Skands et al., JHEP 07 (2004) 036, section 3. */

import { blockShape } from './accord.js';

export interface SlhaLine {
  /** Unparsed, so that a block of unknown meaning survives. */
  readonly words: readonly string[];
  readonly comment?: string;
  /** The lines of comment before it, without their #. */
  readonly above?: readonly string[];
  /** "file:line", for messages. */
  readonly where: string;
}

/** A statement and its data lines. `words` are those after the keyword: a block's name and scale, say. */
export interface SlhaSection extends SlhaLine {
  readonly keyword: 'BLOCK' | 'DECAY' | 'XSECTION';
  readonly rows: readonly SlhaLine[];
  /** The lines of comment at the end of the file. */
  readonly below?: readonly string[];
}

export type SlhaDocument = readonly SlhaSection[];

/** The name of a block in capitals; empty for other sections. */
export function blockName(section: SlhaSection): string {
  return section.keyword === 'BLOCK' ? section.words[0].toUpperCase() : '';
}

export function isStandardBlock(name: string): boolean {
  return blockShape(name) !== undefined || name.startsWith('RV');
}

/** The same document without the comments that have lines of their own. */
export function withoutCommentLines(document: SlhaDocument): SlhaDocument {
  return document.map((section) => ({
    ...section,
    above: undefined,
    below: undefined,
    rows: section.rows.map((row) => ({ ...row, above: undefined })),
  }));
}
