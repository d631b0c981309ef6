/**
 * Counts of what must not pass in silence. The key is the warning itself, with `{}` where the count goes, so counts
 * from any thread add up without a registry.
 */
export type Counters = Map<string, number>;

export function count(counters: Counters, warning: string, amount: number): void {
  if (amount !== 0) counters.set(warning, (counters.get(warning) ?? 0) + amount);
}

export function addCounters(total: Counters, part: Counters): void {
  for (const [warning, amount] of part) count(total, warning, amount);
}

export const counted = (warning: string, amount: number): string => warning.replace('{}', String(amount));

export function counterWarnings(counters: Counters): string[] {
  return [...counters].map(([warning, amount]) => counted(warning, amount));
}
