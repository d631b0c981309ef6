import { defineBlock, optional, withDefault } from '../card/schema.js';
import { integer, list, NOT_NEGATIVE, real, SWITCH } from '../card/values.js';

export const SCALE_FACTORS = list(real({ min: 0.25, max: 4 }));

export const SHOWER = defineBlock({
  name: 'SHOWER',
  help: 'A final-state dipole shower, ordered in kT, from the colour tags of the hard process, its decays and its ladders.',
  keys: {
    cutoff: withDefault(real({ min: 0.3, max: 1e6 }), 1, 'The least kT of an emission.', 'GeV'),
    alpha_s: withDefault(
      real({ min: 0.01, max: 0.16 }),
      0.118,
      "The shower's coupling at the Z mass. It runs at two loops.",
    ),
    kt2_factor: withDefault(real({ min: 0.01, max: 100 }), 0.5, 'The coupling is taken at this times kT^2.'),
    freeze: withDefault(real({ min: 0.3, max: 100 }), 0.7, "The coupling's least argument.", 'GeV'),
    flavours: withDefault(
      integer({ min: 0, max: 5 }),
      5,
      'The quarks that a gluon can split into, with the masses of BLOCK MASS.',
    ),
    first_emission: withDefault(
      SWITCH,
      true,
      'Correct the first emission of a quark pair from a photon, Z or W to the matrix element.',
    ),
    vary_mur: optional(SCALE_FACTORS, "Factors on the coupling's argument, each a weight shower_murFACTOR."),
    vary_above: withDefault(
      NOT_NEGATIVE,
      0,
      'The coupling is varied only above this kT. A few GeV calm the weights of hadron collisions.',
      'GeV',
    ),
  },
});
