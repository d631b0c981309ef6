import { readdirSync, rmSync } from 'node:fs';
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { remembered } from '../../../core/collections.js';
import { InputError } from '../../../core/errors.js';
import type { Connection } from './contract.js';
import { type HostData, PROGRESS, REPLIED, type Reply, type Request } from './messages.js';

/** This thread's line to its own copy of a provider. */
export class ProviderLine {
  isStarted = false;
  private readonly host: Worker;
  private readonly port: MessagePort;
  private readonly signals = new Int32Array(new SharedArrayBuffer(8));

  constructor(private readonly connection: Connection) {
    const { port1, port2 } = new MessageChannel();
    const workerData: HostData = { connection, port: port2, signals: this.signals };
    this.port = port1;
    // What a module prints must not get into the events or the JSON on standard output.
    this.host = new Worker(new URL('./host.js', import.meta.url), { workerData, transferList: [port2], stdout: true });
    this.host.stdout.on('data', (text) => process.stderr.write(text));
    this.host.on('error', () => {}).unref();
  }

  /** Waits for the answer, for as long as the provider gets on. */
  ask(request: Request): Float64Array | undefined {
    const { signals, connection } = this;
    const fault = (cause: string): InputError =>
      new InputError(`${connection.where}: the one-loop provider failed: ${cause}.`);
    this.port.postMessage(request);
    for (
      let seen = Atomics.load(signals, PROGRESS);
      Atomics.wait(signals, REPLIED, 0, 1000 * connection.timeout) === 'timed-out';
    ) {
      if (Atomics.load(signals, PROGRESS) === seen)
        throw fault(
          `it gave no answer to "${request.call}" in ${connection.timeout} s. A program must flush its output; NLO provider_timeout allows more time`,
        );
      seen = Atomics.load(signals, PROGRESS);
    }
    Atomics.store(signals, REPLIED, 0);
    const reply = receiveMessageOnPort(this.port)?.message as Reply;
    if ('failure' in reply) throw fault(reply.failure.replace(/\.$/, ''));
    return reply.results;
  }

  close(): void {
    void this.host.terminate();
  }
}

/** By the run's folder. */
const LINES = new Map<string, ProviderLine>();

export function lineTo(connection: Connection): ProviderLine {
  return remembered(LINES, connection.folder, () => new ProviderLine(connection));
}

/** Ends the programs that any thread has started for a run, and removes its folder. */
export function closeProviders(folder: string): void {
  for (const name of readdirSync(folder).filter((own) => /^\d+\.pid$/.test(own))) {
    try {
      process.kill(Number.parseInt(name, 10), 'SIGKILL');
    } catch {
      // It has just ended by itself.
    }
  }
  LINES.get(folder)?.close();
  LINES.delete(folder);
  rmSync(folder, { recursive: true, force: true });
}
