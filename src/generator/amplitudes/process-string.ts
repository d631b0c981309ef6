import { GLUON, LIGHT_QUARKS } from '../../core/constants.js';
import { InputError, quoted } from '../../core/errors.js';
import { defineBlock, optional, required } from '../card/schema.js';
import { integer, type ValueType } from '../card/values.js';
import { type ModelParameters, massOf } from '../model/parameters.js';
import { isHadron, parseParticle, particleName } from '../model/particles.js';

/** MadGraph's labels for sets of particles. `p` and `j` depend on which quarks are massless. */
const LEPTON_LABELS = new Map([
  ['l+', [-11, -13]],
  ['l-', [11, 13]],
  ['vl', [12, 14, 16]],
  ['vl~', [-12, -14, -16]],
]);
const PARTON_LABELS = ['p', 'p~', 'j'];

/** The labels of the two incoming legs and then of the outgoing ones, in lower case. */
export type ProcessString = readonly string[];

function parseLabel(word: string): string {
  const text = word.toLowerCase();
  const labels = [...PARTON_LABELS, ...LEPTON_LABELS.keys()];
  if (labels.includes(text)) return text;
  if (/^(qcd|qed)\W/.test(text))
    throw new InputError(`give coupling orders on lines of their own, as in "${text.slice(0, 3)} 2".`);
  if (/[,/$@[\]()]/.test(text)) {
    throw new InputError(
      `found ${quoted(word)}, but decay chains and excluded particles are not supported here. List the final particles, with blanks between them; MODEL exclude leaves out a boson.`,
    );
  }
  const id = parseParticle(word, labels);
  return isHadron(id) ? 'p' : particleName(id);
}

const PROCESS_STRING: ValueType<ProcessString> = {
  syntax: 'A B > C D ...',
  parse(words) {
    const sides = words
      .join(' ')
      .split('>')
      .map((side) =>
        side
          .split(' ')
          .filter((word) => word !== '')
          .map(parseLabel),
      );
    if (sides.length !== 2 || sides[0].length !== 2 || sides[1].length === 0) {
      throw new InputError(
        `expected two particles, one ">", and the final particles, as in "p p > e+ e- j"; found ${quoted(words.join(' '))}.`,
      );
    }
    return sides.flat();
  },
  format: (labels) => labels.toSpliced(2, 0, '>'),
};

export const PROCESS = defineBlock({
  name: 'PROCESS',
  help: 'Generates leading-order events of a hard process.',
  keys: {
    generate: required(
      PROCESS_STRING,
      "MadGraph's names or PDG codes; p and j are the gluon and the massless quarks, l+ and l- are e and mu, vl is any neutrino.",
    ),
    qcd: optional(integer({ min: 0, max: 12 }), 'The exact power of g_s in the amplitude. Absent: the most possible.'),
    qed: optional(
      integer({ min: 0, max: 12 }),
      'The exact power of e in the amplitude. Absent: what goes with the power of g_s.',
    ),
  },
});

export function isPartonLabel(label: string): boolean {
  return PARTON_LABELS.includes(label);
}

/** The PDG codes that a label stands for. */
export function labelParticles(label: string, model: ModelParameters): readonly number[] {
  if (!isPartonLabel(label)) return LEPTON_LABELS.get(label) ?? [parseParticle(label)];
  return [GLUON, ...LIGHT_QUARKS.filter((quark) => massOf(model, quark) === 0)];
}

export function processName(particles: readonly number[]): string {
  return PROCESS_STRING.format(particles.map(particleName)).join(' ');
}
