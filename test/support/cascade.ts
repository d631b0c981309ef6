import { run } from 'partonic/generator';
import { rowsOf } from './harness.js';

/** A card with `;` for its line breaks. */
export const inline = (text) => ({ text: text.replaceAll(/; */g, '\n') });

/** Each table as a list of objects, and the warnings. */
export async function tablesOf(text, options = {}) {
  const { tables, warnings } = await run(inline(text), { workers: 1, ...options });
  return { ...Object.fromEntries(Object.entries(tables).map(([name, table]) => [name, rowsOf(table)])), warnings };
}

export const total = (items, value) => items.reduce((sum, item) => sum + value(item), 0);
export const mean = (rows, name) => total(rows, (row) => row[name]) / rows.length;
