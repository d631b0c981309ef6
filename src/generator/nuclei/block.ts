import { InputError, quoted } from '../../core/errors.js';
import { defineBlock, optional, withDefault } from '../card/schema.js';
import { integer, list, real, rising, tuple, word } from '../card/values.js';
import { NAMED_NUCLEI } from './woods-saxon.js';

const NAMES = Object.keys(NAMED_NUCLEI);
const MASS_NUMBER = integer({ min: 4, max: 300 });

const NUCLEUS = word(`${NAMES.join(', ')} or a mass number`, (text) => {
  const name = NAMES.find((known) => known.toLowerCase() === text.toLowerCase());
  if (name === undefined && !/^\d/.test(text))
    throw new InputError(`${quoted(text)} is no known nucleus. Write ${NAMES.join(', ')} or a mass number.`);
  return name ?? String(MASS_NUMBER.parse([text], ''));
});

const [RADIUS, SKIN] = [real({ min: 0.5, max: 12 }), real({ min: 0.05, max: 1.5 })];
export const NUCLEON_ENERGY = real({ min: 10, max: 1e5 });

export const NUCLEI = defineBlock({
  name: 'NUCLEI',
  help: 'Two colliding nuclei, in the frame in which their nucleons have equal momenta. The first flies along +z, centred at x = b/2.',
  keys: {
    species: withDefault(
      tuple(`two, each ${NUCLEUS.syntax}`, NUCLEUS, NUCLEUS),
      ['Au', 'Au'],
      'A name has its measured shape. A mass number has R = 1.12 A^(1/3) - 0.86 A^(-1/3) fm and a skin of 0.54 fm.',
    ),
    woods_saxon: optional(
      tuple('RADIUS SKIN RADIUS SKIN', RADIUS, SKIN, RADIUS, SKIN),
      'Other shapes for the two.',
      'fm',
    ),
    sqrt_s: withDefault(NUCLEON_ENERGY, 200, 'Of a pair of nucleons.', 'GeV'),
    impact_parameter: withDefault(
      rising(list(real({ min: 0, max: 30 }))),
      [0],
      'One value, or the two ends of a range that is filled as b db.',
      'fm',
    ),
    sigma_nn: optional(
      real({ min: 1, max: 200 }),
      'The inelastic cross section of nucleons, which counts the participants. Absent: from the energy.',
      'mb',
    ),
  },
});
