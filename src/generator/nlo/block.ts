import { defineBlock, optional, repeated, type Settings, withDefault } from '../card/schema.js';
import {
  choice,
  decodePath,
  EXPRESSION,
  encodePath,
  list,
  PATH,
  real,
  SWITCH,
  type ValueType,
} from '../card/values.js';
import { JET_CHOICE } from '../observables/cuts.js';
import type { JetAlgorithm } from '../observables/jets.js';

const JET_CHOICES: ValueType<readonly (readonly [JetAlgorithm, number])[]> = {
  syntax: 'ALGORITHM SIZE ...',
  parse: ([algorithm, ...sizes], folder) =>
    (sizes.length > 0 ? sizes.map((size) => [algorithm, size]) : [[algorithm]]).map((words) =>
      JET_CHOICE.parse(words, folder),
    ),
  format: (choices) => [choices[0][0], ...choices.map(([, size]) => String(size))],
};

/** A word that starts with ./ or ../ is a path from the card's folder. */
const COMMAND: ValueType<readonly string[]> = list({
  syntax: 'a word',
  parse: (words, folder) => (/^\.\.?\//.test(words[0]) ? PATH.parse(words, folder) : decodePath(words)),
  format: (text) => [encodePath(text)],
});

export const PARTS = ['born', 'virtual', 'integrated', 'real'] as const;

export const NLO = defineBlock({
  name: 'NLO',
  help: 'Next-to-leading order in QCD by FKS subtraction.',
  keys: {
    parts: withDefault(list(choice(PARTS)), [...PARTS], 'What is computed. Only the sum of all four is physical.'),
    virtual: withDefault(
      choice(['built-in', 'zero']),
      'built-in',
      'The finite one-loop part, unless a provider gives it. With "zero" the result is not NLO.',
    ),
    provider: optional(PATH, 'A JavaScript module that gives the one-loop part through the BLHA interface.'),
    provider_command: optional(COMMAND, 'Or a program that does, with its arguments. No shell is involved.'),
    contract: optional(PATH, 'A contract that the provider has signed before. Absent: it is sent an order.'),
    regularisation: optional(choice(['cdr', 'dred']), "The provider's scheme. Absent: cdr."),
    provider_timeout: optional(real({ above: 0, max: 1e6 }), 'The longest wait for an answer. Absent: 60.', 's'),
    provider_accuracy: optional(
      real({ above: 0 }),
      'A one-loop point whose relative accuracy is worse counts as zero, with a warning. Absent: 0.01.',
    ),
    scheme: optional(choice(['msbar', 'dis']), 'The factorisation scheme of the PDF. Absent: msbar.'),
    other_jets: repeated(
      JET_CHOICES,
      'An event is also kept if it passes the cuts with these jets, so that an analysis may use them.',
    ),
    adapt: optional(EXPRESSION, 'The sampling adapts to the weight times this, such as 1 - thrust for its mean.'),
    quark_pairs: optional(
      SWITCH,
      'With "off" there is no light flavour in loops or gluon splittings, for lepton beams or gluons alone. Absent: on.',
    ),
    xi_cut: withDefault(
      real({ min: 1e-3, max: 1 }),
      0.5,
      'Soft counterterms reach up to this 2E/sqrt(s). The sum does not depend on it, nor on the next four.',
    ),
    delta_o: withDefault(
      real({ min: 1e-3, max: 2 }),
      1,
      'Collinear counterterms of outgoing partons reach up to this 1 - cos(theta).',
    ),
    delta_i: withDefault(real({ min: 1e-3, max: 2 }), 1, 'The same for incoming partons.'),
    energy_exponent: withDefault(real({ min: 0.5, max: 2 }), 1, 'The power of the energies in the S functions.'),
    angle_exponent: withDefault(real({ min: 1, max: 3 }), 1, 'The power of 1 - cos(theta) in them.'),
  },
});

export type NloSettings = Settings<typeof NLO>;
