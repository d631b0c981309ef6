import { evenSteps } from '../../core/collections.js';
import { SURFACE_FORMATS } from '../../formats/surface/layouts.js';
import { defineBlock, optional, repeated, type Settings, withDefault } from '../card/schema.js';
import { choice, integer, list, PATH, real, rising, SWITCH, word } from '../card/values.js';

const TEMPERATURE = real({ min: 0.05, max: 0.4 });
const LENGTH = real({ min: 0.01, max: 1000 });
const RAPIDITY = real({ min: -15, max: 15 });
const MOMENTUM = real({ min: 0, max: 20 });
const LENGTHS = rising(list(real({ min: 0, max: 1e6 })));

const SHARED = {
  boost_invariant: optional(SWITCH, 'The surface has 2+1 dimensions. Absent: only for the formats of OSU.'),
  temperature: optional(TEMPERATURE, "For all cells, in place of the file's.", 'GeV'),
};

export const SURFACE = defineBlock({
  name: 'SURFACE',
  help: 'The freeze-out surface of a hydrodynamic code.',
  keys: {
    file: repeated(PATH, 'Plain or gzip. Several are parts of one surface.'),
    format: optional(choice(SURFACE_FORMATS), 'Absent: told from the file, where only one fits.'),
    ...SHARED,
    last_column: optional(
      choice(['bulk', 'baryons']),
      "What the 29th and last column of MUSIC's text is. Absent: bulk, if there is no baryon potential.",
    ),
  },
});

export const BLASTWAVE = defineBlock({
  name: 'BLASTWAVE',
  help: 'In place of BLOCK SURFACE, a boost-invariant one from a formula: an ellipse at one time, perhaps with a wall.',
  keys: {
    tau: withDefault(LENGTH, 9, 'The time of the ellipse.', 'fm'),
    radius: withDefault(LENGTH, 8, 'The geometric mean of its half axes.', 'fm'),
    aspect: withDefault(real({ min: 0.2, max: 5 }), 1.1, 'The half axis along y over that along x.'),
    flow: withDefault(
      real({ min: 0, max: 3 }),
      0.9,
      'The transverse rapidity at the edge. It grows linearly, and is normal to the edge.',
    ),
    flow2: withDefault(real({ min: -0.5, max: 0.5 }), 0.05, 'The factor on it is 1 + flow2 cos(2 phi).'),
    temperature: withDefault(TEMPERATURE, 0.15, 'Of all cells.', 'GeV'),
    mu_b: withDefault(real({ min: -1, max: 1 }), 0, 'The baryon potential.', 'GeV'),
    shear: withDefault(
      real({ min: -1, max: 1 }),
      0,
      'pi^zz in the rest frame; pi^xx and pi^yy are minus half of it.',
      'GeV/fm^3',
    ),
    bulk: withDefault(real({ min: -1, max: 1 }), 0, 'The bulk pressure.', 'GeV/fm^3'),
    wall: optional(LENGTH, 'The edge emits from this time on. It is spacelike, and so has backflow.', 'fm'),
    rings: withDefault(
      integer({ min: 1, max: 2000 }),
      24,
      'Of cells, in the ellipse and in the wall. Each has twice as many cells.',
    ),
  },
});

export const HADRON_TABLES = ['spectra', 'azimuthal', 'dn_dpt', 'dn_dy', 'spacetime'] as const;

export const PARTICLIZATION = defineBlock({
  name: 'PARTICLIZATION',
  help: 'Hadrons from BLOCK SURFACE, BLASTWAVE or HYDRO, by the formula of Cooper and Frye.',
  keys: {
    method: withDefault(
      choice(['sample', 'integrate', 'compare']),
      'sample',
      'Events, or smooth tables; or events, with the smooth tables beside theirs.',
    ),
    species: optional(
      list(word('a PDG code or a name, such as pi+, K- or p~', String)),
      'Those of the output. Absent: all, and in distributions pi+, K+ and p.',
    ),
    df: withDefault(
      choice(['none', '14', 'ce', 'ptm', 'ptb']),
      'ptm',
      'The viscous correction: 14-moment, Chapman-Enskog, or a modified equilibrium.',
    ),
    shear: withDefault(SWITCH, true, "Use the surface's shear stress."),
    bulk: withDefault(SWITCH, true, 'Use its bulk pressure.'),
    diffusion: withDefault(SWITCH, true, 'Use its baryon diffusion.'),
    mu_b: withDefault(SWITCH, true, 'Use its baryon potential.'),
    mu_s: withDefault(SWITCH, true, 'Use its strangeness potential.'),
    mu_q: withDefault(SWITCH, true, 'Use its charge potential.'),
    flux: withDefault(
      choice(['outflow', 'signed', 'fixed-yield', 'reflect']),
      'outflow',
      'What becomes of hadrons that fly back into the fluid. signed gives them the weight -1.',
    ),
    clip: withDefault(
      SWITCH,
      true,
      'Keep a linear correction within the equilibrium distribution. Sampling always does.',
    ),
    skip_inward: withDefault(SWITCH, true, 'Leave out the cells through which the fluid flows in.'),
    thermo: withDefault(
      choice(['gas', 'surface']),
      'gas',
      'Whose energy density, pressure and baryon density scale the corrections.',
    ),
    ...SHARED,
    y_max: withDefault(
      real({ min: 0.01, max: 10 }),
      1,
      'A boost-invariant surface emits within this rapidity. Of another, dn_dpt takes that range.',
    ),
    hadrons: optional(
      real({ min: 1, max: 1e13 }),
      'Make enough events for this many hadrons, unless RUN events is given.',
    ),
    oversample: withDefault(
      integer({ min: 1, max: 1e6 }),
      1,
      'Samples in one event, whose hadrons have the inverse of it as their weight.',
    ),
    tables: optional(
      list(choice([...HADRON_TABLES, 'none'])),
      'Beside the yields. Absent: spectra for integrate, and dn_dpt for compare.',
    ),
    pt: withDefault(
      rising(list(MOMENTUM)),
      [0.1, 0.2, 0.3, 0.4, 0.6, 0.8, 1, 1.25, 1.5, 2, 2.5, 3],
      'The points of spectra and azimuthal.',
      'GeV',
    ),
    y: withDefault(rising(list(RAPIDITY)), [0], 'Their rapidities.'),
    phi_points: withDefault(integer({ min: 8, max: 256 }), 32, 'Their azimuths.'),
    harmonics: withDefault(rising(list(integer({ min: 1, max: 12 }))), [2], 'The n of v_n.'),
    pt_bins: withDefault(rising(list(MOMENTUM)), evenSteps(15, 0, 0.2), 'The edges of dn_dpt.', 'GeV'),
    y_bins: withDefault(
      rising(list(RAPIDITY)),
      evenSteps(24, -6, 0.5),
      'The edges in rapidity and in space-time rapidity.',
    ),
    tau_bins: withDefault(LENGTHS, evenSteps(20, 0, 1), 'The edges in proper time.', 'fm'),
    r_bins: withDefault(LENGTHS, evenSteps(15, 0, 1), 'The edges in radius.', 'fm'),
    refine: withDefault(integer({ min: 1, max: 4 }), 1, "A factor on the integrator's points in each direction."),
  },
});

export type ParticlizationKeys = Settings<typeof PARTICLIZATION>;
