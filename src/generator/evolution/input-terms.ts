import { GLUON } from '../../core/constants.js';
import { InputError, quoted } from '../../core/errors.js';
import { POSITIVE, real, tuple, type ValueType, word } from '../card/values.js';
import { isParton, parseParticle, particleName } from '../model/particles.js';
import type { InputDensity } from './densities.js';

/** Adds A xᵃ (1−x)ᵇ to x f of one flavour. */
export type InputTerm = readonly [flavour: number, normalisation: number, smallXPower: number, largeXPower: number];

export const PARTON: ValueType<number> = word(
  'a quark, an antiquark or g',
  (text) => {
    const id = text === '0' ? GLUON : parseParticle(text);
    if (!isParton(id)) throw new InputError(`${quoted(text)} is no quark, antiquark or gluon.`);
    return id;
  },
  particleName,
);

const SMALL_X_POWER: ValueType<number> = word('a number > -1', (text) => {
  const power = real().parse([text], '');
  if (power > -1) return power;
  throw new InputError(`x^${text} is not integrable: the momentum sum needs a power above -1.`);
});

export const INPUT_TERM: ValueType<InputTerm> = tuple('FLAVOUR A a b', PARTON, real(), SMALL_X_POWER, POSITIVE);

export function termDensity(terms: readonly InputTerm[]): InputDensity {
  return (flavour, x) => {
    let total = 0;
    for (const term of terms) if (term[0] === flavour) total += term[1] * x ** term[2] * (1 - x) ** term[3];
    return total;
  };
}
