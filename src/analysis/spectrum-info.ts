import { sum } from '../core/collections.js';
import { checkSpectrum } from '../formats/slha/consistency.js';
import type { SlhaDocument } from '../formats/slha/document.js';
import { Spectrum } from '../formats/slha/spectrum.js';
import { parseAnyParticle } from '../generator/model/particles.js';
import { BLOCKS } from '../generator/run/blocks.js';

export interface SpectrumInfo {
  /** One for each BLOCK statement. */
  readonly blocks: readonly string[];
  /** The scales in GeV of each block that has any. */
  readonly scales: Readonly<Record<string, readonly number[]>>;
  /** Signed pole masses by PDG code. */
  readonly masses: Readonly<Record<string, number>>;
  readonly decays: Readonly<Record<string, { readonly width: number; readonly channels: number }>>;
  /** The codes that QNUMBERS declares. */
  readonly declared: readonly number[];
  /** The rows under all XSECTION statements. */
  readonly xsectionRows: number;
  /** mSUGRA, mGMSB or mAMSB. */
  readonly model?: string;
  readonly generators: readonly string[];
  /** Where it departs from the accord. */
  readonly warnings: readonly string[];
}

export function spectrumInfo(document: SlhaDocument): SpectrumInfo {
  const spectrum = new Spectrum(document, parseAnyParticle);
  const blocks = spectrum.blocks.map(({ name }) => name);
  const programs = (['SPINFO', 'DCINFO'] as const).flatMap((name) => spectrum.program(name) ?? []);
  return {
    blocks,
    scales: Object.fromEntries(
      [...new Set(blocks)].map((name) => [name, spectrum.scales(name)]).filter(([, scales]) => scales.length > 0),
    ),
    masses: Object.fromEntries(spectrum.masses),
    decays: Object.fromEntries(
      [...spectrum.decays].map(([id, { width, channels }]) => [id, { width, channels: channels.length }]),
    ),
    declared: [...spectrum.particles.keys()],
    xsectionRows: sum(spectrum.crossSections.map(({ rows }) => rows.length)),
    model:
      spectrum.scales('MINPAR').length + spectrum.scales('MODSEL').length < 2
        ? spectrum.minimalModel().name
        : undefined,
    generators: programs.map(({ program = '', version = '' }) => `${program} ${version}`.trim()),
    warnings: checkSpectrum(spectrum, (name) => BLOCKS.some((block) => block.name === name)),
  };
}
