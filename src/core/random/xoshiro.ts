import { Code, instantiate, OP, TYPE, type WasmFunction } from '../simd/wasm.js';

const STATE_BYTES = 32;
export const BLOCK_SIZE = 2048;

/**
 * main(at, end): fills memory with doubles in [0, 1) from xoshiro256++, whose state lies at address 0.
 * Blackman & Vigna, ACM Trans. Math. Softw. 47 (2021) 36. A double is the top 53 bits of an output.
 */
function fillFunction(): WasmFunction {
  const [at, end, s0, s1, s2, s3, shifted] = [0, 1, 2, 3, 4, 5, 6];
  const state = [s0, s1, s2, s3];
  const body = new Code();
  const mix = (target: number, source: number): Code => body.get(target).get(source).raw(OP.i64Xor).set(target);
  for (const [k, word] of state.entries())
    body
      .i32(0)
      .memory(OP.i64Load, 8 * k)
      .set(word);
  body.beginLoop().get(at);
  body.get(s0).get(s3).raw(OP.i64Add).i64(23).raw(OP.i64Rotl).get(s0).raw(OP.i64Add);
  body
    .i64(11)
    .raw(OP.i64ShrU, OP.f64FromI64)
    .f64(2 ** -53)
    .raw(OP.f64Mul)
    .memory(OP.f64Store, 0);
  body.get(s1).i64(17).raw(OP.i64Shl).set(shifted);
  mix(s2, s0);
  mix(s3, s1);
  mix(s1, s2);
  mix(s0, s3);
  mix(s2, shifted);
  body.get(s3).i64(45).raw(OP.i64Rotl).set(s3);
  body.endLoop(at, 8, end);
  for (const [k, word] of state.entries())
    body
      .i32(0)
      .get(word)
      .memory(OP.i64Store, 8 * k);
  return { parameters: 2, locals: [[5, TYPE.i64]], body };
}

let engine: { state: Uint32Array; block: Float64Array; fill: (at: number, end: number) => void } | undefined;

/** Fills `target` and advances `state`, eight 32-bit words that are not all zero. One engine serves every stream. */
export function fillXoshiro(state: Uint32Array, target: Float64Array): void {
  if (engine === undefined) {
    const memory = new WebAssembly.Memory({ initial: 1 });
    engine = {
      state: new Uint32Array(memory.buffer, 0, STATE_BYTES / 4),
      block: new Float64Array(memory.buffer, STATE_BYTES, BLOCK_SIZE),
      fill: instantiate([fillFunction()], memory),
    };
  }
  engine.state.set(state);
  for (let done = 0; done < target.length; done += BLOCK_SIZE) {
    const size = Math.min(BLOCK_SIZE, target.length - done);
    engine.fill(STATE_BYTES, STATE_BYTES + 8 * size);
    target.set(engine.block.subarray(0, size), done);
  }
  state.set(engine.state);
}
