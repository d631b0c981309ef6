/** The rules of Skands et al., JHEP 07 (2004) 036, sections 2 and 3, that a file can be held against by itself. */
import { groupBy, range, sum } from '../../core/collections.js';
import { quoted } from '../../core/errors.js';
import { conjugate, type QuantumNumbers, quantumNumbers } from '../../core/pdg-codes.js';
import { blockShape, MINIMAL_MODELS } from './accord.js';
import type { DecayChannel, DecayTable } from './sections.js';
import type { Spectrum } from './spectrum.js';

/** Fractions may miss 1, and a mixing matrix unitarity, by so much before it is said. */
export const BRANCHING_TOLERANCE = 1e-3;
const MIXING_TOLERANCE = 1e-2;
const CHARGE_TOLERANCE = 1e-9;

/** The states of each mixing matrix, whose masses must rise in modulus. */
const MASS_ORDERS = {
  NMIX: [1000022, 1000023, 1000025, 1000035],
  NMNMIX: [1000022, 1000023, 1000025, 1000035, 1000045],
  UMIX: [1000024, 1000037],
  STOPMIX: [1000006, 2000006],
  SBOTMIX: [1000005, 2000005],
  STAUMIX: [1000015, 2000015],
};
/** The entries of EXTPAR that must stand in for an absent MINPAR, beside one pair of Higgs parameters. */
const GENERAL_ENTRIES = [1, 2, 3, 11, 12, 13, 25, 31, 32, 33, 34, 35, 36, 41, 42, 43, 44, 45, 46, 47, 48, 49];

/** From QNUMBERS, or else from the code. */
export function declaredNumbers({ particles }: Pick<Spectrum, 'particles'>, id: number): QuantumNumbers | undefined {
  const anti = particles.get(-id);
  return particles.get(id) ?? (anti ? conjugate(anti) : quantumNumbers(id));
}

/** Why a channel cannot be, if its particles are unknown or its charges do not add up. */
export function channelFault(
  spectrum: Pick<Spectrum, 'particles'>,
  id: number,
  { daughters, where }: DecayChannel,
): string | undefined {
  const unknown = [id, ...daughters].find((own) => declaredNumbers(spectrum, own) === undefined);
  if (unknown !== undefined)
    return `${where}: the particle ${unknown} is unknown. Declare it with BLOCK QNUMBERS ${Math.abs(unknown)}.`;
  const [before, ...after] = [id, ...daughters].map(
    (own) => (declaredNumbers(spectrum, own) as QuantumNumbers).threeCharge,
  );
  if (Math.abs(before - sum(after)) <= CHARGE_TOLERANCE) return undefined;
  const shown = (charge: number): string => (charge % 3 === 0 ? String(charge / 3) : `${charge}/3`);
  return `${where}: the decay ${id} -> ${daughters.join(' ')} turns the charge ${shown(before)} into ${shown(sum(after))}.`;
}

export function branchingSum({ channels }: DecayTable): number {
  return sum(channels.map(({ branching }) => Math.abs(branching)));
}

/** Why the spectrum must not be used, if a program that made it says so. */
export function programErrors({ blocks }: Pick<Spectrum, 'blocks'>): string[] {
  return blocks
    .filter(({ name }) => name === 'SPINFO' || name === 'DCINFO')
    .flatMap(({ name, entries = [] }) =>
      entries
        .filter(({ key }) => key[0] === 4)
        .map(
          ({ where, value }) =>
            `${where}: ${name} 4 reports the error ${quoted(String(value))}, so the spectrum must not be used.`,
        ),
    );
}

function* checkBlocks(spectrum: Spectrum): Generator<string> {
  for (const copies of groupBy(
    spectrum.blocks,
    ({ name, scale, argument }) => `${name} ${scale} ${argument}`,
  ).values()) {
    const [{ name, scale, section }] = copies;
    const shape = blockShape(name);
    if (shape?.isRunning && !(Number(scale) > 0))
      yield `${section.where}: BLOCK ${name} has running parameters, but no scale Q.`;
    const seen = new Map<string, string>();
    for (const { key, where } of copies.flatMap(({ entries = [] }) => entries)) {
      const mayRepeat = (shape?.isText && key[0] > 2) || (name === 'MODSEL' && key[0] === 21);
      if (seen.has(key.join()) && !mayRepeat)
        yield `${where}: ${name} ${key.join(' ')} was given at ${seen.get(key.join())} too. The last value counts.`;
      seen.set(key.join(), where);
      if (
        shape?.size &&
        !name.includes('RV') &&
        key.some((index, k) => index < 1 || index > (name === 'NMAMIX' ? 3 : (shape.size?.[k] ?? 0)))
      )
        yield `${where}: ${name} is ${shape.size.join(' by ')}, and has no entry ${key.join(' ')}.`;
    }
  }
}

function* checkPrograms(spectrum: Spectrum, where: (name: string) => string): Generator<string> {
  yield* programErrors(spectrum);
  for (const name of ['SPINFO', 'DCINFO'] as const) {
    const info = spectrum.program(name);
    if (info && !(info.program && info.version))
      yield `${where(name)}: ${name} must name the program (1) and its version (2).`;
    for (const warning of info?.warnings ?? []) yield `${where(name)}: ${name} 3 warns: ${quoted(warning)}`;
  }
}

function* checkInputs(spectrum: Spectrum, where: (name: string) => string): Generator<string> {
  const gives = (name: string, index: number): boolean => spectrum.repeated(name, index).length > 0;
  const last = (name: string, index: number) => spectrum.repeated(name, index).at(-1) as number | undefined;
  const [soft, physical] = [
    [21, 22],
    [23, 24],
  ].map((pair) => pair.filter((index) => gives('EXTPAR', index)));
  if (soft.length > 0 && physical.length > 0)
    yield `${where('EXTPAR')}: EXTPAR may give 21 and 22, or 23 and 24, but has ${[...soft, ...physical].join(', ')}.`;
  const model = MINIMAL_MODELS.get(last('MODSEL', 1) ?? 0);
  if (spectrum.has('MINPAR')) {
    const missing = Object.values(model?.entries ?? {}).filter(
      (index) => !gives('MINPAR', index) && !(index === 3 && gives('EXTPAR', 25)),
    );
    if (missing.length > 0)
      yield `${where('MINPAR')}: MINPAR has no defaults, and for ${model?.name} it lacks ${missing.join(', ')}.`;
    if (model && Math.abs(last('MINPAR', 4) ?? 1) !== 1)
      yield `${where('MINPAR')}: MINPAR 4 is the sign of mu, and must be 1 or -1.`;
  } else if (spectrum.has('MODSEL') && (model || spectrum.has('EXTPAR'))) {
    const missing = GENERAL_ENTRIES.filter((index) => !gives('EXTPAR', index)).map(String);
    if (soft.length < 2 && physical.length + Number(gives('EXTPAR', 26)) < 2) missing.push('21 and 22, or 23 and 24');
    if (missing.length > 0)
      yield `${where('MODSEL')}: without MINPAR, EXTPAR must be complete, but it lacks ${missing.join(', ')}.`;
  }
  const inverseAlpha = last('SMINPUTS', 1) ?? 1;
  if (inverseAlpha < 1) yield `${where('SMINPUTS')}: SMINPUTS 1 is the inverse of alpha, but is ${inverseAlpha}.`;
}

function* checkMixing(spectrum: Spectrum, where: (name: string) => string): Generator<string> {
  for (const name of new Set(
    spectrum.blocks
      .filter((block) => blockShape(block.name)?.isMixing && block.entries?.length)
      .map((block) => block.name),
  )) {
    const scale = spectrum.scales(name).at(0);
    const parts = [
      spectrum.matrix(name, scale) ?? [],
      spectrum.matrix(`IM${name}`, spectrum.scales(`IM${name}`).at(0)) ?? [],
    ];
    // The real part of M M†.
    const product = (i: number, j: number): number =>
      sum(parts.flatMap((part) => (part[i] ?? []).map((value, k) => value * (part[j]?.[k] ?? 0))));
    const rows = range(parts[0].length);
    const worst = Math.max(...rows.flatMap((i) => rows.map((j) => Math.abs(product(i, j) - Number(i === j)))));
    if (worst > MIXING_TOLERANCE)
      yield `${where(name)}: the rows of ${name} are not orthonormal: they miss it by ${worst.toPrecision(2)}.`;
  }
  for (const [name, ids] of Object.entries(MASS_ORDERS)) {
    const masses = ids.map((id) => Math.abs(spectrum.masses.get(id) ?? Number.NaN));
    const at = masses.findIndex((mass, k) => mass < masses[k - 1]);
    if (at > 0 && spectrum.has(name))
      yield `${where(name)}: the states of ${name} must rise in mass, but ${ids[at]} is lighter than ${ids[at - 1]}.`;
  }
}

function* checkDecays(spectrum: Spectrum): Generator<string> {
  for (const table of spectrum.decays.values()) {
    const { id, width, channels, where } = table;
    if (width < 0) yield `${where}: the width of ${id} is negative.`;
    if (channels.length > 0 && Math.abs(branchingSum(table) - 1) > BRANCHING_TOLERANCE)
      yield `${where}: the branching fractions of ${id} sum to ${Number(branchingSum(table).toPrecision(6))}, not 1.`;
    const fault = channels
      .filter(({ branching }) => branching !== 0)
      .map((channel) => channelFault(spectrum, id, channel))
      .find((found) => found !== undefined);
    if (fault) yield fault;
  }
  for (const { id, colour, where } of spectrum.particles.values())
    if (![1, 3, -3, 6, -6, 8].includes(colour))
      yield `${where}: the colour of ${id} is ${colour}, but must be 1, 3, -3, 6, -6 or 8.`;
}

/** Each way in which a file departs from the accord, with its line. `isKnown` tells further blocks that are no strangers. */
export function checkSpectrum(spectrum: Spectrum, isKnown: (name: string) => boolean = () => false): string[] {
  const where = (name: string): string => spectrum.blocks.find((block) => block.name === name)?.section.where ?? '';
  const strangers = spectrum.blocks.filter(({ name, entries }) => entries === undefined && !isKnown(name));
  const names = [...new Set(strangers.map(({ name }) => name))];
  return [
    ...spectrum.warnings,
    ...checkPrograms(spectrum, where),
    ...checkBlocks(spectrum),
    ...checkInputs(spectrum, where),
    ...checkMixing(spectrum, where),
    ...checkDecays(spectrum),
    ...(names.length > 0
      ? [
          `${strangers[0].section.where}: these blocks are not of the accords, and are kept unread: ${names.join(', ')}.`,
        ]
      : []),
  ];
}
