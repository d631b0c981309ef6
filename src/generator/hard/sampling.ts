/** Whether colours and spins are summed or sampled. */
import { GLUON } from '../../core/constants.js';
import type { CompiledProcess } from '../amplitudes/process.js';
import { PROCESS, type ProcessString } from '../amplitudes/process-string.js';
import type { Card } from '../card/card.js';
import { FACTORIALS } from '../gluons/colours.js';
import type { Sampling } from '../gluons/sampled-squares.js';
import { MOST_GLUONS } from '../gluons/trees.js';
import type { ModelParameters } from '../model/parameters.js';
import { SAMPLING } from './blocks.js';

/** About so many more points give the same error, when colours and spins are sampled. */
const PENALTY = 100;

/** A third of the splits have colour; drawing a point costs the rest. */
const sampledOperations = (legs: number, polarisations: number): number =>
  20 * 3 ** (legs - 1) * polarisations + 3000 * legs;
const summedOperations = (legs: number): number =>
  2 ** legs * FACTORIALS[legs - 2] * (10 * legs + FACTORIALS[legs - 2]);

/** Nothing, for the sum. */
export function readSampling(card: Card, labels: ProcessString): Sampling | undefined {
  const [{ colours, path, polarisations }, { qcd, qed }, legs] = [
    card.read(SAMPLING),
    card.read(PROCESS),
    labels.length,
  ];
  const isPure = labels.every((label) => label === 'g') && legs > 3 && !qed && (qcd ?? legs - 2) === legs - 2;
  if (isPure && legs > MOST_GLUONS)
    throw card.fault(
      PROCESS,
      'generate',
      `${legs} gluons would take about ${sampledOperations(legs, 2).toExponential(0)} operations a point; the limit is ${MOST_GLUONS} gluons.`,
    );
  if (polarisations % 2 === 1)
    throw card.fault(SAMPLING, 'polarisations', 'they are computed in pairs, so their number must be even.');
  if (
    colours === 'sum' ||
    (colours === 'auto' && (!isPure || summedOperations(legs) < PENALTY * sampledOperations(legs, polarisations)))
  )
    return undefined;
  if (!isPure)
    throw card.fault(SAMPLING, 'colours', 'colours are sampled for gluons alone, as in "g g > g g g g g g".');
  return { scheme: colours === 'auto' ? 'non-zero' : colours, path, polarisations };
}

/** It has no program. */
export function sampledProcess(legs: number, { polarisations }: Sampling, model: ModelParameters): CompiledProcess {
  const normalisation = (4 * Math.PI) ** (legs - 2) / 256;
  return {
    orders: { qed: 0, heavy: 0 },
    qcd: legs - 2,
    model,
    program: { kernels: [], tables: [], slots: 0, lanes: 16 },
    amplitudes: [
      {
        table: 0,
        legs,
        normalisation,
        flowWeights: 0,
        flowsPerWeight: 0,
        tags: new Int32Array(0),
        operations: sampledOperations(legs, polarisations),
      },
    ],
    subprocesses: [
      { particles: new Array(legs).fill(GLUON), swapped: false, amplitude: 0, factor: 1 / FACTORIALS[legs - 2] },
    ],
    warnings: [],
  };
}
