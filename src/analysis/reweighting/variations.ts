/** From what the user asks for to a list of variations. */
import { isDeepStrictEqual } from 'node:util';
import { range } from '../../core/collections.js';
import { InputError, located, quoted, type Warn } from '../../core/errors.js';
import type { Variation } from '../../formats/events/header.js';
import { parseNumber } from '../../formats/text/number.js';
import type { PdfData } from '../../generator/pdf/grid-pdf.js';
import { locateSet, openSet, splitSetReference } from '../../generator/pdf/sets.js';

/**
 * `mur`, `muf` and `pdf` act together. `scales` varies the file's own PDF about the central scales, new or stored.
 * Variations come in the order in which `scales` and `pdf` stand in the options.
 */
export interface VariationOptions {
  /** 7, 9, or factors as "kR:kF,kR:kF". */
  readonly scales?: 7 | 9 | string;
  /** Expressions for new central scales. They may use the stored `mur` and `muf`. */
  readonly mur?: string;
  readonly muf?: string;
  /** Each `SET`, `SET:3` or `SET:all`. */
  readonly pdf?: readonly string[];
  /** The power of α_s, for files that state it wrongly. */
  readonly alphasPower?: number;
  /** `SET` or `SET:3`: the PDF that another program made the events with, if it is not found by the file's own id. */
  readonly sourcePdf?: string;
  /** Adds the weight `born`: the leading order within NLO events. With `bornPdf`, it has that `SET` or `SET:3` and its α_s. */
  readonly born?: boolean;
  readonly bornPdf?: string;
}

export interface RequestedVariation {
  readonly variation: Variation;
  /** Absent for the file's own PDF. */
  readonly pdf?: PdfData;
  readonly onlyBorn?: boolean;
}

const MAX_VARIATIONS = 2000;

const SEVEN_POINT = [
  [0.5, 0.5],
  [0.5, 1],
  [1, 0.5],
  [1, 2],
  [2, 1],
  [2, 2],
];
const NINE_POINT = [...SEVEN_POINT, [0.5, 2], [2, 0.5]];

/** Of a preset, the points beside the centre. */
function scaleFactors(text: string): { factors: number[][]; isPreset: boolean } {
  if (text === '7' || text === '9') return { factors: text === '7' ? SEVEN_POINT : NINE_POINT, isPreset: true };
  const factors = text.split(',').map((pair) => {
    const parts = pair.split(':');
    if (parts.length !== 2) throw new InputError(`expected 7, 9, or factors such as 2:1,0.5:1; found ${quoted(text)}.`);
    const values = parts.map((part) => parseNumber(part.trim()));
    if (values.some((value) => value <= 0))
      throw new InputError(`a scale factor must be positive, but found ${quoted(pair)}.`);
    return values;
  });
  return { factors, isPreset: false };
}

export function asksForVariations({ scales, mur, muf, pdf = [], born = false, bornPdf }: VariationOptions): boolean {
  return (scales ?? mur ?? muf ?? bornPdf) !== undefined || pdf.length > 0 || born;
}

/** `own` is the file's set and member. */
export async function requestedVariations(
  options: VariationOptions,
  own: Pick<Variation, 'pdf' | 'member'>,
  warn: Warn,
): Promise<RequestedVariation[]> {
  const { mur, muf, pdf: sets = [] } = options;
  const expressions = {
    ...(mur === undefined ? {} : { murExpression: mur }),
    ...(muf === undefined ? {} : { mufExpression: muf }),
  };
  const prefix = Object.entries({ mur, muf }).flatMap(([name, text]) =>
    text === undefined ? [] : [`${name}=${text.replace(/\s/g, '')}`],
  );
  const centre = { name: prefix.join('_'), mur: 1, muf: 1, ...expressions, ...own, group: 'single' } as const;

  const scaled: RequestedVariation[] = [];
  const { factors, isPreset } =
    options.scales === undefined
      ? { factors: [], isPreset: false }
      : located('--scales', () => scaleFactors(String(options.scales).trim()));
  if (prefix.length > 0 && (isPreset || (sets.length === 0 && factors.length === 0)))
    scaled.push({ variation: centre });
  for (const [kR, kF] of factors) {
    scaled.push({
      variation: { ...centre, name: [...prefix, `mur${kR}_muf${kF}`].join('_'), mur: kR, muf: kF, group: 'scale' },
    });
  }

  const members: RequestedVariation[] = [];
  for (const reference of sets) {
    if (own.pdf === null)
      throw new InputError(`--pdf ${reference}: these events have no hadron beam, so no PDF acts on them.`);
    const { location, member } = splitSetReference(reference);
    const set = await openSet(
      located('--pdf', () => locateSet(location, '.')),
      warn,
    );
    const { errorType, confidenceLevel } = set;
    const whole =
      member === 'all' && set.memberCount > 1
        ? ({ group: 'set', errorType, ...(confidenceLevel ? { confidenceLevel } : {}) } as const)
        : {};
    for (const index of member === 'all' ? range(Math.min(set.memberCount, MAX_VARIATIONS + 1)) : [member]) {
      const name = [...prefix, `${set.name.replace(/[^\w.+-]/g, '_')}_${index}`].join('_');
      members.push({
        variation: { ...centre, name, pdf: set.name, member: index, ...whole },
        pdf: (await set.member(index)).data,
      });
    }
  }

  const keys = Object.keys(options);
  const all = keys.indexOf('pdf') < keys.indexOf('scales') ? [...members, ...scaled] : [...scaled, ...members];
  if (options.born || options.bornPdf !== undefined) {
    const [request = { variation: centre }, more] =
      options.bornPdf === undefined ? [] : await requestedVariations({ mur, muf, pdf: [options.bornPdf] }, own, warn);
    if (more) throw new InputError('--born-pdf: name one member.');
    all.push({ ...request, variation: { ...request.variation, name: 'born' }, onlyBorn: true });
  }
  if (all.length > MAX_VARIATIONS)
    throw new InputError(`${all.length} variations are past the limit of ${MAX_VARIATIONS}.`);
  return withDistinctNames(all);
}

/** A variation that is asked for twice is made once; two different sets of one name are told apart. */
function withDistinctNames(requests: readonly RequestedVariation[]): RequestedVariation[] {
  const kept = new Map<string, RequestedVariation>();
  for (const request of requests) {
    let { name } = request.variation;
    while (kept.has(name) && !isDeepStrictEqual(kept.get(name)?.pdf, request.pdf)) name += '+';
    if (!kept.has(name) || request.variation.group === 'set')
      kept.set(name, { ...request, variation: { ...request.variation, name } });
  }
  return [...kept.values()];
}
