import { InputError } from '../../core/errors.js';
import { FRACTION, INTRINSIC_KEYS, KERNEL_KEYS, SCALE } from '../branching/blocks.js';
import { defineBlock, optional, repeated, withDefault } from '../card/schema.js';
import { choice, integer, list, PATH, POSITIVE, real, rising, tuple, type ValueType } from '../card/values.js';

export const TMD = defineBlock({
  name: 'TMD',
  help: 'Fills a TMD grid for all flavours, with RUN events ladders for each node in x, scale and flavour. Gives a TMDlib set, and the table "tmd".',
  keys: {
    x_range: withDefault(rising(tuple('LOW HIGH', FRACTION, FRACTION)), [1e-5, 0.95], 'The range of the grid in x.'),
    q_max: withDefault(SCALE, 1000, 'Its highest scale. The lowest is the starting one.', 'GeV'),
    kt_range: optional(
      rising(tuple('LOW HIGH', POSITIVE, POSITIVE)),
      'Its range in kT. Absent: 0.02 to five times q_max.',
      'GeV',
    ),
    nodes: withDefault(integer({ min: 4, max: 81 }), 51, 'Nodes on each axis. Older readers of the format need 51.'),
    normalise: optional(
      choice(['grid', 'ladders']),
      "Where each node's integral over kT comes from. Absent: the grid solver, which has no noise, if the kernels solve DGLAP.",
    ),
    q: withDefault(list(SCALE), [100], 'The table shows the nodes nearest to these scales...', 'GeV'),
    x: withDefault(list(FRACTION), [0.01], '...and to these x.'),
    ...KERNEL_KEYS,
    ...INTRINSIC_KEYS,
  },
});

/** A word, then INPUT terms by their number. */
function withTerms<const Option extends string>(
  options: readonly Option[],
): ValueType<readonly [Option, readonly number[]]> {
  const [kind, terms] = [choice(options), list(integer({ min: 1 }))];
  return {
    syntax: `${kind.syntax}, then TERM...`,
    parse(words, folder) {
      if (words.length < 2)
        throw new InputError(`expected ${kind.syntax}, and then the numbers of INPUT terms, counted from 1.`);
      return [kind.parse(words.slice(0, 1), folder), [...new Set(terms.parse(words.slice(1), folder))]];
    },
    format: ([option, numbers]) => [option, ...terms.format(numbers)],
  };
}

export const DATA_POINT = tuple('X Q2 Y VALUE ERROR', FRACTION, POSITIVE, real({ min: 0, max: 1 }), real(), POSITIVE);

export const FIT = defineBlock({
  name: 'FIT',
  help: 'Fits the terms of BLOCK INPUT to DIS reduced cross sections, by folding them with a kernel of RUN events chains. Gives the table "parameters".',
  keys: {
    data: optional(PATH, 'A text table with the columns x, q2, y, value and error: by name, or in that order.'),
    point: repeated(DATA_POINT, 'A measurement in the card itself.'),
    q2_min: optional(POSITIVE, 'Points below this are left out.', 'GeV^2'),
    free: repeated(
      withTerms(['norm', 'small_x', 'large_x']),
      'One parameter: a common factor on A of these terms, or a common shift of their a or b.',
    ),
    sum_rule: repeated(
      withTerms(['up', 'down', 'momentum']),
      'A common factor on A of these terms keeps two up quarks, one down quark, or all the momentum.',
    ),
    ...KERNEL_KEYS,
  },
});
