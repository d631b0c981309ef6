import { shippedCards } from 'partonic/generator';

/** The coupling and the input of the shipped branching cards, with another block to run them. */
export function withInput(block, ...lines) {
  const { text } = shippedCards().find(({ name }) => name === 'markov');
  return { text: `${text.slice(0, text.indexOf('BLOCK MARKOV'))}BLOCK ${[block, ...lines].join('\n  ')}\n` };
}
