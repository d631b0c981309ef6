/** Single amplitudes of gluons, for programs. */

import { GLUON } from '../../core/constants.js';
import { InputError } from '../../core/errors.js';
import { checkPoint, type Point } from '../amplitudes/squared-amplitude.js';
import type { ColourPoint } from './colours.js';
import { type Configuration, helicityBits } from './configuration.js';
import { helicityTrees } from './helicity-trees.js';
import { type LoopAmplitude, LoopAmplitudes, type LoopSettings, MOST_DRESSED, USUAL_LOOP } from './loop/amplitudes.js';
import { MOST_GLUONS } from './trees.js';

export interface GluonPoint {
  readonly momenta: Point;
  /** Such as "+-+-", with all gluons outgoing. */
  readonly helicities: string;
  /** The row and the column, from 1 to 3, of each gluon's unit matrix. Without them the amplitude is ordered. */
  readonly colours?: readonly (readonly number[])[];
}

/** At g = 1. A loop is in the FDH scheme, unrenormalised and over c_Γ, at a scale in GeV. */
export interface GluonAmplitudes {
  tree(point: GluonPoint): { readonly re: number; readonly im: number };
  loop(point: GluonPoint, mu: number): LoopAmplitude;
}

function checked(legs: number, { momenta, helicities, colours }: GluonPoint): [Configuration, ColourPoint | undefined] {
  checkPoint(momenta, new Array(legs).fill(GLUON), new Array(legs).fill(0));
  if (!new RegExp(`^[+-]{${legs}}$`).test(helicities))
    throw new InputError(`helicities must be ${legs} signs, such as +-+-.`);
  if (
    colours &&
    (colours.length !== legs ||
      !colours.every(([row, column]) => [row, column].every((own) => [1, 2, 3].includes(own))))
  )
    throw new InputError(`colours must be ${legs} pairs of numbers from 1 to 3.`);
  return [
    { momenta: Float64Array.from(momenta.flat()), helicities: helicityBits(helicities) },
    colours && {
      rows: Uint8Array.from(colours, ([row]) => row - 1),
      columns: Uint8Array.from(colours, ([, column]) => column - 1),
    },
  ];
}

export function createGluonAmplitudes(legs: number, options: Partial<LoopSettings> = {}): GluonAmplitudes {
  if (!(Number.isInteger(legs) && legs >= 4 && legs <= MOST_GLUONS))
    throw new InputError(`there must be 4 to ${MOST_GLUONS} gluons, not ${legs}.`);
  const settings = { ...USUAL_LOOP, ...options };
  const [trees, loops] = [helicityTrees(legs, settings.kernels), [] as LoopAmplitudes[]];
  return {
    tree(point) {
      const [own, colours] = checked(legs, point);
      return trees([own], colours)[0];
    },
    loop(point, mu) {
      const [own, colours] = checked(legs, point);
      if (!(mu > 0 && mu < Infinity)) throw new InputError(`${mu} GeV is not a positive, finite scale.`);
      if (colours && legs > MOST_DRESSED) throw new InputError(`a dressed loop has up to ${MOST_DRESSED} gluons.`);
      loops[Number(!colours)] ??= new LoopAmplitudes(legs, !colours, settings);
      return loops[Number(!colours)].evaluate([{ ...own, mu }], colours)[0];
    },
  };
}
