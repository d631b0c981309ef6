/** OSCAR2013 particle lists, as SMASH writes them: Weil et al., Phys. Rev. C 94 (2016) 054905. */
import { located, quoted } from '../../core/errors.js';
import { POSITION_FIELDS, STATUS } from '../../core/event-batch.js';
import { BatchBuilder } from '../events/batch-builder.js';
import { EMPTY_HEADER, type Tool } from '../events/header.js';
import { MAX_PARTICLES } from '../events/limits.js';
import { type EventParser, type FileDescription, parseLines } from '../events/parser.js';
import { words } from '../text/decode.js';
import { parseInteger, parseNumber } from '../text/number.js';
import { code, LINE_FEED, Scanner } from '../text/scanner.js';

const HASH = code('#');
const REAL_COLUMNS = { t: 'vt', x: 'vx', y: 'vy', z: 'vz', mass: 'm', p0: 'e', px: 'px', py: 'py', pz: 'pz' } as const;
type Field = (typeof REAL_COLUMNS)[keyof typeof REAL_COLUMNS];
/** They follow from the PDG code. */
const IMPLIED_COLUMNS = ['charge', 'baryon_number', 'strangeness'];

export class OscarParser implements EventParser {
  readonly builder = new BatchBuilder();
  private readonly scanner: Scanner;
  private columns: string[] = [];
  private fields: (Field | undefined)[] = [];
  private tools: Tool[] = [];
  private readonly scratch = new Float64Array(1);
  /** The words in the last two end lines, and whether the last remark is the mere start of an event line. They tell a cut. */
  private endWords = { last: 0, before: 0 };
  private isStub = false;
  // Of the open event: its first line or 0, its number as written, whether it has a final list, and the open list.
  private eventLine = 0;
  private label = '';
  private hasFinalList = false;
  private list = { size: 0, left: 0, isKept: false };

  constructor(name: string) {
    this.scanner = new Scanner(name);
  }

  parse(chunks: AsyncIterable<Buffer>): AsyncGenerator<void> {
    return parseLines(
      chunks,
      this.scanner,
      () => this.step(),
      (wasOpen) => this.end(wasOpen),
    );
  }

  describe(): FileDescription {
    return {
      header: { ...EMPTY_HEADER, origin: { format: 'oscar', tools: this.tools, energies: [] } },
      normalisation: 'none',
      method: 'none: OSCAR has no weights',
      writtenWeightNames: [],
    };
  }

  private step(): void {
    const { scanner } = this;
    const first = scanner.peek();
    if (first === HASH) this.readRemark(words(scanner.rest().slice(1)));
    if (first === HASH || first === LINE_FEED) scanner.skipLine();
    else this.readParticle();
  }

  private end(wasOpen: boolean): void {
    const { scanner, endWords } = this;
    if (this.eventLine > 0)
      throw scanner.fault(
        `the event that starts on line ${this.eventLine} has no "end" line, so the file is truncated.`,
      );
    if (!wasOpen || endWords.last >= endWords.before) this.builder.endEvent();
    if (wasOpen && (endWords.last < endWords.before || this.isStub))
      throw scanner.fault('the last line is cut short, so the file is truncated.');
  }

  private readRemark(found: readonly string[]): void {
    const lower = found.map((word) => word.toLowerCase());
    const after = (keyword: string): string => found[lower.indexOf(keyword) + 1] ?? '';
    const size = (keyword: string): number =>
      lower.includes(keyword) ? located(this.scanner.where, () => parseInteger(after(keyword))) : 0;
    this.isStub = false;
    // An event counts as whole only at the next line, because its end line might have been cut.
    if (this.eventLine === 0) this.builder.endEvent();
    if (lower[0]?.startsWith('!')) {
      this.readColumns(lower.slice(2));
    } else if (lower[0] === 'interaction') {
      this.beginList(size('in') + size('out'), false);
      this.builder.lose('interactions');
    } else if (lower[0] !== 'event' || !/^\d+$/.test(lower[1] ?? '')) {
      const [, name, version] = /^([a-z]\w*)-(\S+)$/i.exec(found.join(' ')) ?? [];
      if (name && this.scanner.line <= 3) this.tools = [{ name, version, description: '' }];
      this.isStub = this.builder.written.events > 0 && 'event'.startsWith(lower[0] ?? '');
    } else if (this.eventLine > 0 && lower[1] !== this.label && this.label !== '') {
      throw this.scanner.fault(`the event that starts on line ${this.eventLine} has no "end" line.`);
    } else if (lower.includes('end')) {
      this.label = '';
      this.endEvent(
        lower.includes('impact')
          ? located(`${this.scanner.where}: impact`, () => parseNumber(after('impact')))
          : Number.NaN,
      );
      this.endWords = { last: found.length, before: this.endWords.last };
    } else if (lower.includes('out') || lower.includes('in')) {
      this.label = lower[1];
      this.beginList(size(lower.includes('out') ? 'out' : 'in'), lower.includes('out'));
    } else {
      throw this.scanner.fault('expected "in", "out" or "end" in this event line.');
    }
  }

  private readColumns(columns: string[]): void {
    const { scanner } = this;
    if (this.columns.length > 0 && columns.join() !== this.columns.join())
      throw scanner.fault('a second header names other columns than the first.');
    const missing =
      ['px', 'py', 'pz', 'pdg'].find((name) => !columns.includes(name)) ??
      (columns.includes('p0') || columns.includes('mass') ? undefined : 'p0');
    if (missing) throw scanner.fault(`the column ${quoted(missing)} is needed, but the header lacks it.`);
    this.columns = columns;
    this.fields = columns.map((name) => (Object.hasOwn(REAL_COLUMNS, name) ? REAL_COLUMNS[name as 't'] : undefined));
    if (this.fields.some((field) => field?.startsWith('v')))
      for (const field of POSITION_FIELDS) this.builder.fields.add(field);
  }

  private checkList(): void {
    const { size, left } = this.list;
    if (left > 0) throw this.scanner.fault(`the list announces ${size} particles, but has ${size - left}.`);
  }

  /** Several "out" lists are steps in time, of which the last is kept. */
  private beginList(size: number, isKept: boolean): void {
    const { scanner, builder } = this;
    this.checkList();
    if (size < 0 || size > MAX_PARTICLES)
      throw scanner.fault(`the list claims ${size} particles; it may have 0 to ${MAX_PARTICLES}.`);
    this.eventLine ||= scanner.line;
    const { particles } = builder;
    builder.lose('particles of earlier times', isKept ? particles.size - particles.rowStart : size);
    if (isKept) particles.size = particles.rowStart;
    this.hasFinalList ||= isKept;
    this.list = { size, left: size, isKept };
  }

  private readParticle(): void {
    const { scanner, columns, fields, builder } = this;
    if (this.list.left-- <= 0)
      throw scanner.fault(
        this.eventLine > 0
          ? `the list announces ${this.list.size} particles, but has more.`
          : 'found a particle outside any event.',
      );
    if (!this.list.isKept) {
      scanner.skipLine();
      return;
    }
    const list = builder.particles;
    const k = list.add();
    list.status[k] = STATUS.final;
    for (let column = 0; column < columns.length; column++) {
      const field = fields[column];
      const name = columns[column];
      if (field !== undefined) scanner.store(list[field], k, name);
      else if (name === 'pdg') list.id[k] = scanner.integer(name);
      else scanner.store(this.scratch, 0, name);
      if (name === 'id' && this.scratch[0] !== k - list.rowStart) builder.lose('the column ID');
    }
    scanner.endLine(`a particle, which has ${columns.length}`);
    const square = list.px[k] ** 2 + list.py[k] ** 2 + list.pz[k] ** 2;
    if (!fields.includes('e')) list.e[k] = Math.sqrt(square + list.m[k] ** 2);
    if (!fields.includes('m')) list.m[k] = Math.sqrt(Math.abs(list.e[k] ** 2 - square));
  }

  private endEvent(impact: number): void {
    const { builder, scanner } = this;
    this.checkList();
    if (!this.hasFinalList) throw scanner.fault('the event ends with no "out" list of particles.');
    if (impact >= 0) builder.set('impact', impact);
    const size = builder.particles.size - builder.particles.rowStart;
    for (const [k, name] of this.columns.entries())
      if (this.fields[k] === undefined && name !== 'pdg' && name !== 'id' && !IMPLIED_COLUMNS.includes(name))
        builder.lose(`the column ${name}`, size);
    builder.written.particles += size;
    builder.endRow(builder.written.events++, 1, 1, []);
    [this.eventLine, this.hasFinalList, this.list] = [0, false, { size: 0, left: 0, isKept: false }];
  }
}
