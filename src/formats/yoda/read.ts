import { range } from '../../core/collections.js';
import { InputError, located, quoted } from '../../core/errors.js';
import { words } from '../text/decode.js';
import { parseNumber } from '../text/number.js';
import { parseYaml } from '../text/yaml.js';
import { type Axis, axisSize, type YodaObject, type YodaType, yodaType } from './objects.js';

const BEGIN = /^#*\s*BEGIN\s+YODA_(\S+?)(?:_V(\d))?\s+(\S.*)$/i;
const END = /^#*\s*END\s+YODA_(\S*?)(?:_V\d?)?$/i;
const LIST = /^(Edges\(A[1-3]\)|ErrorLabels|MaskedBins)\s*:\s*\[(.*)]$/i;
const ANNOTATION = /^([^:=]+?)\s*(?::(?:\s+|$)|=)(.*)$|^(.+?):(?:\s+|$)(.*)$/;
const OUTFLOW = /^(total|underflow|overflow)$/i;
/** The cells of a two-dimensional grid that is put together from a list of bins. */
const MAX_CELLS = 4_000_000;

interface Row {
  readonly words: readonly string[];
  readonly where: string;
}

interface Body {
  readonly where: string;
  readonly annotations: Map<string, string>;
  readonly lists: Map<string, (number | string)[]>;
  readonly rows: Row[];
}

type Content = Pick<YodaObject, 'axes' | 'rows' | 'errorLabels' | 'masked'>;

export interface YodaFile {
  readonly objects: readonly YodaObject[];
  /** The types of the objects that were not read, one entry each. */
  readonly skipped: readonly string[];
}

function parseValue(word: string): number {
  if (/^([+-]?nan|---)$/i.test(word)) return Number.NaN;
  return /^[+-]?inf$/i.test(word) ? (word.startsWith('-') ? -Infinity : Infinity) : parseNumber(word);
}

function numbers({ words: found, where }: Row, skip: number, count: number): number[] {
  const values = located(where, () => found.slice(skip).map(parseValue));
  if (values.length !== count)
    throw new InputError(`${where}: expected ${skip + count} columns, found ${found.length}.`);
  return values;
}

function checkRising(edges: readonly number[], where: string): readonly number[] {
  if (edges.some((edge, k) => typeof edge !== 'number' || Number.isNaN(edge) || edge <= edges[k - 1]))
    throw new InputError(`${where}: the bin edges do not rise.`);
  return edges;
}

/** YODA 2 lists each axis once, and has a row for every bin and outflow. */
function listedBins({ lists, rows, where }: Body, { kind, discrete, columns }: YodaType): Content {
  const axes = discrete.map((isDiscrete, k): Axis => {
    // An axis that was never given bins has no line, and one row.
    const list = lists.get(`edges(a${k + 1})`) ?? (rows.length === 1 ? [] : undefined);
    if (list === undefined) throw new InputError(`${where}: this object has no line Edges(A${k + 1}).`);
    return isDiscrete ? { labels: list } : { edges: checkRising(list as number[], where) };
  });
  const errorLabels = (lists.get('errorlabels') ?? []).map(String);
  const expected = axes.reduce((total, axis) => total * axisSize(axis), 1);
  if (kind !== 'scatter' && rows.length !== expected)
    throw new InputError(`${where}: expected ${expected} rows for these axes, found ${rows.length}.`);
  const width = kind === 'estimate' ? 1 + 2 * errorLabels.length : columns;
  return {
    axes,
    errorLabels,
    rows: rows.map((row) => numbers(row, 0, width)),
    masked: (lists.get('maskedbins') ?? []).map(Number),
  };
}

/**
 * YODA 1 gives the edges in each row, after the total and, in one dimension, the outflows. It has no mixed products with a
 * profile's value, which become 0. In two dimensions, what the total has beyond the bins goes into the first corner.
 */
function boundedBins({ rows, where }: Body, { discrete, columns }: YodaType, isProfile: boolean): Content {
  const dimension = discrete.length;
  const missing = isProfile ? dimension : 0;
  const widened = (sums: number[]): number[] => sums.toSpliced(-1, 0, ...range(missing).map(() => 0));
  const named = new Map(
    rows
      .filter(({ words: own }) => OUTFLOW.test(own[0]))
      .map((row) => [row.words[0].toLowerCase(), widened(numbers(row, 2, columns - missing))]),
  );
  const bins = rows
    .filter(({ words: own }) => !OUTFLOW.test(own[0]))
    .map((row) => numbers(row, 0, 2 * dimension + columns - missing));
  if (named.size < (dimension === 1 ? 3 : 1))
    throw new InputError(
      `${where}: expected the total${dimension === 1 ? ' and the two outflows' : ''} before the bins.`,
    );
  if (dimension === 1)
    checkRising(
      bins.map(([low]) => low),
      where,
    );
  const edges = range(dimension).map((k) =>
    [...new Set(bins.flatMap((bin) => bin.slice(2 * k, 2 * k + 2)))].sort((a, b) => a - b),
  );
  const size = edges.reduce((total, own) => total * (own.length + 1), 1);
  if (size > MAX_CELLS)
    throw new InputError(`${where}: these bins make a grid of ${size} cells; the limit is ${MAX_CELLS}.`);
  const places = edges.map((own) => new Map(own.map((edge, k) => [edge, k])));
  const filled = new Map<number, number[]>();
  for (const bin of bins) {
    const row = range(dimension).reduceRight((outer, k) => {
      const [low, high] = [places[k].get(bin[2 * k]) as number, places[k].get(bin[2 * k + 1])];
      if (high !== low + 1 || Number.isNaN(bin[2 * k]))
        throw new InputError(`${where}: the bin edges do not rise, or bins overlap.`);
      return outer * (edges[k].length + 1) + high;
    }, 0);
    if (filled.has(row)) throw new InputError(`${where}: a bin is given twice.`);
    filled.set(row, widened(bin.slice(2 * dimension)));
  }
  const axes = edges.map((own) => ({ edges: own }));
  const isBin = (row: number): boolean =>
    row % (edges[0].length + 1) > 0 &&
    row % (edges[0].length + 1) < edges[0].length &&
    (dimension === 1 || (row > edges[0].length && row < size - edges[0].length - 1));
  const masked = range(size).filter((row) => isBin(row) && !filled.has(row));
  const total = named.get('total') as number[];
  const outside = (): number[] =>
    total.map((value, k) => [...filled.values()].reduce((rest, bin) => rest - bin[k], value));
  if (dimension === 1)
    filled.set(0, named.get('underflow') as number[]).set(size - 1, named.get('overflow') as number[]);
  else if (outside()[columns - 1] > 1e-5 * total[columns - 1]) filled.set(0, outside());
  const empty = total.map(() => 0);
  return { axes, errorLabels: [], masked, rows: range(size).map((row) => filled.get(row) ?? empty) };
}

function annotationText(value: string): string {
  try {
    return /^["']/.test(value) ? String(parseYaml(value, { logLevel: 'error' })) : value;
  } catch {
    // The oldest files have no YAML, so a quotation mark there is plain text.
    return value;
  }
}

function parseList(text: string): (number | string)[] {
  return [...text.matchAll(/"(?:[^"\\]|\\.)*"|[^,\s]+/g)].map(([item]) =>
    item.startsWith('"') ? annotationText(item) : parseValue(item),
  );
}

/** `lines` are those between BEGIN and END, and `first` is the number of the BEGIN line. */
function parseBody(lines: readonly string[], name: string, first: number): Body {
  const body: Body = { where: `${name}:${first}`, annotations: new Map(), lists: new Map(), rows: [] };
  const divider = lines.indexOf('---');
  let key = '';
  for (const [k, line] of lines.entries()) {
    const where = `${name}:${first + k + 1}`;
    if (line === '' || line.startsWith('#') || k === divider) continue;
    const list = LIST.exec(line);
    // The oldest form has no divider.
    const found =
      list === null && (k < divider || (divider < 0 && /^\p{L}[^\s=]*\s*=|^\p{L}\w*:/u.test(line)))
        ? ANNOTATION.exec(line)
        : null;
    if (list) {
      body.lists.set(
        list[1].toLowerCase(),
        located(where, () => parseList(list[2])),
      );
    } else if (found) {
      key = found[1] ?? found[3];
      body.annotations.set(key, annotationText((found[2] ?? found[4]).trim()));
    } else if (k < divider) {
      if (key === '') throw new InputError(`${where}: expected an annotation, found ${quoted(line)}.`);
      body.annotations.set(key, `${body.annotations.get(key)} ${line}`.trim());
    } else {
      body.rows.push({ words: words(line), where });
    }
  }
  for (const own of body.annotations.keys()) if (/^(path|type)$/i.test(own)) body.annotations.delete(own);
  return body;
}

/** Reads the dialects of YODA 1 and 2. */
export function parseYoda(text: string, name: string): YodaFile {
  const [objects, skipped]: [YodaObject[], string[]] = [[], []];
  const lines = text.split('\n').map((line) => line.trim());
  for (let at = 0; at < lines.length; at++) {
    const [, tag, version = '1', path] = BEGIN.exec(lines[at]) ?? [];
    if (tag === undefined) {
      const isStray =
        END.test(lines[at]) ||
        (lines[at] !== '' &&
          (/^#*\s*BEGIN\s+YODA_/i.test(lines[at]) ||
            (at === lines.length - 1 && 'BEGIN YODA_'.startsWith(lines[at].replace(/^# /, '')))));
      if (isStray)
        throw new InputError(
          `${name}:${at + 1}: found ${quoted(lines[at])} outside any object. Is the file damaged or truncated?`,
        );
      continue;
    }
    const [first, type] = [at + 1, tag.toUpperCase()];
    for (at++; !END.test(lines[at] ?? ''); at++)
      if (at >= lines.length || BEGIN.test(lines[at]))
        throw new InputError(`${name}:${first}: this object has no END line. Is the file truncated?`);
    if (END.exec(lines[at])?.[1].toUpperCase() !== type)
      throw new InputError(`${name}:${at + 1}: expected END YODA_${type}, found ${quoted(lines[at])}.`);
    const known = yodaType(type);
    if (known === undefined) {
      skipped.push(type);
      continue;
    }
    const body = parseBody(lines.slice(first, at), name, first);
    const isOld =
      known.kind === 'sums' && Number(version) < 3 && (known.discrete.length === 1 || known.discrete.length === 2);
    const content = isOld ? boundedBins(body, known, type.startsWith('PROFILE')) : listedBins(body, known);
    objects.push({ type, version: Number(version), path, annotations: body.annotations, ...content });
  }
  return { objects, skipped };
}
