/** Unweighting in two stages: most trials are turned down at leading colour, and only the rest get their colour sum. */
import type { Program } from '../../core/simd/machine.js';
import type { CompiledProcess } from '../amplitudes/process.js';

/** The share of an amplitude's operations in its colour sum, from which a first stage pays. */
const WORTHWHILE = 0.2;
/** |M|² is seldom above so many times its leading colour. Where it is, the event has a larger weight. */
const MARGIN = 2;
/** No trial is lost for good, even where the leading colour vanishes. */
const LEAST_CHANCE = 0.002;

/** Of reaching the second stage. `leading` is the weight at leading colour, over that of an event. */
export const chanceOf = (leading: number): number => Math.min(1, MARGIN * Math.abs(leading) + LEAST_CHANCE);

/** The program with one more table for each amplitude that gains, which lacks the rows of the colour sum; and their numbers, or −1. */
export function withFirstStages({ program, amplitudes }: CompiledProcess): { program: Program; tables: number[] } {
  const all = [...program.tables];
  const tables = amplitudes.map(({ table, colourSum, operations }) => {
    if (colourSum === undefined || colourSum.operations < WORTHWHILE * operations) return -1;
    const [rows, left, kept] = [all[table], new Set(colourSum.kernels), [] as number[]];
    for (let at = 0; at < rows.length; ) {
      const [isKept, end] = [!left.has(rows[at]), at + 1 + program.kernels[rows[at]].operands];
      for (; at < end; at++) if (isKept) kept.push(rows[at]);
    }
    return all.push(Int32Array.from(kept)) - 1;
  });
  return { program: { ...program, tables: all }, tables };
}
