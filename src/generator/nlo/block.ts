import { defineBlock, type Settings, withDefault } from '../card/schema.js';
import { choice, list, real } from '../card/values.js';

export const PARTS = ['born', 'virtual', 'integrated', 'real'] as const;

export const NLO = defineBlock({
  name: 'NLO',
  help: 'Next-to-leading order in QCD by FKS subtraction, for a Born process with two or three massless partons.',
  keys: {
    parts: withDefault(list(choice(PARTS)), [...PARTS], 'What is computed. Only the sum of all four is physical.'),
    virtual: withDefault(
      choice(['built-in', 'zero']),
      'built-in',
      'The finite one-loop part. With "zero" the result is not NLO.',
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
    energy_exponent: withDefault(real({ min: 0.5, max: 1.5 }), 1, 'The power of the energies in the S functions.'),
    angle_exponent: withDefault(real({ min: 1, max: 3 }), 1, 'The power of 1 - cos(theta) in them.'),
  },
});

export type NloSettings = Settings<typeof NLO>;
