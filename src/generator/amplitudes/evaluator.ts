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

  /** `momenta` holds (E, px, py, pz) of each leg of each point. `swapped` exchanges the incoming legs. */
  evaluate(
    amplitude: CompiledAmplitude,
    momenta: Float64Array,
    firstPoint: number,
    points: number,
    swapped: boolean,
    table: number = amplitude.table,
  ): void {
    const { data, lanes } = this;
    const size = 4 * amplitude.legs;
    for (let slot = 0; slot < size; slot++) {
      let from = firstPoint * size + (swapped && slot < 8 ? slot ^ 4 : slot);
      for (let to = slot * lanes, end = to + points; to < end; to++, from += size) data[to] = momenta[from];
    }
    this.machine.run(table, points);
    const { square, flowWeights } = resultSlots(amplitude.legs);
    this.squares = square * this.lanes;
    this.flowWeights = flowWeights * this.lanes;
  }

  /** |M|² at α_s = 1, averaged over initial states, without the factor for identical particles. */
  square(amplitude: CompiledAmplitude, lane: number): number {
    return amplitude.normalisation * this.data[this.squares + lane];
  }

  /** The same at leading colour, which needs no colour sum. */
  leadingSquare({ normalisation, flowWeights, colourSum }: CompiledAmplitude, lane: number): number {
    let total = 0;
    for (let k = 0; k < flowWeights; k++) total += this.data[this.flowWeights + k * this.lanes + lane];
    return normalisation * (colourSum?.leading ?? 0) * total;
  }

  /** The same with T_k·T_l, for one of the `colouredPairs` of an amplitude that was compiled with them. */
  correlation(amplitude: CompiledAmplitude, pair: number, lane: number): number {
    return amplitude.normalisation * this.data[this.flowWeights + (amplitude.flowWeights + pair) * this.lanes + lane];
  }

  /** Chooses a colour flow in proportion to |A_σ|², by a uniform number, and returns where its tags start. */
  chooseFlow({ flowWeights, flowsPerWeight, legs }: CompiledAmplitude, lane: number, uniform: number): number {
    let chosen = 0;
    let rest = uniform;
    if (flowWeights > 1) {
      const { data, lanes } = this;
      const first = this.flowWeights + lane;
      let total = 0;
      for (let k = 0; k < flowWeights; k++) total += data[first + k * lanes];
      rest *= total;
      while (chosen < flowWeights - 1 && rest >= data[first + chosen * lanes]) rest -= data[first + chosen++ * lanes];
      rest /= data[first + chosen * lanes];
    }
    // What is left of the number picks between a flow and its mirror image.
    return 2 * legs * (chosen * flowsPerWeight + (flowsPerWeight > 1 && rest >= 0.5 ? 1 : 0));
  }
}
