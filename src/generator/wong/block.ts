import { defineBlock, type Settings, withDefault } from '../card/schema.js';
import { choice, integer, real, tuple } from '../card/values.js';

const SITES = integer({ min: 1, max: 1e5 });

export const WONG = defineBlock({
  name: 'WONG',
  help: 'Classical SU(2) fields with massless coloured particles, on a periodic lattice. The spacing and the coupling are 1.',
  keys: {
    sites: withDefault(tuple('NX NY NZ', SITES, SITES, SITES), [8, 8, 8], 'With 1 1 NZ the fields depend on z alone.'),
    method: withDefault(
      choice(['smeared', 'nearest']),
      'smeared',
      'A particle is a cloud over eight sites, or sits at its nearest one.',
    ),
    density: withDefault(real({ min: 0, max: 1e6 }), 1, 'The particles at a site.'),
    test_particles: withDefault(integer({ min: 1, max: 1e7 }), 20, 'For each of them.'),
    charge: withDefault(
      real({ min: 0, max: 100 }),
      Math.SQRT2,
      'The length of their colour vectors, which point at random.',
    ),
    momentum: withDefault(real({ min: 0.01, max: 1e9 }), 10, 'Of every particle at the start.'),
    squeeze: withDefault(
      real({ min: 0, max: 100 }),
      1,
      'A factor on p_z of an isotropic direction, before it is brought to that length.',
    ),
    noise: withDefault(
      real({ min: 0, max: 10 }),
      0.001,
      'Each component of the potential starts evenly within this of 0.',
    ),
    field: withDefault(
      real({ min: -100, max: 100 }),
      0,
      'A uniform electric field at the start, along z and in the third colour.',
    ),
    step: withDefault(real({ min: 1e-4, max: 0.5 }), 0.05, 'The longest time step.'),
    until: withDefault(real({ min: 1e-3, max: 1e6 }), 20, 'The end.'),
  },
});

export type WongKeys = Settings<typeof WONG>;
