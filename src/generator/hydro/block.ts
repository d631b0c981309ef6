import { InputError } from '../../core/errors.js';
import { defineBlock, optional, repeated, type Settings, withDefault } from '../card/schema.js';
import { choice, list, real, rising, SWITCH, tuple, type ValueType } from '../card/values.js';
import { SCHEME_NAMES } from './stencil.js';

const SIZE = real({ min: 1e-4, max: 1e3 });
const PLACE = real({ min: -1e3, max: 1e3 });
const TEMPERATURE = real({ min: 0.01, max: 5 });
const DENSITY = real({ min: 1e-5, max: 1e5 });

/** A word, and the numbers that it takes. */
function variants<const Kind extends string>(
  kinds: Record<Kind, readonly (readonly [name: string, type: ValueType<number>])[]>,
): ValueType<readonly [Kind, ...number[]]> {
  const names = Object.keys(kinds) as Kind[];
  const spelt = (kind: Kind): string => [kind, ...kinds[kind].map(([name]) => name)].join(' ');
  return {
    syntax: names.map(spelt).join(' | '),
    parse(words, folder) {
      const kind = choice(names).parse(words.slice(0, 1), folder);
      if (words.length !== 1 + kinds[kind].length) throw new InputError(`expected "${spelt(kind)}".`);
      return [kind, ...kinds[kind].map(([, type], k) => type.parse([words[k + 1]], folder))];
    },
    format: (value) => value.map(String),
  };
}

export const HYDRO = defineBlock({
  name: 'HYDRO',
  help: 'Ideal or second-order viscous hydrodynamics on a grid. With BLOCK PARTICLIZATION its surface emits hadrons.',
  keys: {
    start: optional(
      variants({
        spots: [],
        nuclei: [],
        gubser: [
          ['Q', SIZE],
          ['T', SIZE],
        ],
        bjorken: [['T', TEMPERATURE]],
        rest: [['T', TEMPERATURE]],
        riemann: [
          ['LEFT', DENSITY],
          ['RIGHT', DENSITY],
        ],
      }),
      "The spots below; a collision of BLOCK NUCLEI; Gubser's flow, with Q in 1/fm and the dimensionless T at rho = 0; Bjorken's; matter at rest in the laboratory; or a Cartesian shock tube of two energy densities. Absent: nuclei if the card has them, and else spots.",
    ),
    spot: repeated(
      tuple('E X Y WIDTH_X WIDTH_Y', DENSITY, PLACE, PLACE, SIZE, SIZE),
      'A Gaussian of the energy density, in GeV/fm^3 and fm.',
    ),
    eta_width: optional(
      SIZE,
      'Spots and nuclei fall off as Gaussians in eta, in 3+1 dimensions. Absent: boost invariance.',
    ),
    eta_plateau: optional(real({ min: 0, max: 10 }), 'They are flat up to this |eta|. Absent: 0.'),
    eos: optional(
      variants({ lattice: [], conformal: [['G', real({ min: 0.1, max: 1e3 })]] }),
      'HotQCD joined to BLOCK HADRONS, or e = 3P = G pi^2 T^4/30. Absent: lattice for spots, nuclei and bjorken, and else conformal 42.25.',
    ),
    scheme: withDefault(
      choice(SCHEME_NAMES),
      'hll',
      'HLL between limited lines; PPM with HLLE; SHASTA; or Kurganov-Tadmor with WENO5.',
    ),
    coordinates: optional(
      choice(['milne', 'cartesian']),
      'Cartesian ones are for spots and the shock tube. The keys with eta are then of z, in fm. Absent: milne, but for the shock tube.',
    ),
    charge: optional(
      real({ min: -10, max: 10 }),
      'Adds a conserved charge, with so much for a unit of entropy at the start. It does not act on the fluid.',
    ),
    eta_s: withDefault(real({ min: 0, max: 10 }), 0, 'The shear viscosity over the entropy density.'),
    zeta_s: optional(
      tuple('PEAK T WIDTH', real({ min: 0, max: 10 }), TEMPERATURE, real({ min: 1e-3, max: 10 })),
      'The same of the bulk viscosity: PEAK/[1 + ((T - T_peak)/WIDTH)^2].',
      'GeV',
    ),
    terms: optional(
      choice(['minimal', 'full']),
      'full adds the couplings of the 14-moment theory. Absent: minimal for gubser, and else full.',
    ),
    shear_time: withDefault(
      real({ min: 3, max: 100 }),
      5,
      'The relaxation time of the shear stress, over eta/(e + P).',
    ),
    bulk_expansion: optional(
      real({ min: 0, max: 10 }),
      "The factor on theta Pi in the bulk pressure's equation. Absent: 2/3.",
    ),
    vorticity: withDefault(SWITCH, false, 'The shear stress turns with the fluid.'),
    tau0: optional(
      SIZE,
      'The start. Absent: 1 for gubser, 0.1 for a glasma, and else 0.6. Cartesian runs start at 0.',
      'fm',
    ),
    until: optional(
      SIZE,
      'The end. Absent: the last probe; or for spots, nuclei and bjorken, once all is below the switching temperature.',
      'fm',
    ),
    spacing: optional(
      SIZE,
      'Of the cells across the beam. Absent: a third of the narrowest spot or of a nucleon, or 0.05 fm.',
      'fm',
    ),
    extent: optional(SIZE, 'The grid reaches this far from the axis. Absent: from the start.', 'fm'),
    eta_spacing: optional(SIZE, 'Of the cells in eta. Absent: a quarter of eta_width, or 0.025.'),
    eta_extent: optional(real({ min: 0.01, max: 15 }), 'Their reach. Absent: from the start.'),
    step: optional(SIZE, 'At most a quarter of a cell. Absent: a fifth.', 'fm'),
    switching: withDefault(real({ min: 0.05, max: 0.4 }), 0.15, 'The temperature of the surface.', 'GeV'),
    shear_cap: optional(
      real({ min: 0.1, max: 10 }),
      'sqrt(pi:pi) is kept below this times e + P. Absent: 0.8, and 1.5 for a glasma.',
    ),
    dilute: optional(
      real({ min: 0, max: 10 }),
      'Below this energy density the stresses fade. Absent: 0.02, or 0 for a conformal gas.',
      'GeV/fm^3',
    ),
    maps: optional(
      rising(list(real({ min: 0, max: 1e3 }))),
      'The times of the table "maps", which has the temperature at eta = 0.',
      'fm',
    ),
    probe: repeated({ ...list(PLACE), syntax: 'TAU X Y, perhaps with ETA' }, 'A row of the table "probes".', 'fm'),
  },
});

export type HydroKeys = Settings<typeof HYDRO>;
