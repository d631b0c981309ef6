/** A surface as text that other samplers read. The columns are those of `layouts.ts`. */
import { range, sum } from '../../core/collections.js';
import { HBAR_C } from '../../core/constants.js';
import { InputError } from '../../core/errors.js';
import type { OutputFile } from '../output-file.js';
import { CELL, CELL_SIZE, type Surface } from './cells.js';

export const WRITTEN_SURFACES = ['music-text', 'is3d', 'osu'] as const;
export type WrittenSurface = (typeof WRITTEN_SURFACES)[number];

/** A cell in the orthonormal frame of its place, with all four components. */
interface Element {
  readonly place: readonly number[];
  readonly sigma: readonly number[];
  readonly u: readonly number[];
  readonly pi: (mu: number, nu: number) => number;
  readonly energy: number;
  readonly temperature: number;
  readonly pressure: number;
  readonly bulk: number;
}

function elementOf(cell: Float64Array): Element {
  const of = (first: number, count: number): number[] => Array.from(cell.subarray(first, first + count));
  const [flow, [time, ...space], [xx, xy, xz, yy, yz]] = [of(CELL.u, 3), of(CELL.sigma, 4), of(CELL.shear, 5)];
  const gamma = Math.hypot(1, ...flow);
  const dot = (a: readonly number[], b: readonly number[]): number => sum(a.map((own, k) => own * b[k]));
  // The components of the rest frame's three axes.
  const axes = [flow, ...range(3).map((i) => flow.map((own, k) => Number(i === k) + (flow[i] * own) / (1 + gamma)))];
  const rest = [
    [xx, xy, xz],
    [xy, yy, yz],
    [xz, yz, -xx - yy],
  ];
  const u = [gamma, ...flow];
  return {
    place: of(CELL.tau, 4),
    sigma: axes.map((axis, mu) => (mu === 0 ? 1 : -1) * (u[mu] * time - dot(axis, space))),
    u,
    pi: (mu, nu) =>
      dot(
        axes[mu],
        rest.map((row) => dot(row, axes[nu])),
      ),
    energy: cell[CELL.energy],
    temperature: cell[CELL.temperature],
    pressure: cell[CELL.pressure],
    bulk: cell[CELL.bulk],
  };
}

const perFm = (...values: readonly number[]): number[] => values.map((value) => value / HBAR_C);

const ROWS: Readonly<Record<WrittenSurface, (element: Element) => number[]>> = {
  'music-text': ({ place, sigma, u, pi, energy, temperature, pressure, bulk }) => [
    ...place,
    ...sigma.map((own, mu) => (mu < 3 ? own / place[0] : own)),
    ...u,
    ...perFm(energy, temperature, 0, 0, 0),
    (energy + pressure) / temperature,
    ...perFm(...range(4).flatMap((mu) => range(4 - mu).map((k) => pi(mu, mu + k))), bulk),
  ],
  is3d: ({ place, place: [tau], sigma, u, pi, energy, temperature, pressure, bulk }) => [
    ...place,
    ...sigma.with(3, sigma[3] * tau),
    ...[u[1], u[2], u[3] / tau],
    ...perFm(energy, temperature, pressure, pi(1, 1), pi(1, 2), pi(1, 3) / tau, pi(2, 2), pi(2, 3) / tau, bulk),
  ],
  osu: ({ place, sigma, u, pi, bulk }) => [
    ...place.slice(0, 3),
    ...sigma.slice(0, 3).map((own) => own / place[0]),
    ...[u[1] / u[0], u[2] / u[0]],
    ...[pi(0, 0), pi(0, 1), pi(0, 2), pi(1, 1), pi(1, 2), pi(2, 2), pi(3, 3), bulk],
  ],
};

/** The surface has one temperature, and no chemical potential. */
export function writeSurface(file: OutputFile, surface: Surface, format: WrittenSurface): void {
  if (format === 'osu' && !surface.isBoostInvariant)
    throw new InputError('--surface-format: osu holds only boost-invariant surfaces.');
  if (format === 'osu' && surface.cells > 0) {
    const { energy, pressure, temperature } = elementOf(surface.blocks[0]);
    file.write(`# e = ${energy}\n# p = ${pressure}\n# T = ${temperature}\n`);
  }
  for (const block of surface.blocks) {
    const rows = range(block.length / CELL_SIZE).map((k) => ROWS[format](elementOf(block.subarray(CELL_SIZE * k))));
    file.write(rows.map((row) => `${row.map((value) => value.toExponential(9)).join(' ')}\n`).join(''));
  }
}
