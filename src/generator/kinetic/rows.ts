/** What the tables of kinetic theory share. */
import { geometric } from '../../core/collections.js';
import type { Row } from '../../core/table.js';
import type { KineticSettings } from './block.js';

export const STEPS = 60;

export const prefixed = (prefix: string, row: Row): Row =>
  Object.fromEntries(Object.entries(row).map(([name, value]) => [`${prefix}_${name}`, value]));

export const properTimes = ({ times, tau0, until }: KineticSettings): readonly number[] =>
  times ?? geometric(tau0, until, STEPS + 1);
export const endOf = ({ times, until }: KineticSettings): number => times?.at(-1) ?? until;
