import type { Command } from '../command.js';
import { CARD_FLAGS } from '../flags.js';

export const order: Command = {
  usage: 'order <card>',
  summary: "Print the BLHA order file for the one-loop part of a card's process",
  flags: CARD_FLAGS,
  examples: ["order drell-yan-nlo --set 'PROCESS.generate=p p > t t~' > tops.lh"],
  async execute(flags, terminal) {
    const text = (await import('../../generator/run/order.js')).blhaOrder(flags.required('card'), flags.card());
    terminal.result({ order: text }, () => [text.trimEnd()]);
  },
};
