/**
 * The real matrix element in one FKS region, and its limits: Frederix et al., JHEP 10 (2009) 003, sections 4.3 and 5. All are what
 * multiplies a squared amplitude in (1 − y) ξ² R S J, at α_s = 1.
 */
import { GLUON } from '../../core/constants.js';
import { dot } from '../observables/four-vectors.js';
import type { NloSettings } from './block.js';
import type { RealMap } from './real-map.js';
import type { RealChannel, Region } from './regions.js';
import { casimir, kernel, spinKernel } from './splittings.js';

/** 1 − β cos θ between a massless momentum and one of this mass, without cancellation. */
function opening(p: Float64Array, a: number, q: Float64Array, b: number, mass: number): number {
  const first = 1 / p[a];
  const second = 1 / q[b];
  let total = (mass * second) ** 2;
  for (let k = 1; k < 4; k++) total += (p[a + k] * first - q[b + k] * second) ** 2;
  return total / 2;
}

const power = (base: number, exponent: number): number =>
  exponent === 1 ? base : exponent === 2 ? base * base : base ** exponent;

/** The share of a pair of outgoing gluons in which the first is the soft one. */
const softShare = (soft: number, hard: number): number => (hard * hard) / (soft * soft + hard * hard);

export class Subtraction {
  /** After `soft`: what multiplies each of the region's links. */
  readonly eikonals: Float64Array;
  private readonly direction = new Float64Array(4);
  private readonly gaps: Float64Array;
  private readonly turned: Float64Array;

  constructor(
    private readonly settings: NloSettings,
    private readonly map: RealMap,
  ) {
    const legs = map.born.length / 4;
    this.eikonals = new Float64Array(legs * legs);
    this.gaps = new Float64Array(legs);
    this.turned = map.born.slice();
  }

  /** Of R. */
  real({ masses }: Region, { kind, particles, pairs }: RealChannel): number {
    const { real: p, xi, angle, jacobian, leg } = this.map;
    const { energy_exponent, angle_exponent } = this.settings;
    let own = 0;
    let total = 0;
    for (let at = 0; at < pairs.length; at += 2) {
      const k = pairs[at];
      const l = pairs[at + 1];
      const share = l > 1 && particles[k] === GLUON && particles[l] === GLUON ? softShare(p[4 * k], p[4 * l]) : 1;
      const gap = opening(p, 4 * k, p, 4 * l, l < masses.length ? masses[l] : 0);
      const term = share / (power(p[4 * k] * p[4 * l], energy_exponent) * power(gap, angle_exponent));
      total += term;
      if (k === masses.length && l === leg) own = term;
    }
    return angle * xi * xi * jacobian * (kind === 'regular' ? 1 : own / total);
  }

  /** The limit ξ → 0 of a gluon's emission. */
  soft({ coloured, masses, links }: Region): void {
    const { map, direction: u, gaps, eikonals } = this;
    const { born: p, angle, leg } = map;
    const { energy_exponent, angle_exponent } = this.settings;
    map.place(u, 0, 1, 1 - angle, Math.sqrt(angle * (2 - angle)));
    let own = 0;
    let total = 0;
    for (const k of coloured) {
      gaps[k] = k === leg && masses[k] === 0 ? angle : opening(u, 0, p, 4 * k, masses[k]);
      const term = 1 / (power(p[4 * k], energy_exponent) * power(gaps[k], angle_exponent));
      total += term;
      if (k === leg) own = term;
    }
    const factor = ((16 * Math.PI) / map.s) * angle * (own / total);
    for (let at = 0; at < links.length; at++) {
      const { k, l } = links[at];
      eikonals[at] = (factor * dot(p, 4 * k, p, 4 * l)) / (p[4 * k] * p[4 * l] * gaps[k] * gaps[l]);
    }
  }

  /** Both limits together: of B. */
  softCollinear({ particles }: Region): number {
    return (32 * Math.PI * casimir(particles[this.map.leg])) / this.map.s;
  }

  /** The limit y → 1: of B. */
  collinear(region: Region, channel: RealChannel): number {
    const { leg, rest } = this.map;
    const own = this.collinearFactor(region, channel) * kernel(channel.kind, region.particles[leg], rest);
    return region.polarised ? own - this.azimuthal(region, channel) / 2 : own;
  }

  /** The same, of the polarised Born at `acrossEmission`. */
  azimuthal(region: Region, channel: RealChannel): number {
    return -this.collinearFactor(region, channel) * spinKernel(channel.kind, this.map.leg < 2, this.map.rest);
  }

  /** The Born momenta, turned so that the leg runs along z and the emission lies in the xz plane. */
  acrossEmission(): Float64Array {
    const { turned } = this;
    const { born: p, axes, leg } = this.map;
    for (let at = 0; at < p.length; at += 4) {
      turned[at] = p[at];
      for (let k = 0, axis = 3; k < 3; k++, axis = (axis + 3) % 9)
        turned[at + 1 + k] = p[at + 1] * axes[axis] + p[at + 2] * axes[axis + 1] + p[at + 3] * axes[axis + 2];
    }
    turned[4 * leg + 1] = turned[4 * leg + 2] = 0;
    return turned;
  }

  private collinearFactor({ particles }: Region, { kind }: RealChannel): number {
    const { leg, rest, s } = this.map;
    const share =
      leg < 2 ? 1 / (1 - rest) : kind === 'gluon' && particles[leg] === GLUON ? softShare(rest, 1 - rest) : 1;
    return ((16 * Math.PI) / s) * share;
  }
}
