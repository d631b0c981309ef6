/**
 * Four partons at one loop: Ellis and Sexton, Nucl. Phys. B 269 (1986) 445, in the form of Kunszt and Soper, Phys. Rev. D 46 (1992)
 * 192, for three colours.
 */
import { range } from '../../../core/collections.js';
import { GLUON } from '../../../core/constants.js';
import { dot } from '../../observables/four-vectors.js';
import type { Virtual } from './one-loop.js';

const PI2 = Math.PI ** 2;

/** An invariant x, with ln(|x|/μ²) and the real part of its square. */
interface Invariant {
  readonly x: number;
  readonly log: number;
  readonly square: number;
}
type Channel = (s: Invariant, t: Invariant, u: Invariant, nf: number) => number;

/** a tⁿ + b tⁿ⁻¹u + … + z uⁿ */
function form(t: number, u: number, coefficients: readonly number[]): number {
  let total = 0;
  let power = 1;
  for (const coefficient of coefficients) {
    total = total * t + coefficient * power;
    power *= u;
  }
  return total;
}

const exchange = (s: number, t: number, u: number): number => (16 * (s * s + u * u)) / (t * t);

/** q q′ → q q′ */
const distinctQuarks: Channel = (S, T, U, nf) => {
  const [s, t, u] = [S.x, T.x, U.x];
  const loop =
    -32 * (3 * s * s + u * u) * S.log * T.log -
    112 * (s * s + 3 * u * u) * T.log * U.log -
    32 * t * u * S.log -
    112 * s * t * U.log +
    (32 * nf * (s * s + u * u) - 16 * form(s, u, [16, 9, 11])) * T.log +
    (s * s - u * u) * (16 * S.square - 56 * U.square) +
    40 * (3 * s * s + 5 * u * u) * T.square +
    (336 - (160 * nf) / 3) * (s * s + u * u) +
    8 * PI2 * (13 * s * s + 23 * u * u);
  return loop / (3 * t * t * exchange(s, t, u));
};

const equalQuarksHalf: Channel = (S, T, U, nf) => {
  const [t, u] = [T.x, U.x];
  return (
    4 * u * form(t, u, [10, 11, -8, -12]) * S.log * T.log -
    form(t, u, [84, 45, 46, 45, 84]) * T.log * U.log -
    6 * t * u * (t * t + u * u) * S.log +
    2 * u * (form(t, u, [29, -9, -59, -54]) - 2 * nf * form(t, u, [1, -1, -5, -6])) * T.log +
    6 * t * u * form(t, u, [1, 1, 1]) * S.square -
    u * form(t, u, [63, 20, -69, -120]) * T.square +
    (PI2 / 2) * form(t, u, [108, 41, 2, 41, 108]) +
    (42 - (20 * nf) / 3) * form(t, u, [3, 2, 1, 2, 3])
  );
};

/** q q → q q */
const equalQuarks: Channel = (S, T, U, nf) => {
  const [s, t, u] = [S.x, T.x, U.x];
  const tree = exchange(s, t, u) + exchange(s, u, t) - (32 * s * s) / (3 * t * u);
  return (8 * (equalQuarksHalf(S, T, U, nf) + equalQuarksHalf(S, U, T, nf))) / (9 * (t * u) ** 2 * tree);
};

function quarksAndGluonsHalf(S: Invariant, T: Invariant, U: Invariant): number {
  const [s, t, u] = [S.x, T.x, U.x];
  return (
    -2 * form(t, u, [20, -120, 115, 13, 82]) * S.log * T.log +
    18 * s * s * (t * t + u * u) * T.log * U.log -
    2 * t * u * form(t, u, [19, -178, 19]) * S.log -
    4 * s * u * (t - 8 * u) * (5 * t - 6 * u) * T.log +
    (form(t, u, [20, -127, 66, -127, 20]) * S.square) / 2 -
    s * form(t, u, [20, -140, 93, -80]) * T.square +
    (PI2 / 2) * form(t, u, [84, -143, 194, -143, 84]) -
    form(t, u, [224, -11, 358, -11, 224])
  );
}

/** q q̄ → g g */
const quarksAndGluons: Channel = (S, T, U) => {
  const [s, t, u] = [S.x, T.x, U.x];
  const tree = 16 * (t * t + u * u) * (8 / (3 * t * u) - 6 / (s * s));
  return (8 * (quarksAndGluonsHalf(S, T, U) + quarksAndGluonsHalf(S, U, T))) / (9 * s * s * t * u * tree);
};

const gluonsThird: Channel = (S, T, U, nf) => {
  const [s, t, u] = [S.x, T.x, U.x];
  const [sixth, product] = [(s * s * s) ** 2, (s * t * u) ** 2];
  return (
    2 * nf * (40 * sixth - (22 + 9 * PI2) * product) +
    6 * ((250 - 54 * PI2) * product - (268 - 36 * PI2) * sixth) +
    6 * t * u * (s * s + t * t + u * u) * (nf * form(t, u, [5, 2, 5]) - 6 * form(t, u, [7, -8, 7])) * S.log -
    36 * s * s * (nf * t * u * (t * t + u * u) + 6 * form(t, u, [2, 2, 3, 2, 2])) * T.log * U.log +
    18 * s * s * t * u * (12 * (t * t + u * u) - nf * form(t, u, [1, 3, 1])) * S.square
  );
};

/** g g → g g */
const gluons: Channel = (S, T, U, nf) => {
  const [s, t, u] = [S.x, T.x, U.x];
  const tree = 1152 * (3 - (t * u) / (s * s) - (s * u) / (t * t) - (s * t) / (u * u));
  return (
    (8 * (gluonsThird(S, T, U, nf) + gluonsThird(T, U, S, nf) + gluonsThird(U, S, T, nf))) / ((s * t * u) ** 2 * tree)
  );
};

/** `outgoing` has each incoming parton as its antiparticle. */
export function dijets(outgoing: readonly number[], flavours: number): Virtual {
  const first = Math.max(
    0,
    outgoing.findIndex((id) => id !== GLUON),
  );
  const own = outgoing[first];
  const others = range(4).filter((leg) => leg !== first);
  const quarks = outgoing.filter((id) => id !== GLUON).length;
  const partners = others.filter((leg) => outgoing[leg] === -own).length;
  const channel =
    quarks === 0 ? gluons : quarks === 2 ? quarksAndGluons : partners === 2 ? equalQuarks : distinctQuarks;
  // The legs that make s, t and u with the first. Of four quarks, s joins two of one sign, and t the ends of a line.
  const rank = (id: number): number => (id === GLUON ? 3 : id * own > 0 ? 0 : id === -own ? 1 : 2);
  const legs = others.toSorted((a, b) => rank(outgoing[a]) - rank(outgoing[b]));
  return (p, scale) => {
    const invariant = (leg: number): Invariant => {
      const x = ((first < 2 === leg < 2 ? 2 : -2) * dot(p, 4 * first, p, 4 * leg)) / (scale * scale);
      const log = Math.log(Math.abs(x));
      return { x, log, square: log * log - (x > 0 ? PI2 : 0) };
    };
    return channel(invariant(legs[0]), invariant(legs[1]), invariant(legs[2]), flavours);
  };
}
