const STEPS = 32;
const REACH = 24;
const TABLE = Float64Array.from({ length: 2 * REACH * STEPS + 1 }, (_, k) => Math.exp(k / STEPS - REACH));

/** e^x to a few units in the last place. Unlike Math.exp it is inlined, which spares a hot loop the call. */
export function quickExp(x: number): number {
  if (!(x > -REACH && x < REACH)) return Math.exp(x);
  const knot = ((x + REACH) * STEPS + 0.5) | 0;
  const r = x - (knot / STEPS - REACH);
  const r2 = r * r;
  return TABLE[knot] * (1 + r + r2 * (1 / 2 + r * (1 / 6) + r2 * (1 / 24 + r * (1 / 120) + r2 * (1 / 720))));
}
