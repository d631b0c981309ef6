import { maskOf, members, sizeOf, splits } from '../../core/bitset.js';
import { range, sum } from '../../core/collections.js';
import { type Current, reachable } from '../amplitudes/recursion.js';
import { type ModelParameters, massOf } from '../model/parameters.js';
import { type CutSettings, leptonPairs } from '../observables/cuts.js';
import { JETS, kindsOf, LEPTONS, PHOTONS } from '../observables/event-view.js';
import { finalMask, type Landscape } from '../phase-space/channel.js';
import { type Collision, collisionS } from '../phase-space/collision.js';
import type { Resonance } from '../phase-space/line-shape.js';

/** A propagator without a width whose pole a point may come near to. Only the cuts can keep it away. */
export interface BarePole {
  readonly set: number;
  readonly mass: number;
  /** PDG code of what propagates. */
  readonly id: number;
  /** Whether the pole lies inside the range of the mass, not at its edge. */
  readonly isCrossed: boolean;
}

/** Where densities level off when no cut says better: (10 GeV)², or less in a collision of low energy. */
function defaultOffset(s: number): number {
  return Math.min(100, s / 1000);
}

function massLimits(
  particles: readonly number[],
  masses: readonly number[],
  cuts: CutSettings,
): Pick<Landscape, 'lower' | 'upper'> {
  const lower = new Float64Array(1 << particles.length);
  const upper = new Float64Array(lower.length).fill(Infinity);
  const windows = cuts.dilepton_mass ? leptonPairs(particles.slice(2)).map((pair) => maskOf(pair) << 2) : [];
  for (let set = 4; set <= finalMask(particles.length); set += 4) {
    const parts = splits(set).map(([a, b]) => (Math.sqrt(lower[a]) + Math.sqrt(lower[b])) ** 2);
    lower[set] = Math.max(sum(members(set).map((leg) => masses[leg])) ** 2, ...parts);
    if (cuts.dilepton_mass && windows.includes(set)) {
      lower[set] = Math.max(lower[set], cuts.dilepton_mass[0] ** 2);
      upper[set] = cuts.dilepton_mass[1] ** 2;
    }
  }
  return { lower, upper };
}

/** The propagators of a subprocess, and the limits that its cuts set. `roots` are its currents that end on leg 1. */
export function surveyLandscape(
  particles: readonly number[],
  roots: readonly Current[],
  collision: Collision,
  model: ModelParameters,
  cuts: CutSettings,
): { landscape: Landscape; barePoles: BarePole[] } {
  const masses = particles.map((id) => massOf(model, id));
  const byKind = (limits: Record<number, number | undefined>, otherwise: number): number[] =>
    particles.map(
      (id, leg) => limits[range(31).find((kind) => (kindsOf(id, masses[leg]) >> kind) & 1) ?? -1] ?? otherwise,
    );
  const { lower, upper } = massLimits(particles, masses, cuts);
  const s = collisionS(collision);
  const final = finalMask(particles.length);
  const poles = new Float64Array(lower.length);
  const offsets = new Float64Array(lower.length).fill(defaultOffset(s));
  const resonances: Record<number, Resonance[] | undefined> = {};
  const barePoles: BarePole[] = [];
  const isFixed = !collision.some(({ isHadron }) => isHadron);
  const seen = new Set<number>();

  const lines = [...reachable(roots)].filter(
    ({ mask, field, terms }) => terms.length > 0 && field.propagates && mask !== (final | 1),
  );
  // By rising mass, so that a t-channel line meets its lightest pole first.
  for (const { mask: set, field } of lines.sort((a, b) => massOf(model, a.field.id) - massOf(model, b.field.id))) {
    const [mass, width] = [massOf(model, field.id), model.widths[Math.abs(field.id)] ?? 0];
    const isFirst = !seen.has(set);
    seen.add(set);
    const addBare = (isCrossed: boolean): void => {
      if (!barePoles.some((pole) => pole.set === set && pole.mass === mass))
        barePoles.push({ set, mass, id: field.id, isCrossed });
    };
    if (set & 1) {
      if (isFirst) poles[set] = mass * mass;
      // Next to either beam. Every infrared divergence of a tree shows in a pair of legs.
      if (isFirst && width === 0 && (sizeOf(set) === 2 || sizeOf(set) === particles.length - 2)) addBare(false);
    } else if (set === final && isFixed) {
    } else if (mass * mass <= lower[set]) {
      poles[set] = mass * mass;
      if (width === 0 && sizeOf(set) === 2) addBare(false);
    } else if (mass * mass < Math.min(upper[set], (Math.sqrt(s) - Math.sqrt(lower[final ^ set])) ** 2)) {
      if (isFirst) offsets[set] = mass * mass;
      if (width === 0) addBare(true);
      else if (!resonances[set]?.some(([known]) => known === mass))
        resonances[set] = [...(resonances[set] ?? []), [mass, width]];
    } else if (isFirst) {
      offsets[set] = mass * mass;
    }
  }
  const jets: Partial<CutSettings> = cuts.jet_frame === 'breit' ? {} : cuts;
  const minPt = byKind({ [JETS]: jets.jet_pt, [LEPTONS]: cuts.lepton_pt, [PHOTONS]: cuts.photon_pt }, 0);
  // A rapidity is never larger than its pseudorapidity.
  const maxRapidity = byKind({ [JETS]: jets.jet_y, [LEPTONS]: cuts.lepton_eta, [PHOTONS]: cuts.photon_eta }, Infinity);
  return { landscape: { collision, masses, minPt, maxRapidity, lower, upper, poles, offsets, resonances }, barePoles };
}
