import { range } from '../../core/collections.js';
import { PROTON } from '../../core/constants.js';
import type { Subgrid } from '../../formats/lhapdf/grid.js';
import type { InfoEntries } from '../../formats/lhapdf/info-text.js';
import type { LhapdfContent } from '../../formats/lhapdf/write.js';
import { DglapEvolution, type InputDensity } from '../evolution/dglap.js';
import { NestedGrid } from '../evolution/grid.js';
import { FLAVOUR_SLOTS, flavourSlot, partonsUpTo } from '../model/flavour-slots.js';
import { activeFlavours, type QcdSettings, RunningCoupling, SAME_SCALE } from '../model/running-coupling.js';
import type { PdfData } from './grid-pdf.js';

const SMALLEST_X = 1e-9;
export const LARGEST_SCALE = 1e5;
const EVOLUTION_SPACING = 0.1;

/** Knots that close up as x f steepens, so that cubics follow (1−x)¹⁵ to better than 1e-4 up to x = 0.9. */
export function xKnots(smallest: number): Float64Array {
  const knots = [1];
  for (let y = 0; y < -Math.log(smallest); ) {
    const x = Math.min(0.9, Math.exp(-y));
    y += 0.14 / (1 + (14 * x) / (1 - x));
    knots.push(Math.exp(-y));
  }
  return Float64Array.from(knots.reverse());
}

/** The Q knots between each two thresholds, `step` apart in ln ln(Q/Λ), in which evolution is nearly uniform. */
export function scaleBlocks(
  { thresholds }: Pick<QcdSettings, 'thresholds'>,
  start: number,
  top: number,
  step: number,
): Float64Array[] {
  const lambda = Math.min(0.25, start / 2);
  const edges = [start, ...thresholds.filter((mass) => mass > start * (1 + SAME_SCALE) && mass < top), top];
  return edges.slice(1).map((high, block) => {
    const [from, to] = [edges[block], high].map((scale) => Math.log(Math.log(scale / lambda)));
    const cells = Math.max(4, Math.ceil((to - from) / step));
    const inner = range(cells - 1).map((k) => lambda * Math.exp(Math.exp(from + ((k + 1) * (to - from)) / cells)));
    return Float64Array.from([edges[block], ...inner, high]);
  });
}

/** Tabulates densities with their coupling. `densitiesAt` gives them on `grid` by flavour slot, at rising scales. */
export function tabulate(
  set: string,
  qcd: QcdSettings,
  grid: NestedGrid,
  smallestX: number,
  blocks: readonly Float64Array[],
  densitiesAt: (scale: number) => readonly Float64Array[],
): PdfData {
  const x = xKnots(smallestX);
  const coupling = new RunningCoupling(qcd);
  const flavoursIn = (q: Float64Array): number => activeFlavours(qcd, q[q.length - 1]);
  const flavours = partonsUpTo(flavoursIn(blocks[blocks.length - 1]));
  const atPoint = new Float64Array(FLAVOUR_SLOTS);
  const subgrids = blocks.map((q): Subgrid => {
    const values = new Float64Array(x.length * q.length * flavours.length);
    for (const [j, scale] of q.entries()) {
      const densities = densitiesAt(scale);
      for (let i = 0; i < x.length; i++) {
        grid.interpolate(densities, x[i], atPoint);
        const at = (i * q.length + j) * flavours.length;
        for (let column = 0; column < flavours.length; column++)
          values[at + column] = atPoint[flavourSlot(flavours[column])];
      }
    }
    return { x, q, flavours, values };
  });
  const couplings = blocks.flatMap((q) =>
    [...q].map((scale) => 4 * Math.PI * coupling.reduced(2 * Math.log(scale), flavoursIn(q))),
  );
  const table = { kind: 'table', q: blocks.flatMap((q) => [...q]), values: couplings, rule: 'lagrange' } as const;
  return { set, member: 0, particle: PROTON, subgrids, rule: 'lagrange', floor: -Infinity, coupling: table };
}

/** Evolves an input upwards from `startScale`, and tabulates it for fast look-up. */
export function tabulateEvolution(set: string, qcd: QcdSettings, input: InputDensity, startScale: number): PdfData {
  const grid = new NestedGrid(SMALLEST_X, EVOLUTION_SPACING);
  const evolution = new DglapEvolution(qcd, grid, input, startScale);
  const blocks = scaleBlocks(qcd, startScale, Math.max(LARGEST_SCALE, 10 * startScale), 0.02);
  return tabulate(set, qcd, grid, SMALLEST_X, blocks, (scale) => {
    evolution.evolveTo(scale);
    return evolution.densities;
  });
}

export interface SetMember {
  readonly label: string;
  readonly data: PdfData;
}

/** The entries that LHAPDF and TMDlib sets share. A threshold that is not there is written as 1e10 GeV. */
export function qcdEntries(qcd: QcdSettings, topScale: number): InfoEntries {
  const mz = 91.1876;
  const [charm, bottom, top] = [4, 5, 6].map((quark) =>
    quark <= qcd.lightFlavours ? 0 : (qcd.thresholds[quark - qcd.lightFlavours - 1] ?? 1e10),
  );
  return {
    Authors: 'partonic',
    Reference: 'none',
    Particle: PROTON,
    OrderQCD: qcd.loops - 1,
    FlavorScheme: qcd.thresholds.length > 0 ? 'variable' : 'fixed',
    NumFlavors: activeFlavours(qcd, topScale),
    MZ: mz,
    MUp: 0,
    MDown: 0,
    MStrange: 0,
    MCharm: charm,
    MBottom: bottom,
    MTop: top,
    AlphaS_MZ: new RunningCoupling(qcd).alphaS(mz),
    AlphaS_OrderQCD: qcd.loops - 1,
  };
}

/** Members that `tabulate` made, as an LHAPDF set. */
export function lhapdfContent(
  description: string,
  qcd: QcdSettings,
  members: readonly SetMember[],
  errorType: string,
  confidenceLevel?: number,
): LhapdfContent {
  const [
    {
      data: { subgrids, coupling },
    },
  ] = members;
  const labels =
    members.length > 1 && members.length <= 20
      ? `; ${members.map(({ label }, index) => `mem=${index}: ${label}`).join(', ')}`
      : '';
  const info: InfoEntries = {
    SetDesc: description + labels,
    ...qcdEntries(qcd, subgrids[subgrids.length - 1].q.at(-1) as number),
    // LHAPDF knows no type for members that are no error set.
    ErrorType: errorType === 'none' ? 'unknown' : errorType,
    ...(confidenceLevel ? { ErrorConfLevel: confidenceLevel } : {}),
    ...(coupling.kind === 'table' ? { AlphaS_Type: 'ipol', AlphaS_Qs: coupling.q, AlphaS_Vals: coupling.values } : {}),
  };
  return { info, members: members.map(({ data }) => data.subgrids) };
}
