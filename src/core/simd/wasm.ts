/** The part of the WebAssembly binary format (W3C Core Specification 2.0, chapter 5) that the kernels need. */

export const TYPE = { i32: 0x7f, i64: 0x7e, v128: 0x7b } as const;

export const OP = {
  loop: 0x03,
  end: 0x0b,
  brIf: 0x0d,
  callIndirect: 0x11,
  localGet: 0x20,
  localSet: 0x21,
  localTee: 0x22,
  i32Load: 0x28,
  i64Load: 0x29,
  i64Store: 0x37,
  f64Store: 0x39,
  i32Const: 0x41,
  i64Const: 0x42,
  f64Const: 0x44,
  i32LtU: 0x49,
  i32Add: 0x6a,
  i32Sub: 0x6b,
  i64Add: 0x7c,
  i64Xor: 0x85,
  i64Shl: 0x86,
  i64ShrU: 0x88,
  i64Rotl: 0x89,
  f64Mul: 0xa2,
  f64FromI64: 0xb9,
} as const;

/** Opcodes that follow the prefix 0xfd. */
export const VECTOR_OP = {
  load: 0x00,
  loadSplat: 0x0a,
  store: 0x0b,
  const: 0x0c,
  less: 0x49,
  and: 0x4e,
  or: 0x50,
  bitselect: 0x52,
  shiftLeft: 0xcb,
  shiftRight: 0xcd,
  abs: 0xec,
  neg: 0xed,
  sqrt: 0xef,
  add: 0xf0,
  sub: 0xf1,
  mul: 0xf2,
  div: 0xf3,
  min: 0xf6,
  max: 0xf7,
} as const;

const NO_RESULT = 0x40;
export const PAGE_BYTES = 65_536;

/** A growing run of instructions or section bytes. */
export class Code {
  readonly bytes: number[] = [];

  raw(...bytes: number[]): this {
    for (const byte of bytes) this.bytes.push(byte);
    return this;
  }

  /** Unsigned LEB128. */
  unsigned(value: number): this {
    let rest = value;
    for (; rest > 0x7f; rest >>>= 7) this.bytes.push((rest & 0x7f) | 0x80);
    this.bytes.push(rest);
    return this;
  }

  /** Signed LEB128 of a number that is not negative. */
  private signed(value: number): this {
    let rest = value;
    for (; rest > 0x3f; rest >>>= 7) this.bytes.push((rest & 0x7f) | 0x80);
    this.bytes.push(rest);
    return this;
  }

  /** Appends other bytes behind their length. */
  sized(other: Code): this {
    this.unsigned(other.bytes.length);
    for (const byte of other.bytes) this.bytes.push(byte);
    return this;
  }

  name(text: string): this {
    return this.unsigned(text.length).raw(...Buffer.from(text));
  }

  get(local: number): this {
    return this.raw(OP.localGet).unsigned(local);
  }

  set(local: number): this {
    return this.raw(OP.localSet).unsigned(local);
  }

  tee(local: number): this {
    return this.raw(OP.localTee).unsigned(local);
  }

  i32(value: number): this {
    return this.raw(OP.i32Const).signed(value);
  }

  i64(value: number): this {
    return this.raw(OP.i64Const).signed(value);
  }

  f64(value: number): this {
    return this.raw(OP.f64Const, ...new Uint8Array(Float64Array.of(value).buffer));
  }

  /** A scalar load or store at `offset` bytes past the address on the stack. */
  memory(opcode: number, offset: number): this {
    return this.raw(opcode, 2).unsigned(offset);
  }

  vector(opcode: number): this {
    return this.raw(0xfd).unsigned(opcode);
  }

  vectorMemory(opcode: number, offset: number): this {
    return this.vector(opcode)
      .raw(opcode === VECTOR_OP.loadSplat ? 3 : 4)
      .unsigned(offset);
  }

  /** The same double in both lanes. */
  splat(value: number): this {
    return this.vector(VECTOR_OP.const).raw(...new Uint8Array(Float64Array.of(value, value).buffer));
  }

  beginLoop(): this {
    return this.raw(OP.loop, NO_RESULT);
  }

  /** Adds `step` to a local, and goes round again while that is below the local `limit`. */
  endLoop(counter: number, step: number, limit: number): this {
    return this.get(counter).i32(step).raw(OP.i32Add).tee(counter).get(limit).raw(OP.i32LtU, OP.brIf, 0, OP.end);
  }
}

export interface WasmFunction {
  /** The number of i32 parameters. No function returns a value. */
  readonly parameters: number;
  readonly locals: readonly (readonly [count: number, type: number])[];
  readonly body: Code;
}

function list<T>(items: readonly T[], write: (code: Code, item: T, index: number) => void): Code {
  const code = new Code().unsigned(items.length);
  items.forEach((item, index) => {
    write(code, item, index);
  });
  return code;
}

/**
 * A module that imports `env.memory`, holds function k in slot k of its table, and exports the last one as `main`.
 * Type k is the function of k parameters.
 */
function assembleModule(functions: readonly WasmFunction[]): Uint8Array<ArrayBuffer> {
  const arities = [0, 1, 2, 3, 4];
  const types = list(arities, (code, arity) => code.raw(0x60, arity, ...new Array(arity).fill(TYPE.i32), 0));
  const elements = new Code().raw(1, 0).i32(0).raw(OP.end).unsigned(functions.length);
  for (let index = 0; index < functions.length; index++) elements.unsigned(index);
  const bodies = list(functions, (code, { locals, body }) => {
    const whole = list(locals, (declaration, [count, type]) => declaration.unsigned(count).raw(type));
    for (const byte of body.bytes) whole.bytes.push(byte);
    code.sized(whole.raw(OP.end));
  });
  const sections: [number, Code][] = [
    [1, types],
    [2, new Code().raw(1).name('env').name('memory').raw(2, 0, 1)],
    [3, list(functions, (code, { parameters }) => code.raw(parameters))],
    [4, new Code().raw(1, 0x70, 1).unsigned(functions.length).unsigned(functions.length)],
    [
      7,
      new Code()
        .raw(1)
        .name('main')
        .raw(0)
        .unsigned(functions.length - 1),
    ],
    [9, elements],
    [10, bodies],
  ];
  const module = new Code().raw(0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0);
  for (const [id, content] of sections) module.raw(id).sized(content);
  return Uint8Array.from(module.bytes);
}

/** Compiles the functions over `memory`, and returns the last. */
export function instantiate(
  functions: readonly WasmFunction[],
  memory: WebAssembly.Memory,
): (...parameters: number[]) => void {
  const instance = new WebAssembly.Instance(new WebAssembly.Module(assembleModule(functions)), { env: { memory } });
  return instance.exports.main as (...parameters: number[]) => void;
}
