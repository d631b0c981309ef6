import { range } from '../../core/collections.js';
import { PROTON } from '../../core/constants.js';
import type { Subgrid } from '../../formats/lhapdf/grid.js';
import { DglapEvolution, type InputDensity } from '../evolution/dglap.js';
import { NestedGrid } from '../evolution/grid.js';
import { FLAVOUR_SLOTS, flavourSlot, partonsUpTo } from '../model/flavour-slots.js';
import { activeFlavours, type QcdSettings, RunningCoupling, SAME_SCALE } from '../model/running-coupling.js';
import type { PdfData } from './grid-pdf.js';

const SMALLEST_X = 1e-9;
const LARGEST_SCALE = 1e5;
const EVOLUTION_SPACING = 0.1;

/** Knots that close up as x f steepens, so that cubics follow (1−x)¹⁵ to better than 1e-4 up to x = 0.9. */
function xKnots(): Float64Array {
  const knots = [1];
  for (let y = 0; y < -Math.log(SMALLEST_X); ) {
    const x = Math.min(0.9, Math.exp(-y));
    y += 0.14 / (1 + (14 * x) / (1 - x));
    knots.push(Math.exp(-y));
  }
  return Float64Array.from(knots.reverse());
}

/** Knots equally spaced in ln ln(Q/Λ), in which evolution is nearly uniform. */
function scaleKnots(low: number, high: number, lambda: number): Float64Array {
  const [from, to] = [low, high].map((scale) => Math.log(Math.log(scale / lambda)));
  const cells = Math.max(4, Math.ceil((to - from) / 0.02));
  const inner = range(cells - 1).map((k) => lambda * Math.exp(Math.exp(from + ((k + 1) * (to - from)) / cells)));
  return Float64Array.from([low, ...inner, high]);
}

/** Evolves an input upwards from `startScale`, and tabulates it with its coupling for fast look-up. */
export function tabulateEvolution(set: string, qcd: QcdSettings, input: InputDensity, startScale: number): PdfData {
  const x = xKnots();
  const grid = new NestedGrid(x[0], EVOLUTION_SPACING);
  const evolution = new DglapEvolution(qcd, grid, input, startScale);
  const coupling = new RunningCoupling(qcd);
  const top = Math.max(LARGEST_SCALE, 10 * startScale);
  const edges = [
    startScale,
    ...qcd.thresholds.filter((mass) => mass > startScale * (1 + SAME_SCALE) && mass < top),
    top,
  ];
  const flavours = partonsUpTo(activeFlavours(qcd, top));
  const atPoint = new Float64Array(FLAVOUR_SLOTS);
  const couplings: number[] = [];
  const subgrids = edges.slice(1).map((high, k): Subgrid => {
    const q = scaleKnots(edges[k], high, Math.min(0.25, startScale / 2));
    const values = new Float64Array(x.length * q.length * flavours.length);
    for (const [j, scale] of q.entries()) {
      evolution.evolveTo(scale);
      couplings.push(4 * Math.PI * coupling.reduced(2 * Math.log(scale), activeFlavours(qcd, high)));
      for (let i = 0; i < x.length; i++) {
        grid.interpolate(evolution.densities, x[i], atPoint);
        const at = (i * q.length + j) * flavours.length;
        for (let column = 0; column < flavours.length; column++)
          values[at + column] = atPoint[flavourSlot(flavours[column])];
      }
    }
    return { x, q, flavours, values };
  });
  const table = { kind: 'table', q: subgrids.flatMap(({ q }) => [...q]), values: couplings, rule: 'lagrange' } as const;
  return { set, member: 0, particle: PROTON, subgrids, rule: 'lagrange', floor: -Infinity, coupling: table };
}
