import { availableParallelism } from 'node:os';
import { InputError } from '../../core/errors.js';
import { usefulWorkers } from '../../core/pool.js';
import type { Estimate } from '../../core/tally.js';
import { Input, STANDARD_STREAM } from '../../formats/input.js';

const MAX_WORKERS = 1024;

export interface Progress {
  readonly events: number;
  /** Of the whole work, from 0 to 1; NaN when reading a pipe. */
  readonly fraction: number;
  /** In pb, if the events are collisions. */
  readonly crossSection: Estimate | undefined;
}

/** Follows a job as it runs. Nothing that it does can change a result. */
export interface Observer {
  /** A value that the job uses. */
  note?(label: string, text: string): void;
  /** What a long set-up is doing just now. */
  status?(text: string): void;
  progress?(progress: Progress): void;
  warn?(message: string): void;
}

export interface JobOptions {
  /** Threads. By default all cores, or fewer for a job too short to use them. */
  readonly workers?: number;
  /** Overwrite outputs that exist. */
  readonly force?: boolean;
  readonly observer?: Observer;
}

/** What the steps of one job share. */
export class Job {
  readonly warnings: string[] = [];
  readonly force: boolean;
  readonly observer: Observer;
  private readonly cleanUps: (() => void)[] = [];
  private readonly pipes = new Map<string, Input>();

  constructor(private readonly options: JobOptions) {
    const { workers } = options;
    if (workers !== undefined && !(Number.isInteger(workers) && workers >= 1 && workers <= MAX_WORKERS)) {
      throw new InputError(`--workers: expected a whole number from 1 to ${MAX_WORKERS}, found ${workers}.`);
    }
    this.force = options.force ?? false;
    this.observer = options.observer ?? {};
  }

  /** Does `work` as a job, and then closes what that has opened, however it ends. */
  static async run<T>(options: JobOptions, work: (job: Job) => Promise<T>): Promise<T> {
    const job = new Job(options);
    try {
      return await work(job);
    } finally {
      for (const cleanUp of job.cleanUps) cleanUp();
    }
  }

  readonly warn = (message: string): void => {
    if (this.warnings.includes(message)) return;
    this.warnings.push(message);
    this.observer.warn?.(message);
  };

  /** The threads to use for work of this many operations. */
  readonly workersFor = (cost: number): number => this.options.workers ?? usefulWorkers(availableParallelism(), cost);

  atEnd(cleanUp: () => void): void {
    this.cleanUps.push(cleanUp);
  }

  /** Files or pipes, open until the job ends. A path gives the same input each time, since a pipe cannot be opened again. */
  inputs(paths: readonly string[]): Input[] {
    if (paths.filter((path) => path === STANDARD_STREAM).length > 1)
      throw new InputError('standard input (-) can be read only once.');
    return paths.map((path) => {
      const known = this.pipes.get(path);
      if (known) return known;
      const input = new Input(path);
      if (input.isPipe) this.pipes.set(path, input);
      this.atEnd(() => input.close());
      return input;
    });
  }
}
