import { BOTTOM, GLUON, HIGGS, PHOTON, PROTON, TOP, W_BOSON, Z_BOSON } from '../../core/constants.js';
import { InputError, quoted, suggestion } from '../../core/errors.js';
import { parseInteger } from '../../formats/text/number.js';

/** PDG code, MadGraph's name, the antiparticle's name if it differs, and three times the charge. */
const TABLE: readonly (readonly [id: number, name: string, antiName: string | null, threeCharge: number])[] = [
  [1, 'd', 'd~', -1],
  [2, 'u', 'u~', 2],
  [3, 's', 's~', -1],
  [4, 'c', 'c~', 2],
  [BOTTOM, 'b', 'b~', -1],
  [TOP, 't', 't~', 2],
  [11, 'e-', 'e+', -3],
  [12, 've', 've~', 0],
  [13, 'mu-', 'mu+', -3],
  [14, 'vm', 'vm~', 0],
  [15, 'ta-', 'ta+', -3],
  [16, 'vt', 'vt~', 0],
  [GLUON, 'g', null, 0],
  [PHOTON, 'a', null, 0],
  [Z_BOSON, 'z', null, 0],
  [W_BOSON, 'w+', 'w-', 3],
  [HIGGS, 'h', null, 0],
  [PROTON, 'p', 'p~', 3],
];

const BY_CODE = new Map(
  TABLE.flatMap(([id, name, antiName, threeCharge]) => {
    const particle = [id, { name, threeCharge }] as const;
    return antiName === null ? [particle] : [particle, [-id, { name: antiName, threeCharge: -threeCharge }] as const];
  }),
);
const BY_NAME = new Map([...BY_CODE].map(([id, { name }]) => [name, id]));

/** Names that people try, with the one that is meant. */
const COMMON_NAMES = new Map(
  Object.entries({
    gluon: 'g',
    gamma: 'a',
    photon: 'a',
    higgs: 'h',
    h0: 'h',
    z0: 'z',
    w: 'w+',
    top: 't',
    e: 'e-',
    mu: 'mu-',
    electron: 'e-',
    positron: 'e+',
    muon: 'mu-',
    'tau-': 'ta-',
    'tau+': 'ta+',
    tau: 'ta-',
    proton: 'p',
    antiproton: 'p~',
    nu_e: 've',
    nue: 've',
  }),
);

/** A particle by name or PDG code. `otherNames` are further words that the caller accepts, for the suggestion. */
export function parseParticle(word: string, otherNames: readonly string[] = []): number {
  const text = word.toLowerCase().replace('\u2212', '-');
  const id = /^[+-]?\d+$/.test(text) ? Number(text) : BY_NAME.get(text);
  if (id !== undefined && BY_CODE.has(id)) return id;
  if (id !== undefined) throw new InputError(`no Standard Model particle has the PDG code ${word}.`);
  const meant = COMMON_NAMES.get(text) ?? text.replace(/bar$/, '~');
  const hint = BY_NAME.has(meant) ? `Did you mean "${meant}"?` : suggestion(text, [...BY_NAME.keys(), ...otherNames]);
  throw new InputError(`unknown particle ${quoted(word)}. ${hint}`);
}

/** Like `parseParticle`, but any whole number is a PDG code. */
export function parseAnyParticle(word: string): number {
  return /^\p{L}/u.test(word) ? parseParticle(word) : parseInteger(word);
}

export function particleName(id: number): string {
  return BY_CODE.get(id)?.name ?? String(id);
}

export function antiparticle(id: number): number {
  return BY_CODE.has(-id) ? -id : id;
}

export function threeCharge(id: number): number {
  return BY_CODE.get(id)?.threeCharge ?? 0;
}

export function isQuark(id: number): boolean {
  return id !== 0 && Math.abs(id) <= TOP;
}

export function isParton(id: number): boolean {
  return id === GLUON || isQuark(id);
}

/** Neutrinos too. */
export function isLepton(id: number): boolean {
  return Math.abs(id) >= 11 && Math.abs(id) <= 16;
}

export function isNeutrino(id: number): boolean {
  return isLepton(id) && id % 2 === 0;
}

export function isHadron(id: number): boolean {
  return Math.abs(id) === PROTON;
}

/** 1, 2 or 3, for a quark or lepton. */
export function generation(id: number): number {
  return Math.ceil((Math.abs(id) % 10) / 2);
}
