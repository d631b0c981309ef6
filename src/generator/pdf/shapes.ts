/** The three ways in which a block gives x f: terms, expressions and a table. They add up. */
import { range } from '../../core/collections.js';
import { InputError, located, quoted } from '../../core/errors.js';
import { MEGABYTE, readText } from '../../formats/text/decode.js';
import { parseNumberTable } from '../../formats/text/table.js';
import type { Card } from '../card/card.js';
import { formula, withFormula } from '../card/formula.js';
import { type Block, optional, repeated } from '../card/schema.js';
import { PATH, tuple } from '../card/values.js';
import type { InputDensity } from '../evolution/densities.js';
import { INPUT_TERM, type InputTerm, PARTON, termDensity } from '../evolution/input-terms.js';
import { isQuark, particleName } from '../model/particles.js';
import { activeFlavours, type QcdSettings, SAME_SCALE } from '../model/running-coupling.js';
import { KnotAxis } from './knot-axis.js';

export const SHAPE_KEYS = {
  term: repeated(INPUT_TERM, 'Adds A x^a (1-x)^b to x f of a flavour; a > -1, b > 0.'),
  expression: repeated(withFormula(tuple('FLAVOUR', PARTON), 1, ['x']), 'Adds a function of x to x f of a flavour.'),
  table: optional(
    PATH,
    'Adds the x f of a file with a column for x and one for each flavour, under a header such as "x g u ubar".',
  ),
};

interface InputTable {
  readonly x: readonly number[];
  readonly columns: readonly (readonly [flavour: number, values: readonly number[]])[];
}

/** Plain data. */
export interface Shapes {
  readonly terms: readonly InputTerm[];
  readonly expressions?: readonly (readonly [flavour: number, text: string])[];
  readonly table?: InputTable;
}

function readTable(path: string): InputTable {
  const { header, rows } = parseNumberTable(readText(path, 16 * MEGABYTE), path);
  const across = header?.indexOf('x') ?? -1;
  if (header === undefined || across < 0 || header.length < 2 || rows.length < 4)
    throw new InputError(`${path}: expected a header such as "x g u ubar", and at least four rows below it.`);
  const twice = header.find((name, k) => header.indexOf(name) < k);
  if (twice) throw new InputError(`${path}: the column ${quoted(twice)} is there twice.`);
  const sorted = rows.toSorted((a, b) => a.values[across] - b.values[across]);
  const bad = sorted.find(
    ({ values }, k) => !(values[across] > (sorted[k - 1]?.values[across] ?? 0) && values[across] <= 1),
  );
  if (bad) throw new InputError(`${bad.where}: x = ${bad.values[across]} is there twice, or is outside (0, 1].`);
  const column = (k: number, atOne: number): number[] => [
    ...sorted.map(({ values }) => values[k]),
    ...((sorted.at(-1)?.values[across] as number) < 1 ? [atOne] : []),
  ];
  const flavours = range(header.length).filter((k) => k !== across);
  return {
    x: column(across, 1),
    columns: flavours.map((k) => [
      located(path, () => PARTON.parse([header[k].replace(/bar$/, '~')], '')),
      column(k, 0),
    ]),
  };
}

/** Cubics in ln x. For the few nodes of a grid that lie below the first row it goes on as a line. */
function tableDensity({ x, columns }: InputTable): InputDensity {
  const logs = Float64Array.from(x, Math.log);
  const [axis, weights] = [new KnotAxis(logs, 'lagrange'), new Float64Array(4)];
  const inside = (values: readonly number[], log: number): number => {
    const first = axis.weigh(log, weights, 0);
    return weights.reduce((total, weight, k) => total + weight * values[first + k], 0);
  };
  return (flavour, at) => {
    const [values, log] = [columns.find(([id]) => id === flavour)?.[1], Math.log(at)];
    if (values === undefined) return 0;
    return log >= logs[0]
      ? inside(values, log)
      : values[0] + (inside(values, logs[0] + 1e-3) - values[0]) * 1e3 * (log - logs[0]);
  };
}

export function shapeDensity({ terms, expressions = [], table }: Shapes): InputDensity {
  const parts = [
    termDensity(terms),
    ...expressions.map(([id, text]): InputDensity => {
      const value = formula(text, ['x']);
      return (flavour, x) => (flavour === id ? value(x) : 0);
    }),
    ...(table ? [tableDensity(table)] : []),
  ];
  return parts.length === 1 ? parts[0] : (flavour, x) => parts.reduce((total, part) => total + part(flavour, x), 0);
}

export function givesShapes(card: Card, block: Block<typeof SHAPE_KEYS>): boolean {
  const { term, expression, table } = card.read(block);
  return term.length + expression.length > 0 || table !== undefined;
}

/** They stand at this scale, in GeV. */
export function readShapes(card: Card, block: Block<typeof SHAPE_KEYS>, qcd: QcdSettings, scale: number): Shapes {
  const { term: terms, expression: expressions, table: path } = card.read(block);
  const table = path === undefined ? undefined : located(card.where(block, 'table'), () => readTable(path));
  const active = activeFlavours(qcd, scale * (1 + 3 * SAME_SCALE));
  const filled = table?.columns.filter(([, values]) => values.some(Boolean)) ?? [];
  for (const [key, rows] of [
    ['term', terms],
    ['expression', expressions],
    ['table', filled],
  ] as const) {
    const heavy = rows.findIndex(([flavour]) => isQuark(flavour) && Math.abs(flavour) > active);
    if (heavy >= 0)
      throw new InputError(
        `${card.where(block, key, key === 'table' ? 0 : heavy)}: ${particleName(rows[heavy][0])} is not active at ${scale} GeV, where there are ${active} flavours.`,
      );
  }
  return { terms, ...(expressions.length > 0 && { expressions }), ...(table && { table }) };
}
