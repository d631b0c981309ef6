/** Whether samples that are added make one result. */

import type { Warn } from '../../core/errors.js';
import { type EventHeader, firstHeader } from '../../formats/events/header.js';
import { PROCESS } from '../amplitudes/process-string.js';
import { readBeams } from '../hard/beams.js';
import { readModel } from '../model/parameters.js';
import { particleName } from '../model/particles.js';
import { NLO, PARTS } from '../nlo/block.js';
import { storedCard } from './samples.js';

interface Named {
  readonly name: string;
  readonly header: EventHeader;
}

/** The parts of an NLO result that a sample holds; nothing if it is not of one. */
export function partsOf({ name, header }: Named): readonly string[] | undefined {
  const { origin, card: text } = firstHeader(header);
  if (origin) return origin.parts?.length ? origin.parts : undefined;
  const card = storedCard(text, name);
  return card.has(NLO) ? card.read(NLO).parts : undefined;
}

/** The beams with their energies, where those are known. */
function collisionOf({ name, header }: Named): string | undefined {
  const { origin, card: text, beams } = firstHeader(header);
  const card = storedCard(text, name);
  const energies = card.has(PROCESS)
    ? readBeams(
        card,
        card.read(PROCESS).generate,
        readModel(card, () => {}),
      ).collision.map(({ energy }) => energy)
    : origin?.energies;
  if (beams.length !== 2 || energies?.length !== 2 || energies.includes(0)) return undefined;
  return beams.map((id, side) => `${particleName(id)} at ${Number(energies[side].toPrecision(3))} GeV`).join(' on ');
}

/** The parts of one result share their FKS parameters, which cancel between them. */
function subtractionOf({ name, header }: Named): string | undefined {
  const card = storedCard(firstHeader(header).card, name);
  const { parts, xi_cut, delta_o, delta_i } = card.read(NLO);
  return card.has(NLO) && parts.includes('real') !== parts.includes('integrated')
    ? [xi_cut, delta_o, delta_i].join(', ')
    : undefined;
}

export function checkTogether(samples: readonly Named[], warn: Warn): void {
  const compare = (describe: (sample: Named) => string | undefined, aspect: string): void => {
    const [first, ...others] = samples
      .map((sample) => [sample.name, describe(sample)])
      .filter(([, text]) => text !== undefined);
    const odd = others.find(([, text]) => text !== first[1]);
    if (odd)
      warn(`${first[0]} and ${odd[0]} do not belong together: they have different ${aspect} (${first[1]}; ${odd[1]}).`);
  };
  if (samples.length > 1) {
    compare(collisionOf, 'beams');
    compare(subtractionOf, 'xi_cut, delta_o or delta_i');
  }
  const present = samples.flatMap((sample) => partsOf(sample) ?? []);
  const missing = PARTS.filter((part) => !present.includes(part));
  if (present.length > 0 && missing.length > 0)
    warn(
      `The sum lacks the part${missing.length > 1 ? 's' : ''} ${missing.map((part) => `${part[0].toUpperCase()} (${part})`).join(', ')}, so it is not the NLO result.`,
    );
}
