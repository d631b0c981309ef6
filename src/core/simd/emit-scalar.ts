import { INSTRUCTION, type Kernel, WIDTH } from './trace.js';

const bits = new DataView(new ArrayBuffer(8));

/** The bit operations of the SIMD path, so that both paths round alike. */
const HELPERS = {
  powerOfTwo(n: number): number {
    bits.setUint32(0, (n + 1023) << 20);
    bits.setUint32(4, 0);
    return bits.getFloat64(0);
  },
  exponent(x: number): number {
    bits.setFloat64(0, x);
    return (bits.getUint32(0) >>> 20) - 1023;
  },
};

const FORMULAS: Readonly<Record<number, (a: string, b: string, c: string) => string>> = {
  [INSTRUCTION.add]: (a, b) => `${a} + ${b}`,
  [INSTRUCTION.sub]: (a, b) => `${a} - ${b}`,
  [INSTRUCTION.mul]: (a, b) => `${a} * ${b}`,
  [INSTRUCTION.div]: (a, b) => `${a} / ${b}`,
  [INSTRUCTION.less]: (a, b) => `${a} < ${b}`,
  [INSTRUCTION.min]: (a, b) => `${b} < ${a} ? ${b} : ${a}`,
  [INSTRUCTION.max]: (a, b) => `${a} < ${b} ? ${b} : ${a}`,
  [INSTRUCTION.neg]: (a) => `-${a}`,
  [INSTRUCTION.sqrt]: (a) => `Math.sqrt(${a})`,
  [INSTRUCTION.abs]: (a) => `Math.abs(${a})`,
  [INSTRUCTION.select]: (a, b, c) => `${c} ? ${a} : ${b}`,
  [INSTRUCTION.powerOfTwo]: (a) => `helpers.powerOfTwo(${a})`,
  [INSTRUCTION.exponent]: (a) => `helpers.exponent(${a})`,
};

type ScalarKernel = (row: number, events: number) => void;

/** The source holds only numbers and the fixed text above, never a user's. */
function kernelSource({ operands, code, constants }: Kernel, lanes: number): string {
  const lines = ['return (row, events) => {'];
  for (let k = 0; k < operands; k++) lines.push(`const p${k} = table[row + ${k + 2}] >> 3;`);
  lines.push('for (let i = 0; i < events; i++) {');
  for (let at = 0; at < code.length / WIDTH; at++) {
    const [kind, a, b, c] = code.subarray(WIDTH * at, WIDTH * (at + 1));
    if (kind === INSTRUCTION.store) lines.push(`data[p${b} + i + ${c * lanes}] = v${a};`);
    else if (kind === INSTRUCTION.load) lines.push(`const v${at} = data[p${a} + i + ${b * lanes}];`);
    else if (kind === INSTRUCTION.constant) lines.push(`const v${at} = ${constants[a]};`);
    else lines.push(`const v${at} = ${FORMULAS[kind](`v${a}`, `v${b}`, `v${c}`)};`);
  }
  return `${lines.join('\n')}\n}}`;
}

/** The plain JavaScript twin of `compileSimd`: the same operations in the same order, so the same bits. */
export function compileScalar(
  kernels: readonly Kernel[],
  slotBytes: number,
  buffer: ArrayBuffer,
): (start: number, end: number, laneBytes: number) => void {
  const data = new Float64Array(buffer);
  const table = new Int32Array(buffer);
  const functions = kernels.map((kernel): ScalarKernel => {
    return new Function('data', 'table', 'helpers', kernelSource(kernel, slotBytes / 8))(data, table, HELPERS);
  });
  return (start, end, laneBytes) => {
    for (let row = start >> 2; row < end >> 2; row += table[row + 1] >> 2) functions[table[row]](row, laneBytes >> 3);
  };
}
