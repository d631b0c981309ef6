import { InputError, located, quoted, type Warn } from '../core/errors.js';
import { type EventHeader, firstHeader } from '../formats/events/header.js';
import { labelParticles, PROCESS } from '../generator/amplitudes/process-string.js';
import type { Card } from '../generator/card/card.js';
import { NOT_NEGATIVE } from '../generator/card/values.js';
import { hasRadiation } from '../generator/collider/block.js';
import { DECAYS } from '../generator/decays/block.js';
import { readModel } from '../generator/model/parameters.js';
import { NLO } from '../generator/nlo/block.js';
import { lightIn } from '../generator/nlo/splittings.js';
import { CUTS, checkedJets, JET_CHOICE, jetDefinition } from '../generator/observables/cuts.js';
import { isExclusive, type JetAlgorithm, type JetDefinition } from '../generator/observables/jets.js';
import type { Scope } from '../generator/observables/vocabulary.js';
import { storedCard } from '../generator/run/samples.js';

/** What expressions need to know of a sample. Plain data. */
export interface EventContext {
  readonly jets: JetDefinition;
  readonly scope: Scope;
  /** Whether the events are those of our hard process as it made them. */
  readonly isHard: boolean;
  /** Whether `jets` are those that the events were generated with. */
  readonly hasOwnJets: boolean;
  /** Of NLO events that had to have jets: every algorithm and size that they were kept for. */
  readonly keptJets: readonly (readonly [JetAlgorithm, number])[];
  /** Where those are several: the generation's cuts on jets, which an analysis must make again with its own. */
  readonly impliedCuts: readonly string[];
}

/** A sample's header, and the card that first made its events: an empty one for another program's. */
export interface Sample {
  readonly name: string;
  readonly header: EventHeader;
  readonly card: Card;
}

/** Each sample of a header. */
export function samplesOf(header: EventHeader, names: readonly string[]): Sample[] {
  return (header.samples ?? [header]).map((own, k) => {
    const name = names[k] ?? names[0];
    return { name, header: own, card: storedCard(firstHeader(own).card, name) };
  });
}

/** For showered events and hadrons that come with no definition of their own. */
const USUAL_JETS: JetDefinition = { algorithm: 'antikt', size: 0.4, minPt: 20, maxRapidity: Infinity };

export function eventContext({ card, header }: Sample): EventContext {
  // The run has already given the model's warnings.
  const model = readModel(card, () => {});
  const { masses } = model;
  const first = firstHeader(header);
  const isShowered = hasRadiation(header);
  const cuts = jetDefinition(card.read(CUTS), header.beams);
  const { jets, require } = card.read(CUTS);
  const partons = card.has(NLO)
    ? card
        .read(PROCESS)
        .generate.slice(2)
        .filter((label) => labelParticles(label, model).every(lightIn(model))).length
    : 0;
  const others = card.has(NLO) ? card.read(NLO).other_jets.flat() : [];
  const hasOwnJets = first.card !== '' && (!isShowered || cuts.algorithm !== undefined);
  return {
    jets: hasOwnJets || (first.origin?.format === 'lhe' && !isShowered) ? cuts : USUAL_JETS,
    scope: { masses, beams: header.beams, scales: ['mur', 'muf'], infoNames: header.infoNames },
    isHard: hasOwnJets && header.source === undefined && !card.has(DECAYS) && !isShowered,
    hasOwnJets,
    keptJets:
      jets && (partons > 0 || require.some((text) => /\b(j\d+|njets)\b/.test(text))) && card.has(NLO)
        ? [jets, ...others]
        : [],
    impliedCuts: others.length > 0 ? [`njets >= ${partons}`, ...require] : [],
  };
}

export const isNlo = ({ card, header }: Sample): boolean =>
  card.has(NLO) || firstHeader(header).origin?.parts?.some((part) => part !== 'born') === true;

/** Other jets for a sample. `text` is what messages call them. Throws if NLO events that they would accept were never kept. */
export function withJets(
  context: EventContext,
  changes: Partial<JetDefinition>,
  text: string,
  warn: Warn,
): EventContext {
  const { jets: own, keptJets } = context;
  const jets = located(text, () => checkedJets({ ...own, ...changes }, context.scope.beams));
  const isKept = keptJets.some(
    ([algorithm, size]) =>
      algorithm === jets.algorithm && (size === jets.size || (isExclusive(algorithm) && jets.size > size)),
  );
  const isLooser = jets.minPt < own.minPt || jets.maxRapidity > own.maxRapidity;
  const isAlike =
    Boolean(jets.isBreit) === Boolean(own.isBreit) && (jets.recombination ?? 'e') === (own.recombination ?? 'e');
  if (keptJets.length > 0 && (!isKept || isLooser || !isAlike))
    throw new InputError(
      `${text} would accept NLO events that the generation cuts (${keptJets.map((choice) => `${choice.join(':')}:${own.minPt}`).join(', ')}) have left out. Keep the algorithm and its radius, and only raise the cut.`,
    );
  if (context.hasOwnJets && keptJets.length === 0 && (isLooser || jets.size < own.size))
    warn(
      `${text} is looser than the generation cuts (${own.algorithm ?? 'none'}:${own.size}:${own.minPt}), so events that it would accept were never generated.`,
    );
  return { ...context, jets };
}

/** `ALG:R:PT` */
export function parseJets(text: string): Partial<JetDefinition> {
  return located(`--jets ${quoted(text)}`, () => {
    const parts = text.split(':').map((part) => part.trim());
    if (parts.length !== 3) throw new InputError('expected ALG:R:PT, as in antikt:0.4:25.');
    const [algorithm, size] = JET_CHOICE.parse(parts.slice(0, 2), '');
    return { algorithm, size, minPt: NOT_NEGATIVE.parse([parts[2]], '') };
  });
}
