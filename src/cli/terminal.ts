import { formatEstimate } from '../core/tally.js';
import type { Observer, Progress } from '../generator/run/job.js';

/** Milliseconds between progress lines on a terminal, and in a log. */
const [TERMINAL_INTERVAL, LOG_INTERVAL] = [100, 5000];
/** Of the time up to the first chunk. */
const SETTLING_SHARE = 0.2;
const BAR_WIDTH = 20;

/** A file's text must not steer the terminal. */
function harmless(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, '?');
}

function duration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** Results go to standard output; settings, progress and warnings go to standard error. */
export class Terminal implements Observer {
  private readonly isLive = Boolean(process.stderr.isTTY);
  private lastShown = performance.now();
  private start: { readonly time: number; readonly progress: Progress } | undefined;
  private hasOpenLine = false;

  constructor(
    private readonly isJson: boolean,
    private readonly isQuiet: boolean,
    /** Events go to standard output, so the result goes to standard error. */
    private readonly isPiping = false,
  ) {}

  /** Prints `value` as JSON, or the lines that `describe` makes of it. */
  result<T extends object>(value: T, describe: (value: T) => readonly string[]): void {
    this.clearLine();
    if (this.isPiping && this.isQuiet && !this.isJson) return;
    (this.isPiping ? process.stderr : process.stdout).write(
      `${this.isJson ? JSON.stringify(value) : harmless(describe(value).join('\n'))}\n`,
    );
  }

  note(label: string, text: string): void {
    if (!this.isQuiet) this.line(`${label.padEnd(10)} ${text}`);
  }

  warn(message: string): void {
    this.line(`warning: ${message}`);
  }

  status(text: string): void {
    this.transient(() => text);
  }

  progress(progress: Progress): void {
    const now = performance.now();
    this.start ??= { time: now, progress };
    const { time, progress: first } = this.start;
    // The first chunks of several threads end together, and tell nothing of the rate.
    if (now - time < SETTLING_SHARE * time) return;
    this.transient(() => {
      const { events, fraction, crossSection } = progress;
      const seconds = (now - time) / 1000;
      const rate = `${Number(((events - first.events) / seconds).toPrecision(3))} events/s`;
      const total = crossSection ? `, ${formatEstimate(crossSection)} pb` : '';
      if (!(fraction > first.fraction && fraction <= 1)) return `${events} events, ${rate}${total}`;
      const left = duration((seconds * (1 - fraction)) / (fraction - first.fraction));
      const bar = this.isLive ? `[${'#'.repeat(Math.round(fraction * BAR_WIDTH)).padEnd(BAR_WIDTH)}] ` : '';
      return `${bar}${Math.floor(100 * fraction)}%, ${rate}, ${left} left${total}`;
    });
  }

  clearLine(): void {
    if (this.hasOpenLine) process.stderr.write('\r\x1b[K');
    this.hasOpenLine = false;
  }

  private line(text: string): void {
    this.clearLine();
    process.stderr.write(`${harmless(text)}\n`);
  }

  private transient(text: () => string): void {
    if (this.isQuiet || performance.now() - this.lastShown < (this.isLive ? TERMINAL_INTERVAL : LOG_INTERVAL)) return;
    this.lastShown = performance.now();
    if (this.isLive) process.stderr.write(`\r${text().slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
    else this.line(text());
    this.hasOpenLine = this.isLive;
  }
}
