import { located } from '../../core/errors.js';
import { compileProcess } from '../amplitudes/process.js';
import { PROCESS } from '../amplitudes/process-string.js';
import { readBeams } from '../hard/beams.js';
import { inBeamOrder } from '../hard/groups.js';
import { readModel } from '../model/parameters.js';
import { NLO } from '../nlo/block.js';
import { orderText } from '../nlo/providers/contract.js';
import { type CardOptions, type CardSource, loadCard } from './cards.js';

/** The order file that a one-loop provider gets for a card's process. */
export function blhaOrder(source: CardSource, options: CardOptions = {}): string {
  const card = loadCard(source, options);
  const [given, model] = [card.read(PROCESS), readModel(card, () => {})];
  const { labels } = readBeams(card, given.generate, model);
  const process = located(card.where(PROCESS, 'generate'), () => compileProcess({ ...given, generate: labels }, model));
  return orderText(process.subprocesses.map(inBeamOrder), process, card.read(NLO).regularisation === 'dred');
}
