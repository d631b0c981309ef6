/**
 * The one-loop amplitude of a quark pair, a gluon and a lepton pair: Bern, Dixon and Kosower, Nucl. Phys. B 513 (1998) 3,
 * appendix D. All are outgoing: 1 is the quark, 2 the gluon, 3 the antiquark, 4 the antilepton and 5 the lepton.
 */
import { CF, ZETA2 } from '../../core/constants.js';
import { dilogarithm } from '../../core/numerics/dilogarithm.js';
import { dot } from '../observables/four-vectors.js';

class Z {
  constructor(
    readonly re: number,
    readonly im: number,
  ) {}

  plus(other: Z): Z {
    return new Z(this.re + other.re, this.im + other.im);
  }

  shift(by: number): Z {
    return new Z(this.re + by, this.im);
  }

  scale(by: number): Z {
    return new Z(this.re * by, this.im * by);
  }

  times(other: Z): Z {
    return new Z(this.re * other.re - this.im * other.im, this.re * other.im + this.im * other.re);
  }

  over(other: Z): Z {
    return this.times(new Z(other.re, -other.im)).scale(1 / other.norm);
  }

  get norm(): number {
    return this.re * this.re + this.im * this.im;
  }
}

/** ln(−x) − ln(−y), with ln(−x) = ln|x| − iπθ(x). */
const logRatio = (x: number, y: number): Z =>
  new Z(Math.log(Math.abs(x / y)), Math.PI * (Number(y > 0) - Number(x > 0)));

function l0(x: number, y: number): Z {
  const d = 1 - x / y;
  return Math.abs(d) < 1e-4 ? new Z(-1 - d / 2 - (d * d) / 3, 0) : logRatio(x, y).scale(1 / d);
}

function l1(x: number, y: number): Z {
  const d = 1 - x / y;
  return Math.abs(d) < 1e-4
    ? new Z(-1 / 2 - d / 3 - (d * d) / 4, 0)
    : l0(x, y)
        .shift(1)
        .scale(1 / d);
}

/** The box function Ls₋₁. */
function box(x: number, y: number, boson: number): Z {
  const half = (own: number): Z => {
    const r = own / boson;
    return r > 0
      ? new Z(dilogarithm(1 - r), 0)
      : logRatio(own, boson)
          .scale(-Math.log(1 - r))
          .shift(ZETA2 - dilogarithm(r));
  };
  return half(x)
    .plus(half(y))
    .plus(logRatio(x, boson).times(logRatio(y, boson)))
    .shift(-ZETA2);
}

type Bracket = (i: number, j: number) => Z;

/** |T|², and |T|² Re(N F₁ − F₂/N), of one helicity configuration. */
function configuration(
  angle: Bracket,
  square: Bracket,
  s: (i: number, j: number) => number,
  order: readonly number[],
  mu2: number,
): [number, number] {
  const [k1, k2, k3, k4, k5] = order;
  const [s12, s13, s23, s45] = [s(k1, k2), s(k1, k3), s(k2, k3), s(k4, k5)];
  const [a34, a45, a23] = [angle(k3, k4), angle(k4, k5), angle(k2, k3)];
  const tree = a34.norm ** 2 / Math.abs(s12 * s23 * s45);
  const r = angle(k1, k3)
    .times(square(k1, k5))
    .times(a45)
    .over(a34)
    .scale(1 / s45);
  const c = angle(k1, k4).times(a23).over(angle(k1, k2).times(a34));
  const d = a23.times(square(k2, k5)).times(a45).over(a34);
  const [c1, c2] = [c.shift(1), c.times(c)];
  const log = (x: number): Z => logRatio(-mu2, x);
  const halfSquare = (x: number): number => log(x).times(log(x)).re / 2;
  const leading =
    -halfSquare(s12) -
    halfSquare(s23) -
    1.5 * log(s23).re -
    3 -
    box(s12, s23, s45).re +
    r.times(l0(s23, s45)).re -
    r.times(r).times(l1(s23, s45)).re / 2;
  const rational = square(k1, k2)
    .times(square(k3, k5))
    .plus(square(k3, k2).times(square(k1, k5)))
    .over(square(k1, k3).times(square(k3, k2)).times(square(k4, k5)).times(a34));
  const subleading =
    -halfSquare(s13) -
    1.5 * log(s45).re -
    3.5 -
    box(s13, s12, s45).re -
    c1.times(c1).times(box(s13, s23, s45)).re -
    2 * (s12 / s45) * c.times(l0(s23, s45)).re -
    (s12 / s23) * c2.times(l0(s45, s23)).re +
    ((s12 / s23) ** 2 * c2.times(l1(s45, s23)).re) / 2 +
    (s12 / s13) *
      c1.times(
        d
          .times(l1(s45, s13))
          .scale(1 / s13)
          .plus(c.times(l0(s45, s13)).scale(-1)),
      ).re -
    d.times(rational).re / 2;
  return [tree, tree * (3 * leading - subleading / 3)];
}

/**
 * V/B in conventional dimensional regularisation. `legs` are the places of the five among the physical momenta `p`, of which the
 * first two are incoming. `couplings` are |C|² for the chiralities LL, LR, RL and RR of quark and lepton. `scale` is in GeV.
 */
export function threePartons(
  p: Float64Array,
  legs: readonly number[],
  couplings: readonly number[],
  scale: number,
): number {
  // Spinors are taken about the x axis, along which no beam runs.
  const spinors = legs.map((leg) => {
    const a = Math.sqrt(p[4 * leg] + p[4 * leg + 1]);
    return { a, b: new Z(p[4 * leg + 3] / a, -p[4 * leg + 2] / a), phase: leg < 2 ? new Z(0, 1) : new Z(1, 0) };
  });
  const plain: Bracket = (i, j) => spinors[i].b.scale(spinors[j].a).plus(spinors[j].b.scale(-spinors[i].a));
  const angle: Bracket = (i, j) => plain(i, j).times(spinors[i].phase).times(spinors[j].phase);
  const square: Bracket = (i, j) => {
    const { re, im } = plain(i, j);
    return new Z(-re, im).times(spinors[i].phase).times(spinors[j].phase);
  };
  const s = (i: number, j: number): number =>
    (legs[i] < 2 === legs[j] < 2 ? 2 : -2) * dot(p, 4 * legs[i], p, 4 * legs[j]);
  let [trees, loops] = [0, 0];
  for (const [chirality, coupling] of couplings.entries()) {
    if (coupling === 0) continue;
    const [first, second] = chirality < 2 ? [square, angle] : [angle, square];
    const [k4, k5] = chirality === 0 || chirality === 3 ? [3, 4] : [4, 3];
    for (const [tree, loop] of [
      configuration(first, second, s, [0, 1, 2, k4, k5], scale * scale),
      configuration(second, first, s, [2, 1, 0, k5, k4], scale * scale),
    ]) {
      trees += coupling * tree;
      loops += coupling * loop;
    }
  }
  return loops / trees - CF;
}
