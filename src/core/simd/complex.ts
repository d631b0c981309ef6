import { constant, negate, type Real, type Trace, ZERO } from './trace.js';

/** A symbolic complex number. A part that is known to vanish costs nothing. */
export interface Complex {
  readonly re: Real;
  readonly im: Real;
}

export function complex(re: Real, im: Real = ZERO): Complex {
  return { re, im };
}

export function complexConstant(re: number, im = 0): Complex {
  return complex(constant(re), constant(im));
}

export const COMPLEX_ZERO: Complex = complex(ZERO);

export function minus(a: Complex): Complex {
  return complex(negate(a.re), negate(a.im));
}

export function conjugate(a: Complex): Complex {
  return complex(a.re, negate(a.im));
}

export function timesI(a: Complex): Complex {
  return complex(negate(a.im), a.re);
}

/** Complex arithmetic on a trace. */
export class ComplexTrace {
  constructor(readonly real: Trace) {}

  add(a: Complex, b: Complex): Complex {
    return complex(this.real.add(a.re, b.re), this.real.add(a.im, b.im));
  }

  sub(a: Complex, b: Complex): Complex {
    return this.add(a, minus(b));
  }

  sum(terms: readonly Complex[]): Complex {
    return terms.reduce((total, term) => this.add(total, term), COMPLEX_ZERO);
  }

  mul(a: Complex, b: Complex): Complex {
    const t = this.real;
    return complex(t.sub(t.mul(a.re, b.re), t.mul(a.im, b.im)), t.add(t.mul(a.re, b.im), t.mul(a.im, b.re)));
  }

  scale(a: Complex, factor: number): Complex {
    return this.mul(a, complexConstant(factor));
  }

  /** Σ aᵢ bᵢ, with no conjugation and no metric. */
  contract(a: readonly Complex[], b: readonly Complex[]): Complex {
    return this.sum(a.map((component, i) => this.mul(component, b[i])));
  }

  inverse(a: Complex): Complex {
    const t = this.real;
    if (a.im.factor === 0) return complex(t.div(constant(1), a.re));
    const norm = t.div(constant(1), t.add(t.mul(a.re, a.re), t.mul(a.im, a.im)));
    return complex(t.mul(a.re, norm), negate(t.mul(a.im, norm)));
  }
}
