/** Gluon amplitudes against OneLOop, MadLoop and a separate implementation. */
import { createGluonAmplitudes } from 'partonic/generator';
import { expect, test } from 'vitest';
import { box, bubble, triangle } from '../../dist/generator/gluons/loop/integrals.js';
import { expectRelative, partonicJson, scratch } from '../support/harness.js';
import { referenceJson, withReference } from './peers.js';

const entries = (name) => referenceJson(`amplitudes/${name}.json`, { entries: [] }).entries;
const gap = ({ re, im }, [real, imaginary]) => Math.hypot(re - real, im - imaginary);

withReference('gluon amplitudes', () => {
  test.each(entries('gluon-colours'))('the trees of $helicities', (entry) => {
    const { tree } = createGluonAmplitudes(entry.n);
    const [dressed, ordered] = [entry.colours, undefined].map((colours) => gap(tree({ ...entry, colours }), [0, 0]));
    expect(Math.abs(dressed - entry.abs_amplitude)).toBeLessThan(1e-9 * entry.abs_amplitude + 1e-13 * ordered);
    if (entry.abs_ordered) expectRelative(ordered, entry.abs_ordered, 1e-9);
  });

  test('scalar integrals', () => {
    for (const { invariants, value } of entries('scalar-integrals')) {
      const own = invariants.map((square) => square / 2.25);
      const [found, power] = {
        1: () => [bubble(own[0]), 0],
        3: () => [triangle(own), 1],
        6: () => [box(own.slice(0, 4), own[4], own[5]), 2],
      }[own.length]();
      for (const [k, term] of found.entries())
        expect(gap(term.scaled(2.25 ** -power), value[k]), `${invariants}`).toBeLessThan(1e-10);
    }
  });

  test.each(entries('one-loop-gluons'))('the $kind loop of $helicities', (entry) => {
    const tolerance = entry.n < 6 ? 1e-8 : entry.n === 6 ? 1e-6 : 1e-4;
    const { tree, loop } = createGluonAmplitudes(entry.n).loop(entry, entry.mu);
    if (!entry.ratio) return expectRelative(loop[2].size, entry.abs_finite, tolerance);
    const allowed = tolerance * Math.max(...entry.ratio.map((own) => Math.hypot(...own)));
    for (const [k, term] of loop.entries())
      expect(gap(term.times(tree.inverse()), entry.ratio[k])).toBeLessThan(allowed);
    const cut = createGluonAmplitudes(entry.n, { dimensions: 4 }).loop(entry, entry.mu).loop[2];
    if (entry.rational_ratio)
      expect(gap(loop[2].minus(cut).times(tree.inverse()), entry.rational_ratio)).toBeLessThan(allowed);
  });

  test.each(entries('one-loop-summed').filter(({ nf }) => nf === 0))("MadLoop's $process at $mu GeV", (entry) => {
    const folder = scratch({ 'points.json': JSON.stringify([entry.momenta]) });
    const words = [
      'amplitude',
      'multijet',
      '--set',
      `PROCESS.generate=${entry.process}`,
      '--points',
      'points.json',
      '--loop',
      `${entry.mu}`,
    ];
    const [[born, ...virtual]] = partonicJson(folder, words).tables.amplitude.rows;
    expectRelative(born, entry.born, 1e-10);
    for (const [k, term] of virtual.entries())
      expect(Math.abs(term - entry.virtual[k])).toBeLessThan(1e-6 * Math.max(...entry.virtual.map(Math.abs)));
  });
});
