import { InputError, located, quoted } from '../core/errors.js';
import { type EventHeader, firstHeader } from '../formats/events/header.js';
import { isPartonLabel, PROCESS } from '../generator/amplitudes/process-string.js';
import type { Card } from '../generator/card/card.js';
import { NOT_NEGATIVE } from '../generator/card/values.js';
import { hasRadiation } from '../generator/collider/subject.js';
import { DECAYS } from '../generator/decays/block.js';
import { readModel } from '../generator/model/parameters.js';
import { NLO } from '../generator/nlo/block.js';
import { CUTS, jetDefinition } from '../generator/observables/cuts.js';
import type { JetDefinition } from '../generator/observables/jets.js';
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
  /** Whether they are NLO events that had to have such jets. */
  readonly isBoundToJets: boolean;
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
  const { masses } = readModel(card, () => {});
  const first = firstHeader(header);
  const isShowered = hasRadiation(header);
  const cuts = jetDefinition(card.read(CUTS), header.beams);
  const hasOwnJets = first.card !== '' && (!isShowered || cuts.algorithm !== undefined);
  return {
    jets: hasOwnJets || (first.origin?.format === 'lhe' && !isShowered) ? cuts : USUAL_JETS,
    scope: { masses, beams: header.beams, scales: ['mur', 'muf'], infoNames: header.infoNames },
    isHard: hasOwnJets && header.source === undefined && !card.has(DECAYS) && !isShowered,
    hasOwnJets,
    isBoundToJets:
      card.has(NLO) && cuts.algorithm !== undefined && card.read(PROCESS).generate.slice(2).some(isPartonLabel),
  };
}

/** `ALG:R:PT` in place of the generation's jets, whose rapidity limit stays. */
export function withJets(context: EventContext, text: string, warn: (message: string) => void): EventContext {
  const jets = located(`--jets ${quoted(text)}`, () => {
    const parts = text.split(':').map((part) => part.trim());
    if (parts.length !== 3) throw new InputError('expected ALG:R:PT, as in antikt:0.4:25.');
    const [algorithm, size] = CUTS.keys.jets.type.parse(parts.slice(0, 2), '') as [JetDefinition['algorithm'], number];
    return { ...context.jets, algorithm, size, minPt: NOT_NEGATIVE.parse([parts[2]], '') };
  });
  const own = context.jets;
  const isRaised = (own.algorithm === 'durham' || own.algorithm === 'jade') && jets.size > own.size;
  if (
    context.isBoundToJets &&
    (jets.algorithm !== own.algorithm || (jets.size !== own.size && !isRaised) || jets.minPt < own.minPt)
  )
    throw new InputError(
      `--jets ${text} would accept NLO events that the generation cuts (${own.algorithm}:${own.size}:${own.minPt}) have left out. Keep the algorithm and its radius, and only raise the cut.`,
    );
  if (context.hasOwnJets && (jets.minPt < context.jets.minPt || jets.size < context.jets.size)) {
    const { algorithm = 'none', size, minPt } = context.jets;
    warn(
      `--jets ${text} is looser than the generation cuts (${algorithm}:${size}:${minPt}), so events that it would accept were never generated.`,
    );
  }
  return { ...context, jets };
}
