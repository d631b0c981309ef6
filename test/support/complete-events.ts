import { expect } from 'vitest';
import { quantumNumbers } from '../../dist/core/pdg-codes.js';
import { total } from './event-files.js';

export const momentum = ({ e, px, py, pz }) => [e, px, py, pz];
export const finals = ({ particles }) => particles.filter(({ status }) => status === 1);
export const summed = (particles) => [0, 1, 2, 3].map((mu) => total(particles, (own) => momentum(own)[mu]));
export const massOf = ([e, ...p]) => Math.sqrt(Math.abs(e * e - total(p, (own) => own * own)));

/** What is wrong with an event that should hold all of both beams. */
function faults(row) {
  const beams = row.particles.slice(0, 2);
  const [before, after] = [summed(beams), summed(finals(row))];
  const found = [];
  if (!before.every((value, mu) => Math.abs(value - after[mu]) < 1e-12 * massOf(before))) found.push('momentum');
  const charge = (particles) => total(particles, ({ id }) => quantumNumbers(id).threeCharge);
  if (charge(beams) !== charge(finals(row))) found.push('charge');
  const tags = (name) =>
    finals(row)
      .map((own) => own[name])
      .filter(Boolean)
      .sort((a, b) => a - b);
  if (tags('colour').join() !== tags('anticolour').join() || new Set(tags('colour')).size !== tags('colour').length)
    found.push('colour lines');
  for (const own of finals(row)) {
    const { id, colour, anticolour, e, m } = own;
    const triplet = Math.abs(id) <= 6 ? Math.sign(id) : [2101, 2203].includes(Math.abs(id)) ? -Math.sign(id) : 0;
    if (
      colour > 0 !== (id === 21 || triplet > 0) ||
      anticolour > 0 !== (id === 21 || triplet < 0) ||
      (colour > 0 && colour === anticolour)
    )
      found.push(`colour of ${id}`);
    if (!(e > 0 && Math.abs(massOf(momentum(own)) ** 2 - m * m) < 1e-9 * (e * e + 100))) found.push(`mass of ${id}`);
  }
  if (![row.weight, ...Object.values(row.weights)].every(Number.isFinite)) found.push('weights');
  return found.map((fault) => `event ${row.event}: ${fault}`);
}

export function expectComplete(rows) {
  expect(rows.length).toBeGreaterThan(0);
  expect(rows.flatMap(faults).slice(0, 5)).toEqual([]);
}

/** The integral of a histogram, or of measured rows, between two points. A bin that is cut counts as flat. */
export function between(bins, low, high) {
  const rows =
    bins.edges?.slice(1).map((hi, k) => ({ lo: bins.edges[k], hi, value: bins.values[k], error: bins.errors[k] })) ??
    bins;
  const overlap = ({ lo, hi }) => Math.max(0, Math.min(hi, high) - Math.max(lo, low));
  return {
    value: total(rows, (row) => row.value * overlap(row)),
    error: Math.sqrt(total(rows, (row) => (row.error * overlap(row)) ** 2)),
  };
}

/** The mean of the variable of a normalised histogram with no outflow. */
export function meanOf({ edges, values, errors, firstMoments }) {
  const value = total(firstMoments);
  const spread = [...values.keys()].map(
    (k) => ((edges[k] + edges[k + 1]) / 2 - value) * errors[k] * (edges[k + 1] - edges[k]),
  );
  return { value, error: Math.hypot(...spread) };
}
