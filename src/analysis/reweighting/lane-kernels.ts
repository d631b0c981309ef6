/** The two loops over the members of a set, two at a time. Every argument is an address or a distance in bytes. */
import { range } from '../../core/collections.js';
import { Code, instantiate, OP, TYPE, VECTOR_OP } from '../../core/simd/wasm.js';

/** At the start of memory: four weights in x, four in Q, and a term's coefficient. */
export const SCALARS = 10;
export const COEFFICIENT = 8;

/** The parameters are locals 0 to 3; the first is where the result goes, and 4 is where that ends. */
const END = 4;

function overMembers(code: Code, memberBytes: number, moving: readonly number[], body: () => void): Code {
  code.get(0).i32(memberBytes).raw(OP.i32Add).set(END).beginLoop().get(0);
  body();
  code.vectorMemory(VECTOR_OP.store, 0);
  for (const local of moving) code.get(local).i32(16).raw(OP.i32Add).set(local);
  return code.endLoop(0, 16, END);
}

/** Interpolates between 4 × 4 knots, of which those of one x lie `memberBytes` apart. */
export function densityKernel(
  memory: WebAssembly.Memory,
  memberBytes: number,
  floor: number,
): (target: number, corner: number, xStride: number) => void {
  const [rows, weights] = [[1, 3, 5, 6], 7];
  const code = new Code();
  for (const k of range(8))
    code
      .i32(0)
      .vectorMemory(VECTOR_OP.loadSplat, 8 * k)
      .set(weights + k);
  for (const i of range(3))
    code
      .get(rows[i])
      .get(2)
      .raw(OP.i32Add)
      .set(rows[i + 1]);
  const body = overMembers(code, memberBytes, rows, () => {
    for (const i of range(4)) {
      for (const j of range(4)) {
        code
          .get(rows[i])
          .vectorMemory(VECTOR_OP.load, j * memberBytes)
          .get(weights + 4 + j)
          .vector(VECTOR_OP.mul);
        if (j % 2 === 1) code.vector(VECTOR_OP.add);
      }
      code
        .vector(VECTOR_OP.add)
        .get(weights + i)
        .vector(VECTOR_OP.mul);
      if (i > 0) code.vector(VECTOR_OP.add);
    }
    if (floor > -Infinity) code.splat(floor).vector(VECTOR_OP.max);
  });
  return instantiate(
    [
      {
        parameters: 3,
        locals: [
          [4, TYPE.i32],
          [8, TYPE.v128],
        ],
        body,
      },
    ],
    memory,
  );
}

/** Adds the coefficient times two densities, and if `hasThird` times a third factor. */
export function productKernel(
  memory: WebAssembly.Memory,
  memberBytes: number,
  hasThird: boolean,
): (target: number, first: number, second: number, third: number) => void {
  const factors = hasThird ? [1, 2, 3] : [1, 2];
  const code = new Code()
    .i32(0)
    .vectorMemory(VECTOR_OP.loadSplat, 8 * COEFFICIENT)
    .set(5);
  const body = overMembers(code, memberBytes, factors, () => {
    code.get(5);
    for (const local of factors) code.get(local).vectorMemory(VECTOR_OP.load, 0).vector(VECTOR_OP.mul);
    code.get(0).vectorMemory(VECTOR_OP.load, 0).vector(VECTOR_OP.add);
  });
  return instantiate(
    [
      {
        parameters: 4,
        locals: [
          [1, TYPE.i32],
          [1, TYPE.v128],
        ],
        body,
      },
    ],
    memory,
  );
}
