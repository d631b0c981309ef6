/** Rows of grid vectors in WebAssembly's memory, with their convolutions and sums in SIMD. The lanes hold neighbouring nodes. */
import { range } from '../../core/collections.js';
import { Code, instantiate, OP, PAGE_BYTES, TYPE, VECTOR_OP, type WasmFunction } from '../../core/simd/wasm.js';
import type { Level } from './quadrature.js';

/** A level's size is a multiple of this. */
export const ROWS_AT_ONCE = 4;
/** The nodes of the result that stay in registers. */
const BLOCK = 8;

/** convolve(target, weights, vectors), for so many vectors in a row, which share each load of the weights. */
function convolution(levels: readonly Level[], rowBytes: number, vectors: number, adds: boolean): WasmFunction {
  const [target, weights, source, out, from, w, block, first] = range(8);
  const [weight, edge, value, sums] = [first + 1, first + 2, first + 3, first + 3 + vectors];
  const body = new Code();
  const sum = (v: number, pair: number): number => sums + v * (BLOCK / 2) + pair;
  const add = (pair: number, factor: number): void => {
    for (const v of range(vectors))
      body
        .get(sum(v, pair))
        .get(factor)
        .get(value + v)
        .vector(VECTOR_OP.mul)
        .vector(VECTOR_OP.add)
        .set(sum(v, pair));
  };
  const take = (offset: number): void => {
    for (const v of range(vectors))
      body
        .get(from)
        .vectorMemory(VECTOR_OP.loadSplat, offset + v * rowBytes)
        .set(value + v);
  };
  /** The nodes from `block` bytes on, of the level that starts at these bytes. */
  const nodes = (start: number, count: number, hasEarlier: boolean): void => {
    const pairs = range(count / 2);
    body.get(target).get(block).raw(OP.i32Add).set(out);
    for (const v of range(vectors))
      for (const pair of pairs)
        (adds ? body.get(out).vectorMemory(VECTOR_OP.load, start + v * rowBytes + 16 * pair) : body.splat(0)).set(
          sum(v, pair),
        );
    body.get(source).set(from);
    if (hasEarlier) {
      body.get(source).get(block).raw(OP.i32Add).set(first);
      body.get(weights).get(block).raw(OP.i32Add).set(w).beginLoop();
      for (const step of range(2)) {
        take(start + 8 * step);
        for (const pair of pairs) {
          body
            .get(w)
            .vectorMemory(VECTOR_OP.load, start + 16 * pair)
            .set(weight);
          add(pair, weight);
        }
        body.get(w).i32(8).raw(OP.i32Sub).set(w);
      }
      body.endLoop(from, 16, first);
    }
    // The triangle on the diagonal. A pair whose first node is before the source has only w₀, in its second lane.
    for (const j of range(count)) {
      take(start + 8 * j);
      for (const pair of pairs.filter((own) => 2 * own + 1 >= j)) {
        if (2 * pair >= j)
          body
            .get(weights)
            .vectorMemory(VECTOR_OP.load, start + 8 * (2 * pair - j))
            .set(weight);
        add(pair, 2 * pair >= j ? weight : edge);
      }
    }
    for (const v of range(vectors))
      for (const pair of pairs)
        body
          .get(out)
          .get(sum(v, pair))
          .vectorMemory(VECTOR_OP.store, start + v * rowBytes + 16 * pair);
  };
  for (const { start, size } of levels) {
    const head = size % BLOCK || BLOCK;
    body.get(weights).vectorMemory(VECTOR_OP.loadSplat, 8 * start);
    body
      .vector(VECTOR_OP.const)
      .raw(...new Uint8Array(Float64Array.of(0, 1).buffer))
      .vector(VECTOR_OP.mul)
      .set(edge);
    body.i32(0).set(block);
    nodes(8 * start, head, false);
    if (size === head) continue;
    body
      .i32(8 * head)
      .set(block)
      .beginLoop();
    nodes(8 * start, BLOCK, true);
    body
      .i32(8 * size)
      .set(first)
      .endLoop(block, 8 * BLOCK, first);
  }
  return {
    parameters: 3,
    locals: [
      [5, TYPE.i32],
      [2 + vectors * (1 + BLOCK / 2), TYPE.v128],
    ],
    body,
  };
}

/** combine(target, a, b, bytes), with the two factors at these bytes of the memory. */
function combination(factors: number): WasmFunction {
  const [target, a, b, bytes, at, left, right] = range(7);
  const body = new Code();
  for (const [k, local] of [left, right].entries())
    body
      .i32(factors)
      .vectorMemory(VECTOR_OP.loadSplat, 8 * k)
      .set(local);
  body.beginLoop();
  for (const offset of [0, 16]) {
    body.get(target).get(at).raw(OP.i32Add);
    for (const [operand, factor] of [
      [a, left],
      [b, right],
    ])
      body.get(operand).get(at).raw(OP.i32Add).vectorMemory(VECTOR_OP.load, offset).get(factor).vector(VECTOR_OP.mul);
    body.vector(VECTOR_OP.add).vectorMemory(VECTOR_OP.store, offset);
  }
  return {
    parameters: 4,
    locals: [
      [1, TYPE.i32],
      [2, TYPE.v128],
    ],
    body: body.endLoop(at, 32, bytes),
  };
}

type Kernel = (...addresses: number[]) => void;

export class Workspace {
  /** Row r starts at r × the grid's size. */
  readonly data: Float64Array;
  private readonly memory: WebAssembly.Memory;
  private readonly rowBytes: number;
  private readonly factors: Float64Array;
  private readonly sum: Kernel;
  /** For one vector and for two, each setting and adding. They are compiled when they are first needed. */
  private readonly convolutions: (Kernel | undefined)[] = [undefined, undefined, undefined, undefined];

  constructor(
    private readonly grid: { readonly size: number; readonly levels: readonly Level[] },
    rows: number,
  ) {
    this.rowBytes = 8 * grid.size;
    this.memory = new WebAssembly.Memory({ initial: Math.ceil((rows * this.rowBytes + 16) / PAGE_BYTES) });
    this.data = new Float64Array(this.memory.buffer, 0, rows * grid.size);
    this.factors = new Float64Array(this.memory.buffer, rows * this.rowBytes, 2);
    this.sum = instantiate([combination(rows * this.rowBytes)], this.memory);
  }

  rows(first: number, count = 1): Float64Array {
    return this.data.subarray(first * this.grid.size, (first + count) * this.grid.size);
  }

  /** Sets `count` rows from `target` on to the weights times as many rows from `source` on, or `adds` that. Targets are no sources. */
  convolve(target: number, weights: number, source: number, count: number, adds: boolean): void {
    const { rowBytes, convolutions } = this;
    for (let done = 0; done < count; done += 2) {
      const vectors = Math.min(2, count - done);
      const kind = 2 * vectors - 2 + Number(adds);
      convolutions[kind] ??= instantiate([convolution(this.grid.levels, rowBytes, vectors, adds)], this.memory);
      convolutions[kind]((target + done) * rowBytes, weights * rowBytes, (source + done) * rowBytes);
    }
  }

  /** target = left × a + right × b, for `count` rows. */
  combine(target: number, left: number, a: number, right: number, b: number, count = 1): void {
    const { rowBytes, factors } = this;
    factors[0] = left;
    factors[1] = right;
    this.sum(target * rowBytes, a * rowBytes, b * rowBytes, count * rowBytes);
  }
}
