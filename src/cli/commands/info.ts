import type { FileInfo } from '../../analysis/info.js';
import { InputError } from '../../core/errors.js';
import { formatEstimate } from '../../core/tally.js';
import type { Command } from '../command.js';
import { aligned, describeTables } from '../describe.js';

const MOST_LISTED = 12;

function listed(items: readonly string[] | undefined): string | undefined {
  if (!items?.length) return undefined;
  return (
    items.slice(0, MOST_LISTED).join(', ') +
    (items.length > MOST_LISTED ? `, and ${items.length - MOST_LISTED} more` : '')
  );
}

function describeInfo(found: FileInfo): string[] {
  const fields = {
    format: found.format,
    events: found.events,
    trials: found.trials,
    particles: found.particles,
    'sum of weights': found.sumWeights,
    [found.unit === '' ? 'mean weight' : 'cross section']:
      found.crossSection && `${formatEstimate(found.crossSection)} ${found.unit ?? 'pb'}`,
    weights: listed(found.weightNames),
    columns: listed(found.columns),
    subprocesses: listed(found.processes),
    inputs: listed(found.inputs?.map(({ path }) => path)),
    objects: found.objects,
    set: found.set,
    members: found.members,
    description: found.description,
    blocks: listed(found.blocks),
    masses: listed(Object.entries(found.masses ?? {}).map(([id, mass]) => `${id}: ${mass}`)),
    widths: listed(
      Object.entries(found.decays ?? {}).map(([id, { width, channels }]) => `${id}: ${width} (${channels} channels)`),
    ),
  };
  return aligned(
    Object.entries(fields).flatMap(([label, value]) => (value === undefined ? [] : [[label, String(value)]])),
  );
}

export const info: Command = {
  usage: 'info <file>',
  summary: 'Say what a file holds',
  flags: {
    card: { help: 'Print the card that made it', isSwitch: true },
    event: { help: 'Print one event as a table; events are numbered from 0' },
  },
  examples: ['info z.arrow', 'info z.arrow --event 0', 'info z.arrow --card > again.slha'],
  async execute(flags, terminal) {
    const library = await import('../../analysis/info.js');
    const path = flags.required('file');
    const found = await library.info(path, { event: flags.integer('event', 0) });
    if (flags.isOn('card') && !found.card) throw new InputError(`${path}: holds no card.`);
    terminal.result({ ...found, warnings: [] }, () => {
      if (flags.isOn('card')) return [found.card?.trimEnd() ?? ''];
      return found.tables ? describeTables(found.tables) : describeInfo(found);
    });
  },
};
