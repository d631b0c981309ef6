/** The integrator's rules, as tables of kernels over one run of slots. */
import { combinations, range } from '../../../core/collections.js';
import { gaussLegendre } from '../../../core/numerics/gauss.js';
import { type KernelPath, Machine } from '../../../core/simd/machine.js';
import { type Form, LANE_SLOTS } from '../lanes.js';
import { azimuthKernel, PART_SLOTS, RAPIDITIES_PER_ROW, rapidityKernel, spectrumKernel } from './spectrum-kernels.js';
import {
  DIRECTION_SLOTS,
  directionKernel,
  SIZE_SLOTS,
  SIZES_PER_ROW,
  sizeKernel,
  YIELD_SUMS,
  yieldKernel,
} from './yield-kernels.js';

/** Momenta at which the spectrum is wanted: all pairs of these, in GeV. A boost-invariant surface has one rapidity. */
export interface MomentumGrid {
  readonly pt: readonly number[];
  readonly y: readonly number[];
}

export interface Rules {
  /** Nodes in cos θ, with half as many again in the azimuth; and rows of sizes. */
  readonly polar: number;
  readonly sizeRows: number;
  readonly rapidityRows: number;
  readonly azimuths: number;
  readonly grids: readonly MomentumGrid[];
}

export const LANES = 16;
export const TABLE = { directions: 0, yields: 1, spectra: 2 } as const;
/** The ends of t in E′ = m + Tt², and in the rule for y − η. */
const [SIZE_REACH, RAPIDITY_REACH] = [5.6, 4];

export const gridPoints = ({ grids, azimuths }: Pick<Rules, 'grids' | 'azimuths'>): number =>
  grids.reduce((total, { pt, y }) => total + pt.length * y.length * azimuths, 0);

export interface Workbench {
  readonly machine: Machine;
  /** The first slots of the yields' sums, and of the spectra's, which run by grid, y, p⊥ and φ. */
  readonly yields: number;
  readonly spectra: number;
}

export function workbench(form: Form, rules: Rules, path: KernelPath): Workbench {
  const { polar, sizeRows, rapidityRows, azimuths, grids } = rules;
  let slots = LANE_SLOTS;
  const reserve = (count: number): number => {
    slots += count;
    return slots - count;
  };
  const constants: [slot: number, values: readonly number[]][] = [];
  const given = (...values: number[]): number => {
    constants.push([slots, values]);
    return reserve(values.length);
  };
  const kernels = [directionKernel, sizeKernel, yieldKernel, rapidityKernel, azimuthKernel, spectrumKernel].map(
    (kernel) => kernel(form),
  );
  const [DIRECTION, SIZE, YIELD, RAPIDITY, AZIMUTH, SPECTRUM] = kernels.keys();
  const [yields, spectra] = [reserve(YIELD_SUMS), reserve(gridPoints(rules))];

  const [heights, turns, radial] = [
    gaussLegendre(polar),
    2 * Math.ceil(0.75 * polar),
    gaussLegendre(SIZES_PER_ROW * sizeRows),
  ];
  const directions = combinations([range(polar), range(turns)]).map(([ring, turn]) => {
    const [cos, angle] = [2 * heights.nodes[ring] - 1, (2 * Math.PI * (turn + 0.5 * ring + 0.25)) / turns];
    const sin = Math.sqrt(1 - cos * cos);
    return [
      DIRECTION,
      0,
      given(sin * Math.cos(angle), sin * Math.sin(angle), cos, heights.weights[ring] / turns),
      reserve(DIRECTION_SLOTS),
    ];
  });
  const sizes = reserve(SIZE_SLOTS * radial.nodes.length);
  const yieldRows = [
    ...radial.nodes.map((node, k) => [
      SIZE,
      0,
      given((SIZE_REACH * node) ** 2, 2 * SIZE_REACH ** 2 * node * radial.weights[k]),
      sizes + SIZE_SLOTS * k,
    ]),
    ...directions.flatMap(([, , , direction]) =>
      range(sizeRows).map((row) => [YIELD, 0, sizes + SIZE_SLOTS * SIZES_PER_ROW * row, direction, yields]),
    ),
  ];

  // The integrand is even in y − η, so the midpoints of one side count twice.
  const step = RAPIDITY_REACH / (RAPIDITIES_PER_ROW * rapidityRows);
  const offsets = range(RAPIDITIES_PER_ROW * rapidityRows).map((k) =>
    given(Math.sinh(step * (k + 0.5)), 2 * step * Math.cosh(step * (k + 0.5))),
  );
  const angles = range(azimuths).map((k) =>
    given(Math.cos((2 * Math.PI * k) / azimuths), Math.sin((2 * Math.PI * k) / azimuths)),
  );
  const [along, across] = [reserve(PART_SLOTS * offsets.length), reserve(PART_SLOTS * azimuths)];
  const spectrumRows = grids.flatMap(({ pt, y }, grid) => {
    const first = spectra + gridPoints({ grids: grids.slice(0, grid), azimuths });
    const rapidities = y.map((value) => (form.isBoostInvariant ? offsets : [given(Math.exp(value))]));
    return pt.flatMap((value, i) => {
      const size = given(value);
      return [
        ...angles.map((angle, k) => [AZIMUTH, 0, size, angle, across + PART_SLOTS * k]),
        ...rapidities.flatMap((nodes, j) => [
          ...nodes.map((node, k) => [RAPIDITY, 0, size, node, along + PART_SLOTS * k]),
          ...combinations([range(azimuths), range(form.isBoostInvariant ? rapidityRows : 1)]).map(([k, row]) => [
            SPECTRUM,
            0,
            along + PART_SLOTS * RAPIDITIES_PER_ROW * row,
            across + PART_SLOTS * k,
            first + (j * pt.length + i) * azimuths + k,
          ]),
        ]),
      ];
    });
  });
  const machine = new Machine(
    {
      kernels,
      tables: [directions, yieldRows, spectrumRows].map((rows) => Int32Array.from(rows.flat())),
      slots,
      lanes: LANES,
    },
    path,
  );
  for (const [slot, values] of constants)
    for (const [k, value] of values.entries()) machine.data.fill(value, LANES * (slot + k), LANES * (slot + k + 1));
  return { machine, yields, spectra };
}
