import { compileScalar } from './emit-scalar.js';
import { compileSimd } from './emit-wasm.js';
import type { Kernel } from './trace.js';
import { PAGE_BYTES } from './wasm.js';

export type KernelPath = 'simd' | 'scalar';

/**
 * Calculations over batches of events, as plain data. Memory is a run of slots, each of which holds one real number
 * for every event of the batch. A table is a run of rows: a kernel's index, then the first slot of each operand.
 */
export interface Program {
  readonly kernels: readonly Kernel[];
  readonly tables: readonly Int32Array[];
  readonly slots: number;
  /** Events in a batch; even. Or 1, so that a slot is one number and a kernel runs on through its neighbours, as a stencil needs. */
  readonly lanes: number;
}

/** Runs the tables of a program over one shared set of slots. */
export class Machine {
  /** Event e of slot s is at s × lanes + e. */
  readonly data: Float64Array;
  readonly lanes: number;
  private readonly bounds: number[];
  private readonly walk: (start: number, end: number, laneBytes: number) => void;

  constructor(program: Program, path: KernelPath) {
    const { kernels, tables, slots, lanes } = program;
    const slotBytes = 8 * lanes;
    // Loading adds a size to each row, and no row is shorter than two entries.
    const tableBytes = 6 * tables.reduce((total, table) => total + table.length, 0);
    const memory = new WebAssembly.Memory({ initial: 1 + Math.floor((slots * slotBytes + tableBytes) / PAGE_BYTES) });
    const words = new Int32Array(memory.buffer);
    let next = (slots * slotBytes) / 4;
    this.bounds = [4 * next];
    for (const table of tables) {
      for (let at = 0; at < table.length; ) {
        const { operands } = kernels[table[at]];
        words[next++] = table[at++];
        words[next++] = 4 * (operands + 2);
        for (let k = 0; k < operands; k++) words[next++] = table[at++] * slotBytes;
      }
      this.bounds.push(4 * next);
    }
    this.data = new Float64Array(memory.buffer, 0, slots * lanes);
    this.lanes = lanes;
    this.walk =
      path === 'simd' ? compileSimd(kernels, slotBytes, memory) : compileScalar(kernels, slotBytes, memory.buffer);
  }

  /** Runs a table, which must not be empty, on the first `events` events of the batch. */
  run(table: number, events: number): void {
    this.walk(this.bounds[table], this.bounds[table + 1], 8 * events);
  }
}
