import { range } from '../../core/collections.js';
import { InputError, located } from '../../core/errors.js';
import type { KernelPath } from '../../core/simd/machine.js';
import type { Card } from '../card/card.js';
import { massOf, readModel } from '../model/parameters.js';
import { particleName } from '../model/particles.js';
import { AmplitudeEvaluator } from './evaluator.js';
import { compileProcess } from './process.js';
import { PROCESS, processName } from './process-string.js';

/** (E, px, py, pz) in GeV for each leg, the first two incoming. */
export type Point = readonly (readonly number[])[];

export interface SquaredAmplitude {
  /** PDG codes of the legs. */
  readonly particles: readonly number[];
  /** The powers of g_s and e in the amplitude. */
  readonly qcd: number;
  readonly qed: number;
  readonly warnings: readonly string[];
  /**
   * |M|² at α_s = SMINPUTS 3, summed over final and averaged over initial colours and spins, and divided by the
   * factorials of identical final particles.
   */
  evaluate(points: readonly Point[]): number[];
}

/** Relative to the energy, what momenta printed with seven digits can be off by. */
const TOLERANCE = 1e-5;

export function checkPoint(point: Point, particles: readonly number[], masses: readonly number[]): void {
  if (point.length !== particles.length)
    throw new InputError(`it has ${point.length} momenta, but ${processName(particles)} has ${particles.length} legs.`);
  const energy = point[0][0] + point[1][0];
  for (const [leg, [e, px, py, pz]] of point.entries()) {
    if (e > 0 && Math.abs(e - Math.hypot(px, py, pz, masses[leg])) <= TOLERANCE * energy) continue;
    const square = e * e - px * px - py * py - pz * pz;
    throw new InputError(
      `leg ${leg + 1} (${particleName(particles[leg])}) is off shell: E = ${e} and p^2 = ${square.toPrecision(6)} GeV^2, but its mass is ${masses[leg]} GeV. Momenta are [E, px, py, pz], with E > 0.`,
    );
  }
  const missing = range(4).map((mu) => point.reduce((total, p, leg) => total + (leg < 2 ? p[mu] : -p[mu]), 0));
  if (!(Math.hypot(...missing) <= TOLERANCE * energy)) {
    throw new InputError(
      `the momenta do not balance: in less out is [${missing.map((value) => value.toPrecision(4)).join(', ')}] GeV.`,
    );
  }
}

/** The tree amplitude of the card's process, which must name one flavour for each leg. */
export function squaredAmplitude(card: Card, kernels: KernelPath): SquaredAmplitude {
  const warnings = [...card.warnings];
  const settings = card.read(PROCESS);
  const model = readModel(card, (message) => warnings.push(message));
  const process = located(card.where(PROCESS, 'generate'), () => compileProcess(settings, model));
  const [{ particles, amplitude: index, factor, swapped }, ...others] = process.subprocesses;
  if (others.length > 0 || swapped) {
    throw card.fault(
      PROCESS,
      'generate',
      `an amplitude needs one flavour for each leg, as in "${processName(particles)}", but this stands for ${others.length + 1} subprocesses.`,
    );
  }
  const amplitude = process.amplitudes[index];
  const evaluator = new AmplitudeEvaluator(process.program, kernels);
  const masses = particles.map((id) => massOf(model, id));
  const evaluate = (points: readonly Point[]): number[] => {
    const squares: number[] = [];
    for (let first = 0; first < points.length; first += evaluator.lanes) {
      const batch = points.slice(first, first + evaluator.lanes);
      for (const [lane, point] of batch.entries()) {
        located(`point ${first + lane + 1}`, () => checkPoint(point, particles, masses));
      }
      evaluator.evaluate(amplitude, Float64Array.from(batch.flat(2)), 0, batch.length, false);
      for (const lane of batch.keys())
        squares.push(factor * model.alphaS ** process.qcd * evaluator.square(amplitude, lane));
    }
    const singular = squares.findIndex((square) => !Number.isFinite(square));
    if (singular >= 0)
      throw new InputError(`point ${singular + 1}: the amplitude is singular there: a propagator is on its pole.`);
    return squares;
  };
  return {
    particles,
    qcd: process.qcd,
    qed: process.orders.qed,
    warnings: [...warnings, ...process.warnings],
    evaluate,
  };
}
