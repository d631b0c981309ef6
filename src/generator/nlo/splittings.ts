/** Which real processes belong to a Born process, and their singular pairs: Frederix et al., JHEP 10 (2009) 003, sections 3 and 6. */
import { range } from '../../core/collections.js';
import { CA, CF, GLUON } from '../../core/constants.js';
import { isParton, isQuark } from '../model/particles.js';

const TF = 0.5;

/** A real process is its Born process, with one leg changed perhaps, and with one parton after the last leg. */
export interface Splitting {
  /** `gluon` emits one; `pair` turns a gluon into q q̄; `quark` is an incoming quark that leaves a gluon; `regular` has no singularity. */
  readonly kind: 'gluon' | 'pair' | 'quark' | 'regular';
  readonly particles: readonly number[];
}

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
  sets.push(leg < 2 ? both.map((id) => made('quark', id, id)) : quarks.map((id) => made('pair', id, -id)));
  // As in q q̄ → H g.
  if (leg === 0 && born[1] === GLUON && colouredLegs(born).length === 2)
    sets.push(both.map((id) => ({ kind: 'regular', particles: [id, -id, ...born.slice(2), GLUON] })));
  return sets;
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
export function singularPairs(real: readonly number[], borns: ReadonlySet<string>): Int32Array {
  const legs = colouredLegs(real);
  const isPair = (k: number, l: number): boolean => {
    const parent = k < 2 || k === l ? undefined : merged(real[k], real[l], l < 2);
    return parent !== undefined && borns.has(processKey(real.with(l, parent).toSpliced(k, 1)));
  };
  return Int32Array.from(legs.flatMap((k) => legs.filter((l) => isPair(k, l)).flatMap((l) => [k, l])));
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
