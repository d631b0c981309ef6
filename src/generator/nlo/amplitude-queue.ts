/** Squared amplitudes are asked for one at a time, and computed a batch at a time. */
import { range } from '../../core/collections.js';
import type { KernelPath } from '../../core/simd/machine.js';
import type { CompiledAmplitude } from '../amplitudes/compile.js';
import { AmplitudeEvaluator } from '../amplitudes/evaluator.js';
import { arranged } from '../amplitudes/flavours.js';
import type { CompiledProcess, Subprocess } from '../amplitudes/process.js';
import type { ModelParameters } from '../model/parameters.js';
import { copy } from '../observables/four-vectors.js';
import { lightIn } from './splittings.js';

/** Numbers that are promised now and filled in later. */
export class Slots {
  values = new Float64Array(1024);
  private used = 0;

  /** The first of `count` new ones. */
  take(count: number): number {
    this.used += count;
    if (this.used > this.values.length) {
      const larger = new Float64Array(2 * this.used);
      larger.set(this.values);
      this.values = larger;
    }
    return this.used - count;
  }

  clear(): void {
    this.used = 0;
  }
}

export interface Arrangement {
  readonly particles: readonly number[];
  /** For each of them, the leg that it was. */
  readonly order: readonly number[];
}

/** The legs in the order in which processes share most amplitudes. */
export function canonical(given: readonly number[], model: ModelParameters): Arrangement {
  const labels = given.map((id) => (lightIn(model)(id) ? 'j' : ''));
  const { particles, swapped } = arranged(labels, given.slice(0, 2), given.slice(2));
  const left = [...given].fill(0, 0, 2);
  const order = particles.map((id, leg) => {
    if (leg < 2) return swapped ? 1 - leg : leg;
    const from = left.indexOf(id);
    left[from] = 0;
    return from;
  });
  return { particles, order };
}

/** The points that wait for one amplitude. */
interface Waiting {
  readonly amplitude: CompiledAmplitude;
  readonly momenta: Float64Array;
  readonly slots: Int32Array;
  readonly factors: Float64Array;
  size: number;
}

export interface Square {
  readonly waiting: Waiting;
  readonly order: readonly number[];
  readonly factor: number;
}

export class AmplitudeQueue {
  private readonly evaluator: AmplitudeEvaluator;
  private readonly byParticles: Map<string, Subprocess>;
  private readonly queues: Waiting[];

  /** Each result is followed by so many colour `correlations`. */
  constructor(
    process: CompiledProcess,
    kernels: KernelPath,
    private readonly slots: Slots,
    private readonly correlations = 0,
  ) {
    this.evaluator = new AmplitudeEvaluator(process.program, kernels);
    this.byParticles = new Map(process.subprocesses.map((own) => [own.particles.join(), own]));
    const { lanes } = this.evaluator;
    this.queues = process.amplitudes.map((amplitude) => ({
      amplitude,
      momenta: new Float64Array(4 * amplitude.legs * lanes),
      slots: new Int32Array(lanes),
      factors: new Float64Array(lanes),
      size: 0,
    }));
  }

  /** `factor` times a process's |M|², which has its factor for identical particles. */
  find(
    { particles, order = range(particles.length) }: Pick<Arrangement, 'particles'> & Partial<Arrangement>,
    factor = 1,
  ): Square {
    const found = this.byParticles.get(particles.join()) as Subprocess;
    return { waiting: this.queues[found.amplitude], order, factor: factor * found.factor };
  }

  /** The slot in which it will be after `flush`. */
  ask({ waiting, order, factor }: Square, p: Float64Array): number {
    const slot = this.slots.take(1 + this.correlations);
    const first = waiting.size * order.length;
    for (let leg = 0; leg < order.length; leg++) copy(p, 4 * order[leg], waiting.momenta, 4 * (first + leg));
    waiting.slots[waiting.size] = slot;
    waiting.factors[waiting.size] = factor;
    if (++waiting.size === waiting.slots.length) this.evaluate(waiting);
    return slot;
  }

  flush(): void {
    for (const waiting of this.queues) if (waiting.size > 0) this.evaluate(waiting);
  }

  private evaluate(waiting: Waiting): void {
    const { evaluator, correlations } = this;
    const { amplitude, momenta, slots, factors, size } = waiting;
    const { values } = this.slots;
    evaluator.evaluate(amplitude, momenta, 0, size, false);
    for (let lane = 0; lane < size; lane++) {
      values[slots[lane]] = factors[lane] * evaluator.square(amplitude, lane);
      for (let pair = 0; pair < correlations; pair++)
        values[slots[lane] + 1 + pair] = factors[lane] * evaluator.correlation(amplitude, pair, lane);
    }
    waiting.size = 0;
  }
}
