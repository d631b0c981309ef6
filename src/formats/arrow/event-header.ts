import { packageVersion } from '../../core/build.js';
import { InputError } from '../../core/errors.js';
import { isNumberList, isRecord, parseJson } from '../text/json.js';

/** Raised only when a reader of the last version would misread a file. */
const FORMAT_VERSION = 1;

/** One field of the `weights` column. */
export interface Variation {
  readonly name: string;
  /** Factors on the two scales. */
  readonly mur: number;
  readonly muf: number;
  /** The expressions that the factors multiply, where those are not the stored scales. */
  readonly murExpression?: string;
  readonly mufExpression?: string;
  /** The set and member; null without hadron beams. */
  readonly pdf: string | null;
  readonly member: number | null;
  /** What the variation is part of: the scale envelope, a whole PDF set, or nothing. */
  readonly group: 'scale' | 'set' | 'single';
  /** For a whole set, its ErrorType and ErrorConfLevel. */
  readonly errorType?: string;
  readonly confidenceLevel?: number;
}

/** A file that the run read. */
export interface InputRecord {
  readonly path: string;
  readonly sha256: string;
}

/** What the schema's metadata says about the events. */
export interface EventHeader {
  /** The whole card, every default filled in. */
  readonly card: string;
  /** In a file made from several runs of one sample, the cards of the others. */
  readonly moreCards: readonly string[];
  /** PDG codes; none where the events are no collisions, and their weights no cross sections. */
  readonly beams: readonly number[];
  /** The subprocess that each value of the `process` column stands for, from 1. */
  readonly processes: readonly string[];
  readonly inputs: readonly InputRecord[];
  readonly weights: readonly Variation[];
  /** The fields of the `info` column. */
  readonly infoNames: readonly string[];
}

export function versionMetadata(): [string, string][] {
  return [
    ['partonic.format', String(FORMAT_VERSION)],
    ['partonic.version', packageVersion()],
  ];
}

export function headerMetadata(header: EventHeader): Map<string, string> {
  return new Map([
    ...versionMetadata(),
    ['partonic.card', header.card],
    ['partonic.more_cards', JSON.stringify(header.moreCards)],
    ['partonic.beams', JSON.stringify(header.beams)],
    ['partonic.processes', JSON.stringify(header.processes)],
    ['partonic.inputs', JSON.stringify(header.inputs)],
    ['partonic.info', JSON.stringify(header.infoNames)],
    ['partonic.weights', JSON.stringify(header.weights)],
  ]);
}

export function isVariation(item: unknown): item is Variation {
  return isRecord(item) && typeof item.name === 'string' && isNumberList([item.mur, item.muf]);
}

export function parseHeader(metadata: ReadonlyMap<string, string>, path: string): EventHeader {
  const format = metadata.get('partonic.format');
  if (format === undefined) {
    throw new InputError(`${path}: an Arrow file, but no event file: its schema has no "partonic.format" metadata.`);
  }
  if (!(Number(format) <= FORMAT_VERSION)) {
    const writer = metadata.get('partonic.version');
    throw new InputError(
      `${path}: format ${format}, from partonic ${writer}, is newer than format ${FORMAT_VERSION}, the last that this version reads. Upgrade partonic.`,
    );
  }
  const list = <T>(key: string, isItem: (item: unknown) => item is T): T[] => {
    const value = parseJson(metadata.get(`partonic.${key}`) ?? '[]', `${path}: partonic.${key}`);
    if (Array.isArray(value) && value.every(isItem)) return value;
    throw new InputError(`${path}: the metadata "partonic.${key}" is damaged.`);
  };
  const isText = (item: unknown): item is string => typeof item === 'string';
  return {
    card: metadata.get('partonic.card') ?? '',
    moreCards: list('more_cards', isText),
    beams: list('beams', (item): item is number => Number.isInteger(item)),
    processes: list('processes', isText),
    inputs: list('inputs', (item): item is InputRecord => isRecord(item) && isText(item.path) && isText(item.sha256)),
    weights: list('weights', isVariation),
    infoNames: list('info', isText),
  };
}
