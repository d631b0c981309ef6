import { InputError, quoted, slips } from '../../core/errors.js';
import { blockName, isStandardBlock, type SlhaDocument, type SlhaSection } from '../../formats/slha/document.js';
import type { Block } from './schema.js';

/** Throws unless a block that is none of `blocks` can safely be carried along unread. */
export function checkForeignBlock(section: SlhaSection, blocks: readonly Block[], document: SlhaDocument): void {
  const name = blockName(section);
  if (name === '' || isStandardBlock(name)) return;
  // SLHA's blocks have numbered entries and ours have named ones, which tells a slip from a stranger.
  const keys = section.rows.map((row) => row.words[0].toLowerCase());
  const named = keys.some((key) => /^\p{L}/u.test(key));
  const near = (known: string): boolean =>
    slips(name, known) <= (known.length > 6 || (named && known.length > 3) ? 2 : 1);
  // Spectra have blocks such as DMASS beside MASS, so a numbered block is a slip only for one that the file lacks.
  const fits = (block: Block): boolean =>
    block.index ? !document.some((other) => blockName(other) === block.name) : named || keys.length === 0;
  const meant =
    blocks.find((block) => fits(block) && near(block.name))?.name ??
    blocks.find((block) => named && keys.every((key) => Object.hasOwn(block.keys, key)))?.name;
  if (meant !== undefined) {
    throw new InputError(`${section.where}: unknown block ${quoted(section.words[0])}. Did you mean "${meant}"?`);
  }
}
