/** The late-time transseries of second-order Bjorken flow at zero chemical potential: Ambruş et al. (2021), eqs. (18) to (32). */
import { range } from '../../core/collections.js';
import { HBAR_C } from '../../core/constants.js';
import type { MasslessGas } from './massless-gas.js';

/** Ω = w̃^(−γ) e^(−ξw̃), eq. (21). */
const [GAMMA, XI] = [18 / 35, (6 * Math.PI) / 5];

/** The coefficients of (cΩ)^m w̃^(−n). */
type Series = number[][];

const entry = (series: Series, m: number, n: number): number => series[m]?.[n] ?? 0;

/** X_mn of eq. (20), with X_10 = 1. Each is the root of one order of eq. (18), which is linear in it. */
export function transseries(sectors: number, orders: number): Series {
  const seriesOf = (term: (m: number, n: number) => number): Series =>
    range(sectors).map((m) => range(orders + 1).map((n) => term(m, n)));
  const times = (a: Series, b: Series): Series =>
    seriesOf((m, n) => {
      let total = 0;
      for (let i = 0; i <= m; i++) for (let j = 0; j <= n; j++) total += a[i][j] * b[m - i][n - j];
      return total;
    });
  const chi = seriesOf((m, n) => Number(m < 2 && n === 0));
  const polynomial = (...factors: number[]): Series =>
    factors.reduceRight(
      (inner, factor) => times(inner, chi).map((row, m) => row.map((value, n) => value + (m + n === 0 ? factor : 0))),
      seriesOf(() => 0),
    );
  const residual = (m: number, n: number): number => {
    const slope = seriesOf((i, j) => -i * XI * chi[i][j] - (i * GAMMA + j - 1) * entry(chi, i, j - 1));
    return (
      times(polynomial(3, 1), slope)[m][n] / (8 * Math.PI) -
      polynomial(4, 0, -3, -1)[m][n] / 15 +
      (3 / (70 * Math.PI)) * entry(polynomial(2, 49 / 3, 9, 2 / 3), m, n - 1)
    );
  };
  for (const m of range(sectors))
    for (const n of range(m === 0 ? orders + 1 : orders).filter((own) => own > 0 || m > 1)) {
      // In the first sector a coefficient drops out of its own order.
      const order = n + Number(m === 1);
      const without = residual(m, order);
      chi[m][n] = 1;
      chi[m][n] = without / (without - residual(m, order));
    }
  return chi.map((row) => row.slice(0, orders));
}

/** The time in fm at which the spread falls to the threshold, if the viscosity is small: eq. (32). */
export const transseriesTime = ({ tau0, viscosity, temperature }: MasslessGas, threshold: number): number =>
  tau0 + ((5 * viscosity * HBAR_C) / temperature) * Math.log(1 / (Math.sqrt(12) * threshold));
