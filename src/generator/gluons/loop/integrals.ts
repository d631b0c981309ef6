/** Scalar integrals with massless propagators, over r_Γ: Ellis and Zanderighi, JHEP 02 (2008) 002. Invariants are in units of μ². */
import { ZETA2 } from '../../../core/constants.js';
import { Complex } from '../../../core/numerics/complex.js';
import { complexDilogarithm } from '../../../core/numerics/dilogarithm.js';

/** The coefficients of 1/ε², of 1/ε, and the finite part. */
export type Laurent = readonly [Complex, Complex, Complex];

const NONE = new Complex(0);

/** ln(−x − i0) */
const logOf = (x: number): Complex => new Complex(Math.log(Math.abs(x)), x > 0 ? -Math.PI : 0);

/** (Σ factor × e^(−ε log)/ε² + finite)/divisor */
function expanded(
  terms: readonly (readonly [factor: number, log: Complex])[],
  finite: Complex,
  divisor: number,
): Laurent {
  let [double, single, rest] = [0, NONE, finite];
  for (const [factor, log] of terms)
    [double, single, rest] = [double + factor, single.plus(log, -factor), rest.plus(log.times(log), factor / 2)];
  return [new Complex(double / divisor), single.scaled(1 / divisor), rest.scaled(1 / divisor)];
}

/** Li₂(1 − r), on the sheet on which ln r is `log`. */
function continued(r: Complex, log: Complex): Complex {
  const isSmall = r.size <= 1;
  const small = isSmall ? r : r.inverse();
  const rest = small.scaled(-1, 1);
  const product = rest.size === 0 ? NONE : log.times(rest.log());
  const dilog = complexDilogarithm(small).scaled(1, -ZETA2);
  return isSmall ? dilog.plus(product).scaled(-1) : dilog.minus(product).plus(log.times(log), -0.5);
}

/** Denner, Nierste and Scharf, Nucl. Phys. B 367 (1991) 637. */
function fourMasses(invariants: readonly number[]): Complex {
  const [a, b, c, d, e, f] = invariants.map((own) => -own);
  const [la, lb, lc, ld, le, lf] = invariants.map(logOf);
  const linear = e * f + a * c - b * d;
  const square = linear * linear - 4 * a * c * e * f;
  const root = square < 0 ? new Complex(0, Math.sqrt(-square)) : new Complex(Math.sqrt(square));
  const [upper, lower] = [1, -1].map((sign) => {
    // The root whose two terms cancel comes from the product of both.
    const x =
      sign * linear > 0
        ? root
            .scaled(-sign, -linear)
            .inverse()
            .scaled(2 * a * e)
        : root.scaled(sign, -linear).scaled(1 / (2 * c * f));
    const y =
      square >= 0 ? new Complex(Math.log(x.size), x.re > 0 ? sign * Math.PI * Math.sign(b) : 0) : x.scaled(-1).log();
    return y
      .times(y.scaled(0.5).minus(la).minus(le).plus(lb).plus(ld))
      .plus(continued(x.scaled(-c / e), y.plus(lc).minus(le)))
      .plus(continued(x.scaled(-f / a), y.plus(lf).minus(la)));
  });
  return upper.minus(lower).times(root.inverse());
}

export const bubble = (s: number): Laurent => [NONE, new Complex(1), logOf(s).scaled(-1, 2)];

/** A massless corner is exactly 0. */
export function triangle(corners: readonly number[]): Laurent {
  const [a, b, c] = corners.filter((own) => own !== 0);
  if (b === undefined) return expanded([[1, logOf(a)]], NONE, a);
  if (c === undefined)
    return expanded(
      [
        [1, logOf(a)],
        [-1, logOf(b)],
      ],
      NONE,
      a - b,
    );
  return [NONE, NONE, fourMasses([a, b, -1, -1, c, -1]).scaled(-1)];
}

/** Which corners are massive, as bits, in the forms that `box` knows. */
const [NO_MASS, ONE_MASS, OPPOSITE, ADJACENT, THREE_MASSES, FOUR_MASSES] = [0, 0b1000, 0b1010, 0b1100, 0b1110, 0b1111];

/** s is that of the first two corners, and t that of the middle two. */
export function box(corners: readonly number[], s: number, t: number): Laurent {
  const form = corners.reduce((bits, own, k) => bits | (Number(own !== 0) << k), 0);
  if (form === FOUR_MASSES) return [NONE, NONE, fourMasses([...corners, s, t])];
  if (![NO_MASS, ONE_MASS, OPPOSITE, ADJACENT, THREE_MASSES].includes(form))
    return box([...corners.slice(1), corners[0]], t, s);
  const [, m2, m3, m4] = corners;
  const [l2, l3, l4, ls, lt] = [m2, m3, m4, s, t].map(logOf);
  const over = (mass: number, other: number): Complex =>
    continued(new Complex(mass / other), logOf(mass).minus(logOf(other)));
  const terms: [number, Complex][] = [
    [2, ls],
    [2, lt],
    ...corners.filter((own) => own !== 0).map((own): [number, Complex] => [-2, logOf(own)]),
  ];
  let finite = ls.minus(lt).times(lt.minus(ls));
  if (form === NO_MASS || form === ONE_MASS) finite = finite.scaled(1, form === NO_MASS ? -6 * ZETA2 : -2 * ZETA2);
  if (m4 !== 0) finite = finite.plus(over(m4, t), -2);
  if (form === ONE_MASS || form === OPPOSITE) finite = finite.plus(over(m4, s), -2);
  if (form === OPPOSITE) finite = finite.plus(over(m2, t), -2);
  if (form === ADJACENT) finite = finite.plus(over(m3, t), -2);
  if (m2 !== 0)
    finite = finite
      .plus(over(m2, s), -2)
      .plus(continued(new Complex((m2 * m4) / (s * t)), l2.plus(l4).minus(ls).minus(lt)), 2);
  if (m3 !== 0) terms.push([1, l3.plus(l4).minus(ls)]);
  if (form === THREE_MASSES) terms.push([1, l2.plus(l3).minus(lt)]);
  return expanded(terms, finite, s * t - m2 * m4);
}
