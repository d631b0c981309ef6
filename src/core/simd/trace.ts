/**
 * Records a formula, written once over symbolic reals, as straight-line code. Constants, zeros and signs are folded
 * and equal subexpressions are shared, so a formula traced with some inputs zero costs only what is left of it.
 */

export const INSTRUCTION = {
  load: 0,
  constant: 1,
  add: 2,
  sub: 3,
  mul: 4,
  div: 5,
  neg: 6,
  sqrt: 7,
  abs: 8,
  less: 9,
  select: 10,
  powerOfTwo: 11,
  exponent: 12,
  store: 13,
  min: 14,
  max: 15,
} as const;

/** Entries of `Kernel.code` for each instruction: its kind and three arguments. */
export const WIDTH = 4;

/**
 * A traced formula as plain data. An argument is the number of an earlier instruction, except that `load` takes
 * (operand, slot), `constant` an index into `constants`, and `store` (value, operand, slot).
 */
export interface Kernel {
  readonly operands: number;
  readonly code: Int32Array;
  readonly constants: Float64Array;
}

/** `factor` times the result of instruction `at`; a constant has no instruction. Otherwise the factor is ±1. */
export interface Real {
  readonly at: number;
  readonly factor: number;
}

const NONE = -1;

export function constant(value: number): Real {
  return { at: NONE, factor: value };
}

export const ZERO: Real = constant(0);
export const ONE: Real = constant(1);

export function isZero(a: Real): boolean {
  return a.factor === 0;
}

export function negate(a: Real): Real {
  return { at: a.at, factor: -a.factor };
}

/** How many of an instruction's arguments are values. */
function valueArguments(kind: number): number {
  if (kind <= INSTRUCTION.constant) return 0;
  if (kind === INSTRUCTION.select) return 3;
  return kind <= INSTRUCTION.div || kind === INSTRUCTION.less || kind >= INSTRUCTION.min ? 2 : 1;
}

export class Trace {
  private readonly code: number[] = [];
  private readonly constants: number[] = [];
  private readonly constantIndex = new Map<number, number>();
  private readonly known = new Map<number | string, number>();
  private readonly stores: [value: number, operand: number, slot: number][] = [];

  private emit(kind: number, a: number, b = 0, c = 0): number {
    const key = c === 0 ? (a * 2 ** 22 + b) * 16 + kind : `${a},${b},${c}`;
    let at = this.known.get(key);
    if (at === undefined) {
      at = this.code.length / WIDTH;
      this.code.push(kind, a, b, c);
      this.known.set(key, at);
    }
    return at;
  }

  /** The instruction that gives `a`, sign included. */
  private place(a: Real): number {
    if (a.at !== NONE) return a.factor < 0 ? this.emit(INSTRUCTION.neg, a.at) : a.at;
    if (!this.constantIndex.has(a.factor)) this.constantIndex.set(a.factor, this.constants.push(a.factor + 0) - 1);
    return this.emit(INSTRUCTION.constant, this.constantIndex.get(a.factor) as number);
  }

  private magnitude(a: Real): number {
    return a.at === NONE ? this.place(constant(Math.abs(a.factor))) : a.at;
  }

  private unary(kind: number, a: Real): Real {
    return { at: this.emit(kind, this.place(a)), factor: 1 };
  }

  /** The value that `slot` of an operand has when the kernel starts. */
  load(operand: number, slot: number): Real {
    return { at: this.emit(INSTRUCTION.load, operand, slot), factor: 1 };
  }

  /** A slot that is both read and written must be read only by the value that is stored in it, or by earlier ones. */
  store(operand: number, slot: number, value: Real): void {
    this.stores.push([this.place(value), operand, slot]);
  }

  add(a: Real, b: Real): Real {
    if (isZero(a)) return b;
    if (isZero(b)) return a;
    if (a.at === NONE && b.at === NONE) return constant(a.factor + b.factor);
    const [x, y] = [this.magnitude(a), this.magnitude(b)];
    const [signX, signY] = [Math.sign(a.factor), Math.sign(b.factor)];
    const [low, high] = x < y ? [x, y] : [y, x];
    if (signX === signY) return { at: this.emit(INSTRUCTION.add, low, high), factor: signX };
    return x === y ? ZERO : { at: this.emit(INSTRUCTION.sub, low, high), factor: x < y ? signX : signY };
  }

  sub(a: Real, b: Real): Real {
    return this.add(a, negate(b));
  }

  sum(terms: readonly Real[]): Real {
    return terms.reduce((total, term) => this.add(total, term), ZERO);
  }

  mul(a: Real, b: Real): Real {
    if (isZero(a) || isZero(b)) return ZERO;
    const factor = a.factor * b.factor;
    if (a.at === NONE && b.at === NONE) return constant(factor);
    if ((a.at === NONE || b.at === NONE) && Math.abs(factor) === 1) return { at: Math.max(a.at, b.at), factor };
    const [x, y] = [this.magnitude(a), this.magnitude(b)];
    return { at: this.emit(INSTRUCTION.mul, Math.min(x, y), Math.max(x, y)), factor: Math.sign(factor) };
  }

  scale(a: Real, factor: number): Real {
    return this.mul(a, constant(factor));
  }

  div(a: Real, b: Real): Real {
    if (isZero(a)) return ZERO;
    if (a.at === NONE && b.at === NONE) return constant(a.factor / b.factor);
    const factor = Math.sign(a.factor) * (b.factor < 0 ? -1 : 1);
    return { at: this.emit(INSTRUCTION.div, this.magnitude(a), this.magnitude(b)), factor };
  }

  sqrt(a: Real): Real {
    return a.at === NONE ? constant(Math.sqrt(a.factor)) : this.unary(INSTRUCTION.sqrt, a);
  }

  abs(a: Real): Real {
    return a.at === NONE ? constant(Math.abs(a.factor)) : this.unary(INSTRUCTION.abs, { at: a.at, factor: 1 });
  }

  /** a < b ? yes : no. Both are evaluated; a NaN in the one that is not chosen does no harm. */
  selectLess(a: Real, b: Real, yes: Real, no: Real): Real {
    if (yes.at === no.at && yes.factor === no.factor) return yes;
    const condition = this.emit(INSTRUCTION.less, this.place(a), this.place(b));
    return { at: this.emit(INSTRUCTION.select, this.place(yes), this.place(no), condition), factor: 1 };
  }

  /** Both give `a` if the two cannot be compared. */
  min(a: Real, b: Real): Real {
    return { at: this.emit(INSTRUCTION.min, this.place(a), this.place(b)), factor: 1 };
  }

  max(a: Real, b: Real): Real {
    return { at: this.emit(INSTRUCTION.max, this.place(a), this.place(b)), factor: 1 };
  }

  /** 2ⁿ for a whole n from −1022 to 1023. */
  powerOfTwo(n: Real): Real {
    return this.unary(INSTRUCTION.powerOfTwo, n);
  }

  /** ⌊log₂ a⌋ for a positive, normal a. */
  exponent(a: Real): Real {
    return this.unary(INSTRUCTION.exponent, a);
  }

  /**
   * Keeps what the stores need. Each value is placed just before its first use, and each store as soon as its value
   * is known, which keeps few values alive at a time.
   */
  finish(operands: number): Kernel {
    const code: number[] = [];
    const placed = new Int32Array(this.code.length / WIDTH).fill(NONE);
    for (const [value, operand, slot] of this.stores) {
      const stack = [value];
      while (stack.length > 0) {
        const at = stack[stack.length - 1];
        const instruction = this.code.slice(WIDTH * at, WIDTH * (at + 1));
        const inputs = instruction.slice(1, 1 + valueArguments(instruction[0]));
        const missing = inputs.find((input) => placed[input] === NONE);
        if (missing !== undefined) {
          stack.push(missing);
          continue;
        }
        stack.pop();
        if (placed[at] !== NONE) continue;
        instruction.splice(1, inputs.length, ...inputs.map((input) => placed[input]));
        placed[at] = code.length / WIDTH;
        code.push(...instruction);
      }
      code.push(INSTRUCTION.store, placed[value], operand, slot);
    }
    return { operands, code: Int32Array.from(code), constants: Float64Array.from(this.constants) };
  }
}

/** The arithmetic operations that a kernel does for one event. */
export function operationCount(kernel: Kernel): number {
  let total = 0;
  for (let at = 0; at < kernel.code.length; at += WIDTH) {
    if (kernel.code[at] > INSTRUCTION.constant && kernel.code[at] !== INSTRUCTION.store) total++;
  }
  return total;
}
