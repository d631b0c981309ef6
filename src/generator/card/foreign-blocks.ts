import { InputError, quoted, slips } from '../../core/errors.js';
import { blockName, isStandardBlock, type SlhaDocument, type SlhaSection } from '../../formats/slha/document.js';
import type { Block } from './schema.js';

/** Names that are kept for stages to come. Ignoring one would give other physics than was asked for. */
const RESERVED = `QED RESCATTERING BK BOX CASCADE NUCLEI SURFACE
  HADRONS PARTICLIZATION HYDRO`.split(/\s+/);

/** Throws unless a block that is none of `blocks` can safely be carried along unread. */
export function checkForeignBlock(section: SlhaSection, blocks: readonly Block[], document: SlhaDocument): void {
  const name = blockName(section);
  if (name === '' || isStandardBlock(name)) return;
  if (RESERVED.includes(name)) {
    throw new InputError(
      `${section.where}: BLOCK ${name} cannot act: this version of partonic does not have that stage.`,
    );
  }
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
    blocks.find((block) => named && keys.every((key) => Object.hasOwn(block.keys, key)))?.name ??
    RESERVED.find((known) => (named || keys.length === 0) && near(known));
  if (meant !== undefined) {
    throw new InputError(`${section.where}: unknown block ${quoted(section.words[0])}. Did you mean "${meant}"?`);
  }
}
