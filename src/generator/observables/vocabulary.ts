/** The names and functions with which expressions speak of an event. */

import { HIGGS, TOP, W_BOSON, Z_BOSON } from '../../core/constants.js';
import { InputError, quoted, suggestion } from '../../core/errors.js';
import { compileExpression, type Evaluator, expectArguments, type Vocabulary } from '../../core/expression/compile.js';
import { type Expression, parseExpression } from '../../core/expression/parse.js';
import type { ByParticle } from '../model/parameters.js';
import { isHadron } from '../model/particles.js';
import {
  currentMomentum,
  EACH,
  PARTICLE_FUNCTIONS,
  particleFunction,
  speaksOfEach,
  sumOverParticles,
} from './each-particle.js';
import { type EventView, JETS, LEPTONS, NEUTRINOS, OBJECT_KINDS, type ObjectKind } from './event-view.js';
import { durhamTransition } from './exclusive-jets.js';
import {
  azimuth,
  azimuthGap,
  copy,
  deltaR,
  mass,
  pseudorapidity,
  pt,
  rapidity,
  transverseMass,
} from './four-vectors.js';
import type { Scattering } from './scattering.js';
import { scatteringVariables } from './scattering-variables.js';
import { cParameter, thrust } from './shapes.js';

/** What an expression may know beside the event. */
export interface Scope {
  readonly masses: ByParticle;
  /** PDG codes. */
  readonly beams: readonly number[];
  /** Which of `mur` and `muf` have a value where the expression is used. */
  readonly scales: readonly ('mur' | 'muf')[];
  /** The fields of the events' `info` column, each of which is a name. */
  readonly infoNames?: readonly string[];
}

/** Gives a four-momentum in its own storage; NaN if the event has no such object. */
type VectorEvaluator = () => Float64Array;

const OF_ONE = new Map<string, (p: Float64Array, at: number) => number>([
  ['pt', pt],
  ['y', rapidity],
  ['eta', pseudorapidity],
  ['phi', azimuth],
  ['m', mass],
  ['mt', transverseMass],
  ...['e', 'px', 'py', 'pz'].map((name, mu) => [name, (p: Float64Array, at: number): number => p[at + mu]] as const),
]);

const OF_TWO = new Map<string, (p: Float64Array, q: Float64Array) => number>([
  ['dr', (p, q) => deltaR(p, 0, q, 0)],
  ['dphi', (p, q) => azimuthGap(azimuth(p, 0), azimuth(q, 0))],
  ['dy', (p, q) => Math.abs(rapidity(p, 0) - rapidity(q, 0))],
]);

const ABSENT = new Float64Array(4).fill(Number.NaN);
const OBJECT_NAME = new RegExp(`^(${OBJECT_KINDS.join('|')})([1-9]\\d?)$`);
const OBJECT_EXAMPLES = [...OBJECT_KINDS.map((kind) => `${kind}1`), 'miss', 'all', 'boson', EACH];
const FRAMES = ['lab', 'breit'];
const MASS_NAMES = { mz: Z_BOSON, mw: W_BOSON, mh: HIGGS, mtop: TOP };

/** The sum of the final particles that have any of these kind bits; with none given, of all. */
function total(view: EventView, bits?: number): VectorEvaluator {
  const sum = new Float64Array(4);
  return () => {
    const { final, kinds } = view;
    sum[0] = sum[1] = sum[2] = sum[3] = 0;
    for (let k = 0; k < final.count; k++) {
      if (bits === undefined || kinds[k] & bits)
        for (let mu = 0; mu < 4; mu++) sum[mu] += view.weightOf(k) * final.p[4 * k + mu];
    }
    return sum;
  };
}

/** The hardest Higgs, Z or W boson, in that order; failing those, all leptons and neutrinos together. */
function boson(view: EventView): VectorEvaluator {
  const kinds = (['h', 'z', 'w'] as const).map((name) => OBJECT_KINDS.indexOf(name));
  const [leptons, result] = [total(view, (1 << LEPTONS) | (1 << NEUTRINOS)), new Float64Array(4)];
  return () => {
    const kind = kinds.find((own) => view.objects(own).count > 0);
    if (kind === undefined) return view.objects(LEPTONS).count + view.objects(NEUTRINOS).count > 1 ? leptons() : ABSENT;
    copy(view.objects(kind).p, 0, result, 0);
    return result;
  };
}

/** Throws unless the beams are a lepton and a hadron. */
function scatteringOf(view: EventView, beams: readonly number[], name: string): () => Scattering {
  if (beams.filter(isHadron).length !== 1) throw new InputError(`${name} needs one lepton beam and one hadron beam.`);
  const hadron = beams.findIndex(isHadron);
  return () => view.scattering(hadron);
}

/** Jets are in the frame that they were found in, and all else is in the laboratory, unless lab() or breit() says otherwise. */
function compileVector(node: Expression, view: EventView, beams: readonly number[], frame?: string): VectorEvaluator {
  if (node.kind === 'call' && FRAMES.includes(node.name)) {
    expectArguments(node.name, node.arguments, 1);
    return compileVector(node.arguments[0], view, beams, node.name);
  }
  const result = new Float64Array(4);
  if (node.kind === 'binary' && node.operator === '+') {
    const [left, right] = [node.left, node.right].map((side) => compileVector(side, view, beams, frame));
    return () => {
      const p = left();
      const q = right();
      result[0] = p[0] + q[0];
      result[1] = p[1] + q[1];
      result[2] = p[2] + q[2];
      result[3] = p[3] + q[3];
      return result;
    };
  }
  if (node.kind !== 'name') throw new InputError('expected an object or a sum of objects, such as j1 or l1 + l2.');
  const object = compileObject(node.name, view);
  const own = view.jets.isBreit && node.name.startsWith('j') ? 'breit' : 'lab';
  if (frame === undefined || frame === own) return object;
  const event = scatteringOf(view, beams, 'breit()');
  return () => {
    copy(object(), 0, result, 0);
    if (frame === 'lab') event().breit.leave(result, 0);
    else event().breit.enter(result, 0);
    return result;
  };
}

function compileObject(text: string, view: EventView): VectorEvaluator {
  if (text === 'boson') return boson(view);
  if (text === EACH) return currentMomentum(view);
  if (text === 'miss' || text === 'all') return total(view, text === 'miss' ? 1 << NEUTRINOS : undefined);
  const [, name, rank] = OBJECT_NAME.exec(text) ?? [];
  if (name === undefined) throw new InputError(`unknown object ${quoted(text)}. ${suggestion(text, OBJECT_EXAMPLES)}`);
  const result = new Float64Array(4);
  const [kind, index] = [OBJECT_KINDS.indexOf(name as ObjectKind), Number(rank) - 1];
  return () => {
    const { p, count } = view.objects(kind);
    if (index >= count) return ABSENT;
    copy(p, 4 * index, result, 0);
    return result;
  };
}

function sumOverFinal(view: EventView, quantity: (p: Float64Array, at: number) => number): Evaluator {
  return () => {
    let sum = 0;
    for (let k = 0; k < view.final.count; k++) sum += view.weightOf(k) * quantity(view.final.p, 4 * k);
    return sum;
  };
}

function vocabulary(view: EventView, { masses, beams, scales, infoNames = [] }: Scope): Vocabulary {
  const hadron = beams.findIndex(isHadron);
  const scattering = scatteringVariables(() => view.scattering(hadron));
  const variables = new Map<string, Evaluator>([
    ['ht', sumOverFinal(view, pt)],
    ['mtsum', sumOverFinal(view, transverseMass)],
    ['thrust', () => thrust(view.final)],
    ['cparameter', () => cParameter(view.final)],
    ...[2, 3, 4, 5].map((jets) => {
      const transition = durhamTransition(jets);
      return [`y${jets}${jets + 1}`, (): number => transition(view.final)] as const;
    }),
    ['nfinal', sumOverFinal(view, () => 1)],
    ['njets', () => view.objects(JETS).count],
    ['sqrts', () => Math.sqrt((view.beams[0] + view.beams[4]) ** 2 - (view.beams[3] + view.beams[7]) ** 2)],
    ...Object.entries(MASS_NAMES).map(([name, id]) => [name, (): number => masses[id] ?? 0] as const),
    ...scales.map((name) => [name, name === 'mur' ? (): number => view.mur : (): number => view.muf] as const),
    ...(beams.filter(isHadron).length === 1 ? Object.entries(scattering) : []),
    ...infoNames.map((name) => [name, (): number => view.info?.get(name)?.[view.row] ?? Number.NaN] as const),
  ]);
  const own: Vocabulary = {
    names: [...variables.keys()],
    functions: [...OF_ONE.keys(), ...OF_TWO.keys(), ...PARTICLE_FUNCTIONS, 'sum'],
    variable(name) {
      if (variables.has(name)) return variables.get(name);
      if (name === 'mur' || name === 'muf')
        throw new InputError(`${name} has no value yet where this expression is used.`);
      if (Object.hasOwn(scattering, name) && !OBJECT_NAME.test(name)) scatteringOf(view, beams, name);
      if (OBJECT_NAME.test(name) || OBJECT_EXAMPLES.includes(name)) {
        throw new InputError(`${name} is an object, not a number. Use it in a function, as in pt(${name}).`);
      }
      return undefined;
    },
    call(name, parameters) {
      if (PARTICLE_FUNCTIONS.includes(name)) return particleFunction(name, parameters, view);
      if (name === 'sum') {
        expectArguments(name, parameters, 1);
        return sumOverParticles(view, compileExpression(parameters[0], own));
      }
      const [ofOne, ofTwo] = [OF_ONE.get(name), OF_TWO.get(name)];
      if (FRAMES.includes(name))
        throw new InputError(`${name}() gives an object, not a number. Use it in a function, as in eta(${name}(j1)).`);
      if (!ofOne && !ofTwo) return undefined;
      expectArguments(name, parameters, ofOne ? 1 : 2);
      const [first, second] = parameters.map((parameter) => compileVector(parameter, view, beams));
      return ofTwo ? () => ofTwo(first(), second()) : ofOne && (() => ofOne(first(), 0));
    },
  };
  return own;
}

/** The value of an expression for whichever event `view` shows. With `isOfEach` it may speak of the view's current particle. */
export function observable(text: string, view: EventView, scope: Scope, isOfEach = false): Evaluator {
  const expression = parseExpression(text);
  if (!isOfEach && speaksOfEach(expression))
    throw new InputError('each has a value only in a histogram, or within sum(), as in sum(pt(each) > 1).');
  return compileExpression(expression, vocabulary(view, scope));
}
