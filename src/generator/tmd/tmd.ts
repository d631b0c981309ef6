import { sha256 } from '../../core/cache.js';
import { PHOTON } from '../../core/constants.js';
import { InputError, quoted } from '../../core/errors.js';
import { firstAbove } from '../../core/numerics/search.js';
import { findLhapdfSet } from '../../formats/lhapdf/locate.js';
import { TMD_COLUMNS, type TmdGrid, tmdPlace } from '../../formats/tmdlib/grid.js';
import { isTmdSet, readTmdMember } from '../../formats/tmdlib/read.js';
import { partonsUpTo } from '../model/flavour-slots.js';
import { splitSetReference } from '../pdf/sets.js';

/** One member of a TMD set. */
export interface Tmd {
  readonly set: string;
  readonly member: number;
  /** PDG codes of the flavours that are not zero throughout. */
  readonly flavours: readonly number[];
  /** x A in GeV⁻², so that x f = ∫ x A dkT². kT and q are in GeV. A point outside the grid is refused. */
  xA(flavour: number, x: number, kt: number, q: number): number;
}

const COLUMN_FLAVOURS = [...partonsUpTo(6), PHOTON];

/** The cell of a value on an axis of power × ln(value), and its place in it. */
function locate(nodes: Float64Array, name: string, value: number, power: number): [cell: number, place: number] {
  const [log, last] = [power * Math.log(value), nodes.length - 1];
  if (!(log > nodes[0] - 1e-8 && log < nodes[last] + 1e-8)) {
    const [low, high] = [nodes[0], nodes[last]].map((end) => Number(Math.exp(end / power).toPrecision(6)));
    throw new InputError(`${name} = ${value} is outside the grid, which runs from ${low} to ${high}.`);
  }
  const cell = firstAbove(nodes, log, 1) - 1;
  return [cell, (log - nodes[cell]) / (nodes[cell + 1] - nodes[cell])];
}

/** One member's grid. `location` is a folder or an archive, relative to `folder`, or a name on LHAPDF_DATA_PATH. */
export async function openTmdGrid(
  location: string,
  member: number,
  folder: string,
): Promise<{ grid: TmdGrid; path: string; name: string; sha256: string }> {
  const path = findLhapdfSet(location, folder);
  if (path === undefined)
    throw new InputError(`${quoted(location)}: expected the folder of a TMDlib set, with :MEMBER for one member.`);
  const set = await (await import('../../formats/lhapdf/set.js')).openLhapdfSet(path);
  if (!isTmdSet(set)) throw new InputError(`${path}: a collinear set, with no kT.`);
  const grid = readTmdMember(set, member);
  return {
    grid,
    path,
    name: set.name,
    sha256: sha256(Buffer.from(grid.values.buffer, grid.values.byteOffset, grid.values.byteLength)),
  };
}

/** Loads `SET` or `SET:MEMBER` in TMDlib's format, from a folder or an archive. Interpolation is trilinear in the logarithms. */
export async function loadTmd(reference: string): Promise<Tmd> {
  const { location, member } = splitSetReference(reference);
  if (member === 'all')
    throw new InputError(`${quoted(reference)}: expected the folder of a TMDlib set, with :MEMBER for one member.`);
  const { grid, name } = await openTmdGrid(location, member, '.');
  const xA: Tmd['xA'] = (flavour, x, kt, q) => {
    const cells = [locate(grid.logKt2, 'kT', kt, 2), locate(grid.logX, 'x', x, 1), locate(grid.logScale, 'q', q, 1)];
    const column = COLUMN_FLAVOURS.indexOf(flavour);
    let total = 0;
    for (let corner = 0; corner < 8 && column >= 0; corner++) {
      const [k, i, j] = cells.map(([cell], axis) => cell + ((corner >> axis) & 1));
      total += cells.reduce(
        (weight, [, place], axis) => weight * ((corner >> axis) & 1 ? place : 1 - place),
        grid.values[tmdPlace(grid, k, i, j) + column],
      );
    }
    return total / kt ** 2;
  };
  const flavours = COLUMN_FLAVOURS.filter((_, column) =>
    grid.values.some((value, at) => value !== 0 && at % TMD_COLUMNS === column),
  );
  return { set: name, member, flavours, xA };
}
