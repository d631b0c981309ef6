/** A Monte Carlo result with its standard error. */
export interface Estimate {
  readonly value: number;
  readonly error: number;
}

/** The mean of X over `trials`, from ΣX and ΣX². Trials that gave no event count as X = 0. */
export function estimate(sum: number, sumSquares: number, trials: number): Estimate {
  if (trials === 0) return { value: 0, error: 0 };
  const value = sum / trials;
  // One trial has no spread to measure. Rounding can leave a constant's variance just below zero.
  const variance = trials > 1 ? Math.max(0, sumSquares / trials - value * value) / (trials - 1) : value * value;
  return { value, error: Math.sqrt(variance) };
}

/** The sum of independent results. */
export function addEstimates(parts: readonly Estimate[]): Estimate {
  return {
    value: parts.reduce((total, part) => total + part.value, 0),
    error: Math.sqrt(parts.reduce((total, part) => total + part.error ** 2, 0)),
  };
}

/** "value +- error", to the second digit of the error. */
export function formatEstimate({ value, error }: Estimate): string {
  if (!(error > 0) || value === 0) return `${Number(value.toPrecision(8))} +- ${Number(error.toPrecision(2))}`;
  const exponent = Math.floor(Math.log10(Math.max(Math.abs(value), error)));
  const shift = exponent < -3 || exponent > 6 ? exponent : 0;
  const decimals = Math.min(12, Math.max(0, 1 - Math.floor(Math.log10(error)) + shift));
  const text = [value, error].map((part) => (part / 10 ** shift).toFixed(decimals)).join(' +- ');
  return shift === 0 ? text : `(${text})e${shift}`;
}

/** Adds a weight to Σw at `place`, and its square to Σw² just after it. */
export function addWeight(sums: Float64Array, place: number, weight: number): void {
  sums[place] += weight;
  sums[place + 1] += weight * weight;
}
