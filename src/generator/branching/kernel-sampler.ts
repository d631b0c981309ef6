import { range } from '../../core/collections.js';
import { RandomStream, type Seeding } from '../../core/random/stream.js';
import { NestedGrid } from '../evolution/grid.js';
import { FLAVOUR_SLOTS, GLUON_SLOT } from '../model/flavour-slots.js';
import { activeFlavours, SAME_SCALE } from '../model/running-coupling.js';
import { ForwardChains } from './forward-chain.js';
import { KernelModel, type ModelSettings } from './kernel-model.js';

export const GRID_SPACING = 0.1;

/**
 * What a chain's last parton is to its first. Flavours that are active at the start evolve alike, so chains from a
 * gluon and from one quark serve them all. Each heavier flavour, with its antiquark, is a kind of its own from `heavy` on.
 */
export const RELATION = { gluon: 0, same: 1, antiquark: 2, other: 3, heavy: 4 } as const;
export const RELATIONS = RELATION.heavy + 3;

export function startingFlavours({ qcd, startScale }: ModelSettings): number {
  return activeFlavours(qcd, startScale * (1 + 3 * SAME_SCALE));
}

export function relation(startSlot: number, slot: number, light: number): number {
  const quark = Math.abs(slot - GLUON_SLOT);
  if (quark === 0) return RELATION.gluon;
  if (quark > light) return RELATION.heavy + quark - 4;
  if (slot === startSlot) return RELATION.same;
  return slot === 2 * GLUON_SLOT - startSlot ? RELATION.antiquark : RELATION.other;
}

export interface KernelSettings {
  readonly model: ModelSettings;
  readonly scales: readonly number[];
  readonly smallestX: number;
  /** From each of the two starts, in one task. */
  readonly chains: number;
  readonly seeding: Seeding;
}

export interface KernelSample {
  /** Convolution weights on the grid, for one flavour: by scale, start (quark, gluon) and relation. */
  readonly weights: Float64Array;
  readonly violations: number;
}

/** Chains are first shared between two of these nodes, even in √ln(1/z). That changes a density by less than 3e-4. */
const NODES = 1200;

/**
 * Chains from x = 1 are distributed as z G(z) dz, and F_k(x) = Σ_j ∫ dz G_kj(z) F_j(x/z):
 * Hautmann et al., JHEP 01 (2018) 070, eq. 48.
 */
export function createKernelSampler({
  model,
  scales,
  smallestX,
  chains: count,
  seeding,
}: KernelSettings): (task: number) => KernelSample {
  const grid = new NestedGrid(smallestX, GRID_SPACING);
  const chains = new ForwardChains(new KernelModel(model), scales);
  const unit = grid.reach / (NODES - 1) ** 2;
  const toWeights = grid.pointWeights(range(NODES).map((node) => unit * node * node));
  const light = startingFlavours(model);
  const starts = [GLUON_SLOT + 1, GLUON_SLOT];
  const relations = starts.map((start) =>
    Int32Array.from(range(FLAVOUR_SLOTS), (slot) => relation(start, slot, light)),
  );

  return (task) => {
    chains.useStream(new RandomStream(seeding, 'kernel', task));
    chains.violations = 0;
    const weights = new Float64Array(scales.length * 2 * RELATIONS * grid.size);
    for (const [type, start] of starts.entries()) {
      const kinds = relations[type];
      const masses = new Float64Array(scales.length * RELATIONS * NODES);
      for (let chain = 0; chain < count; chain++) {
        chains.run(start, 1, 1, false);
        for (let scale = 0; scale < scales.length; scale++) {
          const z = chains.x[scale];
          const place = -Math.log(z) / unit;
          const node = Math.sqrt(place) | 0;
          // A smaller z reaches no x of the grid.
          if (!(place < (NODES - 1) ** 2)) break;
          const at = (scale * RELATIONS + kinds[chains.slot[scale]]) * NODES + node;
          const mass = chains.weight[scale] / z;
          const upper = (mass * (place - node * node)) / (2 * node + 1);
          masses[at] += mass - upper;
          masses[at + 1] += upper;
        }
      }
      for (let entry = 0; entry < scales.length * RELATIONS; entry++) {
        const [scale, kind] = [Math.floor(entry / RELATIONS), entry % RELATIONS];
        const sharing = kinds.filter((own) => own === kind).length;
        const target = weights.subarray(((scale * 2 + type) * RELATIONS + kind) * grid.size);
        if (sharing > 0) toWeights(masses.subarray(entry * NODES), 1 / (count * sharing), target);
      }
    }
    return { weights, violations: chains.violations };
  };
}
