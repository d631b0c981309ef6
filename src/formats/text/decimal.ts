/** Decimal digits to the nearest double, without a string: Clinger's fast path, then arithmetic in pairs of doubles. */

export const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));

/** Within this range of exponents no part of a product underflows or overflows. */
const MAX_EXPONENT = 250;
/** Dekker's constant 2²⁷ + 1, which splits a double into halves whose products are exact. */
const SPLITTER = 134_217_729;

/** 10^k as the sum of two doubles, each entry made when it is first needed. */
const powers = new Float64Array(2 * (2 * MAX_EXPONENT + 1));

function tabulate(exponent: number, at: number): void {
  const high = Number(`1e${exponent}`);
  // Scaled by 2^shift, both the power and its first part are integers of about 120 bits.
  const shift = 120 - Math.floor(Math.log2(high));
  const [up, down] = [BigInt(Math.max(shift, 0)), BigInt(Math.max(-shift, 0))];
  const exact = ((10n ** BigInt(Math.max(exponent, 0))) << up) / ((10n ** BigInt(Math.max(-exponent, 0))) << down);
  powers[at] = high;
  powers[at + 1] = Number(exact - BigInt(high * 2 ** shift)) * 2 ** -shift;
}

/**
 * Stores (head · 10^tailDigits + tail) · 10^exponent, correctly rounded, where head and tail have up to nine digits each.
 * `isCut` says that further digits were left off. Returns false, for the caller to take the slow way, if the result lies
 * too near the middle between two doubles to be sure.
 */
export function storeDecimal(
  target: Float64Array,
  index: number,
  head: number,
  tail: number,
  tailDigits: number,
  exponent: number,
  isCut: boolean,
): boolean {
  // The product is exact, because head · 5⁹ is below 2⁵³.
  const shifted = head * POWERS_OF_TEN[tailDigits];
  const high = shifted + tail;
  const low = tail - (high - shifted);
  if (low === 0 && !isCut && exponent >= -22 && exponent <= 22) {
    target[index] = exponent < 0 ? high / POWERS_OF_TEN[-exponent] : high * POWERS_OF_TEN[exponent];
    return true;
  }
  if (exponent < -MAX_EXPONENT || exponent > MAX_EXPONENT) return false;
  const at = 2 * (exponent + MAX_EXPONENT);
  if (powers[at] === 0) tabulate(exponent, at);
  const power = powers[at];
  const product = high * power;
  const a = SPLITTER * high - (SPLITTER * high - high);
  const b = SPLITTER * power - (SPLITTER * power - power);
  const rounding = a * b - product + a * (power - b) + (high - a) * b + (high - a) * (power - b);
  const rest = rounding + (high * powers[at + 1] + low * power);
  const doubt = product * (isCut ? 2e-17 : 1e-29);
  const value = product + (rest + doubt);
  target[index] = value;
  return value === product + (rest - doubt);
}
