import { defineBlock, optional, repeated, type Settings, withDefault } from '../card/schema.js';
import { choice, integer, list, real, rising, SWITCH, tuple } from '../card/values.js';

const PLACE = real({ min: -1e3, max: 1e3 });
const POWER = real({ min: 0, max: 20 });

export const QUENCHING = defineBlock({
  name: 'QUENCHING',
  help: 'The partons of hard events, or single ones, lose energy in the fluid of BLOCK HYDRO.',
  keys: {
    kappa: withDefault(real({ min: 0, max: 100 }), 0.2, 'The strength of the loss. It is fitted to R_AA.'),
    screening: withDefault(real({ min: 0.01, max: 10 }), 0.5, 'mu in ln(2E/mu^2 L).', 'GeV'),
    length: withDefault(real({ min: 0.1, max: 100 }), 3, 'L there.', 'fm'),
    flow: withDefault(
      choice(['factor', 'logarithm']),
      'factor',
      "Where the fluid's flow enters: as p.u/E on the rate, or on the energy in the logarithm.",
    ),
    feed: withDefault(SWITCH, false, 'The lost energy and momentum go into the fluid. Each event then has its own.'),
    feed_width: optional(real({ min: 0.01, max: 10 }), 'Of the Gaussian that spreads them. Absent: two cells.', 'fm'),
    events_per_fluid: optional(
      integer({ min: 1, max: 1e5 }),
      'The events of a hard process that cross one fluid. Absent: 20000.',
    ),
    parton: repeated(
      tuple(
        'KIND PT X Y PHI',
        choice(['quark', 'gluon']),
        real({ min: 0.1, max: 1e5 }),
        PLACE,
        PLACE,
        real({ min: -7, max: 7 }),
      ),
      'In place of events: one at eta = 0, in GeV, fm and radians.',
    ),
    y_max: withDefault(real({ min: 0.01, max: 15 }), 1, 'The tables are of the partons within this rapidity.'),
    pt_bins: withDefault(
      rising(list(real({ min: 0.1, max: 1e5 }))),
      [15, 20, 25, 30, 40, 50, 70, 100],
      'Their edges.',
      'GeV',
    ),
    fragmentation: withDefault(
      tuple('QUARK GLUON', POWER, POWER),
      [2, 3.5],
      'The hadrons of the tables follow D(z) = (b + 1)(1 - z)^b/z, with these b.',
    ),
    dijet: withDefault(
      tuple('LEADING SECOND', real({ min: 0, max: 1e5 }), real({ min: 0, max: 1e5 })),
      [30, 10],
      'The least pT of the two hardest partons, for their imbalance.',
      'GeV',
    ),
  },
});

export type QuenchingKeys = Settings<typeof QUENCHING>;
