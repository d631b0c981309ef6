import { defineBlock, optional, repeated, type Settings, withDefault } from '../card/schema.js';
import { choice, list, NOT_NEGATIVE, POSITIVE, real, rising, SWITCH, tuple } from '../card/values.js';
import { INPUT_TERM, PARTON } from '../evolution/input-terms.js';
import { SET } from '../pdf/blocks.js';

export const SCALE = real({ above: 0, max: 1e8 });
export const FRACTION = real({ min: 1e-9, below: 1 });

/** The kernel model. Every block that branches partons has these keys. */
export const KERNEL_KEYS = {
  epsilon: withDefault(
    real({ min: 1e-12, max: 0.5 }),
    1e-5,
    'Branchings with 1 - z below this are not resolved. The bias is of its order.',
  ),
  resolution: optional(POSITIVE, 'A moving resolution: emissions with a smaller pT are not resolved either.', 'GeV'),
  ordering: withDefault(
    choice(['angular', 'virtuality', 'pt']),
    'angular',
    "An emission's pT is (1-z) mu, sqrt(1-z) mu, or mu.",
  ),
  coupling: withDefault(
    choice(['mu', 'pt']),
    'mu',
    "The argument of alpha_s: the branching's scale, or the emission's pT.",
  ),
  freeze: withDefault(POSITIVE, 1, 'With "coupling pt", the least argument of alpha_s.', 'GeV'),
  transitions: optional(
    SWITCH,
    'Off leaves pure bremsstrahlung, under the full Sudakov factor. Absent: on, but off for methods ii.a and ii.b.',
  ),
};

export const INTRINSIC_KEYS = {
  intrinsic_kt2: withDefault(NOT_NEGATIVE, 0.125, 'The mean squared Gaussian kT at the starting scale.', 'GeV^2'),
  flavour_kt2: repeated(tuple('FLAVOUR KT2', PARTON, NOT_NEGATIVE), 'The same for one starting flavour.', 'GeV^2'),
};

export const INPUT_VARIATION_KEYS = {
  vary_set: repeated(SET, 'A variation that starts from this set instead of the input.'),
  vary_term: repeated(INPUT_TERM, 'One variation in which these terms are added to the input.'),
};

/** What the two blocks that make events share. */
const LADDER_KEYS = {
  ...KERNEL_KEYS,
  ...INTRINSIC_KEYS,
  kt_bins: optional(rising(list(NOT_NEGATIVE)), 'Edges for the table "kt": the spectrum of each flavour.', 'GeV'),
  vary_mur: optional(list(real({ min: 0.1, max: 10 })), "Factors on the coupling's argument, each a variation."),
  vary_above: withDefault(
    NOT_NEGATIVE,
    0,
    'The coupling is varied only for emissions above this pT. Softer ones add mostly noise.',
    'GeV',
  ),
  ...INPUT_VARIATION_KEYS,
  energy: withDefault(POSITIVE, 6500, 'The energy of the hadron in stored events.', 'GeV'),
};

export const MARKOV = defineBlock({
  name: 'MARKOV',
  help: 'Evolves the input by forward chains of branchings. Gives events, and the table "markov": the integral of x f over each bin.',
  keys: {
    q: withDefault(
      list(SCALE),
      [100],
      'Scales at which chains are tallied. An event is a chain up to the highest.',
      'GeV',
    ),
    bins: withDefault(
      rising(list(real({ min: 0, max: 1 }))),
      [1e-4, 1e-3, 0.01, 0.03, 0.1, 0.2, 0.4, 0.6, 0.9],
      'Edges in x.',
    ),
    ...LADDER_KEYS,
  },
});

export const METHODS = ['tilted', 'ii.a', 'ii.b', 'class-i', 'backward'] as const;

export const CONSTRAINED = defineBlock({
  name: 'CONSTRAINED',
  help: 'Draws ladders that end at a given scale, x and flavour; RUN events counts for each. Gives events, and the table "constrained": x f.',
  keys: {
    q: withDefault(list(SCALE), [100], 'The final scales.', 'GeV'),
    x: withDefault(list(FRACTION), [0.01], 'The final momentum fractions.'),
    partons: withDefault(list(PARTON), [21], 'The final flavours.'),
    method: withDefault(
      choice(METHODS),
      'tilted',
      "tilted: any kernel, no PDF grid. ii.a, ii.b: Jadach and Skrzypek's, LO bremsstrahlung. class-i: a fixed start too. backward: on a PDF grid, LO.",
    ),
    start: optional(
      tuple('FLAVOUR X', PARTON, real({ above: 0, max: 1 })),
      'For class-i, the one parton at the starting scale. Absent: g 1.',
    ),
    ...LADDER_KEYS,
  },
});

export const FOLD = defineBlock({
  name: 'FOLD',
  help: 'Makes an evolution kernel from RUN events chains of a gluon and of a quark, and folds it with the input. Gives the table "fold": x f.',
  keys: {
    q: withDefault(list(SCALE), [100], 'Scales of the table.', 'GeV'),
    x: withDefault(list(FRACTION), [1e-3, 0.01, 0.1, 0.3, 0.5], 'Momentum fractions of the table.'),
    ...KERNEL_KEYS,
    ...INPUT_VARIATION_KEYS,
  },
});

export type LadderSettings = Pick<Settings<typeof MARKOV>, keyof typeof LADDER_KEYS>;
