import { InputError } from '../../core/errors.js';
import { withFormula } from '../card/formula.js';
import { defineBlock, optional, repeated, withDefault } from '../card/schema.js';
import {
  choice,
  decodePath,
  encodePath,
  integer,
  list,
  POSITIVE,
  real,
  SWITCH,
  tuple,
  type ValueType,
} from '../card/values.js';
import { KINDS, SOLUTIONS } from '../evolution/theory.js';
import { CHANNELS } from '../kernels/splitting.js';
import { splitSetReference } from './sets.js';
import { SHAPE_KEYS } from './shapes.js';

/** The name under which BLOCK PDF takes the card's own INPUT, evolved. */
export const OWN_INPUT = 'input';

/** One member of a set, as written. It is looked for only when it is needed, so a stored card opens without it. */
export interface SetChoice {
  readonly location: string;
  readonly member: number;
  /** What a path is relative to. */
  readonly folder: string;
}

export const SET: ValueType<SetChoice> = {
  syntax: 'SET or SET:MEMBER',
  parse(words, folder) {
    const { location, member } = splitSetReference(decodePath(words));
    if (location === '') throw new InputError('expected the name or the path of a set.');
    if (member === 'all') throw new InputError('a run takes one member. Use "reweight --pdf SET:all" for the others.');
    return { location, member, folder };
  },
  format: ({ location, member }) => [encodePath(location) + (member === 0 ? '' : `:${member}`)],
};

export const PDF = defineBlock({
  name: 'PDF',
  help: 'The parton densities and the coupling of hadron beams.',
  keys: {
    set: withDefault(
      SET,
      { location: 'mstw2008-lo', member: 0, folder: '.' },
      `mstw2008-lo, mstw2008-nlo, mstw2008-nnlo, grv94-lo (the default for minijets), an LHAPDF set (folder, .tar.gz, or name on LHAPDF_DATA_PATH), or "${OWN_INPUT}" to evolve BLOCK INPUT.`,
    ),
  },
});

export const INPUT = defineBlock({
  name: 'INPUT',
  help: 'The densities from which an evolution starts.',
  keys: {
    scale: optional(POSITIVE, 'The starting scale. Absent: 1 GeV, or the lowest scale of the set.', 'GeV'),
    ...SHAPE_KEYS,
    flavours: optional(
      integer({ min: 3, max: 6 }),
      'On a threshold, tells the side. Absent: below it, unless the input has that quark.',
    ),
    set: optional(SET, 'Start from a PDF set instead. With none of these: the built-in set of the same order.'),
  },
});

export const ADDED_CHANNELS = [...CHANNELS, 'sea'] as const;
export const ADDED_VARIABLES = ['x', 'alpha_s', 'nf'];

export const EVOLUTION = defineBlock({
  name: 'EVOLUTION',
  help: 'Solves the DGLAP equations on a grid, and gives the table "pdf".',
  keys: {
    kind: withDefault(choice([...KINDS, 'gpd']), 'unpolarised', 'Which densities evolve.'),
    solution: withDefault(
      choice(SOLUTIONS),
      'exact',
      'Whether kernels over the beta function are kept whole, or expanded; or the solution is expanded too.',
    ),
    method: withDefault(
      choice(['direct', 'operators', 'semi-analytic', 'brute-force']),
      'direct',
      'The last two are older schemes, for comparison; they add the table "convergence".',
    ),
    steps: optional(
      list(integer({ min: 16, max: 20_000 })),
      'Theirs in ln x, and for brute force in the scale. Absent: 400; or 1000 200.',
    ),
    skewness: optional(real({ min: 1e-6, max: 1 }), 'xi of a GPD.'),
    added: repeated(
      withFormula(
        tuple('CHANNEL PART', choice(ADDED_CHANNELS), choice(['regular', 'soft', 'delta'])),
        2,
        ADDED_VARIABLES,
      ),
      'Adds to a kernel (plus, minus, sea, ps, qg, gq or gg) a function of x, alpha_s and nf: regular, or the factor on [1/(1-x)]+ (soft) or on delta(1-x).',
    ),
    sum_rules: withDefault(
      SWITCH,
      false,
      'Adds the momentum and valence sums, or the spin sums; and those of BLOCK STRUCTURE.',
    ),
    moments: optional(
      list(real({ min: 0, max: 50 })),
      'Adds these moments N of each flavour, the integrals of x^(N-1) f.',
    ),
    x: withDefault(
      list(real({ min: 1e-12, max: 1 })),
      [1e-5, 1e-4, 1e-3, 0.01, 0.1, 0.3, 0.5, 0.7, 0.9],
      'Momentum fractions of the table.',
    ),
    q: withDefault(
      list(real({ above: 0, max: 1e19 })),
      [100],
      'Factorisation scales of the table, above or below the start.',
      'GeV',
    ),
    members: withDefault(SWITCH, false, 'With --lhapdf and INPUT set, evolve every member of that set.'),
    spacing: withDefault(real({ min: 0.02, max: 0.3 }), 0.1, 'The step of the coarsest grid in ln x.'),
  },
});
