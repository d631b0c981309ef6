import { join } from 'node:path';
import { expect } from 'vitest';
import { groupBy } from '../../dist/core/collections.js';
import { HBAR_C } from '../../dist/core/constants.js';
import { total } from './cascade.js';
import { scratch } from './harness.js';

/** A row of iS3D's 25 columns at τ = 1 fm, from numbers in GeV and fm. `u` is the spatial flow, and the rest is in the cell's frame. */
export function is3dRow({
  place = [0, 0, 0],
  sigma = [1, 0, 0, 0],
  u = [0, 0, 0],
  T = 0.15,
  muB = 0,
  shear = [0, 0, 0, 0, 0],
  bulk = 0,
  current = [0, 0, 0],
  energy = 0,
}) {
  return [
    1,
    ...place,
    ...sigma,
    ...u,
    ...[energy, T, 0, ...shear, bulk, muB].map((value) => value / HBAR_C),
    0,
    ...current,
  ].join(' ');
}

/** BLOCK SURFACE, for an inline card. */
export const surfaceBlock = (content, keys = 'format is3d') =>
  `BLOCK SURFACE; file ${join(scratch({ 'surface.dat': content }), 'surface.dat')}; ${keys}`;
export const oneCell = (cell) => surfaceBlock(`${is3dRow(cell)}\n`);

/** Every sampled value with a hundred hadrons or more is within 4.5 errors of the integral, and χ² is within four of its own. */
export function expectTwins(tables) {
  const pulls = Object.keys(tables)
    .filter((name) => `${name}_grid` in tables)
    .flatMap((name) =>
      tables[name].flatMap((row) => {
        const keys = Object.keys(row).slice(0, Object.keys(row).indexOf('value'));
        const twin = tables[`${name}_grid`].find((other) => keys.every((key) => other[key] === row[key]));
        if (!(name === 'vn' ? row.error < 0.07 : row.error < 0.1 * Math.abs(twin.value) && row.error > 0)) return [];
        const errors = Object.entries({ value: 'error', mean_pt: 'mean_pt_error', v2: 'v2_error' }).filter(
          ([key]) => key in twin,
        );
        return errors.map(([key, error]) => ({
          name,
          pull: (row[key] - twin[key]) / row[error],
          label: `${name} ${key} ${JSON.stringify(row)} against ${twin[key]}`,
        }));
      }),
    );
  expect(pulls.length).toBeGreaterThan(2);
  for (const { pull, label } of pulls) expect(Math.abs(pull), label).toBeLessThan(4.5);
  // The tables count the same hadrons, so each has a χ² of its own.
  for (const own of groupBy(pulls, ({ name }) => name).values())
    expect(total(own, ({ pull }) => pull ** 2)).toBeLessThan(own.length + 4 * Math.sqrt(2 * own.length) + 10);
}
