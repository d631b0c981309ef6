import { defineBlock, optional, type Settings, withDefault } from '../card/schema.js';
import { integer, list, real, rising, WINDOW } from '../card/values.js';

const REACH = real({ min: 0.01, max: 15 });

export const FLOW = defineBlock({
  name: 'FLOW',
  help: 'Multiplicity, identified spectra and flow coefficients of the final hadrons, made or stored. It changes no event.',
  keys: {
    classes: optional(
      rising(list(real({ min: 0, max: 100 }))),
      'Edges in the centrality of the events, in percent. Absent: all events together.',
    ),
    midrapidity: withDefault(REACH, 0.5, 'dN/deta and the spectra are of |eta| and of |y| below this.'),
    species: withDefault(
      list(integer({ min: 1, max: 2e9 })),
      [211, 321, 2212],
      'PDG codes. Each counts with its antiparticle.',
    ),
    harmonics: withDefault(rising(list(integer({ min: 1, max: 12 }))), [2, 3], 'The n of v_n.'),
    eta_max: withDefault(REACH, 0.8, 'Flow is that of the charged hadrons within this,'),
    pt: withDefault(WINDOW, [0.2, 5], 'and in this range.', 'GeV'),
    eta_gap: withDefault(
      real({ min: 0, max: 20 }),
      1,
      'Between the two of a pair, for v_n{2} and differential flow. v_n{4} has none.',
    ),
    pt_bins: withDefault(
      rising(list(real({ min: 0, max: 1e4 }))),
      [0.2, 0.4, 0.6, 0.8, 1, 1.25, 1.5, 2, 2.5, 3],
      'The edges of the spectra and of differential flow.',
      'GeV',
    ),
    hbt: optional(rising(list(real({ min: 0, max: 100 }))), 'Edges in pT, for the HBT radii of charged pions.', 'GeV'),
    hbt_core: withDefault(
      real({ min: 1, max: 1e6 }),
      50,
      'Pions that are made at a later proper time only lower lambda.',
      'fm',
    ),
  },
});

export type FlowKeys = Settings<typeof FLOW>;
