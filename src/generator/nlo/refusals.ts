/** What NLO cannot do with a card, as far as that can be told before any point is drawn. */
import { PHOTON } from '../../core/constants.js';
import { isPartonLabel, PROCESS, processName } from '../amplitudes/process-string.js';
import type { Card } from '../card/card.js';
import { SCALES } from '../hard/blocks.js';
import type { HardSetup } from '../hard/setup.js';
import { massOf } from '../model/parameters.js';
import { isParton } from '../model/particles.js';
import { CUTS } from '../observables/cuts.js';
import { NLO } from './block.js';
import { colouredLegs } from './splittings.js';
import { BUILT_IN_VIRTUALS, builtInVirtual } from './virtuals.js';

function checkProcess(card: Card, { process, collision }: HardSetup): void {
  const refuse = (reason: string): Error => card.fault(PROCESS, 'generate', reason);
  const { model, subprocesses } = process;
  const labels = card.read(PROCESS).generate;
  const { particles: example } = subprocesses[0];
  const partons = example.filter(isParton);
  if (partons.length < 2 || partons.length > 3 || partons.some((id) => massOf(model, id) > 0))
    throw refuse('NLO needs a Born process with two or three partons, all massless.');
  if (example.includes(PHOTON))
    throw refuse('NLO has no fragmentation or smooth isolation, which an external photon needs.');
  if (collision.some(({ mass }) => mass > 0)) throw refuse('NLO needs massless beams.');
  const isLonePair = partons.length === 2 && colouredLegs(example)[0] > 1;
  if (!isLonePair && labels.filter(isPartonLabel).length < partons.length)
    throw refuse('at NLO flavours change, so a named parton is not infrared safe. Write p and j.');
  const lacking = subprocesses.find(({ particles }) => builtInVirtual(particles, model) === undefined);
  if (lacking && card.read(NLO).virtual !== 'zero')
    throw refuse(
      `there is no one-loop part for ${processName(lacking.particles)}. Built in, for massless leptons, are: ${BUILT_IN_VIRTUALS}. "virtual zero" in BLOCK NLO runs without it.`,
    );
}

function checkSafety(card: Card, { cuts, mur, muf }: HardSetup): void {
  const reason = (text: string): string | undefined => {
    if (/\bnfinal\b/i.test(text)) return 'the number of partons is not infrared safe.';
    return !cuts.jets && /\b(j\d+|njets)\b/i.test(text) ? NO_ALGORITHM : undefined;
  };
  for (const key of ['jet_pt', 'jet_y'] as const)
    if (cuts[key] && !cuts.jets) throw card.fault(CUTS, key, NO_ALGORITHM);
  for (const [key, { text }] of [
    ['mur', mur],
    ['muf', muf],
  ] as const) {
    const found = reason(text);
    if (found) throw card.fault(SCALES, key, found);
  }
  const found = cuts.require.map(reason).find(Boolean);
  if (found) throw card.fault(CUTS, 'require', found);
}

const NO_ALGORITHM = 'at NLO a single parton is no jet. Add an algorithm to BLOCK CUTS, as in "jets antikt 0.4".';

export function checkCard(card: Card, setup: HardSetup): void {
  checkProcess(card, setup);
  checkSafety(card, setup);
}
