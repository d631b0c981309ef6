import type { FileInfo } from '../../analysis/info.js';
import { FM_PER_MM, HBAR_C } from '../../core/constants.js';
import { firstFew, InputError } from '../../core/errors.js';
import { formatEstimate } from '../../core/tally.js';
import type { Command } from '../command.js';
import { aligned, describeTables } from '../describe.js';

const MOST_LISTED = 12;

function listed(items: readonly string[] | undefined): string | undefined {
  return items?.length ? firstFew(items, MOST_LISTED) : undefined;
}

/** A line for each particle that has a mass or a width. */
function describeSpectrum({ masses = {}, decays = {} }: FileInfo): string[] {
  const ids = [...new Set([...Object.keys(masses), ...Object.keys(decays)])].sort((a, b) => Number(a) - Number(b));
  const rows = ids.map((id) => {
    const { width, channels } = decays[id] ?? {};
    const length = width > 0 ? (HBAR_C / width / FM_PER_MM).toExponential(2) : '';
    return [id, masses[id], width, length, channels].map((cell) => String(cell ?? ''));
  });
  return rows.length > 0
    ? ['', ...aligned([['particle', 'mass [GeV]', 'width [GeV]', 'c tau [mm]', 'channels'], ...rows], 'right')]
    : [];
}

function describeInfo(found: FileInfo): string[] {
  const { crossSection, statedCrossSection, scales = {} } = found;
  const fields = {
    format: found.format,
    'made by': listed(found.generators),
    model: found.model,
    beams: listed(found.beams?.map(String)),
    events: found.events,
    samples: found.samples,
    trials: found.trials,
    particles: found.particles,
    vertices: found.vertices,
    'sum of weights': found.sumWeights,
    'negative weights': found.negativeWeights || undefined,
    'mean weight': found.unit === '' && crossSection ? formatEstimate(crossSection) : found.meanWeight,
    stated: statedCrossSection && `${formatEstimate(statedCrossSection)} pb`,
    'cross section':
      found.unit === '' || !crossSection
        ? found.normalisation
        : `${formatEstimate(crossSection)} pb${found.normalisation ? `, from ${found.normalisation}` : ''}`,
    weights: listed(found.weightNames),
    columns: listed(found.columns),
    subprocesses: listed(found.processes),
    inputs: listed(found.inputs?.map(({ path }) => path)),
    objects: found.objects,
    types: listed(Object.entries(found.types ?? {}).map(([type, size]) => `${size} ${type}`)),
    set: found.set,
    members: found.members,
    description: found.description,
    blocks: found.blocks && [...new Set(found.blocks)].join(', '),
    scales: listed([...new Set(Object.values(scales).flat())].sort((a, b) => a - b).map((scale) => `${scale} GeV`)),
    QNUMBERS: listed(found.declared?.map(String)),
    'XSECTION rows': found.xsectionRows || undefined,
  };
  return [
    ...aligned(
      Object.entries(fields).flatMap(([label, value]) => (value === undefined ? [] : [[label, String(value)]])),
    ),
    ...describeSpectrum(found),
  ];
}

export const info: Command = {
  usage: 'info <file>',
  summary: 'Say what a file holds',
  flags: {
    card: { help: 'Print the card that made it', isSwitch: true },
    event: { help: 'Print one event as a table; events are numbered from 0, or as HepMC numbers them' },
  },
  examples: [
    'info z.arrow',
    'info z.arrow --event 0',
    'info z.arrow --card > again.slha',
    'info events.lhe.gz',
    'info spectrum.slha',
  ],
  async execute(flags, terminal) {
    const library = await import('../../analysis/info.js');
    const path = flags.required('file');
    const found = await library.info(path, { event: flags.integer('event', 0) });
    if (flags.isOn('card') && !found.card) throw new InputError(`${path}: holds no card.`);
    const { warnings = [] } = found;
    for (const warning of warnings) terminal.warn(warning);
    terminal.result({ ...found, warnings }, () => {
      if (flags.isOn('card')) return [found.card?.trimEnd() ?? ''];
      return found.tables ? describeTables(found.tables) : describeInfo(found);
    });
  },
};
