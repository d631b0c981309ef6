/**
 * The real matrix element in one FKS region, and its limits: Frederix et al., JHEP 10 (2009) 003, sections 4.3 and 5. All are
 * (1 − y) ξ² R S J at α_s = 1, with the Born's factor for identical particles, and without densities.
 */
import { remembered, sum } from '../../core/collections.js';
import { GLUON } from '../../core/constants.js';
import { AmplitudeEvaluator } from '../amplitudes/evaluator.js';
import { identicalFactor } from '../amplitudes/flavours.js';
import type { CompiledProcess, Subprocess } from '../amplitudes/process.js';
import type { Group } from '../hard/setup.js';
import { dot } from '../observables/four-vectors.js';
import type { RealMap } from './real-map.js';
import type { NloSetup } from './setup.js';
import {
  casimir,
  colouredLegs,
  colourLink,
  kernel,
  processKey,
  type Splitting,
  singularPairs,
  spinKernel,
  splittingsOf,
} from './splittings.js';

export interface RealChannel extends Splitting {
  readonly pairs: Int32Array;
  /** R at these momenta. */
  square(momenta: Float64Array): number;
}

/** One Born subprocess, seen from one of its coloured legs. */
export interface Region {
  readonly particles: readonly number[];
  readonly process: number;
  readonly coloured: readonly number[];
  /** The sum of their Casimirs. */
  readonly charge: number;
  readonly channels: readonly (readonly RealChannel[])[];
  born(momenta: Float64Array): number;
  /** With the leg, a gluon along z, polarised along x. */
  readonly polarised?: (momenta: Float64Array) => number;
}

type Square = (momenta: Float64Array) => number;

/** Single points of a compiled process. */
class Amplitudes {
  private readonly evaluator: AmplitudeEvaluator;
  private readonly byParticles: Map<string, Subprocess>;

  constructor(
    private readonly process: CompiledProcess,
    setup: NloSetup,
  ) {
    this.evaluator = new AmplitudeEvaluator(process.program, setup.kernels);
    this.byParticles = new Map(process.subprocesses.map((own) => [own.particles.join(), own]));
  }

  of(index: number, swapped: boolean, factor: number): Square {
    const amplitude = this.process.amplitudes[index];
    return (momenta) => {
      this.evaluator.evaluate(amplitude, momenta, 0, 1, swapped);
      return factor * this.evaluator.square(amplitude, 0);
    };
  }

  /** A process that the compiler has left out vanishes. */
  named(particles: readonly number[], factor: number): Square {
    const found = this.byParticles.get(particles.join());
    return found ? this.of(found.amplitude, false, factor * found.factor) : () => 0;
  }
}

/** 1 − cos θ between two massless momenta, without cancellation. */
function opening(p: Float64Array, a: number, q: Float64Array, b: number): number {
  let total = 0;
  for (let k = 1; k < 4; k++) total += (p[a + k] / p[a] - q[b + k] / q[b]) ** 2;
  return total / 2;
}

const power = (base: number, exponent: number): number => (exponent === 1 ? base : base ** exponent);

/** The share of a pair of outgoing gluons in which the first is the soft one. */
const softShare = (soft: number, hard: number): number => (hard * hard) / (soft * soft + hard * hard);

export class Subtraction {
  private readonly borns: Amplitudes;
  private readonly reals: Amplitudes;
  private readonly polarised: readonly (Amplitudes | undefined)[];
  private readonly bornKeys: ReadonlySet<string>;
  private readonly known = new Map<number, Region[]>();
  private readonly direction = new Float64Array(4);
  private readonly turned: Float64Array;

  constructor(
    private readonly setup: NloSetup,
    private readonly map: RealMap,
  ) {
    this.borns = new Amplitudes(setup.process, setup);
    this.reals = new Amplitudes(setup.reals, setup);
    this.polarised = setup.polarised.map((own) => own && new Amplitudes(own, setup));
    this.bornKeys = new Set(
      setup.groups.flatMap(({ flavours }) => flavours.map(({ particles }) => processKey(particles))),
    );
    this.turned = map.born.slice();
  }

  /** One for each of the group's flavours. */
  regions(group: number): Region[] {
    return remembered(this.known, group, () => this.makeRegions(this.setup.groups[group], this.setup.legs[group]));
  }

  real({ kind, particles, pairs, square }: RealChannel): number {
    const { real: p, xi, angle, jacobian, leg } = this.map;
    const { energy_exponent, angle_exponent } = this.setup.settings;
    let own = 0;
    let total = 0;
    for (let at = 0; at < pairs.length; at += 2) {
      const k = pairs[at];
      const l = pairs[at + 1];
      const share = l > 1 && particles[k] === GLUON && particles[l] === GLUON ? softShare(p[4 * k], p[4 * l]) : 1;
      const term =
        share / (power(p[4 * k] * p[4 * l], energy_exponent) * power(opening(p, 4 * k, p, 4 * l), angle_exponent));
      total += term;
      if (k === particles.length - 1 && l === leg) own = term;
    }
    return angle * xi * xi * jacobian * square(p) * (kind === 'regular' ? 1 : own / total);
  }

  /** The limit ξ → 0 of a gluon's emission, over B. */
  soft({ particles, coloured, charge }: Region): number {
    const { map, direction: u } = this;
    const { born: p, angle, leg } = map;
    const { energy_exponent, angle_exponent } = this.setup.settings;
    map.place(u, 0, 1, 1 - angle, Math.sqrt(angle * (2 - angle)));
    const gap = (k: number): number => (k === leg ? angle : opening(u, 0, p, 4 * k));
    let [own, total, eikonal] = [0, 0, 0];
    for (const k of coloured) {
      const term = 1 / (power(p[4 * k], energy_exponent) * power(gap(k), angle_exponent));
      total += term;
      if (k === leg) own = term;
      for (const l of coloured)
        if (l > k)
          eikonal +=
            (colourLink(particles[k], particles[l], charge) * dot(p, 4 * k, p, 4 * l)) /
            (p[4 * k] * p[4 * l] * gap(k) * gap(l));
    }
    return ((16 * Math.PI) / map.s) * angle * (own / total) * eikonal;
  }

  /** Both limits together, over B. */
  softCollinear({ particles }: Region): number {
    return (32 * Math.PI * casimir(particles[this.map.leg])) / this.map.s;
  }

  /** B/2 − B⊥, which is zero for a quark. */
  spinCorrelation({ polarised }: Region, born: number): number {
    if (polarised === undefined) return 0;
    const { turned } = this;
    const { born: p, axes, leg } = this.map;
    for (let at = 0; at < p.length; at += 4) {
      turned[at] = p[at];
      for (let k = 0, axis = 3; k < 3; k++, axis = (axis + 3) % 9)
        turned[at + 1 + k] = p[at + 1] * axes[axis] + p[at + 2] * axes[axis + 1] + p[at + 3] * axes[axis + 2];
    }
    turned[4 * leg + 1] = turned[4 * leg + 2] = 0;
    return born / 2 - polarised(turned);
  }

  /** The limit y → 1. */
  collinear({ particles }: Region, { kind }: RealChannel, born: number, correlation: number): number {
    const { leg, rest, s } = this.map;
    const splitting = kernel(kind, particles[leg], rest) * born + spinKernel(kind, leg < 2, rest) * correlation;
    const share =
      leg < 2 ? 1 / (1 - rest) : kind === 'gluon' && particles[leg] === GLUON ? softShare(rest, 1 - rest) : 1;
    return ((16 * Math.PI) / s) * splitting * share;
  }

  private makeRegions({ flavours, amplitude, swapped }: Group, leg: number): Region[] {
    return flavours.map(({ particles, factor, process }) => {
      const coloured = colouredLegs(particles);
      const channels = splittingsOf(particles, leg, this.setup.flavours).map((set) =>
        set.map((splitting) => ({
          ...splitting,
          pairs: singularPairs(splitting.particles, this.bornKeys),
          square: this.reals.named(
            splitting.particles,
            identicalFactor(splitting.particles) / identicalFactor(particles),
          ),
        })),
      );
      return {
        particles,
        process,
        coloured,
        charge: sum(coloured.map((k) => casimir(particles[k]))),
        channels,
        born: this.borns.of(amplitude, swapped, factor),
        polarised: particles[leg] === GLUON ? this.polarised[leg]?.named(particles, 1) : undefined,
      };
    });
  }
}
