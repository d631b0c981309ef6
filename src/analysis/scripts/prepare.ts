/** The part of a script that runs once: its options, its bookings and its end. */
import { InputError, located, quoted, suggestion } from '../../core/errors.js';
import { parseNumber } from '../../formats/text/number.js';
import { SWITCH } from '../../generator/card/values.js';
import type { BookingList } from '../histograms/booking.js';
import type { HistogramOptions } from '../histograms/expression-bookings.js';
import { isTable } from '../read-results.js';
import type { Results } from '../results.js';
import type { Analysis, OptionValues } from './api.js';
import { createBook } from './book.js';
import { loadScript, type ScriptSettings, scriptFault } from './load.js';

export interface PreparedScript {
  readonly settings: ScriptSettings;
  readonly takesTerms: boolean;
  finish(results: Results): Promise<Results>;
}

export const isScript = (name: string): boolean => /\.[cm]?[jt]s$/i.test(name);

/** The options of each analysis, with the assignments made. */
function assigned(analyses: readonly Analysis[], assignments: readonly string[]): OptionValues[] {
  const all = analyses.map(({ options }) => ({ ...options }));
  const known = all.flatMap((own) => Object.keys(own));
  for (const text of assignments)
    located(`--option ${quoted(text)}`, () => {
      const [, key, value] = /^([^=]*)=(.*)$/s.exec(text) ?? [];
      if (key === undefined) throw new InputError('expected KEY=VALUE.');
      if (!known.includes(key))
        throw new InputError(
          known.length > 0 ? `no script has this option. ${suggestion(key, known)}` : 'no script has options.',
        );
      for (const own of all.filter((options) => Object.hasOwn(options, key)))
        own[key] =
          typeof own[key] === 'number'
            ? parseNumber(value)
            : typeof own[key] === 'boolean'
              ? SWITCH.parse([value], '')
              : value;
    });
  return all;
}

async function finished(analysis: Analysis, { path, options }: ScriptSettings, results: Results): Promise<Results> {
  try {
    const tables = await analysis.finish?.(results, options);
    if (tables === undefined) return results;
    for (const [name, table] of Object.entries(tables)) {
      if (!isTable(table) || !table.rows.flat().every((cell) => typeof cell === 'number'))
        throw new InputError(
          `${quoted(name)} is no table: expected { columns, rows }, with a number for each column in each row`,
        );
      if (results.tables && Object.hasOwn(results.tables, name)) throw new InputError(`the name ${name} is taken`);
    }
    return { ...results, tables: { ...results.tables, ...tables } };
  } catch (error) {
    throw scriptFault(error, path, ', in finish');
  }
}

export async function prepareScripts(
  paths: readonly string[],
  options: HistogramOptions & { readonly option?: readonly string[] },
  list: BookingList,
): Promise<PreparedScript[]> {
  const analyses: Analysis[] = [];
  for (const path of paths) analyses.push(await loadScript(path));
  const values = assigned(analyses, options.option ?? []);
  const refuse = (): never => {
    throw new InputError('a histogram can only be filled for an event');
  };
  return analyses.map((analysis, k) => {
    const settings = { path: paths[k], options: values[k], first: list.histograms.length };
    try {
      analysis.book(createBook(list, refuse, options), values[k]);
    } catch (error) {
      throw scriptFault(error, paths[k]);
    }
    return {
      settings,
      takesTerms: analysis.contribution !== undefined,
      finish: (results) => finished(analysis, settings, results),
    };
  });
}
