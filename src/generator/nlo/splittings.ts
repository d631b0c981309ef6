/** Which real processes belong to a Born process, and their singular pairs: Frederix et al., JHEP 10 (2009) 003, sections 3 and 6. */

import { range } from '../../core/collections.js';
import { CA, CF, GLUON } from '../../core/constants.js';
import { type ModelParameters, massOf } from '../model/parameters.js';
import { isParton, isQuark } from '../model/particles.js';

const TF = 0.5;

/** A real process is its Born process, with one leg changed perhaps, and with one parton after the last leg. */
export interface Splitting {
  /** `gluon` emits one; `pair` turns a gluon into q q̄; `quark` is an incoming quark that leaves a gluon; `regular` has no singularity. */
  readonly kind: 'gluon' | 'pair' | 'quark' | 'regular';
  readonly particles: readonly number[];
}

/** Whether a particle is a massless parton. */
export const lightIn =
  (model: ModelParameters) =>
  (id: number): boolean =>
    isParton(id) && massOf(model, id) === 0;

export const colouredLegs = (particles: readonly number[]): number[] =>
  range(particles.length).filter((leg) => isParton(particles[leg]));

/** Sets of alternatives, of which each point draws one from every set. `flavours` is the number of massless quarks. */
export function splittingsOf(born: readonly number[], leg: number, flavours: number): Splitting[][] {
  const quarks = range(flavours).map((k) => k + 1);
  const both = quarks.flatMap((id) => [id, -id]);
  const made = (kind: Splitting['kind'], changed: number, added: number): Splitting => ({
    kind,
    particles: [...born.with(leg, changed), added],
  });
  const sets = [[made('gluon', born[leg], GLUON)]];
  if (born[leg] !== GLUON) return leg < 2 ? [...sets, [made('pair', GLUON, -born[leg])]] : sets;
  if (flavours === 0) return sets;
  return [...sets, leg < 2 ? both.map((id) => made('quark', id, id)) : quarks.map((id) => made('pair', id, -id))];
}

/** The same for every order of the final particles. */
export const processKey = (particles: readonly number[]): string =>
  `${particles.slice(0, 2)} ${particles.slice(2).sort()}`;

/** What leg l becomes when the final parton k merges into it. Of an outgoing q q̄, k is the antiquark. */
function merged(k: number, l: number, isIncoming: boolean): number | undefined {
  if (k === GLUON) return l;
  if (!isIncoming) return k < 0 && l === -k ? GLUON : undefined;
  if (l === GLUON) return -k;
  return l === k ? GLUON : undefined;
}

/** The pairs (k, l), end to end, whose merging gives one of the Born processes. */
export function singularPairs(
  real: readonly number[],
  borns: ReadonlySet<string>,
  isLight: (id: number) => boolean,
): Int32Array {
  const legs = colouredLegs(real);
  const isPair = (k: number, l: number): boolean => {
    const parent = k < 2 || k === l || !isLight(real[k]) ? undefined : merged(real[k], real[l], l < 2);
    return parent !== undefined && borns.has(processKey(real.with(l, parent).toSpliced(k, 1)));
  };
  return Int32Array.from(legs.flatMap((k) => legs.filter((l) => isPair(k, l)).flatMap((l) => [k, l])));
}

/** The same for two real processes and their pairs if exchanging quarks of one charge takes one to the other. */
function regionKey({ particles }: Splitting, leg: number, isLight: (id: number) => boolean): string {
  const ordered = [...particles.slice(0, 2), particles[leg], particles[particles.length - 1]];
  const present = [...new Set(particles.filter((id) => isQuark(id) && isLight(id)).map(Math.abs))].sort();
  const renamed = (id: number): number =>
    present.includes(Math.abs(id))
      ? Math.sign(id) *
        (2 - Math.abs(id % 2) + 2 * present.filter((other) => (other - id) % 2 === 0).indexOf(Math.abs(id)))
      : id;
  return `${Math.min(leg, 2)} ${ordered.map(renamed)} ${processKey(particles.map(renamed))}`;
}

/** N̄_FKS of eq. (6.7): the pairs that are left of all real processes when equal ones are merged. */
export function independentPairs(
  borns: readonly (readonly number[])[],
  flavours: number,
  isLight: (id: number) => boolean,
): number {
  const keys = borns.flatMap((born) =>
    colouredLegs(born).flatMap((leg) =>
      splittingsOf(born, leg, flavours)
        .flat()
        .map((real) => regionKey(real, leg, isLight)),
    ),
  );
  return new Set(keys).size;
}

export const casimir = (id: number): number => (isQuark(id) ? CF : CA);

/** γ and γ′, eqs. (4.7) to (4.10). */
export const gamma = (id: number, flavours: number): number =>
  isQuark(id) ? 1.5 * CF : (11 * CA) / 6 - (2 * TF * flavours) / 3;
export const gammaPrime = (id: number, flavours: number): number =>
  isQuark(id)
    ? (13 / 2 - (2 * Math.PI ** 2) / 3) * CF
    : (67 / 9 - (2 * Math.PI ** 2) / 3) * CA - (23 * TF * flavours) / 9;

/** M_kl/B for two coloured legs of two or three, where colour conservation fixes it. `total` is the sum of all Casimirs. */
export const colourLink = (k: number, l: number, total: number): number => 2 * (casimir(k) + casimir(l)) - total;

/** (1 − z) P in four dimensions, for the Born parton `id`. `rest` is 1 − z. */
export function kernel(kind: Splitting['kind'], id: number, rest: number): number {
  const z = 1 - rest;
  if (kind === 'pair') return TF * rest * (z * z + rest * rest);
  if (kind === 'quark') return (CF * rest * (1 + rest * rest)) / z;
  return id === GLUON ? 2 * CA * (z + rest * rest * (1 / z + z)) : CF * (1 + z * z);
}

/** (1 − z) times the part of P at order ε. */
export function kernelSlope(kind: Splitting['kind'], id: number, rest: number): number {
  const z = 1 - rest;
  if (kind === 'pair') return -2 * TF * z * rest * rest;
  if (kind === 'quark') return -CF * z * rest;
  return id === GLUON ? 0 : -CF * rest * rest;
}

/** (1 − z) Q, the azimuthal term of a Born gluon. */
export function spinKernel(kind: Splitting['kind'], isIncoming: boolean, rest: number): number {
  const z = 1 - rest;
  const charge = kind === 'gluon' ? -CA : kind === 'pair' ? TF : -CF;
  return 4 * charge * rest * rest * (isIncoming ? 1 / z : z);
}
