import { defineBlock, optional, type Settings, withDefault } from '../card/schema.js';
import { choice, integer, list, real, SWITCH } from '../card/values.js';

export const CHANNELS = ['formation', 'elastic', 'annihilation'] as const;

export const RESCATTERING = defineBlock({
  name: 'RESCATTERING',
  help: 'Collisions of the hadrons of a surface or of stored events, and the decays of their resonances.',
  keys: {
    criterion: withDefault(
      choice(['geometric', 'subdivided', 'stochastic']),
      'geometric',
      'Closest approach, with oversamples kept apart; the same with all as test particles; or a chance within cells.',
    ),
    channels: withDefault(list(choice(CHANNELS)), CHANNELS, 'What hadrons do when they meet.'),
    until: optional(
      real({ min: 0, max: 1e6 }),
      'The time t at which collisions end. Absent: 1000; a box needs it.',
      'fm',
    ),
    box: optional(
      real({ min: 7, max: 1e4 }),
      'The edge of a periodic box. Its resonances are left undecayed at the end.',
      'fm',
    ),
    copies: withDefault(
      integer({ min: 1, max: 1000 }),
      1,
      'Each hadron becomes so many test particles, each moved by the displacement.',
    ),
    tracers: withDefault(SWITCH, true, 'Hadrons of negative weight collide as tracers. Off: they only decay.'),
    tracer_collisions: withDefault(
      integer({ min: 1, max: 10 }),
      3,
      'A tracer stops colliding once it and its ancestors have had so many.',
    ),
    displacement: withDefault(
      real({ min: 0.01, max: 5 }),
      0.5,
      "Of a copy from its hadron, as a Gaussian's width.",
      'fm',
    ),
    cell: withDefault(real({ min: 0.2, max: 100 }), 1.5, 'stochastic: the edge of a cell.', 'fm'),
    cell_eta: withDefault(
      real({ min: 0.01, max: 2 }),
      0.2,
      'stochastic: its length in space-time rapidity, if all hadrons start within the light cone.',
    ),
  },
});

export type RescatteringKeys = Settings<typeof RESCATTERING>;
