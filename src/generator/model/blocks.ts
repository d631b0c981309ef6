import { parseInteger } from '../../formats/text/number.js';
import { defineBlock, optional, withDefault } from '../card/schema.js';
import {
  choice,
  integer,
  list,
  NOT_NEGATIVE,
  POSITIVE,
  real,
  rising,
  SWITCH,
  tuple,
  type ValueType,
} from '../card/values.js';
import { parseParticle } from './particles.js';

function particleIndex(key: string): number {
  return /^\p{L}/u.test(key) ? Math.abs(parseParticle(key)) : parseInteger(key);
}

const COUPLING = real({ above: 0, max: 2 });

/** The defaults throughout are those of MadGraph's Standard Model, with a massless b quark. */
export const SMINPUTS = defineBlock({
  name: 'SMINPUTS',
  help: 'Standard Model inputs, numbered as in SLHA.',
  index: parseInteger,
  keys: {
    1: withDefault(real({ above: 1 }), 132.507, 'The inverse of alpha.'),
    2: withDefault(POSITIVE, 1.16639e-5, 'The Fermi constant.', '1/GeV^2'),
    3: withDefault(COUPLING, 0.118, 'alpha_s at the Z mass. With hadron beams the PDF gives alpha_s instead.'),
    4: withDefault(POSITIVE, 91.188, 'The Z mass.', 'GeV'),
    6: withDefault(POSITIVE, 173, 'The top mass.', 'GeV'),
    7: withDefault(NOT_NEGATIVE, 1.777, 'The tau mass.', 'GeV'),
  },
});

const light = (name: string) => optional(NOT_NEGATIVE, `The ${name} mass. Absent: zero.`, 'GeV');

export const MASS = defineBlock({
  name: 'MASS',
  help: 'Pole masses, by PDG code or name. They beat SMINPUTS.',
  index: particleIndex,
  keys: {
    1: light('d'),
    2: light('u'),
    3: light('s'),
    4: light('c'),
    5: light('b'),
    6: optional(POSITIVE, 'The top mass. Absent: SMINPUTS 6.', 'GeV'),
    11: light('electron'),
    13: light('muon'),
    15: optional(NOT_NEGATIVE, 'The tau mass. Absent: SMINPUTS 7.', 'GeV'),
    23: optional(POSITIVE, 'The Z mass. Absent: SMINPUTS 4.', 'GeV'),
    24: optional(POSITIVE, 'The W mass. Absent: it follows from MODEL sin2w, or from SMINPUTS 1, 2 and 4.', 'GeV'),
    25: withDefault(POSITIVE, 125, 'The Higgs mass.', 'GeV'),
  },
});

export const DECAY = defineBlock({
  name: 'DECAY',
  help: 'Total widths, each on a line of its own: DECAY 23 2.4952. Lines of channels below one serve BLOCK DECAYS.',
  index: particleIndex,
  keys: {
    6: withDefault(NOT_NEGATIVE, 1.4915, 'The top width.', 'GeV'),
    23: withDefault(NOT_NEGATIVE, 2.441404, 'The Z width.', 'GeV'),
    24: withDefault(NOT_NEGATIVE, 2.0476, 'The W width.', 'GeV'),
    25: withDefault(NOT_NEGATIVE, 0.006382339, 'The Higgs width.', 'GeV'),
  },
});

const yukawa = (name: string) =>
  optional(NOT_NEGATIVE, `The mass in the ${name} coupling. Absent: its pole mass.`, 'GeV');

export const YUKAWA = defineBlock({
  name: 'YUKAWA',
  help: "The masses in the Higgs couplings m/v, as in MadGraph's parameter cards.",
  index: particleIndex,
  keys: {
    4: yukawa('c'),
    5: yukawa('b'),
    6: yukawa('top'),
    11: yukawa('electron'),
    13: yukawa('muon'),
    15: yukawa('tau'),
  },
});

const WOLFENSTEIN_KEYS = {
  1: optional(real({ min: 0, below: 1 }), 'lambda. Absent: zero.'),
  2: optional(NOT_NEGATIVE, 'A. Absent: zero.'),
  3: optional(real(), 'rho bar. Absent: zero.'),
  4: optional(real(), 'eta bar. Absent: zero.'),
};

export const VCKMIN = defineBlock({
  name: 'VCKMIN',
  help: 'Quark mixing in Wolfenstein parameters, as in SLHA2. Without the block the matrix is diagonal.',
  index: parseInteger,
  keys: WOLFENSTEIN_KEYS,
});

export const MODEL = defineBlock({
  name: 'MODEL',
  help: 'Choices of the model for a hard process.',
  keys: {
    sin2w: optional(real({ above: 0, below: 1 }), 'The squared sine of the weak mixing angle. Absent: 1 - MW^2/MZ^2.'),
    heavy_top: withDefault(SWITCH, false, 'Couple the Higgs boson to gluons, as for an infinitely heavy top quark.'),
    exclude: optional(
      list(choice(['a', 'z', 'w', 'h'])),
      'Bosons that are not exchanged: "z" leaves photon exchange alone.',
    ),
  },
});

const FIXED_FLAVOURS = integer({ min: 3, max: 6 });
const FLAVOURS: ValueType<number | 'variable'> = {
  syntax: 'variable | 3 | 4 | 5 | 6',
  parse: (words, folder) => (/^\d/.test(words[0] ?? '') ? FIXED_FLAVOURS : choice(['variable'])).parse(words, folder),
  format: (value) => [String(value)],
};

/** Those of charm and bottom, in GeV. */
export const USUAL_THRESHOLDS = [1.4, 4.75] as const;

export const ORDERS = ['lo', 'nlo', 'nnlo'] as const;
export const RUNNINGS = ['exact', 'expanded', 'lambda'] as const;

export const QCD = defineBlock({
  name: 'QCD',
  help: 'The running coupling, for evolution and for collisions without a PDF set, which brings its own.',
  keys: {
    order: withDefault(choice(ORDERS), 'nlo', 'The order of the splitting functions and of the running.'),
    alpha_s: optional(
      tuple('VALUE SCALE', COUPLING, POSITIVE),
      'The coupling at a scale in GeV. Absent: SMINPUTS 3 at the Z mass.',
    ),
    running: optional(
      choice(RUNNINGS),
      'The exact solution, its expansion about the given value, or that in 1/ln(Q^2/Lambda^2). Absent: exact, or lambda with that key.',
    ),
    lambda: optional(
      tuple('LAMBDA FLAVOURS', real({ min: 0.01, max: 1 }), integer({ min: 3, max: 6 })),
      'In place of alpha_s: Lambda in GeV, and the flavours that it is for.',
    ),
    flavours: withDefault(FLAVOURS, 'variable', 'The number of active flavours.'),
    masses: withDefault(
      rising(tuple('MC MB MT', POSITIVE, POSITIVE, POSITIVE)),
      [...USUAL_THRESHOLDS, 173],
      'Pole masses at which flavours switch on. A scale on a threshold counts as below it.',
      'GeV',
    ),
    mur2_over_muf2: withDefault(real({ min: 0.01, max: 100 }), 1, 'The ratio of the squared scales in evolution.'),
  },
});
