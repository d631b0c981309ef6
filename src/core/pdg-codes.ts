/** What a code tells by its digits alone: Particle Data Group, "Monte Carlo particle numbering scheme". */
import { FIRST_NUCLEUS, GLUON } from './constants.js';

export interface QuantumNumbers {
  /** Three times the electric charge. */
  readonly threeCharge: number;
  /** 1, ±3, ±6 or 8. */
  readonly colour: number;
  readonly hasAntiparticle: boolean;
}

const NEUTRAL: QuantumNumbers = { threeCharge: 0, colour: 1, hasAntiparticle: false };
const charged = (threeCharge: number, colour = 1): QuantumNumbers => ({ threeCharge, colour, hasAntiparticle: true });
const quarkCharge = (flavour: number): number => (flavour % 2 === 0 ? 2 : -1);

/** Codes below 100. Their superpartners have the same charges. */
function elementary(code: number): QuantumNumbers | undefined {
  if (code >= 1 && code <= 8) return charged(quarkCharge(code), 3);
  if (code >= 11 && code <= 18) return charged(code % 2 === 0 ? 0 : -3);
  if (code === GLUON) return { ...NEUTRAL, colour: 8 };
  if (code === 24 || code === 34 || code === 37) return charged(3);
  return [22, 23, 25, 32, 33, 35, 36, 39, 45, 46].includes(code) ? NEUTRAL : undefined;
}

/** Mesons, baryons and diquarks, from their quarks' digits. */
function composite(code: number): QuantumNumbers | undefined {
  if (code === 130 || code === 310) return NEUTRAL;
  const [spin, third, second, first] = [1, 10, 100, 1000].map((place) => Math.floor(code / place) % 10);
  if (spin === 0 || second === 0 || Math.max(first, second, third) > 6) return undefined;
  if (third === 0) return first === 0 ? undefined : charged(quarkCharge(first) + quarkCharge(second), -3);
  if (first > 0) return charged(quarkCharge(first) + quarkCharge(second) + quarkCharge(third));
  // In a meson with a positive code the heavier flavour is a quark if it is up-like, and else an antiquark.
  return second === third ? NEUTRAL : charged((second % 2 === 0 ? 1 : -1) * (quarkCharge(second) - quarkCharge(third)));
}

/** Hadrons, diquarks and nuclei. */
export function isComposite(id: number): boolean {
  const code = Math.abs(id);
  return (
    code >= FIRST_NUCLEUS ||
    ((code < 1_000_000 || (code >= 9_000_000 && code < 9_900_000)) && composite(code) !== undefined)
  );
}

export function conjugate({ threeCharge, colour, hasAntiparticle }: QuantumNumbers): QuantumNumbers {
  return { threeCharge: 0 - threeCharge, colour: colour === 1 || colour === 8 ? colour : -colour, hasAntiparticle };
}

/** For the Standard Model, the (N)MSSM, hadrons and nuclei; undefined for any other code. */
export function quantumNumbers(id: number): QuantumNumbers | undefined {
  const code = Math.abs(id);
  let own: QuantumNumbers | undefined;
  if (code >= FIRST_NUCLEUS) own = charged(3 * (Math.floor(code / 10_000) % 1000));
  else if (isComposite(code)) own = composite(code);
  else if (code < 3_000_000) own = elementary(code % 1_000_000);
  return own && id < 0 ? conjugate(own) : own;
}
