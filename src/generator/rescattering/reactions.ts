/** What hadrons turn into. */
import { range, sum } from '../../core/collections.js';
import { nearestImage } from '../../core/numerics/periodic.js';
import type { RandomStream } from '../../core/random/stream.js';
import { OTHER_DAUGHTERS } from '../../formats/hadrons/hadron.js';
import { FlatDecay } from '../decays/phase-space.js';
import { CHANNELS } from './block.js';
import { annihilationCrossSection, elasticCrossSection, formationCrossSection, type Species } from './species.js';
import { product, Track } from './track.js';

export const [FORMATION, ELASTIC, ANNIHILATION] = CHANNELS.keys();
/** The mesons of an annihilation, by their strangeness from −1 on. */
export const MESONS = [
  [-321, -311],
  [-211, 111, 211],
  [311, 321],
];
const [BODIES, MOST_TRIES] = [5, 10_000];

const invariantMass = (a: Track, b: Track): number => Math.sqrt(a.mass * a.mass + b.mass * b.mass + 2 * product(a, b));

export class Reactions {
  /** Of the last collision. */
  channel = 0;
  private readonly phaseSpace = new FlatDecay();

  /** `isOn` is by channel. `period` is that of a box, or 0. */
  constructor(
    private readonly species: ReadonlyMap<number, Species>,
    private readonly isOn: readonly boolean[],
    private readonly period: number,
  ) {}

  /** In fm². */
  crossSection(a: Track, b: Track): number {
    const [first, second] = [a.species as Species, b.species as Species];
    let total = this.isOn[ELASTIC] ? elasticCrossSection(first, second) : 0;
    if (first.hadron.baryon * second.hadron.baryon === -1) return total + this.annihilation(a, b);
    const formations = this.isOn[FORMATION] && !first.isResonance ? first.formations.get(second) : undefined;
    if (formations === undefined) return total;
    const mass = invariantMass(a, b);
    for (const formation of formations) total += formationCrossSection(formation, mass);
    return total;
  }

  /** The products of a pair, at a time. A resonance and the mesons of an annihilation start at its midpoint, or with `isAtEither` at one of the two. */
  collide(a: Track, b: Track, time: number, random: RandomStream, isAtEither: boolean): Track[] {
    const [first, second, mass] = [a.species as Species, b.species as Species, invariantMass(a, b)];
    const [here, there] = [a.placeAt(time), b.placeAt(time)];
    const middle = isAtEither
      ? [here, there][Math.floor(2 * random.next())]
      : here.map((own, mu) => own + nearestImage(there[mu] - own, this.period) / 2);
    const momentum = [a.e + b.e, a.px + b.px, a.py + b.py, a.pz + b.pz];
    let pick = random.next() * this.crossSection(a, b);
    for (const formation of (this.isOn[FORMATION] && first.formations.get(second)) || []) {
      pick -= formationCrossSection(formation, mass);
      if (pick >= 0) continue;
      this.channel = FORMATION;
      return [this.track(formation.resonance.hadron.id, mass, momentum, 0, middle)];
    }
    const annihilates = first.hadron.baryon * second.hadron.baryon === -1 && pick < this.annihilation(a, b);
    const mesons = annihilates ? this.drawMesons(first, second, mass, random) : undefined;
    this.channel = mesons ? ANNIHILATION : ELASTIC;
    return mesons
      ? this.spread(
          mass,
          momentum,
          mesons,
          mesons.map((id) => this.massOf(id)),
          () => middle,
          random,
        )
      : this.spread(mass, momentum, [a.id, b.id], [a.mass, b.mass], (k) => (k === 0 ? here : there), random);
  }

  /** At its time of death. One of two daughters may start `elsewhere`. */
  decay(parent: Track, random: RandomStream, elsewhere?: readonly number[]): Track[] {
    const { mass, e, px, py, pz } = parent;
    const species = parent.species as Species;
    const open = species.decays.filter(({ threshold }) => threshold < mass);
    let pick = random.next() * species.width(mass);
    const { daughters, masses } =
      open.find((decay) => {
        pick -= species.partialWidth(decay, mass);
        return pick < 0;
      }) ?? open[open.length - 1];
    const place = parent.placeAt(parent.death);
    const moved = elsewhere && daughters.length === 2 ? Math.floor(2 * random.next()) : -1;
    return this.spread(
      mass,
      [e, px, py, pz],
      daughters,
      masses,
      (k) => (k === moved ? (elsewhere as number[]) : place),
      random,
    );
  }

  track(id: number, mass: number, p: ArrayLike<number>, at: number, [t, x, y, z]: readonly number[]): Track {
    return new Track(id, this.species.get(id), mass, p[at], p[at + 1], p[at + 2], p[at + 3], t, x, y, z);
  }

  private annihilation(a: Track, b: Track): number {
    return this.isOn[ANNIHILATION] ? annihilationCrossSection(invariantMass(a, b) ** 2, (a.mass + b.mass) ** 2) : 0;
  }

  private massOf(id: number): number {
    return this.species.get(id)?.hadron.mass ?? (OTHER_DAUGHTERS.get(Math.abs(id)) as number);
  }

  /** The fewest kaons that carry the strangeness, and pions, with any charges that add up. There are none for a pair with charm. */
  private drawMesons(
    { hadron: a }: Species,
    { hadron: b }: Species,
    mass: number,
    random: RandomStream,
  ): number[] | undefined {
    const strangeness = a.strangeness + b.strangeness;
    if ([a, b].some(({ id }) => Math.abs(id) % 10_000 >= 4000)) return undefined;
    for (let tries = 0; tries < MOST_TRIES; tries++) {
      const mesons = range(BODIES).map((k) => {
        const choices = MESONS[1 + (k < Math.abs(strangeness) ? Math.sign(strangeness) : 0)];
        return (this.species.get(choices[Math.floor(random.next() * choices.length)]) as Species).hadron;
      });
      if (sum(mesons.map(({ charge }) => charge)) === a.charge + b.charge && sum(mesons.map((own) => own.mass)) < mass)
        return mesons.map(({ id }) => id);
    }
    return undefined;
  }

  /** In flat phase space. */
  private spread(
    mass: number,
    momentum: readonly number[],
    ids: readonly number[],
    masses: readonly number[],
    placeOf: (k: number) => readonly number[],
    random: RandomStream,
  ): Track[] {
    const { phaseSpace } = this;
    phaseSpace.parent.set(momentum);
    phaseSpace.masses.set(masses);
    phaseSpace.sample(mass, ids.length, random);
    return ids.map((id, k) => this.track(id, masses[k], phaseSpace.momenta, 4 * k, placeOf(k)));
  }
}
