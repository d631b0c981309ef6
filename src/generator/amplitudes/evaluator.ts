import { type KernelPath, Machine, type Program } from '../../core/simd/machine.js';
import type { CompiledAmplitude } from './compile.js';
import { resultSlots } from './square-rows.js';

/** Evaluates the amplitudes of a program on batches of points. */
export class AmplitudeEvaluator {
  /** Points in a batch. */
  readonly lanes: number;
  private readonly machine: Machine;
  private readonly data: Float64Array;
  /** Where the results of the last `evaluate` start. */
  private squares = 0;
  private flowWeights = 0;

  constructor(program: Program, path: KernelPath) {
    this.machine = new Machine(program, path);
    this.data = this.machine.data;
    this.lanes = program.lanes;
  }

  /** Takes (E, px, py, pz) of each leg from `momenta`, from `start` on. `swapped` exchanges the incoming legs. */
  setPoint(lane: number, legs: number, momenta: Float64Array, start: number, swapped: boolean): void {
    const { data, lanes } = this;
    const exchange = swapped ? 4 : 0;
    for (let k = 0; k < 8; k++) data[k * lanes + lane] = momenta[start + (k ^ exchange)];
    for (let k = 8; k < 4 * legs; k++) data[k * lanes + lane] = momenta[start + k];
  }

  evaluate(amplitude: CompiledAmplitude, points: number): void {
    this.machine.run(amplitude.table, points);
    const { square, flowWeights } = resultSlots(amplitude.legs);
    this.squares = square * this.lanes;
    this.flowWeights = flowWeights * this.lanes;
  }

  /** |M|² at α_s = 1, averaged over initial states, without the factor for identical particles. */
  square(amplitude: CompiledAmplitude, lane: number): number {
    return amplitude.normalisation * this.data[this.squares + lane];
  }

  /** The tags of a colour flow, chosen in proportion to |A_σ|² by a uniform number. */
  chooseFlow({ tags }: CompiledAmplitude, lane: number, uniform: number): readonly number[] {
    let chosen = 0;
    let rest = uniform;
    if (tags.length > 1) {
      const { data, lanes } = this;
      const first = this.flowWeights + lane;
      let total = 0;
      for (let k = 0; k < tags.length; k++) total += data[first + k * lanes];
      rest *= total;
      while (chosen < tags.length - 1 && rest >= data[first + chosen * lanes]) rest -= data[first + chosen++ * lanes];
      rest /= data[first + chosen * lanes];
    }
    // What is left of the number picks between a flow and its mirror image.
    return tags[chosen][rest < 0.5 ? 0 : tags[chosen].length - 1];
  }
}
