/** What another program's weights are, as far as their names and descriptions tell. */
import { numberOrNaN } from '../text/number.js';
import { attribute } from '../text/xml.js';
import type { Variation } from './header.js';

export type NamedWeight = Pick<Variation, 'name' | 'declared'>;

/** MadGraph and Sherpa write MUR=2 or MUR2; POWHEG writes renscfact=2d0. */
const PATTERNS = {
  mur: /(?:^|[^a-z:])(?:mur|renscfact)[\s=]*([\d.]+(?:[de][+-]?\d+)?)/i,
  muf: /(?:^|[^a-z:])(?:muf|facscfact)[\s=]*([\d.]+(?:[de][+-]?\d+)?)/i,
  pdf: /(?:^|[^a-z:])(?:lha)?pdf[\s=]*(\d+)/i,
};
/** A weight that changes more than the two factors is no part of the scale envelope. */
const OTHER_CHANGE = /dyn_scale|dyn=\s*\d|alpsfact|me_only|psmu|_merging=0*\.?0*[1-9]/i;

function wording({ name, declared }: NamedWeight): string {
  return [...(declared?.attributes ?? []).map((pair) => pair.join('=')), declared?.text ?? '', name].join(' ');
}

/** `own` are the variations that a file of ours describes itself. */
export function describeWeights(weights: readonly NamedWeight[], own: readonly Variation[] = []): Variation[] {
  const known = new Map(own.map((variation) => [variation.name, variation]));
  const members = new Map<string, number>();
  const read = weights.map((weight) => {
    const [mur, muf, pdf] = Object.values(PATTERNS).map((pattern) =>
      numberOrNaN(pattern.exec(wording(weight))?.[1] ?? ''),
    );
    return { mur: mur > 0 ? mur : 1, muf: muf > 0 ? muf : 1, pdf };
  });
  const centralPdf = read.find(({ mur, muf }) => mur !== 1 || muf !== 1)?.pdf;
  return weights.map((weight, k): Variation => {
    const { mur, muf, pdf } = read[k];
    const variation = known.get(weight.name);
    if (variation) return variation;
    const isScale = (mur !== 1 || muf !== 1) && Object.is(pdf, centralPdf) && !OTHER_CHANGE.test(wording(weight));
    const plain = { ...weight, mur, muf, pdf: null, member: null };
    const within = weight.declared?.within ?? [];
    // A Hessian set makes no band, because the file does not give its confidence level.
    if (attribute(within, 'combine') !== 'replicas') return { ...plain, group: isScale ? 'scale' : 'single' };
    const set = attribute(within, 'name') ?? attribute(within, 'type') ?? 'PDF';
    const member = members.get(set) ?? 0;
    members.set(set, member + 1);
    return { ...plain, pdf: set, member, group: 'set', errorType: 'replicas' };
  });
}

/** The same names, with `+` after any that came before. */
export function distinctNames(names: readonly string[]): string[] {
  const counts = new Map<string, number>();
  return names.map((name) => {
    let distinct = name;
    for (let seen = counts.get(name); seen !== undefined && counts.has(distinct); seen++) {
      distinct = `${name}+${seen > 1 ? seen : ''}`;
      counts.set(name, seen + 1);
    }
    counts.set(distinct, 1);
    return distinct;
  });
}
