import { count } from '../../core/counters.js';
import { quoted } from '../../core/errors.js';
import type { BatchBuilder } from '../events/batch-builder.js';
import { MAX_WEIGHTS } from '../events/limits.js';
import { distinctNames, type NamedWeight } from '../events/variations.js';
import type { Scanner } from '../text/scanner.js';
import { attribute, parseAttributes } from '../text/xml.js';

/** The named weights of one event after another. The file has those that its first event gives. */
export class EventWeights {
  /** Declared in the header, or met in the first event. */
  private readonly known: NamedWeight[];
  private readonly declaredCount: number;
  private readonly places: Map<string, number>;
  /** From `<rwgt>`, which wins, and from `<weights>`; NaN where there is none. */
  private readonly byName = new Float64Array(MAX_WEIGHTS + 1).fill(Number.NaN);
  private readonly inOrder = new Float64Array(MAX_WEIGHTS);
  private named = 0;
  private listed = 0;
  /** The `<wgt>` tags of the last event as bytes, with their places. Most events repeat them. */
  private readonly tags: { readonly bytes: Buffer; readonly place: number }[] = [];
  private chosen: number[] | undefined;
  private readonly values = new Float64Array(MAX_WEIGHTS);

  constructor(
    declared: readonly NamedWeight[],
    private readonly builder: BatchBuilder,
  ) {
    const names = distinctNames(declared.map(({ name }) => name));
    this.known = declared.map((weight, k) => ({ ...weight, name: names[k] }));
    this.declaredCount = declared.length;
    this.places = new Map(names.map((name, k) => [name, k]));
  }

  get present(): NamedWeight[] {
    return this.chosen?.map((place) => this.known[place]) ?? this.known;
  }

  /** Reads a `<wgt>` if its tag is the very one that the last event had in this place. */
  readRepeated(scanner: Scanner): boolean {
    const tag = this.tags[this.named];
    if (tag === undefined || !scanner.acceptBytes(tag.bytes)) return false;
    this.read(scanner, tag.place);
    return true;
  }

  /** Reads the number after a `<wgt>` tag, which began at `start` and has `rest` after its name. */
  readNamed(scanner: Scanner, start: number, rest: string): void {
    const name = attribute(parseAttributes(rest), 'id');
    if (name === undefined) throw scanner.fault('a <wgt> tag has no id.');
    if (this.named === MAX_WEIGHTS) throw scanner.fault(`the event has more than the limit of ${MAX_WEIGHTS} weights.`);
    if (!this.places.has(name) && this.chosen === undefined && this.known.length < MAX_WEIGHTS)
      this.places.set(name, this.known.push({ name }) - 1);
    const place = this.places.get(name);
    if (place === undefined) this.builder.lose(`the weight ${quoted(name)}, which the first event lacks`);
    else this.tags[this.named] = { bytes: Buffer.from(scanner.bytes.subarray(start, scanner.at)), place };
    this.read(scanner, place ?? MAX_WEIGHTS);
  }

  /** Reads the next number of a `<weights>` list. */
  readListed(scanner: Scanner): void {
    if (this.listed === this.declaredCount)
      throw scanner.fault(
        `<weights> has more numbers than the ${this.declaredCount} weights that the header declares.`,
      );
    scanner.store(this.inOrder, this.listed++, 'a weight');
  }

  /** The event's weights in the builder's order. */
  finish(nominal: number): Float64Array {
    const { byName, inOrder, values, builder } = this;
    const value = (place: number): number =>
      this.named > 0 ? byName[place] : place < this.listed ? inOrder[place] : Number.NaN;
    if (this.chosen === undefined) {
      this.chosen = [...this.known.keys()].filter((place) => !Number.isNaN(value(place)));
      builder.weightNames = this.present.map(({ name }) => name);
      count(
        builder.warnings,
        '{} weights that the header declares are not in the first event, and are left out.',
        this.known.length - this.chosen.length,
      );
    }
    for (let k = 0; k < this.chosen.length; k++) {
      values[k] = value(this.chosen[k]);
      if (!Number.isNaN(values[k])) continue;
      values[k] = nominal;
      count(builder.warnings, '{} times an event lacks a named weight; its nominal weight stands in.', 1);
    }
    if (this.named > 0) byName.fill(Number.NaN, 0, this.known.length);
    if (this.named > 0 && this.listed > 0) builder.lose('<weights> beside <rwgt>');
    this.named = this.listed = 0;
    return values;
  }

  private read(scanner: Scanner, place: number): void {
    scanner.store(this.byName, place, 'a weight');
    scanner.peek();
    if (!scanner.accept('</wgt>') && scanner.bytes[scanner.at] !== 10)
      throw scanner.fault(`expected </wgt> after a weight, found ${quoted(scanner.word())}.`);
    this.named++;
  }
}
