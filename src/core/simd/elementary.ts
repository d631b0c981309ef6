import { constant, ONE, type Real, type Trace, ZERO } from './trace.js';

/** ln 2 in two parts. The first has 24 significant bits, so its product with any exponent is exact. */
const LN2_HIGH = Math.fround(Math.LN2);
/** The rest, with the 2.3e-17 by which the double nearest to ln 2 falls short of it. */
const LN2_LOW = Math.LN2 - LN2_HIGH + 2.3190468138462996e-17;

/** Adding this and taking it away again rounds to the nearest whole number. */
const ROUNDING_SHIFT = 1.5 * 2 ** 52;

function polynomial(t: Trace, x: Real, coefficients: readonly number[]): Real {
  return coefficients.reduceRight((rest, coefficient) => t.add(t.mul(rest, x), constant(coefficient)), ZERO);
}

/** eˣ from so many terms of a series; 0 below −708 and infinite above 709. */
export function roughExp(t: Trace, x: Real, terms: number): Real {
  const shift = constant(ROUNDING_SHIFT);
  const n = t.sub(t.add(t.scale(x, Math.LOG2E), shift), shift);
  const rest = t.sub(t.sub(x, t.scale(n, LN2_HIGH)), t.scale(n, LN2_LOW));
  // |rest| ≤ ln(2)/2, where the Taylor series has converged after 14 terms.
  const taylor = [1];
  for (let k = 1; k < terms; k++) taylor.push(taylor[k - 1] / k);
  const value = t.mul(polynomial(t, rest, taylor), t.powerOfTwo(n));
  return t.selectLess(x, constant(-708), ZERO, t.selectLess(constant(709), x, constant(Infinity), value));
}

/** eˣ to about two units in the last place. */
export const exp = (t: Trace, x: Real): Real => roughExp(t, x, 14);

/** ln x to about two units in the last place, for x from 1e-307 to 1e307; −∞ at zero and NaN below it. */
export function log(t: Trace, x: Real): Real {
  const n = t.exponent(t.scale(x, Math.SQRT2));
  const mantissa = t.div(x, t.powerOfTwo(n));
  // ln m = 2 artanh s, with |s| ≤ 0.172 for m within a factor √2 of 1.
  const s = t.div(t.sub(mantissa, ONE), t.add(mantissa, ONE));
  const artanh = Array.from({ length: 11 }, (_, k) => 2 / (2 * k + 1));
  const series = t.mul(s, polynomial(t, t.mul(s, s), artanh));
  const value = t.add(t.add(series, t.scale(n, LN2_LOW)), t.scale(n, LN2_HIGH));
  return t.selectLess(ZERO, x, value, t.sub(t.sqrt(x), constant(Infinity)));
}

/** The cosine and the sine of 2π(x − ½), for x from 0 to 1, to 1e-10: the series at a quarter of the angle, doubled twice. */
export function turn(t: Trace, x: Real): [cos: Real, sin: Real] {
  const quarter = t.scale(t.sub(x, constant(0.5)), Math.PI / 2);
  const taylor = [1];
  for (let k = 1; k < 13; k++) taylor.push(((k % 2 === 0 ? -1 : 1) * taylor[k - 1]) / k);
  const [even, odd] = [0, 1].map((parity) =>
    polynomial(
      t,
      t.mul(quarter, quarter),
      taylor.filter((_, k) => k % 2 === parity),
    ),
  );
  const doubled = ([cos, sin]: readonly Real[]): [Real, Real] => [
    t.mul(t.sub(cos, sin), t.add(cos, sin)),
    t.mul(t.add(cos, cos), sin),
  ];
  return doubled(doubled([even, t.mul(quarter, odd)]));
}
