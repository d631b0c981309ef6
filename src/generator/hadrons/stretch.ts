/** The bulk correction of Pratt, Torrieri and Bernhard: momenta stretch by 1 + λ, and Z keeps the energy. McNelis, Everett and Heinz (2021), eqs. (81) to (83). */
import { remembered } from '../../core/collections.js';
import { firstAbove } from '../../core/numerics/search.js';
import { merged } from './gas.js';
import { FALLS, type Species, SQUARES, statisticsOf, WEIGHTS } from './thermal.js';

/** 1 + λ is tabulated at so many steps up to the largest; and at temperatures this far apart in the logarithm. */
const [STEPS, LARGEST, LOG_STEP] = [60, 3, 0.02];
/** 1 + Π/P is at least this. */
export const LEAST_PRESSURE = 1e-5;

/** At each step, √(1 + Π/P), which is smooth in λ, and Z. */
interface StretchTable {
  readonly roots: Float64Array;
  readonly norms: Float64Array;
}

function tabulate(species: readonly Species[], temperature: number): StretchTable {
  const [energies, pressures] = [new Float64Array(STEPS + 1), new Float64Array(STEPS + 1)];
  for (const own of species) {
    const { mass } = own;
    const fugacity = Math.exp(-mass / temperature);
    for (let k = 0; k < SQUARES.length; k++) {
      const e = mass + temperature * SQUARES[k];
      const square = (e - mass) * (e + mass);
      const number =
        (own.degeneracy * fugacity * WEIGHTS[k] * Math.sqrt(square) * e) /
        (1 + statisticsOf(own) * fugacity * FALLS[k]);
      for (let step = 0; step <= STEPS; step++) {
        const stretched = square * ((step * LARGEST) / STEPS) ** 2;
        const energy = Math.sqrt(mass * mass + stretched);
        energies[step] += number * energy;
        pressures[step] += (number * stretched) / energy;
      }
    }
  }
  const norms = energies.map((energy) => energies[STEPS / LARGEST] / energy);
  return {
    norms,
    roots: pressures.map((pressure, step) => Math.sqrt((norms[step] * pressure) / pressures[STEPS / LARGEST])),
  };
}

export class Stretch {
  /** Of the last `solve`: 1 + λ, Z, and whether Π/P was outside what they can give. */
  factor = 0.5;
  norm = 0.5;
  isClamped = false;
  private readonly species: readonly Species[];
  private readonly tables = new Map<number, StretchTable>();
  /** The first temperature that is asked for is a node. */
  private anchor = 0;

  constructor(species: readonly Species[]) {
    this.species = merged(species);
  }

  /** `share` is Π/P. */
  solve(temperature: number, share: number): void {
    this.anchor ||= temperature;
    const place = temperature === this.anchor ? 0 : Math.log(temperature / this.anchor) / LOG_STEP;
    const node = Math.floor(place);
    this.factor = this.norm = 0;
    this.isClamped = 1 + share < LEAST_PRESSURE;
    const root = Math.sqrt(Math.max(LEAST_PRESSURE, 1 + share));
    this.add(node, node + 1 - place, root);
    if (place > node) this.add(node + 1, place - node, root);
  }

  private add(node: number, weight: number, wanted: number): void {
    const { roots, norms } =
      this.tables.get(node) ??
      remembered(this.tables, node, () => tabulate(this.species, this.anchor * Math.exp(node * LOG_STEP)));
    const root = Math.min(wanted, roots[STEPS]);
    this.isClamped ||= root < wanted;
    const first = Math.max(0, Math.min(STEPS - 3, firstAbove(roots, root) - 2));
    for (let i = first; i < first + 4; i++) {
      let top = weight;
      let bottom = 1;
      for (let j = first; j < first + 4; j++) {
        top *= j === i ? 1 : root - roots[j];
        bottom *= j === i ? 1 : roots[i] - roots[j];
      }
      this.factor += ((top / bottom) * i * LARGEST) / STEPS;
      this.norm += (top / bottom) * norms[i];
    }
  }
}
