import { InputError, located, quoted } from '../core/errors.js';
import type { EventHeader } from '../formats/arrow/event-header.js';
import type { Card } from '../generator/card/card.js';
import { NOT_NEGATIVE } from '../generator/card/values.js';
import { readModel } from '../generator/model/parameters.js';
import { CUTS, jetDefinition } from '../generator/observables/cuts.js';
import type { JetDefinition } from '../generator/observables/jets.js';
import type { Scope } from '../generator/observables/vocabulary.js';

/** What expressions need to know of a sample. Plain data. */
export interface EventContext {
  readonly jets: JetDefinition;
  readonly scope: Scope;
}

/** A sample's header, and the card that made it. */
export interface Sample {
  readonly name: string;
  readonly header: EventHeader;
  readonly card: Card;
}

export function eventContext({ card, header }: Sample): EventContext {
  // The run has already given the model's warnings.
  const { masses } = readModel(card, () => {});
  return {
    jets: jetDefinition(card.read(CUTS)),
    scope: { masses, beams: header.beams, scales: ['mur', 'muf'], infoNames: header.infoNames },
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
  if (jets.minPt < context.jets.minPt || jets.size < context.jets.size) {
    const { algorithm = 'none', size, minPt } = context.jets;
    warn(
      `--jets ${text} is looser than the generation cuts (${algorithm}:${size}:${minPt}), so events that it would accept were never generated.`,
    );
  }
  return { ...context, jets };
}
