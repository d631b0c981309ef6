import { FIRST_NUCLEUS } from '../../core/constants.js';
import { InputError } from '../../core/errors.js';
import { quantumNumbers } from '../../core/pdg-codes.js';

/** `mix` is a neutral kaon that turns into K_S or K_L. */
export const DECAY_KINDS = ['strong', 'em', 'weak', 'mix', 'stable'] as const;
export type DecayKind = (typeof DECAY_KINDS)[number];

export interface HadronChannel {
  readonly ratio: number;
  readonly daughters: readonly number[];
}

export interface Charges {
  readonly baryon: number;
  readonly strangeness: number;
  readonly charge: number;
}

export interface Hadron extends Charges {
  readonly id: number;
  readonly name: string;
  /** In GeV. */
  readonly mass: number;
  readonly width: number;
  readonly degeneracy: number;
  /** Whether it is part of the gas. */
  readonly isThermal: boolean;
  readonly kind: DecayKind;
  readonly channels: readonly HadronChannel[];
  /** Its place in its file. */
  readonly where: string;
}

/** What hadrons decay to, beside hadrons, with the masses in GeV. */
export const OTHER_DAUGHTERS: ReadonlyMap<number, number> = new Map([
  [11, 0.00051099895],
  [13, 0.1056583755],
  [15, 1.77693],
  [12, 0],
  [14, 0],
  [16, 0],
  [22, 0],
]);

const digit = (code: number, place: number): number => Math.floor(code / 10 ** place) % 10;

/** The quarks less the antiquarks of one flavour. */
export function netQuarks(id: number, flavour: number): number {
  const code = Math.abs(id);
  if (code >= FIRST_NUCLEUS) return flavour === 3 ? Math.sign(id) * digit(code, 7) : 0;
  if (code === 130 || code === 310) return 0;
  const [third, second, first] = [1, 2, 3].map((place) => Number(digit(code, place) === flavour));
  return (
    Math.sign(id) *
    (digit(code, 3) > 0 ? first + second + third : (digit(code, 2) % 2 === 0 ? 1 : -1) * (second - third))
  );
}

/** What the PDG code of a hadron or a light nucleus tells. SMASH puts the tens of 2J + 1 into the eighth digit from the right. */
export function fromCode(id: number): Charges & { degeneracy: number; hasAntiparticle: boolean } {
  const code = Math.abs(id);
  const numbers = quantumNumbers(code >= FIRST_NUCLEUS ? id : id % 10_000);
  if (numbers?.colour !== 1 || code < 100) throw new InputError(`${id} is not the PDG code of a hadron.`);
  const nucleons = Math.floor(code / 10) % 1000;
  return {
    baryon: Math.sign(id) * (code >= FIRST_NUCLEUS ? nucleons : Number(digit(code, 3) > 0)),
    strangeness: 0 - netQuarks(id, 3),
    charge: numbers.threeCharge / 3 + 0,
    degeneracy: code >= FIRST_NUCLEUS ? ([3, 2, 1][nucleons - 2] ?? 1) : Math.max(1, digit(code, 0) + digit(code, 7)),
    hasAntiparticle: numbers.hasAntiparticle,
  };
}

/** The list with the antiparticles that it lacks, of those for which `needsOne` holds. */
export function withAntiparticles(hadrons: readonly Hadron[], needsOne: (hadron: Hadron) => boolean): Hadron[] {
  const listed = new Set(hadrons.map(({ id }) => id));
  const added = hadrons.filter((hadron) => needsOne(hadron) && !listed.has(-hadron.id));
  const all = new Set([...listed, ...added.map(({ id }) => -id)]);
  const conjugate = (id: number): number =>
    all.has(-id) || (id !== 22 && OTHER_DAUGHTERS.has(Math.abs(id))) ? -id : id;
  const antiparticles = added.map((own) => ({
    ...own,
    id: -own.id,
    name:
      /[+-]$/.test(own.name) && own.baryon === 0
        ? own.name.replace(/.$/, (sign) => (sign === '+' ? '-' : '+'))
        : `${own.name}~`,
    baryon: 0 - own.baryon,
    strangeness: 0 - own.strangeness,
    charge: 0 - own.charge,
    channels: own.channels.map(({ ratio, daughters }) => ({ ratio, daughters: daughters.map(conjugate) })),
  }));
  return [...hadrons, ...antiparticles];
}

/** In GeV: below the first only weak decays are left, and below the second a decay with a photon is electromagnetic. */
const [WEAK_WIDTH, EM_WIDTH] = [1e-10, 2e-5];

/** For the lists that do not say how a hadron decays. */
export function kindOf(id: number, width: number, channels: readonly HadronChannel[]): DecayKind {
  if (channels.length === 0) return 'stable';
  if (channels.every(({ daughters }) => daughters.length === 1)) return 'mix';
  const keepsFlavour = ({ daughters }: HadronChannel): boolean =>
    [3, 4, 5].every(
      (flavour) =>
        daughters.reduce(
          (left, daughter) => left - (Math.abs(daughter) > 100 ? netQuarks(daughter, flavour) : 0),
          netQuarks(id, flavour),
        ) === 0,
    );
  if ((width > 0 && width < WEAK_WIDTH) || !channels.some(keepsFlavour)) return 'weak';
  return width < EM_WIDTH && channels.some(({ daughters }) => daughters.includes(22)) ? 'em' : 'strong';
}
