import { basename, dirname, resolve } from 'node:path';
import { cached, sha256 } from '../../core/cache.js';
import { counted } from '../../core/counters.js';
import { InputError, nearest, quoted, type Warn } from '../../core/errors.js';
import type { InputRecord } from '../../formats/events/header.js';
import { availableLhapdfSets, findLhapdfSet } from '../../formats/lhapdf/locate.js';
import { createCoupling } from './coupling.js';
import { lhapdfData } from './from-lhapdf.js';
import { GridPdf, type PdfData } from './grid-pdf.js';
import { GRV94, grv94Data } from './grv94.js';
import { builtInProton, MSTW_SETS, type ProtonModel } from './mstw2008.js';
import { shapeDensity } from './shapes.js';
import { tabulateEvolution } from './tabulate.js';

const BUILT_IN_SETS = [...MSTW_SETS, GRV94];

/** A set, as a built-in name or a resolved path, and which of its members is meant. */
export interface SetReference {
  readonly location: string;
  readonly member: number | 'all';
}

export interface PdfMember {
  readonly data: PdfData;
  /** The files that it was read from, if any. */
  readonly inputs: readonly InputRecord[];
  /** A hash of all that its values depend on. */
  readonly identity: string;
}

export interface PdfSet {
  readonly name: string;
  readonly memberCount: number;
  /** LHAPDF's ErrorType, in lower case, and ErrorConfLevel in per cent. */
  readonly errorType: string;
  readonly confidenceLevel: number | undefined;
  member(index: number): Promise<PdfMember>;
}

/** Splits `SET`, `SET:3` or `SET:all`. */
export function splitSetReference(text: string): SetReference {
  const [, location, member] = /^(.*?)(?::(\d+|all))?$/is.exec(text) as string[];
  return { location, member: member?.toLowerCase() === 'all' ? 'all' : Number(member ?? 0) };
}

/** A built-in name as it is, or the path of an LHAPDF set: relative to `folder`, or by name on LHAPDF_DATA_PATH. */
export function locateSet(name: string, folder: string): string {
  if (BUILT_IN_SETS.includes(name.toLowerCase())) return name.toLowerCase();
  const path = name === '' ? undefined : findLhapdfSet(name, folder);
  if (path !== undefined) return path;
  const meant = nearest(basename(name), [...BUILT_IN_SETS, ...availableLhapdfSets(dirname(resolve(folder, name)))]);
  const search = process.env.LHAPDF_DATA_PATH ? 'on LHAPDF_DATA_PATH' : 'on LHAPDF_DATA_PATH, which is not set';
  throw new InputError(
    `unknown PDF set ${quoted(name)}.${meant ? ` Did you mean "${meant}"?` : ''} ` +
      `It is not built in (${BUILT_IN_SETS.join(', ')}), not a path, and not ${search}.`,
  );
}

function singleSet(name: string, identity: string, tabulate: () => PdfData | Promise<PdfData>): PdfSet {
  return {
    name,
    memberCount: 1,
    errorType: 'none',
    confidenceLevel: undefined,
    async member(index) {
      if (index !== 0) throw new InputError(`${name} has no member ${index}: it has only the central one, 0.`);
      return { data: await tabulate(), inputs: [], identity };
    },
  };
}

/** A set of one member, from our own evolution. */
export function evolvedSet(name: string, model: ProtonModel, warn: Warn): PdfSet {
  const identity = sha256(JSON.stringify([name, model]));
  return singleSet(name, identity, () =>
    cached(
      'pdf',
      identity,
      () => tabulateEvolution(name, model.qcd, shapeDensity(model), model.scale, model.flavours),
      warn,
    ),
  );
}

/** Opens what `locateSet` found. */
export async function openSet(location: string, warn: Warn): Promise<PdfSet> {
  if (location === GRV94) return singleSet(GRV94, sha256(GRV94), grv94Data);
  if (MSTW_SETS.includes(location)) return evolvedSet(location, builtInProton(location), warn);
  const { openLhapdfSet } = await import('../../formats/lhapdf/set.js');
  const set = await openLhapdfSet(location);
  return {
    name: set.name,
    memberCount: set.memberCount,
    errorType: set.info.text('ErrorType')?.toLowerCase() ?? 'none',
    confidenceLevel: set.info.number('ErrorConfLevel'),
    async member(index) {
      const member = set.member(index);
      const identity = member.sha256;
      return { data: lhapdfData(set.name, index, member), inputs: [{ path: set.path, sha256: identity }], identity };
    },
  };
}

/** One member of a PDF set. */
export interface Pdf {
  readonly set: string;
  readonly member: number;
  /** PDG codes, 21 for the gluon. */
  readonly flavours: readonly number[];
  /** x f at a scale in GeV; zero for a flavour that the set lacks. */
  xf(flavour: number, x: number, q: number): number;
  alphaS(q: number): number;
  /** What has had to be reported so far: look-ups outside the grid, for one. */
  warnings(): string[];
}

/** Loads `SET` or `SET:MEMBER`: a built-in name, a folder, a `.tar.gz` archive, or a name on LHAPDF_DATA_PATH. */
export async function loadPdf(reference: string): Promise<Pdf> {
  const { location, member } = splitSetReference(reference);
  if (member === 'all') throw new InputError(`${quoted(reference)}: name one member, as in ${location}:0.`);
  const warnings: string[] = [];
  const set = await openSet(locateSet(location, '.'), (message) => warnings.push(message));
  const { data } = await set.member(member);
  const grid = new GridPdf(data);
  return {
    set: set.name,
    member,
    flavours: grid.flavours,
    xf: (flavour, x, q) => grid.xf(flavour, x, q),
    alphaS: createCoupling(data.coupling),
    warnings: () =>
      grid.extrapolations > 0 ? [...warnings, counted(grid.extrapolationWarning, grid.extrapolations)] : warnings,
  };
}
