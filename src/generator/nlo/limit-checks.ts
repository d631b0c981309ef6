import { range } from '../../core/collections.js';
import { InputError } from '../../core/errors.js';
import { RandomStream } from '../../core/random/stream.js';
import { processName } from '../amplitudes/process-string.js';
import { WARM_UP_SEEDING } from '../hard/warm-up-sampler.js';
import { copy } from '../observables/four-vectors.js';
import { dimensions } from '../phase-space/channel.js';
import { Multichannel } from '../phase-space/multichannel.js';
import { RealMap } from './real-map.js';
import type { NloSetup } from './setup.js';
import { Subtraction } from './subtraction.js';

const POINTS = 5;
const MAX_DRAWS = 10_000;
const [SOFT, COLLINEAR] = [1e-6, 1e-8];
const TOLERANCE = 0.01;

/**
 * Holds every real process of every region against its soft and collinear limits. Returns their number and the largest miss.
 * A miss is the median of several points, since a limit sets in late where the Born point is itself near one.
 */
export function checkLimits(setup: NloSetup): { limits: number; worst: number } {
  const map = new RealMap(setup.groups[0].landscape.masses.length);
  const subtraction = new Subtraction(setup, map);
  const misses = new Map<string, number[]>();
  const note = (name: string, found: number, limit: number): void => {
    misses.set(name, [...(misses.get(name) ?? []), Math.abs(found / limit - 1)]);
  };
  for (const [group, { landscape, orbits }] of setup.groups.entries()) {
    const [channels, random] = [
      new Multichannel(landscape, orbits),
      new RandomStream(WARM_UP_SEEDING, 'limits', group),
    ];
    const [{ point }, leg] = [channels, setup.legs[group]];
    const central = (): number => 0.2 + 0.6 * random.next();
    for (let draws = 0, points = 0; points < POINTS && draws < MAX_DRAWS; draws++) {
      if (!channels.draw(0, Float64Array.from(range(dimensions(landscape)), central))) continue;
      points++;
      for (const k of range(landscape.masses.length)) copy(point.p, 4 << k, map.bornLab, 4 * k);
      map.aim(leg, leg === 0 ? point.x1 : point.x2, 2 * Math.PI * random.next());
      for (const region of subtraction.regions(group)) {
        const born = region.born(map.born);
        for (const channel of region.channels.flat().filter(({ kind }) => kind !== 'regular')) {
          const name = `${processName(channel.particles)}, at leg ${leg + 1}`;
          map.emit(central(), COLLINEAR);
          note(
            `collinear limit of ${name}`,
            subtraction.real(channel),
            subtraction.collinear(region, channel, born, subtraction.spinCorrelation(region, born)),
          );
          if (channel.kind !== 'gluon') continue;
          map.emit(SOFT, 2 * central());
          note(`soft limit of ${name}`, subtraction.real(channel), born * subtraction.soft(region));
        }
      }
    }
  }
  let worst = 0;
  for (const [name, own] of misses) {
    const miss = own.sort((a, b) => a - b)[own.length >> 1];
    if (!(miss < TOLERANCE))
      throw new InputError(
        `the ${name} misses its counterterm by ${miss.toPrecision(2)} of it, so this process cannot be subtracted.`,
      );
    worst = Math.max(worst, miss);
  }
  return { limits: misses.size, worst };
}
