import { count } from '../../core/counters.js';
import { isInputError, quoted } from '../../core/errors.js';
import type { Particles } from '../../core/event-batch.js';
import type { BatchBuilder } from '../events/batch-builder.js';
import { type EventParser, type FileDescription, parseLines } from '../events/parser.js';
import { code, LINE_FEED, LOWER_CASE, Scanner } from '../text/scanner.js';
import { EventAssembler } from './assembler.js';

const [HASH, LETTER_E, LETTER_H] = [code('#'), code('e'), code('h')];

/** The frame of both ASCII formats: lines that start with a letter, between the two lines of a listing. */
export abstract class AsciiParser implements EventParser {
  readonly builder: BatchBuilder;
  protected readonly scanner: Scanner;
  protected readonly event: EventAssembler;
  /** Where the open event starts, or 0. */
  protected eventLine = 0;
  private isListing = false;

  constructor(
    name: string,
    format: string,
    protected readonly skim: boolean,
  ) {
    this.scanner = new Scanner(name);
    this.event = new EventAssembler(name, format);
    this.builder = this.event.builder;
  }

  parse(chunks: AsyncIterable<Buffer>): AsyncGenerator<void> {
    return parseLines(
      chunks,
      this.scanner,
      () => this.step(),
      (wasOpen) => this.end(wasOpen),
    );
  }

  describe(particles: Particles | undefined): FileDescription {
    return this.event.describe(particles);
  }

  /** Reads the rest of an E line, whose number the assembler has. */
  protected abstract beginEvent(): void;
  /** Reads the rest of any other line. False if the format has no such letter. */
  protected abstract readLine(letter: number): boolean;
  /** Checks the open event and hands it on. `isLast`: the file ends after it with no end line. */
  protected abstract finishEvent(isLast: boolean): void;

  /** Runs a step of the assembler, whose errors do not know their line. */
  protected at<T>(line: number, action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw isInputError(error) && !error.message.startsWith(this.scanner.path)
        ? this.scanner.fault(error.message, line)
        : error;
    }
  }

  private step(): void {
    const { scanner } = this;
    const first = scanner.peek();
    const letter = first | LOWER_CASE;
    if (first === LINE_FEED || first === HASH) {
      scanner.skipLine();
      return;
    }
    if (letter === LETTER_H && scanner.accept('hepmc::')) {
      this.readMarker();
      return;
    }
    if (!this.isListing) {
      // Programs print their banners before and after a listing; an event there would be lost.
      if (/^[EPV] +-?\d+ +-?\d/i.test(scanner.rest()))
        throw scanner.fault('found an event outside the listing: its START line is missing.');
      scanner.skipLine();
      return;
    }
    const isLetter = scanner.bytes[++scanner.at] <= 32 || scanner.bytes[scanner.at] >= 0xa0;
    if (isLetter && letter === LETTER_E) {
      this.closeEvent(false);
      this.event.begin(this.readEventNumber());
      this.eventLine = scanner.line;
      this.beginEvent();
    } else if (!isLetter || !this.readLine(letter)) {
      scanner.at--;
      throw scanner.fault(
        `found ${quoted(scanner.word())}, which starts no line of ${this.eventLine > 0 ? 'an event' : "a run's description"}.`,
      );
    }
  }

  private readEventNumber(): number {
    try {
      const number = this.scanner.real('the event number');
      if (!Number.isSafeInteger(number)) throw this.scanner.fault(`expected a whole event number, found ${number}.`);
      return number;
    } catch (error) {
      this.builder.endEvent();
      throw error;
    }
  }

  private readMarker(): void {
    const { scanner } = this;
    const text = scanner.rest().toUpperCase();
    // A file may be cut within its START line.
    const isStart = /-START|START_EVENT_LISTING/.test(text);
    if (isStart || text.includes('_EVENT_LISTING')) {
      this.closeEvent(false);
      this.builder.endEvent();
      this.isListing = isStart;
    }
    scanner.skipLine();
  }

  private closeEvent(isLast: boolean): void {
    if (this.eventLine > 0) this.at(this.eventLine, () => this.finishEvent(isLast));
    this.eventLine = 0;
  }

  private end(wasOpen: boolean): void {
    if (!this.isListing) return;
    try {
      this.closeEvent(true);
    } catch (error) {
      if (isInputError(error)) error.message += ' The file ends there, so it is truncated.';
      throw error;
    }
    this.builder.endEvent();
    const doubt = wasOpen ? ' Its last line has no line end either, so its last number may be cut short.' : '';
    count(
      this.builder.warnings,
      `the END_EVENT_LISTING line is missing, so the file may be truncated. The last event is kept.${doubt}`,
      1,
    );
  }
}
