export type InfoEntries = Readonly<Record<string, string | number | readonly number[]>>;

/** Flat YAML, one entry a line. Text that is more than a plain word is quoted. */
export function formatInfo(entries: InfoEntries): string {
  const shown = (value: InfoEntries[string]): string => {
    if (typeof value === 'object') return `[${value.join(', ')}]`;
    return typeof value === 'number' || /^[\w+ ]+$/.test(value) ? String(value) : JSON.stringify(value);
  };
  return Object.entries(entries)
    .map(([key, value]) => `${key}: ${shown(value)}\n`)
    .join('');
}

export function memberFileName(set: string, index: number): string {
  return `${set}_${String(index).padStart(4, '0')}.dat`;
}
