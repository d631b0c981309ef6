import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Piscina } from 'piscina';
import { InputError } from './errors.js';
import { loadPart, type Outcome, type Part, shareArrays } from './part.js';

/** Tasks that may wait in each worker's queue. More would only hold finished results in memory. */
const TASKS_PER_WORKER = 3;

/** Operations that take about as long as it does to start threads and to warm up their compilers. */
const THREAD_START_COST = 4e9;

/** The threads that are worth starting for work of about `cost` arithmetic operations. No result depends on it. */
export function usefulWorkers(available: number, cost: number): number {
  return Math.max(1, Math.min(available, Math.floor(cost / THREAD_START_COST)));
}

/** Runs the function that a part makes over many tasks, on worker threads or, with one worker, in this thread. */
export class Pool<Task, Result> {
  private constructor(
    private readonly perform: (task: Task) => Promise<Result>,
    private readonly window: number,
    private readonly threads?: Piscina,
  ) {}

  static async open<Task, Result>(part: Part<(task: Task) => Result>, workers: number): Promise<Pool<Task, Result>> {
    if (workers === 1) {
      const work = await loadPart(part);
      // A turn of the event loop between tasks lets a signal through.
      return new Pool((task: Task) => nextTurn().then(() => work(task)), 1);
    }
    const { Piscina } = await import('piscina');
    const threads = new Piscina<Task, Outcome<Result>>({
      filename: new URL('./pool-worker.js', import.meta.url).href,
      minThreads: workers,
      maxThreads: workers,
      // With a second task at hand a worker does not idle while this thread writes.
      concurrentTasksPerWorker: 2,
      recordTiming: false,
      // Left alone, each worker's nursery grows to 48 MB over a long run, with no gain in speed.
      resourceLimits: { maxYoungGenerationSizeMb: 12 },
      workerData: shareArrays(part),
    });
    const perform = async (task: Task): Promise<Result> => {
      const outcome = await threads.run(task);
      if ('refusal' in outcome) throw new InputError(outcome.refusal);
      return outcome.result;
    };
    return new Pool(perform, TASKS_PER_WORKER * workers, threads);
  }

  /** Opens a pool, hands each result to `accept` in the order of the tasks, and closes it. */
  static async forEach<Task, Result>(
    part: Part<(task: Task) => Result>,
    workers: number,
    tasks: Iterable<Task> | AsyncIterable<Task>,
    accept: (result: Result) => unknown,
  ): Promise<void> {
    const pool = await Pool.open(part, workers);
    try {
      for await (const result of pool.inOrder(tasks)) await accept(result);
    } finally {
      await pool.close();
    }
  }

  /** The results in the order of the tasks. The first failure in that order is thrown, be it of a task or of their list. */
  async *inOrder(tasks: Iterable<Task> | AsyncIterable<Task>): AsyncGenerator<Result> {
    const pending: Promise<Result>[] = [];
    const enqueue = (result: Promise<Result>): void => {
      // A failure is thrown when its turn comes; until then it must not count as unhandled.
      result.catch(() => {});
      pending.push(result);
    };
    async function* untilFailure(): AsyncGenerator<Task> {
      try {
        yield* tasks;
      } catch (error) {
        enqueue(Promise.reject(error));
      }
    }
    for await (const task of untilFailure()) {
      enqueue(this.perform(task));
      if (pending.length === this.window) yield await (pending.shift() as Promise<Result>);
    }
    for (const result of pending) yield await result;
  }

  async close(): Promise<void> {
    // The pool takes a result that is still on its way for an error, which would end the process.
    this.threads?.on('error', () => {});
    await this.threads?.destroy();
  }
}
