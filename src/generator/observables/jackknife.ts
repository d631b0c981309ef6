import { sum } from '../../core/collections.js';

/** Independent samples go into so many groups by their number. */
export const GROUPS = 50;

export type Estimator = (name: string, of: (sums: Float64Array) => number) => Record<string, number>;

/** Of two sums; 0 where there is nothing. */
export const ratio = (sums: Float64Array, top: number, bottom = top + 1): number =>
  sums[bottom] === 0 ? 0 : sums[top] / sums[bottom];

/** Gives a function of the summed groups as two columns, with the error of the jackknife. */
export function estimator(groups: readonly Float64Array[]): Estimator {
  const whole = groups[0].map((_, k) => sum(groups.map((group) => group[k])));
  const rests = groups.map((group) => whole.map((value, k) => value - group[k]));
  return (name, of) => {
    const values = rests.map(of);
    const mean = sum(values) / values.length;
    return {
      [name]: of(whole),
      [`${name}_error`]: Math.sqrt((1 - 1 / values.length) * sum(values.map((value) => (value - mean) ** 2))),
    };
  };
}
