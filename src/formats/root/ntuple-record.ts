/** The entries of an ntuple as events: Bern et al., Comput. Phys. Commun. 185 (2014) 1443, table 1 and eqs. (23) to (49). */
import { GLUON, QUARK_SUM } from '../../core/constants.js';
import {
  allocateParticles,
  allocateTerms,
  listRows,
  type Particles,
  STATUS,
  TERM_PARTS,
  type TermPart,
  type Terms,
} from '../../core/event-batch.js';
import type { Entries } from './branch-reader.js';

/** A branch's values for the entries of one batch. An optional one that the file lacks is undefined. */
export interface BatchBranches {
  readonly rows: number;
  list(name: string): Entries | undefined;
  /** One value for each entry. */
  numbers(name: string): Float64Array | undefined;
}

const PARTS: Readonly<Record<string, TermPart>> = {
  B: 'born',
  V: 'virtual',
  L: 'virtual',
  I: 'integrated',
  R: 'real',
  S: 'counter-event',
};
const PART_CODES = Int32Array.from({ length: 128 }, (_, code) =>
  TERM_PARTS.indexOf(PARTS[String.fromCharCode(code).toUpperCase()] ?? 'unknown'),
);
const COUNTER_EVENT = TERM_PARTS.indexOf('counter-event');

/** Each entry's place in `TERM_PARTS`. Its letter may stand behind a length. */
export function partsOf(branches: BatchBranches): Int32Array {
  const parts = new Int32Array(branches.rows);
  const text = branches.list('part');
  for (let row = 0; text && row < parts.length; row++)
    for (let at = text.offsets[row]; at < text.offsets[row + 1] && parts[row] === 0; at++)
      parts[row] = PART_CODES[text.values[at]] ?? 0;
  return parts;
}

/** The four parts that add up to NLO, of those that the entries have. */
export function namedParts(parts: Int32Array): TermPart[] {
  return [...new Set(parts)]
    .filter((code) => code > 0)
    .map((code) => (code === COUNTER_EVENT ? 'real' : TERM_PARTS[code]))
    .filter((name, k, all) => all.indexOf(name) === k)
    .sort();
}

/** Quarks up to b, leptons, gluons and photons have none but what rounding to single precision gives them. */
const isMassless = (id: number): boolean => Math.abs(id) <= 5 || (Math.abs(id) >= 11 && Math.abs(id) <= 22);
/** Above this share of its energy, a mass is no rounding. */
const ROUNDING_MASS = 2e-3;

/** The beams, the incoming partons, which follow from the momenta, and the final particles. */
export function particlesOf(branches: BatchBranches, beams: readonly number[], energies: readonly number[]): Particles {
  const { rows } = branches;
  const [kf, e, px, py, pz] = ['kf', 'E', 'px', 'py', 'pz'].map((name) => branches.list(name) as Entries);
  const [counts, ids] = [branches.numbers('nparticle'), [branches.numbers('id1'), branches.numbers('id2')]];
  const particles = allocateParticles(rows, 4 * rows + kf.values.length);
  let at = 0;
  for (let row = 0; row < rows; row++) {
    const count = counts ? counts[row] : kf.offsets[row + 1] - kf.offsets[row];
    const [start, a, b, c, d, f] = [
      at,
      kf.offsets[row],
      e.offsets[row],
      px.offsets[row],
      py.offsets[row],
      pz.offsets[row],
    ];
    const held = Math.min(
      kf.offsets[row + 1] - a,
      e.offsets[row + 1] - b,
      px.offsets[row + 1] - c,
      py.offsets[row + 1] - d,
      pz.offsets[row + 1] - f,
    );
    if (!(count >= 0 && count <= held))
      throw new RangeError(`an entry has ${count} particles, but momenta for ${held}`);
    let plus = 0;
    let minus = 0;
    at += 4;
    for (let k = 0; k < count; k++, at++) {
      const [energy, x, y, z] = [e.values[b + k], px.values[c + k], py.values[d + k], pz.values[f + k]];
      const square = energy * energy - x * x - y * y - z * z;
      particles.id[at] = kf.values[a + k];
      particles.status[at] = STATUS.final;
      particles.mother1[at] = 3;
      particles.mother2[at] = 4;
      particles.e[at] = energy;
      particles.px[at] = x;
      particles.py[at] = y;
      particles.pz[at] = z;
      particles.m[at] =
        square <= 0 || (square < (ROUNDING_MASS * energy) ** 2 && isMassless(particles.id[at])) ? 0 : Math.sqrt(square);
      plus += energy + z;
      minus += energy - z;
    }
    for (let side = 0; side < 2; side++) {
      const [beam, parton] = [start + side, start + 2 + side];
      particles.id[beam] = beams[side];
      particles.status[beam] = STATUS.beam;
      particles.e[beam] = energies[side];
      particles.pz[beam] = side === 0 ? energies[0] : -energies[1];
      particles.id[parton] = ids[side]?.[row] ?? 0;
      particles.status[parton] = STATUS.incoming;
      particles.mother1[parton] = side + 1;
      particles.e[parton] = (side === 0 ? plus : minus) / 2;
      particles.pz[parton] = (side === 0 ? plus : -minus) / 2;
    }
    particles.offsets[row + 1] = at;
  }
  return listRows(particles, 0, rows);
}

/** The weights of the densities q(x), q(x/x′)/x′, g(x) and g(x/x′)/x′ of each beam start here, and their logarithms 8 later. */
const [FIRST_DENSITY, LOGARITHMS] = [2, 8];

export function termsOf(branches: BatchBranches): Terms {
  const { rows } = branches;
  const [id1, id2, x1, x2, alphas, power] = ['id1', 'id2', 'x1', 'x2', 'alphas', 'alphasPower'].map(
    (name) => branches.numbers(name) as Float64Array,
  );
  const matrix = (branches.numbers('me_wgt2') ?? branches.numbers('me_wgt')) as Float64Array;
  const [extra, counts, parts] = [branches.list('usr_wgts'), branches.numbers('nuwgt'), partsOf(branches)];
  const shifts = [branches.numbers('x1p'), branches.numbers('x2p')];
  const room = rows + (extra?.values.length ?? 0);
  const terms = { ...allocateTerms(rows, room), cRR: new Float64Array(room), part: new Int32Array(room) };
  let at = 0;
  for (let row = 0; row < rows; row++) {
    const count = extra ? Math.min(counts?.[row] ?? Infinity, extra.offsets[row + 1] - extra.offsets[row]) : 0;
    const u = (k: number): number => (extra && k < count ? extra.values[extra.offsets[row] + k] : 0);
    let unit = 1;
    for (let k = 0; k < power[row]; k++) unit /= alphas[row];
    // Term −1 is the matrix element's own; the others replace one beam's density.
    for (let k = -1; k < (count > FIRST_DENSITY ? LOGARITHMS : 0); k++) {
      const side = k >> 2;
      const shift = k >= 0 && k % 2 === 1 ? (shifts[side]?.[row] ?? 1) : 1;
      terms.c0[at] = (unit * (k < 0 ? matrix[row] : u(FIRST_DENSITY + k))) / shift;
      terms.cF[at] = k < 0 ? 0 : (unit * u(FIRST_DENSITY + LOGARITHMS + k)) / shift;
      terms.cR[at] = k < 0 ? unit * u(0) : 0;
      terms.cRR[at] = k < 0 ? unit * u(1) : 0;
      terms.id1[at] = id1[row] || GLUON;
      terms.id2[at] = id2[row] || GLUON;
      terms.x1[at] = x1[row];
      terms.x2[at] = x2[row];
      terms.n[at] = power[row];
      terms.part[at] = parts[row];
      if (k >= 0) {
        const [ids, fractions] = side === 0 ? [terms.id1, terms.x1] : [terms.id2, terms.x2];
        ids[at] = k & 2 ? GLUON : ids[at] === GLUON ? QUARK_SUM : ids[at];
        fractions[at] /= shift;
        if (!(fractions[at] < 1) || (terms.c0[at] === 0 && terms.cF[at] === 0)) continue;
      }
      at++;
    }
    terms.offsets[row + 1] = at;
  }
  return listRows(terms, 0, rows);
}
