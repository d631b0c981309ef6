/** Widths and cross sections of a list of hadrons: Hirano and Nara (2012), eqs. (5.21) to (5.23). Units are GeV and fm². */
import { remembered, sum } from '../../core/collections.js';
import { FM2_PER_MB, HBAR_C } from '../../core/constants.js';
import { type Hadron, netQuarks, OTHER_DAUGHTERS } from '../../formats/hadrons/hadron.js';
import { twoBodyMomentum } from '../decays/phase-space.js';

/** A hadron that is wider is a resonance. */
const LEAST_WIDTH = 1e-3;
const NUCLEON_MB = 40;

export interface Decay {
  readonly daughters: readonly number[];
  readonly masses: readonly number[];
  readonly threshold: number;
  /** At the pole. */
  readonly width: number;
  /** The daughters' momentum there, if they can form the resonance again; else 0. */
  readonly momentum: number;
}

export interface Formation {
  readonly resonance: Species;
  readonly decay: Decay;
  /** The ratio of the spin states, doubled for identical hadrons. */
  readonly factor: number;
}

export class Species {
  readonly decays: Decay[] = [];
  /** What it forms with each other species. */
  readonly formations = new Map<Species, Formation[]>();
  readonly isResonance: boolean;
  /** Its factor in eq. (5.23), and that to the power 3/2. */
  readonly size: number;
  readonly elasticSize: number;
  /** 2ℓ + 1. Lists have no parity, so ℓ is J for a meson, and J − ½ for a baryon. */
  private readonly power: number;

  constructor(readonly hadron: Hadron) {
    const { id, width, channels, baryon, degeneracy } = hadron;
    const [first, second] = [10, 100].map((place) => Math.floor(Math.abs(id) / place) % 10);
    const isHidden = baryon === 0 && first === 3 && second === 3;
    const strange = isHidden ? 2 : id === 130 || id === 310 ? 1 : Math.abs(netQuarks(id, 3));
    this.isResonance = width > LEAST_WIDTH && channels.length > 0;
    this.size = ((baryon === 0 ? 2 : 3 * Math.abs(baryon)) - 0.4 * strange) / 3;
    this.elasticSize = this.size ** 1.5;
    this.power = degeneracy - Math.abs(baryon % 2);
  }

  partialWidth({ threshold, width, momentum, masses }: Decay, mass: number): number {
    if (!(mass > threshold)) return 0;
    if (momentum === 0) return width;
    const ratio = twoBodyMomentum(mass, masses[0], masses[1]) / momentum;
    let barrier = ratio;
    for (let k = 1; k < this.power; k++) barrier *= ratio;
    return (width * this.hadron.mass * 1.2 * barrier) / (mass * (1 + 0.2 * barrier));
  }

  width(mass: number): number {
    let total = 0;
    for (const decay of this.decays) total += this.partialWidth(decay, mass);
    return total;
  }
}

/** By PDG code. Two hadrons that are no resonances form every resonance that decays to them. */
export function speciesOf(hadrons: readonly Hadron[]): Map<number, Species> {
  const all = new Map(hadrons.map((hadron) => [hadron.id, new Species(hadron)]));
  for (const resonance of [...all.values()].filter(({ isResonance }) => isResonance)) {
    const { channels, mass, width, degeneracy } = resonance.hadron;
    const total = sum(channels.map(({ ratio }) => ratio));
    for (const { ratio, daughters } of channels.filter((own) => own.ratio > 0 && own.daughters.length > 1)) {
      const masses = daughters.map((id) => all.get(id)?.hadron.mass ?? (OTHER_DAUGHTERS.get(Math.abs(id)) as number));
      const [a, b] = daughters.map((id) => all.get(id));
      const forms = daughters.length === 2 && a?.isResonance === false && b?.isResonance === false;
      const momentum = forms ? twoBodyMomentum(mass, masses[0], masses[1]) : 0;
      const decay = { daughters, masses, threshold: sum(masses), width: (width * ratio) / total, momentum };
      resonance.decays.push(decay);
      if (!forms || momentum === 0) continue;
      const formation = {
        resonance,
        decay,
        factor: ((a === b ? 2 : 1) * degeneracy) / (a.hadron.degeneracy * b.hadron.degeneracy),
      };
      remembered(a.formations, b, () => []).push(formation);
      if (a !== b) remembered(b.formations, a, () => []).push(formation);
    }
  }
  return all;
}

export function formationCrossSection({ resonance, decay, factor }: Formation, mass: number): number {
  const partial = resonance.partialWidth(decay, mass);
  if (partial === 0) return 0;
  const [width, momentum] = [resonance.width(mass), twoBodyMomentum(mass, decay.masses[0], decay.masses[1])];
  return (
    (factor * Math.PI * (HBAR_C / momentum) ** 2 * partial * width) /
    ((mass - resonance.hadron.mass) ** 2 + (width * width) / 4)
  );
}

/** The additive quark model for two baryons, and else 0.039 mb × (σ/mb)^(3/2): Bass et al., Prog. Part. Nucl. Phys. 41 (1998) 255. */
export const elasticCrossSection = (a: Species, b: Species): number =>
  a.hadron.baryon * b.hadron.baryon === 0
    ? FM2_PER_MB * 0.039 * NUCLEON_MB * Math.sqrt(NUCLEON_MB) * a.elasticSize * b.elasticSize
    : FM2_PER_MB * NUCLEON_MB * a.size * b.size;

/** Koch and Dover, Phys. Rev. C 40 (1989) 145. `threshold` is s at rest. */
export function annihilationCrossSection(s: number, threshold: number): number {
  const peak = 0.05 ** 2 * threshold;
  return ((FM2_PER_MB * 120 * threshold) / s) * (peak / ((s - threshold) ** 2 + peak) + 0.6);
}
