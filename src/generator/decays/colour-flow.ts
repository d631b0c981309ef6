/**
 * Colour tags in a decay, in the large-N picture of Boos et al., hep-ph/0109068, section II.
 *
 * Particle n has the slots 2n (colour) and 2n + 1 (anticolour); 0 is the parent. A sextet has its second colour as a negative
 * anticolour, and an antisextet the reverse. A line starts at an outgoing colour or the parent's anticolour, passes through
 * octets, and ends at an outgoing anticolour or the parent's colour. Where baryon number is violated, three lines meet in a
 * junction, which shows as three tags with no partner.
 */
import type { RandomStream } from '../../core/random/stream.js';
import type { ColourPlan } from './table.js';

const NO_SLOT = -1;
/** Marks the second slot of a sextet, whose tag is stored with a minus sign. */
const NEGATIVE = 1 << 10;

/** `reps` and `ids` are those of the parent, then of the daughters. Undefined if colour cannot be conserved. */
export function planColours(reps: readonly number[], ids: readonly number[]): ColourPlan | undefined {
  const [starts, ends, octets]: number[][] = [[], [], []];
  for (const [n, rep] of reps.entries()) {
    if (![1, 3, -3, 6, -6, 8].includes(rep)) return undefined;
    if (rep === 8) octets.push(n);
    if (rep === 1 || rep === 8) continue;
    const [own, other] = rep > 0 ? [2 * n, 2 * n + 1] : [2 * n + 1, 2 * n];
    (rep > 0 === n > 0 ? starts : ends).push(own, ...(Math.abs(rep) === 6 ? [other | NEGATIVE] : []));
  }
  // The parent's line goes to the daughter of its own generation, as in t -> b u d~; others pair up as they are listed.
  const generation = (slot: number): number => Math.ceil((Math.abs(ids[(slot & ~NEGATIVE) >> 1]) % 10) / 2);
  if (Math.abs(reps[0]) === 3)
    (reps[0] > 0 ? starts : ends).sort(
      (a, b) => Number(generation(b) === generation(0)) - Number(generation(a) === generation(0)),
    );
  const excess = starts.length - ends.length;
  if (excess % 3 !== 0 || (starts.length + ends.length === 0 && octets.length === 1)) return undefined;
  const lines = Array.from(
    { length: Math.max(starts.length, ends.length) },
    (_, k) => [starts[k] ?? NO_SLOT, ends[k] ?? NO_SLOT] as const,
  );
  return { lines, octets };
}

/** Draws where the octets lie, and gives the tags. */
export class ColourFlow {
  /** By slot. The parent's two are to be set before `assign`. */
  readonly tags = new Int32Array(64);
  /** The highest tag in the event so far. */
  lastTag = 0;
  private readonly order = new Int32Array(32);
  private readonly homes = new Int32Array(32);

  assign({ lines, octets }: ColourPlan, daughters: number, random: RandomStream): void {
    const { order, homes, tags } = this;
    for (let slot = 2; slot < 2 * daughters + 2; slot++) tags[slot] = 0;
    for (let k = 0; k < octets.length; k++) {
      const place = Math.floor(random.next() * (k + 1));
      order[k] = order[place];
      order[place] = octets[k];
      homes[k] = Math.floor(random.next() * lines.length);
    }
    for (let line = 0; line < lines.length; line++) {
      let from = lines[line][0];
      for (let k = 0; k < octets.length; k++) if (homes[k] === line) from = this.pass(from, order[k]);
      this.join(from, lines[line][1]);
    }
    // With nothing to lie between, the octets make a ring.
    if (lines.length > 0 || octets.length === 0) return;
    const last = order[octets.length - 1];
    for (let k = 0, from = last === 0 ? 1 : 2 * last; k < octets.length; k++) from = this.pass(from, order[k]);
  }

  /** Ends a piece of line on an octet, and returns the slot at which the next starts. */
  private pass(from: number, octet: number): number {
    this.join(from, octet === 0 ? 0 : 2 * octet + 1);
    return octet === 0 ? 1 : 2 * octet;
  }

  private join(start: number, end: number): void {
    const { tags } = this;
    const isParents = (slot: number): boolean => slot !== NO_SLOT && (slot & ~NEGATIVE) < 2;
    const inherited = isParents(start) ? tags[start & 1] : isParents(end) ? tags[end & 1] : 0;
    const tag = Math.abs(inherited) || ++this.lastTag;
    if (start !== NO_SLOT && !isParents(start)) tags[start & ~NEGATIVE] = start & NEGATIVE ? -tag : tag;
    if (end !== NO_SLOT && !isParents(end)) tags[end & ~NEGATIVE] = end & NEGATIVE ? -tag : tag;
  }
}
