import { range } from '../../core/collections.js';
import { InputError } from '../../core/errors.js';
import { FLAVOUR_SLOTS, GLUON_SLOT, slotFlavour } from '../model/flavour-slots.js';
import { particleName } from '../model/particles.js';
import { activeFlavours, type QcdSettings, SAME_SCALE } from '../model/running-coupling.js';
import { combined, type Mesh } from './grid.js';

/** x f at the starting scale, by PDG code. */
export type InputDensity = (flavour: number, x: number) => number;

/** Where an evolution stands. On a threshold the flavours tell the side. */
export interface Place {
  /** In GeV. */
  readonly scale: number;
  readonly flavours: number;
}

/** x f on a mesh, for each flavour slot in turn, end to end. */
export interface Densities extends Place {
  readonly values: Float64Array;
}

const SLOTS = range(FLAVOUR_SLOTS);

/** A view of each slot. */
export function slotsOf(values: Float64Array): Float64Array[] {
  const size = values.length / FLAVOUR_SLOTS;
  return SLOTS.map((slot) => values.subarray(slot * size, (slot + 1) * size));
}

/** Σ factor × (q + sign q̄) over the first flavours. */
export function quarkSum(
  slots: readonly Float64Array[],
  flavours: number,
  sign = 1,
  factor: (quark: number) => number = () => 1,
): Float64Array {
  return combined(
    range(flavours).flatMap((k) => [
      [factor(k + 1), slots[GLUON_SLOT + k + 1]] as const,
      [sign * factor(k + 1), slots[GLUON_SLOT - k - 1]] as const,
    ]),
  );
}

/** Unless `flavours` says, an input on a threshold is below it if it lacks the heavy quark. Heavier quarks are left out. */
export function sampled(
  qcd: QcdSettings,
  mesh: Mesh,
  input: InputDensity,
  scale: number,
  flavours?: number,
): Densities {
  const [below, above] = [activeFlavours(qcd, scale), activeFlavours(qcd, scale * (1 + 3 * SAME_SCALE))];
  if (flavours !== undefined && (flavours < below || flavours > above))
    throw new InputError(
      `at ${scale} GeV there are ${below === above ? below : `${below} or ${above}`} flavours, not ${flavours}.`,
    );
  const values = new Float64Array(FLAVOUR_SLOTS * mesh.size);
  const slots = slotsOf(values);
  for (let slot = GLUON_SLOT - (flavours ?? above); slot <= GLUON_SLOT + (flavours ?? above); slot++)
    slots[slot].set(
      mesh.sample((x) => {
        const value = input(slotFlavour(slot), x);
        if (Number.isFinite(value)) return value;
        throw new InputError(
          `the input of ${particleName(slotFlavour(slot))} is ${value} at x = ${x.toPrecision(4)}. It must be finite for 0 < x < 1.`,
        );
      }),
    );
  const hasHeavy = [above, -above].some((quark) => slots[GLUON_SLOT + quark].some(Boolean));
  return { values, scale, flavours: flavours ?? (hasHeavy ? above : below) };
}

/** The places that an evolution passes, from its start on. Two in a row differ in their scale or in their flavours. */
export function route(qcd: QcdSettings, from: Place, scale: number, flavours = activeFlavours(qcd, scale)): Place[] {
  const places: Place[] = [{ scale: from.scale, flavours: from.flavours }];
  const visit = (place: Place): void => {
    const last = places[places.length - 1];
    if (place.scale !== last.scale || place.flavours !== last.flavours) places.push(place);
  };
  // What starts above a threshold, and does not move, stays there.
  const end = Math.abs(scale / from.scale - 1) < SAME_SCALE ? Math.max(flavours, from.flavours) : flavours;
  for (let now = from.flavours, step = Math.sign(end - now); now !== end; now += step) {
    const mass = qcd.thresholds[Math.min(now, now + step) - qcd.lightFlavours];
    visit({ scale: mass, flavours: now });
    visit({ scale: mass, flavours: now + step });
  }
  visit({ scale, flavours: end });
  return places;
}

/** Densities that can be moved in the scale. */
export interface Flow {
  readonly mesh: Mesh;
  readonly start: Densities;
  /** From densities that it has given before, or from its start. */
  evolve(from: Densities, scale: number, flavours?: number): Densities;
}

/** Scales below the start and above it are reached separately. */
export function atScales(flow: Flow, scales: readonly number[]): Densities[] {
  const found = new Map<number, Densities>();
  for (const direction of [1, -1]) {
    let now = flow.start;
    for (const scale of scales
      .filter((own) => direction * (own - flow.start.scale) >= 0)
      .sort((a, b) => direction * (a - b))) {
      now = flow.evolve(now, scale);
      found.set(scale, now);
    }
  }
  return scales.map((scale) => found.get(scale) as Densities);
}
