/** What NLO cannot do with a card, as far as that can be told before any point is drawn. */
import { GLUON, PHOTON } from '../../core/constants.js';
import { InputError, located, type Warn } from '../../core/errors.js';
import { isPartonLabel, PROCESS, processName } from '../amplitudes/process-string.js';
import type { Card } from '../card/card.js';
import { SCALES } from '../hard/blocks.js';
import { createView } from '../hard/point-cuts.js';
import { type HardSetup, scopeOf } from '../hard/setup.js';
import { isParton, isQuark } from '../model/particles.js';
import { CUTS } from '../observables/cuts.js';
import { observable } from '../observables/vocabulary.js';
import { NLO } from './block.js';
import { BUILT_IN_VIRTUALS, builtInVirtual } from './loops/built-in.js';
import { bornsOf } from './processes.js';
import { colouredLegs, lightIn } from './splittings.js';

const NO_ALGORITHM = 'at NLO a single parton is no jet. Add an algorithm to BLOCK CUTS, as in "jets antikt 0.4".';
const NAMES_JETS = /\b(j\d+|njets)\b/i;

function checkProcess(card: Card, { process, collision, groups }: HardSetup): void {
  const refuse = (reason: string): Error => card.fault(PROCESS, 'generate', reason);
  const [borns, isLight] = [bornsOf(groups), lightIn(process.model)];
  const [example] = borns;
  const partons = example.filter(isLight).length;
  const hasIncoming = example.slice(0, 2).some(isParton);
  if (!example.some(isParton)) throw refuse('the process has no quark or gluon, and so no QCD correction.');
  if (example.includes(PHOTON))
    throw refuse('NLO has no fragmentation or smooth isolation, which an external photon needs.');
  if (collision.some(({ mass }) => mass > 0)) throw refuse('NLO needs massless beams.');
  if (collision.some(({ id }) => isParton(id)))
    throw refuse('at NLO flavours change, so a named parton is not infrared safe. Write p and j, with hadron beams.');
  if (card.read(NLO).quark_pairs === false) {
    const isPure = borns.every((born) => born.every((id) => id === GLUON));
    if ((hasIncoming && !isPure) || borns.some((born) => born.filter((id) => isLight(id) && isQuark(id)).length > 2))
      throw card.fault(
        NLO,
        'quark_pairs',
        '"off" needs lepton beams, and at most one pair of massless quarks; or gluons alone.',
      );
    return;
  }
  const isLonePair = partons <= 2 && !hasIncoming && (colouredLegs(example).length === 2 || !example.includes(GLUON));
  if (!isLonePair && card.read(PROCESS).generate.filter(isPartonLabel).length < partons)
    throw refuse('at NLO flavours change, so a named parton is not infrared safe. Write p and j.');
}

function checkVirtual(card: Card, { process, groups }: HardSetup): void {
  const settings = card.read(NLO);
  const [first, second] = (['provider', 'provider_command'] as const).filter((key) => settings[key] !== undefined);
  if (second) throw card.fault(NLO, second, 'give a provider as a module or as a command, not as both.');
  if (first && settings.virtual === 'zero') throw card.fault(NLO, first, 'a provider does not go with "virtual zero".');
  if (first) return;
  const idle = (['contract', 'regularisation', 'provider_timeout', 'provider_accuracy'] as const).find(
    (key) => settings[key] !== undefined,
  );
  if (idle) throw card.fault(NLO, idle, `${idle} needs "provider" or "provider_command".`);
  const lacking = bornsOf(groups).find((born) => builtInVirtual(born, process.model, 0, process.qcd) === undefined);
  if (lacking && settings.virtual !== 'zero' && settings.parts.includes('virtual'))
    throw card.fault(
      PROCESS,
      'generate',
      `there is no one-loop part for ${processName(lacking)}. Built in, for massless leptons, are: ${BUILT_IN_VIRTUALS}. In BLOCK NLO, "provider" takes it from another program, and "virtual zero" runs without it.`,
    );
}

function checkSafety(card: Card, { cuts, mur, muf }: HardSetup): void {
  const reason = (text: string): string | undefined => {
    if (/\bnfinal\b/i.test(text)) return 'the number of partons is not infrared safe.';
    if (/\bxi\b/i.test(text))
      return "the incoming parton's momentum fraction is not collinear safe. CUTS parton_x limits the PDF instead.";
    return !cuts.jets && NAMES_JETS.test(text) ? NO_ALGORITHM : undefined;
  };
  for (const key of ['jet_pt', 'jet_y', 'jet_lab_eta'] as const)
    if (cuts[key] && !cuts.jets) throw card.fault(CUTS, key, NO_ALGORITHM);
  const hasOthers = card.read(NLO).other_jets.length > 0;
  for (const [key, { text }] of [
    ['mur', mur],
    ['muf', muf],
  ] as const) {
    const found =
      reason(text) ??
      (hasOthers && NAMES_JETS.test(text) ? 'with NLO other_jets a scale cannot depend on the jets.' : undefined);
    if (found) throw card.fault(SCALES, key, found);
  }
  for (const [line, text] of cuts.require.entries()) {
    const found = reason(text);
    if (found) throw new InputError(`${card.where(CUTS, 'require', line)}: ${found}`);
  }
}

function checkChoices(card: Card, { cuts, collision, process }: HardSetup): void {
  const { other_jets: others, adapt, scheme } = card.read(NLO);
  if (others.length > 0 && !cuts.jets)
    throw card.fault(NLO, 'other_jets', 'these come beside CUTS jets, which the card lacks.');
  for (const [line, choices] of others.entries())
    for (const jets of choices)
      located(card.where(NLO, 'other_jets', line), () => createView(collision, { ...cuts, jets }));
  if (adapt !== undefined)
    located(card.where(NLO, 'adapt'), () =>
      observable(adapt, createView(collision, cuts), scopeOf(collision, process)),
    );
  if (scheme === 'dis' && !collision.some(({ isHadron }) => isHadron))
    throw card.fault(NLO, 'scheme', 'a factorisation scheme needs a hadron beam.');
}

/** Two jets that balance each other at lowest order. Equal cuts leave no room for soft emission. */
function hasSymmetricCuts({ cuts, collision, groups, process }: HardSetup): boolean {
  const final = groups[0].flavours[0].particles.slice(2);
  const hadrons = collision.filter(({ isHadron }) => isHadron).length;
  const balances = hadrons === 2 ? final.length === 2 : cuts.jet_frame === 'breit' && final.length === 3;
  const isTwoJets = balances && final.filter(lightIn(process.model)).length === 2;
  return isTwoJets && Boolean(cuts.jet_pt) && !cuts.require.some((text) => /\b(j1|ht)\b/.test(text));
}

export function checkCard(card: Card, setup: HardSetup, warn: Warn): void {
  checkProcess(card, setup);
  checkVirtual(card, setup);
  checkSafety(card, setup);
  checkChoices(card, setup);
  if (hasSymmetricCuts(setup))
    warn(
      `${card.where(CUTS, 'jet_pt')}: both jets have the same pT cut, where fixed order is unreliable. Ask more of the hardest, as in "require pt(j1) > ${Math.ceil(1.25 * (setup.cuts.jet_pt ?? 0))}".`,
    );
  if (card.read(NLO).scheme === 'dis')
    warn(
      `NLO scheme is dis, so ${setup.pdf?.set} is taken for a set in the DIS scheme. The built-in sets and most others are MS-bar.`,
    );
}
