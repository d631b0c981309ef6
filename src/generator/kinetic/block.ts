import { defineBlock, optional, type Settings, withDefault } from '../card/schema.js';
import { choice, integer, list, NOT_NEGATIVE, real, rising } from '../card/values.js';

export const PROBLEMS = [
  'bjorken',
  'attractor',
  'hydrodynamization',
  'radial',
  'spread',
  'radial_spread',
  'coefficients',
  'massive',
  'waves',
] as const;

export const TIME = real({ min: 1e-3, max: 1e3 });
export const TEMPERATURE = real({ min: 0.01, max: 100 });
export const ANISOTROPY = real({ min: 1e-4, max: 1 });

export const KINETIC = defineBlock({
  name: 'KINETIC',
  help: 'Solves the Boltzmann equation with relaxation times, beside second-order hydrodynamics. Each problem gives the table of its name.',
  keys: {
    solve: withDefault(
      list(choice(PROBLEMS)),
      ['bjorken'],
      'The first six are of a massless gas with one relaxation time, and the others of the Shakhov model.',
    ),
    closure: withDefault(
      choice(['conserved_number', 'zero_mu', 'hard_sphere']),
      'conserved_number',
      'How the relaxation time follows from the state.',
    ),
    eta_s: withDefault(list(real({ min: 0.005, max: 1e9 })), [0.2], 'The shear viscosity over the entropy density.'),
    knudsen: withDefault(
      list(real({ min: 0.002, max: 1e3 })),
      [0.33],
      'In its place for hard spheres: 1/(n tau sigma).',
    ),
    tau0: withDefault(TIME, 0.2, 'The start of a Bjorken flow.', 'fm'),
    temperature: withDefault(TEMPERATURE, 0.5, 'At that time, and at the centre.', 'GeV'),
    anisotropy: withDefault(list(ANISOTROPY), [1], 'P_L/P_T at that time, for the massless gas.'),
    until: withDefault(TIME, 5, 'The end.', 'fm'),
    times: optional(
      rising(list(real({ min: 0, max: 1e3 }))),
      'Those of the tables, in place of 60 steps up to the end.',
      'fm',
    ),
    threshold: withDefault(
      list(real({ min: 1e-6, max: 0.2 })),
      [0.01],
      'The spread of P_L/P_T at which the start counts as forgotten.',
    ),
    starts: withDefault(integer({ min: 2, max: 100 }), 10, 'The evenly spaced anisotropies that the spread is of.'),
    width: withDefault(real({ min: 0.1, max: 100 }), 3, 'w of the radial density, exp(-r^2/w^2).', 'fm'),
    radii: optional(list(NOT_NEGATIVE), 'Those of the radial table. Absent: 0, w and 1.5 w.', 'fm'),
    mass: withDefault(real({ min: 1e-3, max: 100 }), 1, 'Of the massive gas.', 'GeV'),
    tau_shear: withDefault(real({ min: 0.005, max: 1e6 }), 0.5, 'The relaxation time of the shear stress.', 'fm'),
    tau_bulk: optional(real({ min: 0.005, max: 1e6 }), 'That of the bulk pressure. Absent: tau_shear.', 'fm'),
    tau_diffusion: optional(real({ min: 0.005, max: 1e6 }), 'That of the diffusion current. Absent: tau_shear.', 'fm'),
    wavelength: withDefault(real({ min: 0.1, max: 1e6 }), 6.4, 'Of the sound wave.', 'fm'),
    statistics: withDefault(choice(['boltzmann', 'bose', 'fermi']), 'boltzmann', 'For the coefficients.'),
    m_over_t: withDefault(list(real({ min: 0.01, max: 100 })), [0.2, 0.5, 1, 2, 5, 10], 'Where they are wanted.'),
    mu_over_t: withDefault(real({ min: -50, max: 50 }), 0, 'The chemical potential there.'),
  },
});

export type KineticSettings = Settings<typeof KINETIC>;
