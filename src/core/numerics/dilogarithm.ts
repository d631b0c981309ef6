import { ZETA2, ZETA3 } from '../constants.js';
import { Complex } from './complex.js';

/** B₂ₖ/(2k+1)! for k = 1, 2, ..., from the Bernoulli numbers. */
const SERIES = [1 / 6, -1 / 30, 1 / 42, -1 / 30, 5 / 66, -691 / 2730, 7 / 6, -3617 / 510, 43867 / 798].map(
  (bernoulli, i) => {
    let factorial = 1;
    for (let k = 2; k <= 2 * i + 3; k++) factorial *= k;
    return bernoulli / factorial;
  },
);

/** Li₂(x) for x ≤ 1: the Bernoulli series in −ln(1−x) on [−1, ½], and reflection or inversion outside. */
export function dilogarithm(x: number): number {
  if (x === 1) return ZETA2;
  if (x > 0.5) return ZETA2 - Math.log(x) * Math.log(1 - x) - dilogarithm(1 - x);
  if (x < -1) return -ZETA2 - Math.log(-x) ** 2 / 2 - dilogarithm(1 / x);
  const u = -Math.log1p(-x);
  let tail = 0;
  for (let k = SERIES.length - 1; k >= 0; k--) tail = (tail + SERIES[k]) * u * u;
  return u * (1 - u / 4 + tail);
}

/** For |z| ≤ 1. */
export function complexDilogarithm(z: Complex): Complex {
  if (z.im === 0) return new Complex(dilogarithm(z.re));
  const rest = z.scaled(-1, 1);
  if (z.re > 0.5) return z.log().times(rest.log()).plus(complexDilogarithm(rest)).scaled(-1, ZETA2);
  const u = rest.log().scaled(-1);
  const tail = SERIES.reduceRight((total, term) => total.scaled(1, term).times(u).times(u), new Complex(0));
  return u.times(tail.plus(u, -0.25).scaled(1, 1));
}

/** Σ xᵏ cₖ/k² for x up to ½. */
function weightThree(x: number, coefficient: (k: number, harmonic: number) => number): number {
  let total = 0;
  for (let k = 1, power = x, harmonic = 0; power > 1e-17 * x; harmonic += 1 / k++, power *= x)
    total += (power * coefficient(k, harmonic)) / (k * k);
  return total;
}

/** Nielsen's S₁₂(x) = ½∫₀ˣ dt ln²(1−t)/t, for 0 < x < 1. `rest` is 1 − x. */
export function nielsen12(x: number, rest: number): number {
  if (x <= 0.5) return weightThree(x, (_, harmonic) => harmonic);
  const log = Math.log(rest);
  return ZETA3 - weightThree(rest, (k) => 1 / k) + log * dilogarithm(rest) + (Math.log1p(-rest) * log * log) / 2;
}
