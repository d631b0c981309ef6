import { cached } from '../../core/cache.js';
import { range, sum } from '../../core/collections.js';
import { counted } from '../../core/counters.js';
import { definePart } from '../../core/part.js';
import { Pool } from '../../core/pool.js';
import type { RunContext } from '../card/subject.js';
import type { InputDensity } from '../evolution/densities.js';
import { NestedGrid } from '../evolution/grid.js';
import { FLAVOUR_SLOTS, GLUON_SLOT, slotFlavour } from '../model/flavour-slots.js';
import { activeFlavours } from '../model/running-coupling.js';
import type { ModelSettings } from './kernel-model.js';
import {
  createKernelSampler,
  GRID_SPACING,
  type KernelSample,
  RELATION,
  RELATIONS,
  relation,
  startingFlavours,
} from './kernel-sampler.js';
import { VIOLATION_WARNING } from './ladder-setup.js';

/** The chains are kept as this many independent kernels, whose spread gives the error of any result. */
export const SUBSAMPLES = 24;
export const MAX_KERNEL_SCALES = 200;
/** Rough operations for one chain, and for each scale at which it is tallied. */
const [CHAIN_COST, SCALE_COST] = [2500, 300];

/** The evolution from the starting scale as an operator, which folds with any input in under a millisecond a scale. */
export class EvolutionKernel {
  readonly grid: NestedGrid;
  private readonly mean: Float64Array;
  private readonly light: number;

  private constructor(
    private readonly model: ModelSettings,
    readonly scales: readonly number[],
    smallestX: number,
    private readonly samples: readonly KernelSample[],
  ) {
    this.grid = new NestedGrid(smallestX, GRID_SPACING);
    this.light = startingFlavours(model);
    this.mean = new Float64Array(samples[0].weights.length);
    for (const { weights } of samples)
      for (let at = 0; at < weights.length; at++) this.mean[at] += weights[at] / samples.length;
  }

  /** Runs `context.events` chains from a gluon and from a quark, or finds them in the cache. `scales` must rise. */
  static async make(
    given: ModelSettings,
    scales: readonly number[],
    smallestX: number,
    context: RunContext,
  ): Promise<EvolutionKernel> {
    const model = { ...given, topScale: scales[scales.length - 1] };
    const settings = {
      model,
      scales,
      smallestX,
      chains: Math.ceil(context.events / SUBSAMPLES),
      seeding: context.seeding,
    };
    const compute = async (): Promise<KernelSample[]> => {
      const part = definePart(new URL('./kernel-sampler.js', import.meta.url).href, createKernelSampler, settings);
      const workers = Math.min(
        SUBSAMPLES,
        context.workersFor(2 * context.events * (CHAIN_COST + SCALE_COST * scales.length)),
      );
      const samples: KernelSample[] = [];
      await Pool.forEach(part, workers, range(SUBSAMPLES), (sample) => {
        context.status(`making the kernel: ${Math.round((100 * samples.push(sample)) / SUBSAMPLES)}%`);
      });
      return samples;
    };
    const samples = await cached('kernel', settings, compute, context.warn);
    const violations = sum(samples.map((sample) => sample.violations));
    if (violations > 0) context.warn(counted(VIOLATION_WARNING, violations));
    return new EvolutionKernel(model, scales, smallestX, samples);
  }

  /** An input on the grid, by flavour slot. */
  sample(density: InputDensity): Float64Array[] {
    return range(FLAVOUR_SLOTS).map((slot) => this.grid.sample((x) => density(slotFlavour(slot), x)));
  }

  /** x f on the grid at scale number `scale`, by flavour slot: from all chains, or from one subsample. */
  fold(input: readonly Float64Array[], scale: number, subsample?: number): Float64Array[] {
    const { grid, light } = this;
    const all = subsample === undefined ? this.mean : this.samples[subsample].weights;
    const weights = (type: number, kind: number): Float64Array =>
      all.subarray(((scale * 2 + type) * RELATIONS + kind) * grid.size).subarray(0, grid.size);
    const quarks = new Float64Array(grid.size);
    for (let q = 1; q <= light; q++)
      for (let i = 0; i < grid.size; i++) quarks[i] += input[GLUON_SLOT + q][i] + input[GLUON_SLOT - q][i];
    // What every flavour of a kind receives from the gluon, and from all quarks as if none were related to it.
    const common = range(RELATIONS).map((kind) => {
      const vector = new Float64Array(grid.size);
      if (kind === RELATION.same || kind === RELATION.antiquark) return vector;
      grid.addConvolution(weights(0, kind), quarks, vector);
      grid.addConvolution(weights(1, kind), input[GLUON_SLOT], vector);
      return vector;
    });
    const other = weights(0, RELATION.other);
    const [own, mirrored] = [RELATION.same, RELATION.antiquark].map((kind) =>
      weights(0, kind).map((value, i) => value - other[i]),
    );
    const active = Math.max(light, activeFlavours(this.model.qcd, this.scales[scale]));
    return range(FLAVOUR_SLOTS).map((slot) => {
      const kind = relation(GLUON_SLOT, slot, light);
      const vector = Math.abs(slot - GLUON_SLOT) > active ? new Float64Array(grid.size) : common[kind].slice();
      if (kind === RELATION.other) {
        grid.addConvolution(own, input[slot], vector);
        grid.addConvolution(mirrored, input[2 * GLUON_SLOT - slot], vector);
      }
      grid.lock(vector);
      return vector;
    });
  }
}

/** The standard error of the mean of a result, from its value in each subsample. */
export function subsampleError(values: readonly number[]): number {
  const mean = sum(values) / values.length;
  return Math.sqrt(sum(values.map((value) => (value - mean) ** 2)) / (values.length * (values.length - 1)));
}
