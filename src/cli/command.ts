import type { FlagDefinitions, Flags } from './flags.js';
import type { Terminal } from './terminal.js';

export interface Command {
  /** Its name and positional arguments, in the notation of yargs. */
  readonly usage: string;
  readonly summary: string;
  readonly flags: FlagDefinitions;
  readonly examples: readonly string[];
  /** Imports what it needs only now, so that `--help` and the other commands do not pay for it. */
  execute(flags: Flags, terminal: Terminal): Promise<void>;
}
