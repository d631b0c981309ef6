import { InputError } from '../../core/errors.js';
import { defineBlock, optional, repeated, withDefault } from '../card/schema.js';
import { choice, decodePath, encodePath, list, POSITIVE, real, SWITCH, type ValueType } from '../card/values.js';
import { INPUT_TERM } from '../evolution/input-terms.js';
import { splitSetReference } from './sets.js';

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
      `mstw2008-lo, mstw2008-nlo, grv94-lo (the default for minijets), an LHAPDF set (folder, .tar.gz, or name on LHAPDF_DATA_PATH), or "${OWN_INPUT}" to evolve BLOCK INPUT.`,
    ),
  },
});

export const INPUT = defineBlock({
  name: 'INPUT',
  help: 'The densities from which an evolution starts.',
  keys: {
    scale: optional(POSITIVE, 'The starting scale. Absent: 1 GeV, or the lowest scale of the set.', 'GeV'),
    term: repeated(INPUT_TERM, 'Adds A x^a (1-x)^b to x f of a flavour; a > -1, b > 0.'),
    set: optional(SET, 'Start from a PDF set instead of terms. With neither: the built-in set of the same order.'),
  },
});

export const EVOLUTION = defineBlock({
  name: 'EVOLUTION',
  help: 'Solves the DGLAP equations on a grid, and gives the table "pdf".',
  keys: {
    kind: withDefault(choice(['unpolarised']), 'unpolarised', 'Which densities evolve.'),
    solution: withDefault(choice(['exact']), 'exact', 'How the equations are solved.'),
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
