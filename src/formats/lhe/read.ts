/** Les Houches event files, versions 1 to 3. They are scanned by lines, because real ones are often not XML. */
import { FM_PER_MM } from '../../core/constants.js';
import { count } from '../../core/counters.js';
import { located, quoted } from '../../core/errors.js';
import { type Particles, STATUS } from '../../core/event-batch.js';
import { BatchBuilder } from '../events/batch-builder.js';
import { MAX_GROUP_ROWS, MAX_HEADER_BYTES, MAX_PARTICLES } from '../events/limits.js';
import { type EventParser, type FileDescription, parseLines } from '../events/parser.js';
import { MEGABYTE, words } from '../text/decode.js';
import { numberOrNaN, parseNumber } from '../text/number.js';
import { code, LINE_FEED, Scanner } from '../text/scanner.js';
import { parseAttributes } from '../text/xml.js';
import { addBeams, attachToBeam } from './beams.js';
import { describeLhe, type Findings, statedCrossSection } from './describe.js';
import { EventWeights } from './event-weights.js';
import { closesInit, type LheHeader, parseLheHeader } from './header.js';
import { FROM_LHE } from './status.js';

const [LESS, HASH] = [code('<'), code('#')];
const TAG = /^<(\/?[a-z_][\w:.-]*)((?:[^>"']|"[^"]*"|'[^']*')*)>/i;
const MAX_TAG_BYTES = 65_536;
/** So many lines of the header may look like the end of <init>. Each is checked against all the text before it. */
const MAX_FALSE_ENDS = 20;

type State = 'header' | 'between' | 'first line' | 'particles' | 'tail' | 'weights' | 'closed';

interface EventAttribute {
  readonly name: string;
  /** The name in lower case. */
  readonly key: string;
  readonly text: string;
  readonly value: number;
}

export class LheParser implements EventParser {
  readonly builder = new BatchBuilder();
  private readonly scanner: Scanner;
  private state: State = 'header';
  private headerText = '';
  private falseEnds = 0;
  private header!: LheHeader;
  private weights!: EventWeights;
  private readonly findings: Findings = { hasTrials: false, beyondLeadingOrder: undefined };
  private lastOpening: { readonly bytes: Uint8Array; readonly attributes: readonly EventAttribute[] } | undefined;
  private isInComment = false;
  /** The unknown tag whose content is being passed over. */
  private passing = '';
  /** The rows of the open <eventgroup>, or −1. */
  private groupRows = -1;
  // Of the open event:
  private startLine = 0;
  private size = 0;
  private left = 0;
  private addedBeams = 0;
  private weight = 0;
  private trials = 1;
  private readonly scales = { scale: 0, mur: 0, muf: 0 };

  constructor(
    name: string,
    private readonly skim: boolean,
  ) {
    this.scanner = new Scanner(name);
    this.builder.fields.add('spin').add('lifetime');
  }

  parse(chunks: AsyncIterable<Buffer>): AsyncGenerator<void> {
    return parseLines(
      chunks,
      this.scanner,
      () => this.step(),
      () => this.end(),
    );
  }

  describe(particles: Particles | undefined): FileDescription {
    return describeLhe(this.header, this.weights.present, this.findings, particles);
  }

  private step(): void {
    const { scanner, state } = this;
    if (state === 'header') {
      this.readHeaderLine();
      return;
    }
    const byte = scanner.peek();
    if (this.isInComment || (byte === LESS && scanner.accept('<!--'))) this.passComment();
    else if (byte === LINE_FEED) scanner.skipLine();
    else if (byte === HASH) this.readRemark();
    else if (state === 'particles') this.readParticle(byte);
    else if (state === 'first line') this.readFirstLine();
    else if (byte === LESS) this.readTag();
    else if (state === 'weights') this.weights.readListed(scanner);
    else this.passText();
  }

  private end(): void {
    const { scanner, state } = this;
    if (state === 'header') throw scanner.fault('the file ends before a whole <init> block.');
    if (state === 'between' && this.groupRows < 0)
      throw scanner.fault('the file ends without </LesHouchesEvents>, so it is truncated.');
    if (state !== 'closed')
      throw scanner.fault(`the file ends inside the event that starts on line ${this.startLine}, so it is truncated.`);
  }

  private readHeaderLine(): void {
    const { scanner, builder } = this;
    const start = scanner.at;
    const line = scanner.rest();
    const closing = /<\/init\s*>/i.exec(line);
    if (closing) {
      const text = this.headerText + line.slice(0, closing.index + closing[0].length);
      if (closesInit(text)) {
        this.header = parseLheHeader(text.replaceAll('\ufeff', ''), scanner.path);
        this.weights = new EventWeights(this.header.weights, builder);
        builder.stated = statedCrossSection(this.header);
        const { processes, processCount } = this.header;
        if (processes.length !== processCount)
          count(
            builder.warnings,
            `<init> announces ${processCount} processes, but lists ${processes.length}, so the file gives no cross section.`,
            1,
          );
        scanner.at = start + scanner.bytes.toString('latin1', start, scanner.at).search(/(?<=<\/init\s*>)/i);
        this.state = 'between';
        this.headerText = '';
        return;
      }
    }
    const isEvent = /^\s*<\/event>\s*$/i.test(line);
    if ((closing || isEvent) && ++this.falseEnds > MAX_FALSE_ENDS)
      throw scanner.fault('found events, but no whole <init> block before them.');
    this.headerText += `${line}\n`;
    if (this.headerText.length > MAX_HEADER_BYTES)
      throw scanner.fault(`found no </init> within the limit of ${MAX_HEADER_BYTES / MEGABYTE} MB.`);
    scanner.skipLine();
  }

  private passComment(): void {
    const { scanner } = this;
    const lineEnd = scanner.bytes.indexOf(LINE_FEED, scanner.at);
    const closing = scanner.bytes.subarray(scanner.at, lineEnd).indexOf('-->');
    this.isInComment = closing < 0;
    if (closing < 0) scanner.skipLine();
    else scanner.at += closing + 3;
  }

  /** Pythia's `#pdf` line has the densities that the event was made with. */
  private readRemark(): void {
    const { scanner, builder } = this;
    if (this.state !== 'between' && this.state !== 'closed') {
      builder.lose('# lines in events');
      if (scanner.accept('#amcatnlo')) this.findings.beyondLeadingOrder = 'aMC@NLO made it';
      if (scanner.accept('#pdf')) {
        const [, , x1, x2, scale, xf1, xf2] = words(scanner.rest()).map(numberOrNaN);
        if (scale > 0) this.scales.muf = scale;
        if ((xf1 * xf2) / (x1 * x2) > 0) builder.set('pdf_product', (xf1 * xf2) / (x1 * x2));
      }
    }
    scanner.skipLine();
  }

  private passText(): void {
    const { scanner, state } = this;
    const start = scanner.at;
    const text = scanner.rest();
    if (this.passing === '' && state !== 'closed') {
      if (/^[+-]?\d/.test(text) && (state === 'between' || words(text).length >= 13))
        throw scanner.fault(
          state === 'between'
            ? 'found numbers outside any <event>.'
            : `found more than the ${this.size} particles that NUP announces.`,
        );
      this.builder.lose('free text among the events');
    }
    const tag = scanner.bytes.subarray(start + 1, scanner.at).indexOf(LESS);
    if (tag >= 0) scanner.at = start + 1 + tag;
  }

  private readTag(): void {
    const { scanner, state } = this;
    if (state === 'tail') {
      if (this.weights.readRepeated(scanner) || scanner.accept('<rwgt>') || scanner.accept('</rwgt>')) return;
      if (scanner.accept('</event>')) {
        this.endRow();
        return;
      }
    } else if (state === 'between' && scanner.accept('<event>')) {
      this.beginRow([]);
      return;
    }
    const start = scanner.at;
    // Most files give every event the same attributes.
    if (state === 'between' && this.lastOpening && scanner.acceptBytes(this.lastOpening.bytes)) {
      this.beginRow(this.lastOpening.attributes);
      return;
    }
    const end = Math.min(scanner.bytes.indexOf(LINE_FEED, start), start + MAX_TAG_BYTES);
    const match = TAG.exec(scanner.bytes.toString('latin1', start, end));
    if (match === null) {
      if (state === 'weights') throw scanner.fault(`expected a weight or </weights>, found ${quoted(scanner.word())}.`);
      this.passText();
      return;
    }
    scanner.at += match[0].length;
    const [name, rest] = [
      match[1].toLowerCase(),
      /[^ -~]/.test(match[2]) ? Buffer.from(match[2], 'latin1').toString() : match[2],
    ];
    if (state === 'between' && name === 'event') {
      this.lastOpening = {
        bytes: Buffer.from(match[0], 'latin1'),
        attributes: parseAttributes(rest).map(([key, text]) => ({
          name: key,
          key: key.toLowerCase(),
          text,
          value: numberOrNaN(text),
        })),
      };
      this.beginRow(this.lastOpening.attributes);
    } else if (state === 'between') this.readOuterTag(name, rest);
    else if (state !== 'closed') this.readInnerTag(name, rest, start);
    else if (name === 'event' || name === 'leshouchesevents')
      throw scanner.fault(
        'more events follow </LesHouchesEvents>. Join files with "partonic merge", which keeps their normalisation.',
      );
  }

  private readOuterTag(name: string, rest: string): void {
    const { scanner } = this;
    const isInGroup = this.groupRows >= 0;
    if (name === 'eventgroup' && !isInGroup) {
      this.groupRows = 0;
      this.startLine = scanner.line;
      this.findings.beyondLeadingOrder = 'it has NLO event groups';
    } else if (name === '/eventgroup' && isInGroup) {
      if (this.groupRows > 0) this.endEvent();
      this.groupRows = -1;
    } else if (name === '/leshouchesevents' && !isInGroup) {
      this.state = 'closed';
    } else if (['eventgroup', '/eventgroup', '/event', '/leshouchesevents', 'init'].includes(name)) {
      throw scanner.fault(`<${name}> is out of place here.`);
    } else {
      this.pass(name, rest);
    }
  }

  private readInnerTag(name: string, rest: string, start: number): void {
    const { scanner, builder } = this;
    if (this.state === 'weights' && name !== '/weights')
      throw scanner.fault(`expected a weight or </weights>, found <${name}>.`);
    if (name === '/event') this.endRow();
    else if (name === 'wgt') this.weights.readNamed(scanner, start, rest);
    else if (name === 'weights' && !rest.endsWith('/')) this.state = 'weights';
    else if (name === '/weights') this.state = 'tail';
    else if (name === 'scales') this.readScales(rest);
    else if (name === 'rscale') this.readCoupling();
    else if (name === 'totfact') builder.set('pdf_product', scanner.real('the product of the densities'));
    else if (name === 'pdfrwt') this.readDensity();
    else if (['event', 'eventgroup', '/eventgroup', '/leshouchesevents'].includes(name))
      throw scanner.fault(`found <${name}>, but the event that starts on line ${this.startLine} has no </event>.`);
    else if (name !== 'rwgt') this.pass(name, rest);
  }

  private pass(name: string, rest: string): void {
    if (name === `/${this.passing}`) this.passing = '';
    if (this.passing !== '' || name.startsWith('/')) return;
    this.builder.lose(`<${name}>`);
    if (!rest.endsWith('/')) this.passing = name;
  }

  private readScales(rest: string): void {
    for (const [key, text] of parseAttributes(rest)) {
      const name = key.toLowerCase();
      if (name === 'mur' || name === 'muf')
        this.scales[name] = located(`${this.scanner.where}: ${name}`, () => parseNumber(text));
      else if (name !== 'mups' || numberOrNaN(text) !== this.scales.scale) this.builder.lose(`${key} of <scales>`);
    }
    if (!rest.endsWith('/')) this.passing ||= 'scales';
  }

  /** MadGraph's `<rscale>` has the power of α_s and the renormalisation scale. */
  private readCoupling(): void {
    this.builder.set('alphas_power', this.scanner.integer('the power of alpha_s'));
    this.scales.mur = this.scanner.real('the renormalisation scale');
  }

  /** MadGraph's `<pdfrwt>` lists flavours, fractions and scales. With one of each, the scale is that of factorisation. */
  private readDensity(): void {
    const { scanner } = this;
    if (scanner.integer('the number of densities') > 1) {
      this.findings.beyondLeadingOrder = 'it is merged, with densities at several scales';
    } else if (scanner.peek() !== LESS) {
      scanner.integer('a flavour');
      scanner.real('a momentum fraction');
      this.scales.muf = scanner.real('the factorisation scale');
    }
  }

  private beginRow(attributes: readonly EventAttribute[]): void {
    const { scanner, findings } = this;
    if (this.groupRows === MAX_GROUP_ROWS)
      throw scanner.fault(`the group has more than the limit of ${MAX_GROUP_ROWS} events.`);
    this.state = 'first line';
    this.startLine = scanner.line;
    this.passing = '';
    this.trials = 1;
    this.scales.mur = this.scales.muf = Number.NaN;
    for (const { name, key, text, value } of attributes) {
      if (key === 'trials') {
        if (!(value >= 0)) throw scanner.fault(`expected a number of trials, found ${quoted(text)}.`);
        this.trials = value;
        findings.hasTrials = true;
      } else if (Number.isNaN(value)) {
        this.builder.lose(`${name} of <event>`);
      } else if (key === 'mur2' || key === 'muf2') {
        this.scales[key === 'mur2' ? 'mur' : 'muf'] = Math.sqrt(value);
      } else {
        if (key === 'npnlo' && value >= 0) findings.beyondLeadingOrder = 'aMC@NLO made it';
        this.builder.set(name, value);
      }
    }
  }

  private readFirstLine(): void {
    const { scanner, builder } = this;
    this.size = this.left = scanner.integer('NUP');
    if (this.size < 0 || this.size > MAX_PARTICLES)
      throw scanner.fault(`NUP is ${this.size}; an event may have 0 to ${MAX_PARTICLES} particles.`);
    builder.set('process', scanner.integer('IDPRUP'));
    this.weight = scanner.real('XWGTUP');
    this.scales.scale = scanner.real('SCALUP');
    const alphaQed = scanner.real('AQEDUP');
    const alphaS = scanner.real('AQCDUP');
    if (alphaQed >= 0) builder.set('alphaqed', alphaQed);
    if (alphaS >= 0) builder.set('alphas', alphaS);
    scanner.endLine("an event's first line");
    this.state = this.size > 0 ? 'particles' : 'tail';
    this.addedBeams = 0;
  }

  private readParticle(first: number): void {
    const { scanner, size } = this;
    if (first === LESS) throw scanner.fault(`NUP announces ${size} particles, but the event has ${size - this.left}.`);
    if (--this.left === 0) this.state = 'tail';
    if (this.skim) {
      scanner.skipLine();
      return;
    }
    const list = this.builder.particles;
    const id = scanner.integer('a PDG code');
    const written = scanner.integer('a status');
    const status = written === 1 ? STATUS.final : (FROM_LHE.get(written) ?? written);
    if (status === STATUS.incoming && this.left === size - 1) this.addedBeams = addBeams(list, this.header);
    const k = list.add();
    list.id[k] = id;
    list.status[k] = status;
    list.mother1[k] = this.readMother();
    list.mother2[k] = this.readMother();
    list.colour[k] = scanner.integer('a colour tag');
    list.anticolour[k] = scanner.integer('an anticolour tag');
    scanner.store(list.px, k, 'px');
    scanner.store(list.py, k, 'py');
    scanner.store(list.pz, k, 'pz');
    scanner.store(list.e, k, 'the energy');
    scanner.store(list.m, k, 'the mass');
    scanner.store(list.lifetime, k, 'the lifetime (column 12 of 13)');
    scanner.store(list.spin, k, 'the spin (column 13 of 13)');
    list.lifetime[k] *= FM_PER_MM;
    if (scanner.peek() !== LESS) scanner.endLine('a particle');
    if (status === STATUS.incoming && this.addedBeams > 0 && list.mother1[k] === 0) attachToBeam(list, k);
  }

  private readMother(): number {
    const mother = this.scanner.integer('a mother');
    if (mother < 0 || mother > this.size)
      throw this.scanner.fault(`the mother ${mother} is not one of the event's ${this.size} particles.`);
    return mother === 0 ? 0 : mother + this.addedBeams;
  }

  private endRow(): void {
    const { builder, scales } = this;
    builder.set('mur', Number.isNaN(scales.mur) ? scales.scale : scales.mur);
    builder.set('muf', Number.isNaN(scales.muf) ? scales.scale : scales.muf);
    builder.set('scale', scales.scale);
    builder.endRow(
      builder.written.events,
      this.groupRows > 0 ? 0 : this.trials,
      this.weight,
      this.weights.finish(this.weight),
    );
    builder.written.particles += this.size;
    this.state = 'between';
    this.passing = '';
    if (this.groupRows < 0) this.endEvent();
    else this.groupRows++;
  }

  private endEvent(): void {
    this.builder.written.events++;
    this.builder.endEvent();
  }
}
