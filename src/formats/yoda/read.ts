import { parse } from 'yaml';
import { InputError, located } from '../../core/errors.js';
import { words } from '../text/decode.js';
import { parseNumber } from '../text/number.js';
import type { Moments, YodaHistogram, YodaObject } from './objects.js';

const BEGIN = /^#*\s*BEGIN\s+YODA_(\S+?)(?:_V(\d))?\s+(\S.*)$/i;
const END = /^#*\s*END\s+YODA_/i;
const ANNOTATION = /^([\w<>]+(?:\(\w+\))?)\s*[:=]\s*(.*)$/;

interface Row {
  readonly words: readonly string[];
  readonly where: string;
}

export interface YodaFile {
  readonly objects: readonly YodaObject[];
  /** The types of the objects that were not read, one entry each. */
  readonly skipped: readonly string[];
}

function numbers({ words: found, where }: Row, skip: number, count: number): number[] {
  if (found.length !== skip + count)
    throw new InputError(`${where}: expected ${skip + count} columns, found ${found.length}.`);
  return located(where, () =>
    found.slice(skip).map((word) => (/^-?nan$/i.test(word) ? Number.NaN : parseNumber(word))),
  );
}

function moments(row: Row, skip: number): Moments {
  return numbers(row, skip, 5) as unknown as Moments;
}

/** YODA 2 lists the edges once; YODA 1 gives them in each row, after the total and the two outflows. */
function histogram(
  rows: readonly Row[],
  edgeList: string | undefined,
  where: string,
): Pick<YodaHistogram, 'edges' | 'bins'> {
  let found: Pick<YodaHistogram, 'edges' | 'bins'>;
  if (edgeList !== undefined) {
    found = {
      edges: located(where, () => words(edgeList.replace(/[[\],]/g, ' ')).map(parseNumber)),
      bins: rows.map((row) => moments(row, 0)),
    };
  } else {
    if (rows.length < 4) throw new InputError(`${where}: expected the total, the two outflows, and at least one bin.`);
    const inner = rows.slice(3).map((row) => numbers(row, 0, 7));
    // A gap between bins becomes an empty bin.
    const filled = inner.flatMap((bin, i) =>
      i > 0 && bin[0] > inner[i - 1][1] ? [[inner[i - 1][1], bin[0], 0, 0, 0, 0, 0], bin] : [bin],
    );
    const bins = [moments(rows[1], 2), ...filled.map((bin) => bin.slice(2) as unknown as Moments), moments(rows[2], 2)];
    found = { edges: [filled[0][0], ...filled.map((bin) => bin[1])], bins };
  }
  if (found.bins.length !== found.edges.length + 1)
    throw new InputError(`${where}: ${found.bins.length} rows do not fit ${found.edges.length} edges.`);
  if (found.edges.some((edge, i) => edge <= found.edges[i - 1]))
    throw new InputError(`${where}: the bin edges do not rise.`);
  return found;
}

function annotationText(value: string): string {
  try {
    return /^["']/.test(value) ? String(parse(value, { logLevel: 'error' })) : value;
  } catch {
    // The oldest files have no YAML, so a quotation mark there is plain text.
    return value;
  }
}

/** Reads one-dimensional histograms and scatters of one and two dimensions. */
export function parseYoda(text: string, name: string): YodaFile {
  const [objects, skipped]: [YodaObject[], string[]] = [[], []];
  const lines = text.split('\n').map((line) => line.trim());
  for (let at = 0; at < lines.length; at++) {
    const [, tag, , path] = BEGIN.exec(lines[at]) ?? [];
    if (tag === undefined) continue;
    const where = `${name}:${at + 1}`;
    const annotations: Record<string, string> = {};
    let rows: Row[] = [];
    for (at++; !END.test(lines[at] ?? ''); at++) {
      if (at >= lines.length || BEGIN.test(lines[at]))
        throw new InputError(`${where}: this object has no END line. Is the file truncated?`);
      const [, key, value] = ANNOTATION.exec(lines[at]) ?? [];
      if (key !== undefined) annotations[key] = annotationText(value);
      else if (lines[at] === '---') rows = [];
      else if (lines[at] !== '' && !lines[at].startsWith('#'))
        rows.push({ words: words(lines[at]), where: `${name}:${at + 1}` });
    }
    const type = tag.toUpperCase();
    if (type === 'HISTO1D') {
      objects.push({ type: 'Histo1D', path, annotations, ...histogram(rows, annotations['Edges(A1)'], where) });
    } else if (type === 'SCATTER1D' || type === 'SCATTER2D') {
      const isFlat = type === 'SCATTER1D';
      objects.push({
        type: isFlat ? 'Scatter1D' : 'Scatter2D',
        path,
        annotations,
        points: rows.map((row) => numbers(row, 0, isFlat ? 3 : 6)),
      });
    } else {
      skipped.push(type);
    }
  }
  return { objects, skipped };
}
