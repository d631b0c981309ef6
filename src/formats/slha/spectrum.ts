import { groupBy, range } from '../../core/collections.js';
import { InputError, located } from '../../core/errors.js';
import { numberOrNaN, parseInteger } from '../text/number.js';
import { blockShape, ENTRY_NAMES, MINIMAL_MODELS } from './accord.js';
import type { SlhaDocument } from './document.js';
import { readSlha } from './read.js';
import {
  type CrossSectionTable,
  type DecayTable,
  type ParticleParser,
  parseBlock,
  parseCrossSections,
  parseDecay,
  type SlhaBlock,
} from './sections.js';

/** BLOCK QNUMBERS. */
export interface ParticleDeclaration {
  readonly id: number;
  /** From the comment, if there is one. */
  readonly name: string | undefined;
  readonly antiName: string | undefined;
  /** Three times the charge; it need not be whole. */
  readonly threeCharge: number;
  /** 2S + 1; 0 if it is not given. */
  readonly spinStates: number;
  /** 1, ±3, ±6 or 8. */
  readonly colour: number;
  readonly hasAntiparticle: boolean;
  readonly where: string;
}

/** SPINFO or DCINFO. With an error, the spectrum must not be used. */
export interface ProgramInfo {
  readonly program: string | undefined;
  readonly version: string | undefined;
  readonly warnings: readonly string[];
  readonly errors: readonly string[];
}

type NamedBlock = keyof typeof ENTRY_NAMES;

/** Two scales are the same if they agree to the digits that programs print. */
const SAME_SCALE = 1e-6;

/** Typed access to an SLHA file. Of a repeated entry or table the last counts. No relation among values is imposed. */
export class Spectrum {
  /** Every BLOCK statement, in the file's order. */
  readonly blocks: readonly SlhaBlock[];
  /** Signed pole masses in GeV, by PDG code. Kinematics take the modulus. */
  readonly masses: ReadonlyMap<number, number>;
  readonly decays: ReadonlyMap<number, DecayTable>;
  readonly particles: ReadonlyMap<number, ParticleDeclaration>;
  readonly crossSections: readonly CrossSectionTable[];
  /** What was doubtful in reading it. `checkSpectrum` holds it against the accord's rules. */
  readonly warnings: readonly string[];
  private readonly byName: ReadonlyMap<string, SlhaBlock[]>;

  constructor(
    readonly document: SlhaDocument,
    parseParticle: ParticleParser = parseInteger,
  ) {
    const warnings: string[] = [];
    const warn = (message: string): void => void warnings.push(message);
    const sections = (keyword: string) => document.filter((section) => section.keyword === keyword);
    this.warnings = warnings;
    this.blocks = sections('BLOCK').map((section) => parseBlock(section, parseParticle, warn));
    this.byName = groupBy(this.blocks, ({ name }) => name);
    this.masses = new Map(
      this.all('MASS').flatMap(({ entries = [] }) => entries.map(({ key, value }) => [key[0], value as number])),
    );
    const decays = new Map<number, DecayTable>();
    for (const table of sections('DECAY').map((section) => parseDecay(section, parseParticle, warn))) {
      if (decays.has(table.id))
        warn(
          `${table.where}: DECAY ${table.id} was given at ${decays.get(table.id)?.where} too. The last table counts.`,
        );
      decays.set(table.id, table);
    }
    this.decays = decays;
    this.particles = new Map(
      this.all('QNUMBERS')
        .map(declaration)
        .map((particle) => [particle.id, particle]),
    );
    this.crossSections = sections('XSECTION').map(parseCrossSections);
  }

  has(name: string): boolean {
    return this.all(name).length > 0;
  }

  /** The scales in GeV at which a block is given, rising. */
  scales(name: string): number[] {
    return [...new Set(this.all(name).flatMap(({ scale }) => scale ?? []))].sort((a, b) => a - b);
  }

  /**
   * An entry, or undefined. A block that is given at several scales needs `scale`, and between two of them it is
   * interpolated in ln Q. In a block that is not of the accords, the entry is the number that follows the key.
   */
  value(name: string, key: number | readonly number[] = [], scale?: number): number | undefined {
    const scales = this.scales(name);
    if (scale === undefined && scales.length > 1)
      throw new InputError(`BLOCK ${name} is given at ${scales.join(', ')} GeV. Name a scale.`);
    const own = scales.find((known) => scale === undefined || Math.abs(known - scale) <= SAME_SCALE * scale);
    if (own !== undefined || scale === undefined || scales.length === 0) return this.entry(name, [key].flat(), own);
    const above = scales.findIndex((known) => known > scale);
    if (above < 1)
      throw new InputError(`BLOCK ${name} is given at ${scales.join(', ')} GeV, and not extrapolated to ${scale} GeV.`);
    const [low, high] = [above - 1, above].map((k) => this.entry(name, [key].flat(), scales[k]));
    const share = Math.log(scale / scales[above - 1]) / Math.log(scales[above] / scales[above - 1]);
    return low === undefined || high === undefined ? undefined : low + share * (high - low);
  }

  /** A block of two indices, by rows, with zero for an absent entry. Its imaginary part is the block with IM in front. */
  matrix(name: string, scale?: number): number[][] | undefined {
    const keys = this.all(name).flatMap(({ entries = [] }) => entries.map(({ key }) => key));
    const size = blockShape(name.toUpperCase())?.size;
    if (!this.has(name) || size === undefined) return undefined;
    // Some programs leave out the Goldstone bosons' rows, and others do not.
    const [rows, columns] = size.map((least, k) =>
      Math.min(
        16,
        keys.reduce((most, key) => Math.max(most, key[k]), least),
      ),
    );
    return range(rows).map((i) => range(columns).map((j) => this.value(name, [i + 1, j + 1], scale) ?? 0));
  }

  /** A block's entries by name, as in `named('HMIX').tanBeta`. Running parameters are in the DR-bar scheme. */
  named<Name extends NamedBlock>(
    name: Name,
    scale?: number,
  ): { readonly [Entry in keyof (typeof ENTRY_NAMES)[Name]]?: number } {
    return this.pick(name, ENTRY_NAMES[name], scale);
  }

  /** MINPAR, with the names of the model that MODSEL selects. */
  minimalModel(): {
    readonly name: string | undefined;
    readonly parameters: Readonly<Record<string, number | undefined>>;
  } {
    const model = MINIMAL_MODELS.get(this.value('MODSEL', 1) ?? 0);
    return { name: model?.name, parameters: this.pick('MINPAR', model?.entries ?? { tanBeta: 3 }) };
  }

  /** Every value of an entry that may repeat: MODSEL 21, and the texts of SPINFO and DCINFO. */
  repeated(name: string, index: number): (number | string)[] {
    return this.all(name).flatMap(({ entries = [] }) =>
      entries.filter(({ key }) => key[0] === index).map(({ value }) => value),
    );
  }

  program(name: 'SPINFO' | 'DCINFO'): ProgramInfo | undefined {
    const [programs, versions, warnings, errors] = [1, 2, 3, 4].map((index) => this.repeated(name, index).map(String));
    return this.has(name) ? { program: programs.at(-1), version: versions.at(-1), warnings, errors } : undefined;
  }

  private all(name: string): readonly SlhaBlock[] {
    return this.byName.get(name.toUpperCase()) ?? [];
  }

  private pick(name: string, entries: Readonly<Record<string, number>>, scale?: number): Record<string, number> {
    const found = Object.entries(entries).map(([entry, index]) => [entry, this.value(name, index, scale)]);
    return Object.fromEntries(found.filter(([, value]) => value !== undefined));
  }

  private entry(name: string, key: readonly number[], scale: number | undefined): number | undefined {
    const matches = (own: readonly number[]): boolean => key.every((index, k) => own[k] === index);
    const values = this.all(name)
      .filter((block) => block.scale === scale || block.scale === undefined)
      .flatMap(({ entries, section }) =>
        entries
          ? entries
              .filter((own) => own.key.length === key.length && matches(own.key))
              .map(({ value }) => numberOrNaN(String(value)))
          : section.rows
              .map(({ words }) => words.map(numberOrNaN))
              .filter(matches)
              .map((numbers) => numbers[key.length]),
      );
    return values.findLast(Number.isFinite);
  }
}

function declaration({
  argument = '',
  entries = [],
  section: { where, comment = '' },
}: SlhaBlock): ParticleDeclaration {
  const id = located(`${where}: the PDG code of BLOCK QNUMBERS`, () => parseInteger(argument));
  const entry = (index: number) => entries.findLast(({ key }) => key[0] === index)?.value as number | undefined;
  // Colour 0 occurs for a singlet.
  const [threeCharge, colour] = [entry(1) ?? 0, entry(3) || 1];
  const hasAntiparticle = (entry(4) ?? Number(threeCharge !== 0 || (colour !== 1 && colour !== 8))) !== 0;
  const [name, antiName] = comment.split(/\s+/);
  return {
    id,
    name: name || undefined,
    antiName: hasAntiparticle ? antiName : undefined,
    threeCharge,
    spinStates: entry(2) ?? 0,
    colour,
    hasAntiparticle,
    where,
  };
}

export function readSpectrum(path: string): Spectrum {
  return new Spectrum(readSlha(path));
}
