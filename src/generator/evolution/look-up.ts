/** All flavours at many points of a table, with polynomials of degree five in ln x and four in ln ln Q. */
import { range } from '../../core/collections.js';
import { InputError } from '../../core/errors.js';
import { log } from '../../core/simd/elementary.js';
import { Machine } from '../../core/simd/machine.js';
import { constant, type Kernel, negate, ONE, type Real, Trace } from '../../core/simd/trace.js';
import { Code, instantiate, OP, PAGE_BYTES, TYPE, VECTOR_OP, type WasmFunction } from '../../core/simd/wasm.js';
import { FLAVOUR_SLOTS } from '../model/flavour-slots.js';
import { SAME_SCALE } from '../model/running-coupling.js';
import { lambdaFor, type Tabulator } from './scale-table.js';

const [BATCH, X_NODES, Q_NODES] = [128, 6, 5];
/** The flavours of a node lie together, padded to whole vectors. */
const WIDTH = FLAVOUR_SLOTS + 1;
/** Slots of the batch: the two coordinates, and their weights. */
const [ACROSS, UP, X_WEIGHTS, Q_WEIGHTS] = [0, 1, 2, 2 + X_NODES];
const SLOTS = Q_WEIGHTS + Q_NODES;

function logarithms(lambda: number): Kernel {
  const t = new Trace();
  t.store(0, ACROSS, negate(log(t, t.load(0, ACROSS))));
  t.store(0, UP, log(t, log(t, t.scale(t.load(0, UP), 1 / lambda))));
  return t.finish(1);
}

function weights(): Kernel {
  const t = new Trace();
  for (const [slot, first, count] of [
    [ACROSS, X_WEIGHTS, X_NODES],
    [UP, Q_WEIGHTS, Q_NODES],
  ]) {
    const gaps = range(count).map((k) => t.sub(t.load(0, slot), constant(k)));
    const product = (factors: readonly Real[]): Real => factors.reduce((all, gap) => t.mul(all, gap), ONE);
    for (const k of range(count)) {
      const norm = range(count).reduce((all, other) => (other === k ? all : all * (k - other)), 1);
      t.store(0, first + k, t.scale(t.mul(product(gaps.slice(0, k)), product(gaps.slice(k + 1).reverse())), 1 / norm));
    }
  }
  return t.finish(1);
}

/** The bytes at which the parts of the memory start. The batch's slots come first. */
const [CORNERS, RESULTS, TABLE] = [SLOTS, SLOTS + 1, SLOTS + 2 + FLAVOUR_SLOTS].map((slots) => 8 * BATCH * slots);

/** gather(bytes of points). Each result's padding is overwritten by the next. */
function gather(knotBytes: number): WasmFunction {
  const [end, point, corner, out, column, stop, weight, sums] = range(8);
  const [body, pairs] = [new Code().beginLoop(), range(WIDTH / 2)];
  for (const pair of pairs) body.splat(0).set(sums + pair);
  body
    .get(point)
    .i32(8 * BATCH * X_NODES)
    .raw(OP.i32Add)
    .set(stop);
  // A loop over each row of nodes keeps the sums in registers; written out, the compiler loads everything first.
  for (const j of range(Q_NODES)) {
    body.get(point).memory(OP.i32Load, CORNERS).set(corner).get(point).set(column).beginLoop();
    body.get(column).vectorMemory(VECTOR_OP.loadSplat, 8 * BATCH * X_WEIGHTS);
    body
      .get(point)
      .vectorMemory(VECTOR_OP.loadSplat, 8 * BATCH * (Q_WEIGHTS + j))
      .vector(VECTOR_OP.mul)
      .set(weight);
    for (const pair of pairs) {
      body
        .get(corner)
        .vectorMemory(VECTOR_OP.load, TABLE + j * knotBytes + 16 * pair)
        .get(weight)
        .vector(VECTOR_OP.mul);
      body
        .get(sums + pair)
        .vector(VECTOR_OP.add)
        .set(sums + pair);
    }
    body
      .get(corner)
      .i32(8 * WIDTH)
      .raw(OP.i32Add)
      .set(corner)
      .endLoop(column, 8 * BATCH, stop);
  }
  for (const pair of pairs)
    body
      .get(out)
      .get(sums + pair)
      .vectorMemory(VECTOR_OP.store, RESULTS + 16 * pair);
  body
    .get(out)
    .i32(8 * FLAVOUR_SLOTS)
    .raw(OP.i32Add)
    .set(out)
    .endLoop(point, 8, end);
  return {
    parameters: 1,
    locals: [
      [5, TYPE.i32],
      [1 + WIDTH / 2, TYPE.v128],
    ],
    body,
  };
}

/** It holds one table at a time. */
export class LookUp {
  private readonly machine: Machine;
  private readonly gather: (bytes: number) => void;
  private readonly data: Float64Array;
  private readonly words: Int32Array;
  /** Of each block: its last scale, its first ln ln Q, its knots per unit of that, its first knot, and the last at which a stencil can start. */
  private readonly blocks: Float64Array;

  constructor(private readonly tabulator: Tabulator) {
    const { blocks, knots, from } = tabulator;
    const { size } = tabulator.dglap.theory.grid;
    const lambda = lambdaFor(from.scale);
    const memory = new WebAssembly.Memory({
      initial: Math.ceil((TABLE + 8 * WIDTH * size * knots.length) / PAGE_BYTES),
    });
    [this.data, this.words] = [new Float64Array(memory.buffer), new Int32Array(memory.buffer)];
    this.gather = instantiate([gather(8 * WIDTH * size)], memory);
    this.machine = new Machine(
      {
        kernels: [logarithms(lambda), weights()],
        tables: [Int32Array.of(0, 0), Int32Array.of(1, 0)],
        slots: SLOTS,
        lanes: BATCH,
      },
      'simd',
    );
    this.blocks = Float64Array.from(
      blocks.flatMap((own, k) => {
        const [low, high] = [own[0], own[own.length - 1]].map((scale) => Math.log(Math.log(scale / lambda)));
        const first = blocks.slice(0, k).reduce((total, { length }) => total + length, 0);
        return [
          own[own.length - 1] * (1 + SAME_SCALE),
          low,
          (own.length - 1) / (high - low),
          first,
          own.length - Q_NODES,
        ];
      }),
    );
  }

  hold(table: Float64Array): void {
    const { data } = this;
    const { size } = this.tabulator.dglap.theory.grid;
    for (let row = 0, from = 0; from < table.length; row++)
      for (
        let i = 0, to = TABLE / 8 + WIDTH * size * Math.floor(row / FLAVOUR_SLOTS) + (row % FLAVOUR_SLOTS);
        i < size;
        i++, to += WIDTH
      )
        data[to] = table[from++];
  }

  /** Point k fills `target` from k × 13 on. A scale on a threshold counts as below it. */
  evaluate(x: ArrayLike<number>, q: ArrayLike<number>, target: Float64Array): void {
    const { machine, data } = this;
    for (let done = 0; done < x.length; done += BATCH) {
      const count = Math.min(BATCH, x.length - done);
      this.take(x, q, done, count);
      machine.run(0, count);
      this.locate(q, done, count);
      machine.run(1, count);
      data.set(machine.data);
      this.gather(8 * count);
      target.set(data.subarray(RESULTS / 8, RESULTS / 8 + FLAVOUR_SLOTS * count), FLAVOUR_SLOTS * done);
    }
  }

  private take(x: ArrayLike<number>, q: ArrayLike<number>, done: number, count: number): void {
    const { data } = this.machine;
    const { smallestX } = this.tabulator.dglap.theory.grid;
    const lowest = this.tabulator.from.scale * (1 - SAME_SCALE);
    const highest = this.blocks[this.blocks.length - 5];
    for (let k = 0; k < count; k++) {
      const fraction = x[done + k];
      const scale = q[done + k];
      if (!(fraction >= smallestX && fraction <= 1 && scale >= lowest && scale <= highest))
        throw new InputError(
          `x = ${fraction}, Q = ${scale} GeV is outside the table, which has x from ${smallestX} to 1, and Q from ${this.tabulator.from.scale} to ${this.tabulator.knots.at(-1)?.scale} GeV.`,
        );
      data[BATCH * ACROSS + k] = fraction;
      data[BATCH * UP + k] = scale;
    }
  }

  /** Turns the coordinates into places within their stencils. */
  private locate(q: ArrayLike<number>, done: number, count: number): void {
    const { blocks, words } = this;
    const { data } = this.machine;
    const { grid } = this.tabulator.dglap.theory;
    for (let k = 0; k < count; k++) {
      const { spacing, start } = grid.levelAt(data[BATCH * ACROSS + k]);
      const across = data[BATCH * ACROSS + k] / spacing;
      const node = Math.max(0, (across | 0) + 1 - X_NODES / 2);
      let block = 0;
      while (q[done + k] > blocks[block]) block += 5;
      const up = (data[BATCH * UP + k] - blocks[block + 1]) * blocks[block + 2];
      const knot = Math.max(0, Math.min(blocks[block + 4] | 0, (up + 1 - Q_NODES / 2) | 0));
      data[BATCH * ACROSS + k] = across - node;
      data[BATCH * UP + k] = up - knot;
      words[CORNERS / 4 + 2 * k] = 8 * WIDTH * (((blocks[block + 3] | 0) + knot) * grid.size + start + node);
    }
  }
}
