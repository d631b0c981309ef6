/** For formulas outside hot loops. */
export class Complex {
  constructor(
    readonly re: number,
    readonly im = 0,
  ) {}

  static polar(size: number, phase: number): Complex {
    return new Complex(size * Math.cos(phase), size * Math.sin(phase));
  }

  get size(): number {
    return Math.sqrt(this.re * this.re + this.im * this.im);
  }

  /** This, and `factor` times the other. */
  plus(other: Complex, factor = 1): Complex {
    return new Complex(this.re + factor * other.re, this.im + factor * other.im);
  }

  minus(other: Complex): Complex {
    return this.plus(other, -1);
  }

  scaled(factor: number, shift = 0): Complex {
    return new Complex(factor * this.re + shift, factor * this.im);
  }

  times({ re, im }: Complex): Complex {
    return new Complex(this.re * re - this.im * im, this.re * im + this.im * re);
  }

  conjugate(): Complex {
    return new Complex(this.re, -this.im);
  }

  inverse(): Complex {
    return this.conjugate().scaled(1 / (this.re * this.re + this.im * this.im));
  }

  log(): Complex {
    return new Complex(Math.log(this.size), Math.atan2(this.im, this.re));
  }
}
