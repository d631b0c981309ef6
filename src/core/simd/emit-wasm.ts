import { INSTRUCTION, type Kernel, WIDTH } from './trace.js';
import { Code, instantiate, OP, TYPE, VECTOR_OP, type WasmFunction } from './wasm.js';

const ARITHMETIC: Readonly<Record<number, readonly [opcode: number, inputs: number]>> = {
  [INSTRUCTION.add]: [VECTOR_OP.add, 2],
  [INSTRUCTION.sub]: [VECTOR_OP.sub, 2],
  [INSTRUCTION.mul]: [VECTOR_OP.mul, 2],
  [INSTRUCTION.div]: [VECTOR_OP.div, 2],
  [INSTRUCTION.less]: [VECTOR_OP.less, 2],
  [INSTRUCTION.min]: [VECTOR_OP.min, 2],
  [INSTRUCTION.max]: [VECTOR_OP.max, 2],
  [INSTRUCTION.neg]: [VECTOR_OP.neg, 1],
  [INSTRUCTION.sqrt]: [VECTOR_OP.sqrt, 1],
  [INSTRUCTION.abs]: [VECTOR_OP.abs, 1],
  [INSTRUCTION.select]: [VECTOR_OP.bitselect, 3],
};

/** A whole number added to this lands, biased like an exponent, in the low bits of the double. */
const BIASED_SHIFT = 2 ** 52 + 1023;
const VECTOR_BYTES = 16;

/** kernel(row, laneBytes): reads its operands' addresses from the row, then loops over the events, two at a time. */
function kernelFunction({ operands, code, constants }: Kernel, slotBytes: number): WasmFunction {
  const [row, laneBytes, lane, firstOperand] = [0, 1, 2, 3];
  const firstValue = firstOperand + operands;
  const body = new Code();
  for (let k = 0; k < operands; k++)
    body
      .get(row)
      .memory(OP.i32Load, 4 * (k + 2))
      .set(firstOperand + k);
  const address = (operand: number): Code =>
    body
      .get(firstOperand + operand)
      .get(lane)
      .raw(OP.i32Add);
  body.beginLoop();
  for (let at = 0; at < code.length / WIDTH; at++) {
    const [kind, a, b, c] = code.subarray(WIDTH * at, WIDTH * (at + 1));
    if (kind === INSTRUCTION.store) {
      address(b)
        .get(firstValue + a)
        .vectorMemory(VECTOR_OP.store, c * slotBytes);
      continue;
    }
    if (kind === INSTRUCTION.load) {
      address(a).vectorMemory(VECTOR_OP.load, b * slotBytes);
    } else if (kind === INSTRUCTION.constant) {
      body.splat(constants[a]);
    } else if (kind === INSTRUCTION.powerOfTwo) {
      body
        .get(firstValue + a)
        .splat(BIASED_SHIFT)
        .vector(VECTOR_OP.add)
        .i32(52)
        .vector(VECTOR_OP.shiftLeft);
    } else if (kind === INSTRUCTION.exponent) {
      body
        .get(firstValue + a)
        .i32(52)
        .vector(VECTOR_OP.shiftRight);
      body
        .splat(2 ** 52)
        .vector(VECTOR_OP.or)
        .splat(BIASED_SHIFT)
        .vector(VECTOR_OP.sub);
    } else {
      const [opcode, inputs] = ARITHMETIC[kind];
      for (const input of [a, b, c].slice(0, inputs)) body.get(firstValue + input);
      body.vector(opcode);
    }
    body.set(firstValue + at);
  }
  body.endLoop(lane, VECTOR_BYTES, laneBytes);
  return {
    parameters: 2,
    locals: [
      [1 + operands, TYPE.i32],
      [code.length / WIDTH, TYPE.v128],
    ],
    body,
  };
}

/** main(row, end, laneBytes): calls the kernel of each row of a table. A row is its kernel, its size and its operands. */
function walker(): WasmFunction {
  const [row, end, laneBytes] = [0, 1, 2];
  const kernelType = 2;
  const body = new Code().beginLoop();
  body.get(row).get(laneBytes).get(row).memory(OP.i32Load, 0).raw(OP.callIndirect, kernelType, 0);
  body.get(row).get(row).memory(OP.i32Load, 4).raw(OP.i32Add).tee(row).get(end).raw(OP.i32LtU, OP.brIf, 0, OP.end);
  return { parameters: 3, locals: [], body };
}

/** A function of (first byte of a table, the byte past its end, bytes of events) that runs it with f64x2 arithmetic. */
export function compileSimd(
  kernels: readonly Kernel[],
  slotBytes: number,
  memory: WebAssembly.Memory,
): (start: number, end: number, laneBytes: number) => void {
  return instantiate([...kernels.map((kernel) => kernelFunction(kernel, slotBytes)), walker()], memory);
}
