/**
 * The one-loop amplitude of a quark pair, a gluon and a lepton pair: Bern, Dixon and Kosower, Nucl. Phys. B 513 (1998) 3,
 * appendix D. All are outgoing: 1 is the quark, 2 the gluon, 3 the antiquark, 4 the antilepton and 5 the lepton.
 */
import { CF, ZETA2 } from '../../../core/constants.js';
import { dilogarithm } from '../../../core/numerics/dilogarithm.js';
import { dot } from '../../observables/four-vectors.js';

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

/** Σ Re(a f) over spinor products a and loop functions f, and the same with each a conjugated, as parity does it. */
class ParityPair {
  even = 0;
  odd = 0;

  add(product: Z, loop: Z, factor: number): void {
    this.even += factor * product.re * loop.re;
    this.odd -= factor * product.im * loop.im;
  }
}

const ONE = new Z(1, 0);

/** All in N F₁ − F₂/N that does not depend on the leptons' directions. */
function loopFunctions(
  s12: number,
  s13: number,
  s23: number,
  s45: number,
  mu2: number,
  boxes: readonly number[],
): { plain: number } & Record<'ofR' | 'ofR2' | 'ofC2' | 'ofD' | 'ofCC', Z> {
  const halfSquare = (x: number): number => (Math.log(Math.abs(mu2 / x)) ** 2 - (x > 0 ? Math.PI ** 2 : 0)) / 2;
  const leading = -halfSquare(s12) - halfSquare(s23) - 1.5 * Math.log(Math.abs(mu2 / s23)) - 3 - boxes[0];
  const subleading = -halfSquare(s13) - 1.5 * Math.log(Math.abs(mu2 / s45)) - 3.5 - boxes[1];
  const [first, second] = [l0(s23, s45), l0(s45, s23)];
  return {
    plain: 3 * leading - subleading / 3,
    ofR: first,
    ofR2: l1(s23, s45),
    ofC2: second.scale(-s12 / s23).plus(l1(s45, s23).scale((s12 / s23) ** 2 / 2)),
    ofD: l1(s45, s13),
    ofCC: l0(s45, s13),
  };
}

/** The spinors are taken about the x axis, along which no beam runs. */
class Brackets {
  private readonly a = new Float64Array(5);
  private readonly re = new Float64Array(5);
  private readonly im = new Float64Array(5);
  /** −1 for an incoming particle. */
  private readonly signs = new Float64Array(5);

  load(p: Float64Array, legs: readonly number[]): void {
    for (let k = 0; k < 5; k++) {
      const at = 4 * legs[k];
      this.a[k] = Math.sqrt(p[at] + p[at + 1]);
      this.re[k] = p[at + 3] / this.a[k];
      this.im[k] = -p[at + 2] / this.a[k];
      this.signs[k] = legs[k] < 2 ? -1 : 1;
    }
  }

  /** An incoming particle's sign is left to the square bracket, so that ⟨ij⟩[ji] = s_ij. */
  angle(i: number, j: number): Z {
    const { a, re, im } = this;
    return new Z(re[i] * a[j] - re[j] * a[i], im[i] * a[j] - im[j] * a[i]);
  }

  square(i: number, j: number): Z {
    const { a, re, im } = this;
    const sign = this.signs[i] * this.signs[j];
    return new Z(-sign * (re[i] * a[j] - re[j] * a[i]), sign * (im[i] * a[j] - im[j] * a[i]));
  }
}

const brackets = new Brackets();

/** Σ|C|² |T|², and Σ|C|² |T|² Re(N F₁ − F₂/N), over helicities. */
export class ThreePartonSums {
  trees = 0;
  loops = 0;

  /** V/B in conventional dimensional regularisation. */
  get ratio(): number {
    return this.loops / this.trees - CF;
  }

  /**
   * `legs` are the places of the five among the physical momenta `p`, of which the first two are incoming. `couplings` are |C|² for
   * the chiralities LL, LR, RL and RR of quark and lepton. `scale` is in GeV.
   */
  add(p: Float64Array, legs: readonly number[], couplings: ArrayLike<number>, scale: number): this {
    const s = (i: number, j: number): number =>
      (legs[i] < 2 === legs[j] < 2 ? 2 : -2) * dot(p, 4 * legs[i], p, 4 * legs[j]);
    const [first, second, s13, s45] = [s(0, 1), s(1, 2), s(0, 2), s(3, 4)];
    const [colourBox, firstBox, secondBox] = [box(first, second, s45), box(s13, first, s45), box(s13, second, s45)];
    brackets.load(p, legs);
    for (let k1 = 0; k1 < 3; k1 += 2) {
      const k3 = 2 - k1;
      const s12 = k1 === 0 ? first : second;
      const s23 = k1 === 0 ? second : first;
      const f = loopFunctions(s12, s13, s23, s45, scale * scale, [colourBox.re, (k1 === 0 ? firstBox : secondBox).re]);
      for (let k4 = 3; k4 < 5; k4++) {
        // The chiralities that have these brackets, and those that have them exchanged.
        const isSame = (k1 === 0) === (k4 === 3);
        const direct = couplings[k1 === 0 ? (isSame ? 3 : 2) : isSame ? 0 : 1];
        const mirrored = couplings[k1 === 0 ? (isSame ? 0 : 1) : isSame ? 3 : 2];
        if (direct + mirrored === 0) continue;
        const k5 = 7 - k4;
        const a34 = brackets.angle(k3, k4);
        const a23 = brackets.angle(1, k3);
        const shared = brackets.angle(k4, k5).over(a34);
        const r = brackets
          .angle(k1, k3)
          .times(brackets.square(k1, k5))
          .times(shared)
          .scale(1 / s45);
        const c = brackets.angle(k1, k4).times(a23).over(brackets.angle(k1, 1).times(a34));
        const d = a23.times(brackets.square(1, k5)).times(shared);
        const c1 = c.shift(1);
        const rational = brackets
          .square(k1, 1)
          .times(brackets.square(k3, k5))
          .plus(brackets.square(k3, 1).times(brackets.square(k1, k5)))
          .over(brackets.square(k1, k3).times(brackets.square(k3, 1)).times(brackets.square(k4, k5)).times(a34));
        const sum = new ParityPair();
        sum.add(r, f.ofR, 3);
        sum.add(r.times(r), f.ofR2, -1.5);
        sum.add(c1.times(c1), k1 === 0 ? secondBox : firstBox, 1 / 3);
        sum.add(c, f.ofR, (2 * s12) / (3 * s45));
        sum.add(c.times(c), f.ofC2, -1 / 3);
        sum.add(c1.times(d), f.ofD, -s12 / (3 * s13 * s13));
        sum.add(c1.times(c), f.ofCC, s12 / (3 * s13));
        sum.add(d.times(rational), ONE, 1 / 6);
        const tree = a34.norm ** 2 / Math.abs(s12 * s23 * s45);
        this.trees += (direct + mirrored) * tree;
        this.loops += tree * ((direct + mirrored) * (f.plain + sum.even) + (direct - mirrored) * sum.odd);
      }
    }
    return this;
  }
}
