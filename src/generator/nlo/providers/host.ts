/** The thread in which a provider lives, so that whoever asks can wait for it with a time limit. */
import { workerData } from 'node:worker_threads';
import { type HostData, PROGRESS, type Provider, REPLIED, type Reply, type Request } from './messages.js';
import { moduleProvider } from './module-provider.js';
import { programProvider } from './program-provider.js';

const { connection, port, signals } = workerData as HostData;
let provider: Provider | undefined;

function reply(message: Reply): void {
  port.postMessage(message);
  Atomics.store(signals, REPLIED, 1);
  Atomics.notify(signals, REPLIED);
}

function fail(error: unknown): void {
  const { message = String(error), stack = '' } = (error ?? {}) as Partial<Error>;
  const place = connection.module && /file:\/\/[^\s)]*?([^/\s)]+:\d+):\d+/.exec(stack);
  reply({
    failure: place && !place[0].includes('/providers/module-provider.js') ? `${message} (${place[1]})` : message,
  });
}

process.on('uncaughtException', fail);
process.on('exit', (status) => reply({ failure: `it ended with status ${status}` }));
port.on('message', async (request: Request) => {
  try {
    const { module, command = [], folder } = connection;
    provider ??= module ? await moduleProvider(module) : programProvider(command, folder);
    reply({ results: await provider(request, () => Atomics.add(signals, PROGRESS, 1)) });
  } catch (error) {
    fail(error);
  }
});
