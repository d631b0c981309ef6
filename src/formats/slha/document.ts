/** SUSY Les Houches Accord files: Skands et al., JHEP 07 (2004) 036, section 3. */

export interface SlhaLine {
  /** Unparsed, so that a block of unknown meaning survives. */
  readonly words: readonly string[];
  readonly comment?: string;
  /** "file:line", for messages. */
  readonly where: string;
}

/** A statement and its data lines. `words` are those after the keyword: a block's name and scale, say. */
export interface SlhaSection extends SlhaLine {
  readonly keyword: 'BLOCK' | 'DECAY' | 'XSECTION';
  readonly rows: readonly SlhaLine[];
}

export type SlhaDocument = readonly SlhaSection[];

/** The name of a block in capitals; empty for other sections. */
export function blockName(section: SlhaSection): string {
  return section.keyword === 'BLOCK' ? section.words[0].toUpperCase() : '';
}

/** The blocks of the two accords (the second: Allanach et al., arXiv:0801.0045), and of MadGraph's parameter cards. */
const STANDARD = new Set(
  `MODSEL SMINPUTS MINPAR EXTPAR QEXTPAR MASS NMIX UMIX VMIX STOPMIX SBOTMIX STAUMIX ALPHA HMIX GAUGE MSOFT AU AD AE YU
  YD YE SPINFO DCINFO VCKM UPMNS MSQ2 MSU2 MSD2 MSL2 MSE2 TU TD TE USQMIX DSQMIX SELMIX SNUMIX SNSMIX SNAMIX NMHMIX
  NMAMIX NMNMIX NMSSMRUN CVHMIX QNUMBERS YUKAWA WOLFENSTEIN CKMBLOCK LOOP`.split(/\s+/),
);

export function isStandardBlock(name: string): boolean {
  return STANDARD.has(name) || name.startsWith('RV') || STANDARD.has(name.replace(/^IM|IN$/g, ''));
}
