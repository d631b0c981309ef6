/** All before the first event of a Les Houches file: Alwall et al., hep-ph/0609017; Andersen et al., arXiv:1405.1067. */
import { InputError, located } from '../../core/errors.js';
import { type Attributes, type EventHeader, parseEmbeddedHeader, type Tool } from '../events/header.js';
import { MAX_WEIGHTS } from '../events/limits.js';
import type { NamedWeight } from '../events/variations.js';
import { words } from '../text/decode.js';
import { parseInteger, parseNumber } from '../text/number.js';
import { attribute, parseAttributes, type Token, tokens, unescapeText } from '../text/xml.js';

/** XSECUP, XERRUP and XMAXUP in pb, and LPRUP. */
export type ProcessLine = readonly [crossSection: number, error: number, largestWeight: number, id: number];

export interface Init {
  readonly beams: readonly number[];
  /** In GeV. */
  readonly energies: readonly number[];
  /** PDFGUP and PDFSUP of both beams. */
  readonly pdfIds: readonly number[];
  /** IDWTUP. */
  readonly strategy: number;
  readonly processes: readonly ProcessLine[];
}

export interface LheHeader extends Init {
  /** NPRUP, which a faulty file does not keep to. */
  readonly processCount: number;
  readonly weights: readonly NamedWeight[];
  readonly tools: readonly Tool[];
  readonly slha: string;
  /** The header and the comments beside it, but for what the other fields hold. */
  readonly text: string;
  readonly own: EventHeader | undefined;
}

/** The tags that are read here. The rest is kept as text. */
const TAKEN = ['init', 'initrwgt', 'slha', 'partonic', 'generator'];
const FRAME = ['leshouchesevents', 'header'];

function parseInit(body: string, where: (line: number) => string): Pick<LheHeader, keyof Init | 'processCount'> {
  const rows = body
    .split('\n')
    .map((line, k) => ({ found: words(line.replace(/#.*/, '')), where: where(k) }))
    .filter(({ found }) => found.length > 0);
  if (rows.length === 0) throw new InputError(`${where(0)}: the <init> block has no numbers.`);
  const numbers = ({ found, where: own }: (typeof rows)[number], kinds: string, what: string): number[] =>
    located(own, () => {
      const values = found.map((word, k) => (kinds[k] === 'i' ? parseInteger(word) : parseNumber(word)));
      if (values.length !== kinds.length)
        throw new InputError(`expected ${kinds.length} numbers for ${what}, found ${values.length}.`);
      return values;
    });
  const first = numbers(rows[0], 'iirriiiiii', 'the first line of <init>');
  const processCount = first[9];
  const processes = rows
    .slice(1)
    .filter(({ found }, k) => k < processCount || /^[\d+.-]/.test(found[0]))
    .map((row) => numbers(row, 'rrri', 'a process (XSECUP, XERRUP, XMAXUP, LPRUP)') as unknown as ProcessLine);
  return {
    beams: first.slice(0, 2),
    energies: first.slice(2, 4),
    pdfIds: first.slice(4, 8),
    strategy: first[8],
    processCount,
    processes,
  };
}

/** Groups may be opened within others or never closed, so a weight belongs to the one that was opened last. */
function parseWeights(text: string, all: readonly Token[]): NamedWeight[] {
  const weights: NamedWeight[] = [];
  const groups: Attributes[] = [];
  let isInside = false;
  for (const [k, { kind, name, rest, end }] of all.entries()) {
    const tag = name.toLowerCase();
    if (tag === 'initrwgt') isInside = kind === 'open';
    if (tag === 'weightgroup' && kind === 'open') groups.push(parseAttributes(rest));
    if (tag === 'weightgroup' && kind === 'close') groups.pop();
    if (kind === 'close' || !((tag === 'weight' && isInside) || tag === 'weightinfo')) continue;
    const attributes = parseAttributes(rest);
    const within = groups.at(-1);
    const declared = {
      attributes: attributes.filter(([key]) => key.toLowerCase() !== 'id'),
      text: kind === 'open' ? unescapeText(text.slice(end, all[k + 1]?.start).trim()) : '',
      ...(within && { within }),
    };
    weights.push({
      name: attribute(attributes, 'id') ?? attribute(attributes, 'name') ?? String(weights.length + 1),
      declared,
    });
  }
  return weights;
}

function content(text: string): string {
  const inner = /^\s*<!\[CDATA\[(.*)]]>\s*$/s.exec(text)?.[1];
  return inner ?? unescapeText(text);
}

/** Whether the text has a `</init>` outside comments and CDATA. */
export function closesInit(text: string): boolean {
  for (const { kind, name } of tokens(text)) if (kind === 'close' && name.toLowerCase() === 'init') return true;
  return false;
}

/** `text` runs from the file's start to `</init>`. */
export function parseLheHeader(text: string, path: string): LheHeader {
  const all = [...tokens(text)];
  const lineOf = (at: number): number => text.slice(0, at).split('\n').length;
  const elements: { tag: string; opening: Token; closing: Token }[] = [];
  const open = new Map<string, Token>();
  for (const token of all) {
    const tag = token.name.toLowerCase();
    const opening = open.get(tag);
    if (token.kind === 'open' && TAKEN.includes(tag)) open.set(tag, token);
    if (token.kind === 'close' && opening && open.delete(tag)) elements.push({ tag, opening, closing: token });
  }
  const named = (tag: string) => elements.filter((element) => element.tag === tag);
  const inside = ({ opening, closing }: (typeof elements)[number]): string => text.slice(opening.end, closing.start);
  const [init] = named('init');
  if (init === undefined)
    throw new InputError(`${path}:${lineOf(text.length)}: found </init>, but no <init> before it.`);
  const firstLine = lineOf(init.opening.end);
  const numbers = inside(init)
    .replace(/<!--.*?-->/gs, (comment) => comment.replace(/[^\n]/g, ''))
    .split('<')[0];
  const weights = parseWeights(text, all);
  if (weights.length > MAX_WEIGHTS)
    throw new InputError(`${path}: declares ${weights.length} weights; the limit is ${MAX_WEIGHTS}.`);

  const cuts = [
    ...elements.map(({ opening, closing }) => [opening.start, closing.end]),
    ...all.filter(({ name }) => FRAME.includes(name.toLowerCase())).map(({ start, end }) => [start, end]),
  ].sort((a, b) => a[0] - b[0]);
  let [kept, done] = ['', 0];
  for (const [start, end] of cuts) [kept, done] = [kept + text.slice(done, Math.max(done, start)), Math.max(done, end)];
  const [own] = named('partonic');
  return {
    ...parseInit(numbers, (line) => `${path}:${firstLine + line}`),
    weights,
    tools: named('generator').map((element) => {
      const attributes = parseAttributes(element.opening.rest);
      const [name, description] = [attribute(attributes, 'name'), content(inside(element)).trim()];
      return {
        name: name ?? description,
        version: attribute(attributes, 'version') ?? '',
        description: name ? description : '',
      };
    }),
    slha: named('slha')
      .map((element) => content(inside(element)).replace(/^\n/, ''))
      .join('\n'),
    text: kept.replace(/^\s*<\?xml.*?\?>/is, '').trim(),
    own: own && parseEmbeddedHeader(inside(own), `${path}:${lineOf(own.opening.end)}`),
  };
}
