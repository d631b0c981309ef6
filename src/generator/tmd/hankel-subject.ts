import { located } from '../../core/errors.js';
import { type HankelResult, hankelTransform } from '../../core/numerics/hankel.js';
import { tableOf } from '../../core/table.js';
import { formula } from '../card/formula.js';
import type { Subject } from '../card/subject.js';
import { HANKEL } from './css-blocks.js';

export const HANKEL_TRANSFORM: Subject = {
  async plan(card) {
    const keys = card.read(HANKEL);
    const [{ nodes }, where] = [keys, card.where(HANKEL, 'function')];
    if (nodes) card.refuseChanged(HANKEL, ['tolerance'], 'cannot act with a fixed number of nodes.');
    const { settled, withNodes } = hankelTransform(
      located(where, () => formula(keys.function, ['b'])),
      keys,
    );
    const at = (q: number): HankelResult => {
      if (nodes === undefined) return settled(q);
      const value = withNodes(q, nodes);
      return { value, error: Math.abs(value - withNodes(q, 2 * nodes)), nodes };
    };
    return {
      kind: 'tables',
      solve: async () => ({ hankel: tableOf(located(where, () => keys.q.map((q) => ({ q, ...at(q) })))) }),
    };
  },
};
