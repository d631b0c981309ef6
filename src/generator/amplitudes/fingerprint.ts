import { remembered } from '../../core/collections.js';
import { RandomStream } from '../../core/random/stream.js';
import { type ModelParameters, massOf } from '../model/parameters.js';
import type { Closure, Current } from './recursion.js';

type Pair = readonly [re: number, im: number];

const times = (a: Pair, b: Pair): Pair => [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]];

export interface Fingerprint {
  /** Equal for amplitudes that differ only by a constant factor. */
  readonly shape: string;
  /** Among those, proportional to |M|². */
  readonly strength: number;
}

/**
 * Finds flavour assignments that share an amplitude, without compiling any. It runs the recursion on numbers: each
 * vertex structure and propagator stands for a fixed random value, and only the couplings are real. Two such sums
 * have the same ratio for two processes just when every diagram's couplings are in the same proportion.
 */
export class Fingerprinter {
  private readonly random = new RandomStream({ engine: 'xoshiro', seed: 0 }, 'fingerprint', 0);
  private readonly standIns = new Map<string, number[]>();

  constructor(private readonly model: ModelParameters) {}

  of(closures: readonly Closure[]): Fingerprint {
    const [first, second] = [0, 1].map((copy) => {
      const known = new Map<Current, Pair>();
      const parts = closures.map(({ source, current, sign }) => {
        return times(times(this.value(source, copy, known), this.value(current, copy, known)), [sign, 0]);
      });
      return total(parts);
    });
    const strength = second[0] ** 2 + second[1] ** 2;
    const ratio = times(first, [second[0] / strength, -second[1] / strength]);
    return { shape: `${ratio[0].toPrecision(11)} ${Math.round((ratio[1] / ratio[0]) * 1e10)}`, strength };
  }

  private standIn(key: string): number[] {
    return remembered(this.standIns, key, () => [0, 1, 2, 3].map(() => 0.5 + this.random.next()));
  }

  private value(current: Current, copy: number, known: Map<Current, Pair>): Pair {
    return remembered(known, current, () => {
      const { id, kind, propagates, hasRow, hasColumn } = current.field;
      const line = [
        current.mask,
        kind,
        propagates,
        hasRow,
        hasColumn,
        massOf(this.model, id),
        this.model.widths[Math.abs(id)],
      ];
      const parts = current.terms.map(({ rule: { vertex, positions }, a, b, sign }): Pair => {
        const standIn = this.standIn(
          [a.mask, b.mask, vertex.lorentz, vertex.colour.length, vertex.qed, positions].join(),
        );
        const structure = sign * (vertex.chiral[0] * standIn[2 * copy] + vertex.chiral[1] * standIn[2 * copy + 1]);
        return times(
          times(vertex.coupling, [structure, 0]),
          times(this.value(a, copy, known), this.value(b, copy, known)),
        );
      });
      return times(parts.length === 0 ? [1, 0] : total(parts), [this.standIn(line.join())[copy], 0]);
    });
  }
}

function total(parts: readonly Pair[]): Pair {
  return parts.reduce((sum, part) => [sum[0] + part[0], sum[1] + part[1]], [0, 0]);
}
