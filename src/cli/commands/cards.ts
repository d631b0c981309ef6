import { InputError, quoted, suggestion } from '../../core/errors.js';
import type { Command } from '../command.js';
import { aligned } from '../describe.js';
import type { Terminal } from '../terminal.js';

async function explainBlock(name: string, terminal: Terminal): Promise<void> {
  const [{ BLOCKS }, { describeKeys }] = await Promise.all([
    import('../../generator/run/blocks.js'),
    import('../../generator/card/schema.js'),
  ]);
  const block = BLOCKS.find((known) => known.name === name.toUpperCase());
  if (block === undefined)
    throw new InputError(
      `--keys: unknown block ${quoted(name)}. ${suggestion(
        name,
        BLOCKS.map((known) => known.name),
      )}`,
    );
  terminal.result({ block: block.name, help: block.help, keys: describeKeys(block) }, ({ keys }) => [
    `${block.name}: ${block.help}`,
    ...keys.flatMap(({ key, value, default: fallback, help }) => {
      const shown = fallback === '' || fallback.startsWith('(') ? fallback : `(default: ${fallback})`;
      return ['', `  ${key}  ${value}  ${shown}`.trimEnd(), `      ${help}`];
    }),
  ]);
}

export const cards: Command = {
  usage: 'cards [name]',
  summary: 'List or print the shipped cards, or explain a block',
  flags: { keys: { help: 'Explain the keys of a block' } },
  examples: ['cards', 'cards drell-yan > mine.slha', 'cards --keys CUTS'],
  async execute(flags, terminal) {
    const [block, name] = [flags.text('keys'), flags.text('name')];
    if (block !== undefined) return explainBlock(block, terminal);
    const shipped = (await import('../../generator/run/cards.js')).shippedCards();
    if (name === undefined) {
      const list = shipped.map(({ name: own, summary }) => ({ name: own, summary }));
      return terminal.result({ cards: list }, () => aligned(list.map(Object.values)));
    }
    const card = shipped.find((known) => known.name === name.toLowerCase());
    if (card === undefined)
      throw new InputError(
        `no shipped card is called ${quoted(name)}. ${suggestion(
          name,
          shipped.map((known) => known.name),
        )}`,
      );
    terminal.result(card, () => [card.text.trimEnd()]);
  },
};
