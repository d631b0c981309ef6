import { packageVersion } from '../../core/build.js';
import { type Attributes, embeddedHeader, firstHeader, type Variation } from '../events/header.js';
import { escapeText, formatAttributes, isWellFormed, withoutControls } from '../text/xml.js';
import type { Init } from './header.js';
import type { LheSettings } from './write.js';

export const LHE_CLOSING = '</LesHouchesEvents>\n';

function declaration(variation: Variation): Required<NonNullable<Variation['declared']>> {
  const { declared, group, mur, muf, pdf, member, errorType } = variation;
  if (declared) return { within: [['name', 'other']], ...declared };
  const groups: Record<Variation['group'], Attributes> = {
    scale: [
      ['name', 'scale'],
      ['combine', 'envelope'],
    ],
    shower: [
      ['name', 'shower'],
      ['combine', 'envelope'],
    ],
    set: [
      ['name', pdf ?? 'pdf'],
      ['combine', errorType ?? 'none'],
    ],
    single: [
      ['name', 'other'],
      ['combine', 'none'],
    ],
  };
  const text = `MUR=${mur} MUF=${muf}${pdf === null ? '' : ` set ${pdf} member ${member}`}`;
  return {
    attributes: [
      ['MUR', String(mur)],
      ['MUF', String(muf)],
    ],
    text,
    within: groups[group],
  };
}

/** Weights stay in their order, so a group is opened anew whenever it changes. */
function weightLines(weights: readonly Variation[]): string[] {
  if (weights.length === 0) return [];
  const declared = weights.map(declaration);
  // Some readers insist on a group's name.
  const groups = declared.map(({ within }) =>
    formatAttributes(
      within.some(([key]) => key === 'name') ? within : [['name', within[0]?.[1] ?? 'other'], ...within],
    ),
  );
  const lines = declared.flatMap(({ attributes, text }, k) => [
    ...(groups[k] === groups[k - 1] ? [] : [`<weightgroup${groups[k]}>`]),
    `<weight${formatAttributes([['id', weights[k].name], ...attributes])}>${escapeText(text.replace(/\s+/g, ' ') || weights[k].name)}</weight>`,
    ...(groups[k] === groups[k + 1] ? [] : ['</weightgroup>']),
  ]);
  return ['<initrwgt>', ...lines, '</initrwgt>'];
}

/** Another program's header stays as it is, for the tools that read its run card, unless it would break a parser. */
function foreignLines(text: string | undefined): string[] {
  if (!text) return [];
  const clean = withoutControls(text);
  const isSafe = isWellFormed(clean) && !/<\/?(init|event|header|leshouchesevents)[\s>]/i.test(clean);
  return isSafe ? [clean] : ['<source_header>', escapeText(clean), '</source_header>'];
}

/** All before the first event. */
export function lheOpening(
  { header, isOldDialect }: LheSettings,
  { beams, energies, pdfIds, strategy, processes }: Init,
): string {
  const { origin } = firstHeader(header);
  const slha = header.card || origin?.slha;
  const tools = [
    ...(origin?.tools ?? []).filter(({ name }) => name !== 'partonic'),
    { name: 'partonic', version: packageVersion(), description: '' },
  ];
  return [
    `<LesHouchesEvents version="${isOldDialect ? 1 : 3}.0">`,
    '<header>',
    ...foreignLines(origin?.text),
    ...(slha ? ['<slha>', escapeText(slha.trimEnd()), '</slha>'] : []),
    ...weightLines(header.weights),
    '<partonic>',
    embeddedHeader(header),
    '</partonic>',
    '</header>',
    '<init>',
    [...beams, ...energies, ...pdfIds, strategy, processes.length].join(' '),
    ...processes.map((line) => line.join(' ')),
    ...(isOldDialect ? [] : tools).map(({ name, version, description }) => {
      const text = escapeText(description.replace(/\s+/g, ' ') || name);
      return `<generator${formatAttributes([
        ['name', name],
        ['version', version],
      ])}>${text}</generator>`;
    }),
    '</init>',
    '',
  ].join('\n');
}
