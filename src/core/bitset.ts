/** Sets of legs are bit masks: leg k is bit k. */

export function sizeOf(mask: number): number {
  let count = 0;
  for (let rest = mask; rest !== 0; rest &= rest - 1) count++;
  return count;
}

export function lowestMember(mask: number): number {
  return 31 - Math.clz32(mask & -mask);
}

export function members(mask: number): number[] {
  const legs: number[] = [];
  for (let rest = mask; rest !== 0; rest &= rest - 1) legs.push(lowestMember(rest));
  return legs;
}

export function maskOf(legs: readonly number[]): number {
  return legs.reduce((mask, leg) => mask | (1 << leg), 0);
}

/** Every split of a set into two non-empty parts, once: the first part holds the lowest member. */
export function splits(mask: number): [number, number][] {
  const pairs: [number, number][] = [];
  const rest = mask & (mask - 1);
  for (let part = rest; part !== 0; part = (part - 1) & rest) pairs.push([mask ^ part, part]);
  return pairs;
}
