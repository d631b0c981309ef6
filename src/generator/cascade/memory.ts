import { totalmem } from 'node:os';

/** Bytes for a parton on its way from the start to the file, and for each further time at which it is stored. */
const [PARTON_BYTES, STORED_BYTES] = [900, 550];
/** An event must fit into one batch of an Arrow file. */
const MOST_STORED = 1.5e7;

/** The test particles that an event may have, if so many events are in hand at once. */
export function mostPartons(earlierTimes: number, eventsAtOnce: number): number {
  const memory = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  return Math.floor(
    Math.min(MOST_STORED / (1 + earlierTimes), memory / eventsAtOnce / (PARTON_BYTES + earlierTimes * STORED_BYTES)),
  );
}
