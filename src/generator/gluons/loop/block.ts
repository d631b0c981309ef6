import { InputError, quoted } from '../../../core/errors.js';
import { defineBlock, optional, withDefault } from '../../card/schema.js';
import { choice, integer, POSITIVE, real, word } from '../../card/values.js';
import { SCHEMES } from '../colours.js';
import { MOST_DRESSED, USUAL_LOOP } from './amplitudes.js';

const SIGNS = word(
  'a + or - for each gluon',
  (text) => {
    if (!/^[+-]+$/.test(text)) throw new InputError(`expected signs such as +-+-, and found ${quoted(text)}.`);
    return text;
  },
  (text) => text,
);

export const LOOP = defineBlock({
  name: 'LOOP',
  help: 'Integrates the Born and the finite part of the gluon loop over flat phase space, for one set of helicities, unrenormalised and in the FDH scheme.',
  keys: {
    gluons: withDefault(integer({ min: 4, max: MOST_DRESSED }), 4, 'With the two incoming ones.'),
    helicities: optional(SIGNS, 'With all gluons outgoing. Absent: alternating, from +.'),
    colours: withDefault(
      choice(['sum', ...SCHEMES]),
      'non-zero',
      'How they are sampled. The sum goes through ordered amplitudes.',
    ),
    colour_points: withDefault(integer({ min: 1, max: 1000 }), 1, 'For each point of phase space.'),
    path: withDefault(choice(['dressed', 'ordered']), 'dressed', 'How an amplitude with sampled colours is computed.'),
    dimensions: withDefault(integer({ min: 4, max: 5 }), 5, 'With 4 there is no rational part.'),
    solutions: withDefault(
      integer({ min: 1, max: 2 }),
      1,
      'With 2, each amplitude is solved twice, and the difference is a test too.',
    ),
    accuracy: withDefault(
      real({ min: 1e-14, max: 1 }),
      USUAL_LOOP.accuracy,
      'An amplitude with a larger relative error is done again.',
    ),
    points: withDefault(
      integer({ min: 64, max: 1e8 }),
      4096,
      'That pass the cuts. They come in batches of 16, which share their colours.',
    ),
    alpha_s: withDefault(real({ min: 0, max: 1 }), 0.12, 'In the ratio of Born plus virtual to Born.'),
    mu: withDefault(POSITIVE, 1, 'The scale, over sqrt(s).'),
    pt: withDefault(real({ above: 0, max: 0.5 }), 0.1, 'The least pT of a gluon, over sqrt(s).'),
    eta: withDefault(POSITIVE, 2, 'The largest |eta|.'),
    dr: withDefault(POSITIVE, 0.7, 'The least distance of two gluons in eta and azimuth.'),
  },
});
