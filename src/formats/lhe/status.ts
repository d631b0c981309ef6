import { STATUS } from '../../core/event-batch.js';

/** ISTUP of Boos et al., hep-ph/0109068, beside the record's status. 0 has no meaning in the accord, but occurs. */
const PAIRS: readonly (readonly [lhe: number, own: number])[] = [
  [-1, STATUS.incoming],
  [1, STATUS.final],
  [2, STATUS.decayed],
  [-2, STATUS.spaceLike],
  [3, STATUS.documentation],
  [-9, STATUS.beam],
  [0, 0],
];

export const FROM_LHE: ReadonlyMap<number, number> = new Map(PAIRS);
export const TO_LHE: ReadonlyMap<number, number> = new Map(PAIRS.map(([lhe, own]) => [own, lhe]));
