import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { PACKAGE_ROOT } from '../../core/build.js';
import { InputError, nearest, quoted } from '../../core/errors.js';
import { detectFormat, isEventFormat } from '../../formats/detect.js';
import type { SlhaDocument } from '../../formats/slha/document.js';
import { parseSlha, readSlha } from '../../formats/slha/read.js';
import { Card } from '../card/card.js';
import { BLOCKS } from './blocks.js';

const SHIPPED = join(PACKAGE_ROOT, 'cards');

export interface ShippedCard {
  readonly name: string;
  /** Its first comment. */
  readonly summary: string;
  readonly text: string;
}

export function shippedCards(): ShippedCard[] {
  return readdirSync(SHIPPED)
    .sort()
    .map((file) => {
      const text = readFileSync(join(SHIPPED, file), 'utf8');
      return { name: basename(file, '.slha'), summary: text.slice(1, text.indexOf('\n')).trim(), text };
    });
}

/** A card by its path or the name of a shipped one, or as text whose paths are relative to the working folder. */
export type CardSource = string | { readonly text: string; readonly name?: string };

export interface CardOptions {
  /** An SLHA spectrum or MadGraph parameter card, laid over the card entry by entry. */
  readonly param?: string;
  /** `BLOCK.key=VALUE`, laid over both. */
  readonly set?: readonly string[];
}

function fromText(text: string, name: string): Card {
  const card = new Card(name, BLOCKS);
  card.add(parseSlha(text, name), '.');
  return card;
}

function readCardFile(path: string): SlhaDocument {
  const format =
    statSync(path, { throwIfNoEntry: false })?.isFile() && statSync(path).size > 0 ? detectFormat(path) : 'text';
  if (!isEventFormat(format)) return readSlha(path);
  const what = format === 'lhe' ? 'a Les Houches event file' : `an event file (${format})`;
  throw new InputError(
    `${path}:1: this is ${what}, not a card. Name it under "file" in a card's BLOCK EVENTS, or use info, convert or analyze.`,
  );
}

function fromName(name: string): Card {
  if (existsSync(name) && !statSync(name).isDirectory()) {
    const card = new Card(name, BLOCKS);
    card.add(readCardFile(name), dirname(name));
    return card;
  }
  const cards = shippedCards();
  const shipped = cards.find((card) => card.name === name.toLowerCase());
  if (shipped) return fromText(shipped.text, shipped.name);
  const meant = nearest(
    name,
    cards.map((card) => card.name),
  );
  throw new InputError(
    `no file and no shipped card is called ${quoted(name)}. ${meant ? `Did you mean "${meant}"?` : '"partonic cards" lists the shipped ones.'}`,
  );
}

export function loadCard(source: CardSource, { param, set = [] }: CardOptions = {}): Card {
  const card =
    typeof source === 'string'
      ? fromName(source)
      : fromText(source.text.replace(/\r\n?/g, '\n'), source.name ?? 'card');
  if (param !== undefined) card.add(readCardFile(param), dirname(param));
  card.assign(set, '.');
  return card;
}
