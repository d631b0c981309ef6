import { range, sum } from '../../core/collections.js';
import { type Counters, count } from '../../core/counters.js';
import { asScatter, binPlaces, isInner, type YodaObject, type YodaType, yodaType } from './objects.js';

/** YODA 1 writes the tags `_V2`, which both versions read. YODA 2 writes `_V3`. */
export type YodaDialect = 1 | 2;

type Line = readonly (string | number)[];

/** Double-quoted YAML. Readers look for BEGIN and END anywhere in a line, so the blank after them is escaped. */
function quote(text: string): string {
  return JSON.stringify(text).replace(/(BEGIN|END) /g, '$1\\x20');
}

function number(value: number): string {
  return Number.isNaN(value) ? 'nan' : Object.is(value, -0) ? '-0' : String(value).replace('Infinity', 'inf');
}

/** HISTO1D becomes Histo1D, and BINNEDESTIMATE<I> becomes BinnedEstimate<i>. */
function typeName(type: string): string {
  return type.toLowerCase().replace(/^.|(?<=binned).|(?<=\d)d/g, (letter) => letter.toUpperCase());
}

function columnNames({ type, errorLabels, axes }: YodaObject, { kind, columns }: YodaType): string[] {
  if (kind === 'estimate') return ['value', ...errorLabels.flatMap((_, k) => [`errDn(${k + 1})`, `errUp(${k + 1})`])];
  if (kind === 'scatter')
    return [...'xyz'].slice(0, columns / 3).flatMap((axis) => [`${axis}val`, `${axis}err-`, `${axis}err+`]);
  const variables = range(axes.length + Number(type.includes('PROFILE'))).map((k) => `A${k + 1}`);
  const mixed = variables.flatMap((a, i) => variables.slice(i + 1).map((b) => `sumW(${a},${b})`));
  return ['sumW', 'sumW2', ...variables.flatMap((axis) => [`sumW(${axis})`, `sumW2(${axis})`]), ...mixed, 'numEntries'];
}

function listedBins(object: YodaObject, known: YodaType): Line[] {
  const { axes, masked, errorLabels, rows } = object;
  const list = (name: string, items: readonly (number | string)[]): Line => [
    `${name}: [${items.map((item) => (typeof item === 'string' ? quote(item) : number(item))).join(', ')}]`,
  ];
  return [
    ...axes.map((axis, k) => list(`Edges(A${k + 1})`, 'edges' in axis ? axis.edges : axis.labels)),
    ...(masked.length > 0 ? [list('MaskedBins', masked)] : []),
    ...(errorLabels.length > 0 ? [list('ErrorLabels', errorLabels)] : []),
    [`# ${columnNames(object, known).join('\t')}`],
    ...rows.map((row) =>
      known.kind === 'estimate' ? row.map((value, k) => (k > 0 && Number.isNaN(value) ? '---' : value)) : row,
    ),
  ];
}

function boundedBins(object: YodaObject, known: YodaType, losses: Counters): Line[] {
  const { axes, rows, type } = object;
  const mixed = type.startsWith('PROFILE') ? axes.length : 0;
  const narrowed = <T>(row: readonly T[]): T[] => row.toSpliced(-1 - mixed, mixed);
  const isLost = rows.some(
    (row, k) =>
      row.slice(-1 - mixed, -1).some((value) => value !== 0) ||
      (axes.length > 1 && k > 0 && row[0] !== 0 && !isInner(object, k)),
  );
  count(
    losses,
    "a profile's mixed sums, or where outside its bins a two-dimensional object was filled",
    Number(isLost),
  );
  const names = narrowed(columnNames(object, known));
  const bounds = (row: number): number[] =>
    binPlaces(axes, row).flatMap((bin, k) => (axes[k] as { edges: number[] }).edges.slice(bin - 1, bin + 1));
  return [
    ['# ID', 'ID', ...names],
    ['Total', 'Total', ...narrowed(range(known.columns).map((k) => sum(rows.map((row) => row[k]))))],
    ...(axes.length === 1
      ? [
          ['Underflow', 'Underflow', ...narrowed(rows[0])],
          ['Overflow', 'Overflow', ...narrowed(rows[rows.length - 1])],
        ]
      : []),
    [axes.length === 1 ? '# xlow\txhigh' : '# xlow\txhigh\tylow\tyhigh', ...names],
    ...rows.flatMap((row, k) => (isInner(object, k) ? [[...bounds(k), ...narrowed(row)]] : [])),
  ];
}

/** The object as YODA 1 can hold it, if it can. */
function forFirstDialect(object: YodaObject, losses: Counters): YodaObject | undefined {
  const { kind, discrete } = yodaType(object.type) as YodaType;
  if (kind === 'estimate' && discrete.length < 3) {
    count(losses, "estimates' separate errors and labels; they become scatters", 1);
    return asScatter(object);
  }
  if (discrete.length < 3 && !object.type.startsWith('BINNED')) return object;
  count(losses, `objects of type ${object.type}`, 1);
  return undefined;
}

/** What the dialect cannot hold is counted in `losses`. */
export function formatYoda(
  objects: readonly YodaObject[],
  dialect: YodaDialect = 1,
  losses: Counters = new Map(),
): string {
  return objects
    .flatMap((object) => (dialect === 1 ? (forFirstDialect(object, losses) ?? []) : object))
    .map((object) => {
      const known = yodaType(object.type) as YodaType;
      const tag = `YODA_${object.type}_V${dialect + 1}`;
      const path = object.path.replace(/\s/g, '_');
      const annotations = [...object.annotations].map(
        ([key, text]) => `${key}: ${/^-?\d+(\.\d+)?(e[+-]\d+)?$/.test(text) ? text : quote(text)}`,
      );
      const lines =
        dialect === 1 && object.axes.length > 0 ? boundedBins(object, known, losses) : listedBins(object, known);
      const rows = lines.map((line) => line.map((cell) => (typeof cell === 'number' ? number(cell) : cell)).join('\t'));
      return [
        `BEGIN ${tag} ${path}`,
        `Path: ${path}`,
        `Type: ${typeName(object.type)}`,
        ...annotations,
        '---',
        ...rows,
        `END ${tag}`,
        '',
      ].join('\n');
    })
    .join('\n');
}
