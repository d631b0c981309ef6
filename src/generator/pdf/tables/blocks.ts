/** The blocks that add to BLOCK EVOLUTION. */
import { defineBlock, optional, withDefault } from '../../card/schema.js';
import { choice, integer, list, POSITIVE, real, SWITCH } from '../../card/values.js';
import { SET } from '../blocks.js';
import { SHAPE_KEYS } from '../shapes.js';

const RATIO = real({ min: 0.1, max: 10 });
const ENERGY = real({ above: 0, max: 1e9 });

export const STRUCTURE = defineBlock({
  name: 'STRUCTURE',
  help: 'Structure functions at the x and q of BLOCK EVOLUTION: F1, F2, FL and xF3, or g1 of polarised densities.',
  keys: {
    method: withDefault(
      choice(['convolution', 'one-step', 'measured']),
      'convolution',
      "one-step evolves each quark's part of a structure function. measured does too, and takes the quarks of BLOCK INPUT for those parts: of F2 and xF3, or of 2x g1.",
    ),
    mur_over_q: withDefault(RATIO, 1, 'The scale of the coupling in the coefficient functions.'),
    muf_over_q: withDefault(RATIO, 1, 'That of the densities.'),
    sqrt_s: optional(ENERGY, 'Adds the reduced cross section of a lepton at this energy.', 'GeV'),
    unpolarised: optional(SET, 'With polarised densities, adds g1/F1 with the F1 of this set.'),
  },
});

export const SIDIS = defineBlock({
  name: 'SIDIS',
  help: 'Semi-inclusive structure functions. The terms, expressions, table or set here are z D(z) of the hadron, with x standing for z.',
  keys: {
    z: withDefault(
      list(real({ min: 1e-4, max: 1 })),
      [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8],
      "The hadron's momentum fractions.",
    ),
    scale: optional(POSITIVE, 'Where the fragmentation functions start. Absent: with the densities.', 'GeV'),
    ...SHAPE_KEYS,
    set: optional(SET, 'An LHAPDF set of fragmentation functions, in their place.'),
    sqrt_s: optional(ENERGY, 'Adds the cross section of a lepton at this energy.', 'GeV'),
  },
});

export const DRELLYAN = defineBlock({
  name: 'DRELLYAN',
  help: 'Lepton pairs from a photon, by double convolution, with the masses q of BLOCK EVOLUTION.',
  keys: {
    sqrt_s: withDefault(ENERGY, 13_000, 'Of the two hadrons.', 'GeV'),
    y: withDefault(list(real({ min: -20, max: 20 })), [0, 0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4], "The pair's rapidities."),
    antiparticle: withDefault(SWITCH, false, 'The second hadron is the antiparticle of the first.'),
  },
});

export const RECOMBINATION = defineBlock({
  name: 'RECOMBINATION',
  help: "Gluons of BLOCK EVOLUTION recombine. The terms, expressions and table here are a nucleus's input, per nucleon; without any it is the nucleon's.",
  keys: {
    radius: withDefault(real({ min: 0.1, max: 10 }), 1, 'R0 of the nucleon.', 'fm'),
    k_ht: withDefault(real({ min: 0, max: 100 }), 0, 'The higher-twist density starts as this times (x g)^2.'),
    nucleons: withDefault(integer({ min: 1, max: 300 }), 1, 'The mass number A.'),
    strength: withDefault(
      real({ min: 0, max: 100 }),
      1,
      'A factor on the recombination. With 0 a nucleus evolves by DGLAP.',
    ),
    ...SHAPE_KEYS,
  },
});
