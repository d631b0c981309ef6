/**
 * The central fits of Martin, Stirling, Thorne & Watt, Eur. Phys. J. C 63 (2009) 189, table 4, at Q₀ = 1 GeV.
 * Our sets of this name are these inputs under our own evolution.
 */
import { GLUON } from '../../core/constants.js';
import type { InputTerm } from '../evolution/input-terms.js';
import type { QcdSettings } from '../model/running-coupling.js';
import type { Shapes } from './shapes.js';

/** A x^d (1−x)^n (1 + e √x + c x + h x²) */
type Shape = readonly [A: number, d: number, n: number, e?: number, c?: number, h?: number];

interface Fit {
  readonly loops: number;
  readonly alphaS: number;
  readonly upValence: Shape;
  readonly downValence: Shape;
  /** 2(ū + d̄) + s + s̄ */
  readonly sea: Shape;
  readonly gluon: readonly Shape[];
  /** d̄ − ū, whose n is the sea's plus 2. */
  readonly asymmetry: readonly [A: number, d: number, c: number, h: number];
  /** s + s̄, whose d, e and c are the sea's. */
  readonly strange: readonly [A: number, n: number];
  /** s − s̄ = A x^0.2 (1−x)^n (1 − x/x₀) */
  readonly strangeValence: readonly [A: number, n: number, x0: number];
}

const FITS: Readonly<Record<string, Fit>> = {
  'mstw2008-lo': {
    loops: 1,
    alphaS: 0.68183,
    upValence: [1.4335, 0.45232, 3.0409, -2.3737, 8.9924],
    downValence: [5.0903, 0.71978, 5.1244, -4.3654, 7.473],
    sea: [0.59964, -0.16276, 8.8801, -2.9012, 16.865],
    gluon: [[0.0012216, -0.83657, 2.3882, -38.997, 1445.5]],
    asymmetry: [8.9413, 1.876, 8.4703, -36.507],
    strange: [0.10302, 13.242],
    strangeValence: [-0.011523, 10.285, 0.017414],
  },
  'mstw2008-nlo': {
    loops: 2,
    alphaS: 0.49128,
    upValence: [0.25871, 0.29065, 3.2432, 4.0603, 30.687],
    downValence: [12.288, 0.96809, 5.9435, -3.8911, 6.0542],
    sea: [0.3162, -0.21515, 9.2726, -2.6022, 30.785],
    gluon: [
      [1.0805, -0.42848, 3.0225, -2.2922, 3.4894],
      [-1.1168, -0.42776, 32.869],
    ],
    asymmetry: [8.1084, 1.8691, 13.609, -59.289],
    strange: [0.047915, 9.7466],
    strangeValence: [-0.011629, 11.261, 0.01605],
  },
  'mstw2008-nnlo': {
    loops: 3,
    alphaS: 0.45077,
    upValence: [0.2225, 0.27871, 3.3627, 4.4343, 38.599],
    downValence: [17.938, 1.0839, 6.1492, -3.6387, 5.2577],
    sea: [0.64942, -0.11912, 9.4189, -2.6287, 18.065],
    gluon: [
      [3.4055, -0.12178, 2.9278, -2.321, 1.9233],
      [-1.6189, -0.23999, 24.792],
    ],
    asymmetry: [16.244, 2.0741, 6.764, -36.09],
    strange: [0.10455, 9.8689],
    strangeValence: [-0.0093692, 9.5783, 0.018556],
  },
};

export const MSTW_SETS: readonly string[] = Object.keys(FITS);

/** A proton given by its densities at one scale and by how they evolve. */
export interface ProtonModel extends Shapes {
  readonly qcd: QcdSettings;
  /** In GeV. */
  readonly scale: number;
  readonly flavours?: number;
}

/** The terms of a shape, shared out to flavours with these factors. */
function spread([A, d, n, e = 0, c = 0, h = 0]: Shape, shares: Readonly<Record<number, number>>): InputTerm[] {
  const powers = [
    [1, 0],
    [e, 0.5],
    [c, 1],
    [h, 2],
  ].filter(([coefficient]) => coefficient !== 0);
  return Object.entries(shares).flatMap(([flavour, share]) => {
    return powers.map(([coefficient, power]): InputTerm => [Number(flavour), share * A * coefficient, d + power, n]);
  });
}

export function builtInProton(name: string): ProtonModel {
  const { loops, alphaS, upValence, downValence, sea, gluon, asymmetry, strange, strangeValence } = FITS[name];
  const lightSea = (up: number, down: number): Record<number, number> => ({ 2: up, [-2]: up, 1: down, [-1]: down });
  const terms = [
    ...spread(upValence, { 2: 1 }),
    ...spread(downValence, { 1: 1 }),
    ...spread(sea, lightSea(1 / 4, 1 / 4)),
    ...spread([asymmetry[0], asymmetry[1], sea[2] + 2, 0, asymmetry[2], asymmetry[3]], lightSea(-1 / 2, 1 / 2)),
    ...spread([strange[0], sea[1], strange[1], sea[3], sea[4]], { ...lightSea(-1 / 4, -1 / 4), 3: 1 / 2, [-3]: 1 / 2 }),
    ...spread([strangeValence[0], 0.2, strangeValence[1], 0, -1 / strangeValence[2]], { 3: 1 / 2, [-3]: -1 / 2 }),
    ...gluon.flatMap((shape) => spread(shape, { [GLUON]: 1 })),
  ];
  const qcd = { loops, alphaS, referenceScale: 1, lightFlavours: 3, thresholds: [1.4, 4.75], scaleRatio: 1 };
  return { qcd, scale: 1, terms };
}
