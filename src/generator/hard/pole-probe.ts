/**
 * Finds how near to a pole the cuts let a point come, by trying: points are drawn towards it down to the limit of
 * rounding, and only the cuts are evaluated. That works for any cut, so it both detects a divergent cross section and
 * tells the channels where to level off.
 */
import { maskOf, members } from '../../core/bitset.js';
import { InputError } from '../../core/errors.js';
import { RandomStream } from '../../core/random/stream.js';
import { AUXILIARY } from '../amplitudes/fields.js';
import { processName } from '../amplitudes/process-string.js';
import { isLepton, particleName } from '../model/particles.js';
import { dimensions, finalMask, type Landscape, type Tree } from '../phase-space/channel.js';
import { collisionS } from '../phase-space/collision.js';
import { Mapping } from '../phase-space/mapping.js';
import { PhaseSpacePoint } from '../phase-space/point.js';
import type { BarePole } from './landscape.js';

/** In units of the beams' s: how far the probe goes, and what counts as on the pole. */
const REACH = 1e-15;
const ON_POLE = 1e-13;

/** The probe stops after this many points have passed, or have been tried. */
const ENOUGH_PASSED = 300;
const MOST_POINTS = 30_000;

/** The legs whose invariant the pole is in. */
export function poleLegs({ set }: BarePole, legs: number): number[] {
  const own = members(set);
  return set & 1 && own.length > 2 ? [1, ...members(finalMask(legs) & ~set)] : own;
}

/** A chain that draws the pole's invariant directly. Other leptons stay together, so that a mass window can be met. */
function probingChain(pole: BarePole, particles: readonly number[]): Tree[] {
  const legs = poleLegs(pole, particles.length);
  const join = (some: readonly number[]): Tree[] =>
    some.length === 0 ? [] : [(some as readonly Tree[]).reduce((a, b) => [a, b])];
  const others = members(finalMask(particles.length) & ~maskOf(legs));
  const rest = [
    ...join(others.filter((leg) => isLepton(particles[leg]))),
    ...others.filter((leg) => !isLepton(particles[leg])),
  ];
  const probed = join(legs.filter((leg) => leg > 1));
  return legs[0] === 1 ? [...rest, ...probed] : [...probed, ...rest];
}

function divergence(pole: BarePole, particles: readonly number[]): InputError {
  const line = particleName(pole.id === AUXILIARY.u1Gluon ? 21 : pole.id);
  const legs = poleLegs(pole, particles.length);
  const final = legs.filter((leg) => leg > 1).map((leg) => particleName(particles[leg]));
  const start = `the cross section diverges: in ${processName(particles)}`;
  if (pole.isCrossed) {
    return new InputError(
      `${start}, ${line} can be on shell as it decays to ${final.join(' ')}, but has no width. Give it one with DECAY, or cut its mass out.`,
    );
  }
  if (legs[0] < 2) {
    return new InputError(
      `${start}, no cut keeps ${final[0]} from being soft or along a beam. Add a cut such as jet_pt, photon_pt, lepton_pt or q2 in BLOCK CUTS.`,
    );
  }
  return new InputError(
    `${start}, no cut keeps ${final.join(' and ')} from being soft or collinear. Add a cut such as jets, dilepton_mass or photon_dr in BLOCK CUTS.`,
  );
}

/** The least |q² − m²| of points that pass, or ∞ if none does. Throws if they reach the pole. */
export function probePole(
  pole: BarePole,
  particles: readonly number[],
  landscape: Landscape,
  passes: (point: PhaseSpacePoint) => boolean,
): number {
  const s = collisionS(landscape.collision);
  const { set, mass } = pole;
  const offsets = landscape.offsets.slice();
  if (!pole.isCrossed) offsets[set] = REACH * s;
  const resonances = {
    ...landscape.resonances,
    [set]: pole.isCrossed ? [[mass, (REACH * s) / mass] as const] : undefined,
  };
  const point = new PhaseSpacePoint({ ...landscape, offsets, resonances });
  const mapping = new Mapping(point, { production: 'chain', objects: probingChain(pole, particles) });
  const random = new RandomStream({ engine: 'xoshiro', seed: 0 }, 'probe', 0);
  const uniforms = new Float64Array(dimensions(landscape));
  let nearest = Infinity;
  for (let tried = 0, passed = 0; tried < MOST_POINTS && passed < ENOUGH_PASSED; tried++) {
    for (let d = 0; d < uniforms.length; d++) uniforms[d] = random.next();
    if (!mapping.draw(uniforms) || !passes(point)) continue;
    passed++;
    const distance = Math.abs(point.s[set] - mass * mass);
    if (distance < ON_POLE * s) throw divergence(pole, particles);
    if (distance < nearest) nearest = distance;
  }
  return nearest;
}
