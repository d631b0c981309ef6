/** A fit of the input through a Monte Carlo kernel: Hautmann et al., JHEP 01 (2018) 070, section 4. */
import { groupBy, range } from '../../core/collections.js';
import { InputError } from '../../core/errors.js';
import type { LeastSquares } from '../../core/numerics/least-squares.js';
import type { Tables } from '../../core/table.js';
import { EvolutionKernel, MAX_KERNEL_SCALES, SUBSAMPLES, subsampleError } from '../branching/evolution-kernel.js';
import { foldedMembers } from '../branching/folded-set.js';
import { type Branching, readBranching } from '../branching/read-model.js';
import type { Card } from '../card/card.js';
import type { RunContext, Subject } from '../card/subject.js';
import { INPUT_TERM, type InputTerm, termDensity } from '../evolution/input-terms.js';
import { Coefficients, reducedCrossSection } from '../evolution/structure-functions.js';
import { activeFlavours, RunningCoupling } from '../model/running-coupling.js';
import { INPUT } from '../pdf/blocks.js';
import { readEvolutionInput } from '../pdf/from-card.js';
import { FIT } from './blocks.js';
import { type Measurement, readFitData } from './fit-data.js';
import { type Parametrisation, readParametrisation } from './fit-parameters.js';

/** A fitted set reaches the LHC's scales, whatever the data do. */
const SET_TOP_SCALE = 1e4;

type Prediction = (terms: readonly InputTerm[], subsample?: number) => number[];

function predictor(
  kernel: EvolutionKernel,
  { model: { qcd, startScale } }: Branching,
  data: readonly Measurement[],
): Prediction {
  const coefficients = new Coefficients(kernel.grid);
  const coupling = new RunningCoupling(qcd);
  const byScale = groupBy(range(data.length), (k) =>
    kernel.scales.indexOf(Math.max(startScale, Math.sqrt(data[k].q2))),
  );
  const values = new Float64Array(2);
  return (terms, subsample) => {
    const input = kernel.sample(termDensity(terms));
    const predicted: number[] = [];
    for (const [scale, own] of byScale) {
      const q = kernel.scales[scale];
      const [a, slots] = [coupling.alphaS(q) / (4 * Math.PI), kernel.fold(input, scale, subsample)];
      const functions = (['f2', 'fl'] as const).map((name) =>
        coefficients.whole(name, qcd.loops, slots, activeFlavours(qcd, q), a),
      );
      for (const k of own) {
        const { x, y } = data[k];
        kernel.grid.interpolate(functions, x, values);
        predicted[k] = reducedCrossSection(values[0], values[1], y);
      }
    }
    return predicted;
  };
}

interface Fitted extends LeastSquares {
  readonly uncertainty: NonNullable<LeastSquares['uncertainty']>;
  readonly predict: Prediction;
}

async function fit(
  card: Card,
  branching: Branching,
  data: readonly Measurement[],
  { start, terms }: Parametrisation,
  context: RunContext,
): Promise<Fitted> {
  const smallest = data.reduce((least, { x }) => Math.min(least, x), 1);
  const predict = predictor(
    await EvolutionKernel.make(branching.model, branching.scales, smallest, context),
    branching,
    data,
  );
  const { leastSquares } = await import('../../core/numerics/least-squares.js');
  const result = leastSquares(
    (values) => predict(terms(values)).map((value, k) => (value - data[k].value) / data[k].error),
    start,
  );
  const { uncertainty } = result;
  if (uncertainty === undefined) {
    throw card.fault(
      FIT,
      'free',
      'the data do not determine every free parameter: one has no effect, is fixed by a sum rule, or does the same as others.',
    );
  }
  if (!result.hasConverged)
    context.warn(
      'The fit has not converged, so its values and errors are unreliable. Start nearer, or free fewer parameters.',
    );
  return { ...result, uncertainty, predict };
}

function fitTables(
  { best, chi2, uncertainty, predict }: Fitted,
  data: readonly Measurement[],
  { terms, labels }: Parametrisation,
  context: RunContext,
): Tables {
  const fitted = terms(best);
  const predicted = predict(fitted);
  const moves = range(SUBSAMPLES).map((subsample) =>
    uncertainty.response(predict(fitted, subsample).map((value, k) => (value - predicted[k]) / data[k].error)),
  );
  const parameters = best.map((value, k) => [
    k + 1,
    value,
    Math.sqrt(uncertainty.covariance[k][k]),
    subsampleError(moves.map((move) => move[k])),
  ]);
  if (parameters.some(([, , error, noise]) => noise > error))
    context.warn("The kernel's own noise exceeds the data's error for a parameter. Raise RUN events.");
  for (const [k, label] of labels.entries()) context.note(`free ${k + 1}`, label);
  for (const term of fitted)
    context.note(
      'term',
      INPUT_TERM.format(term)
        .map((word, k) => (k === 0 ? word : Number(Number(word).toPrecision(8))))
        .join(' '),
    );
  return {
    parameters: { columns: ['parameter', 'best', 'error', 'kernel_error'], rows: parameters },
    chi2: { columns: ['chi2', 'points', 'parameters'], rows: [[chi2, data.length, best.length]] },
    terms: {
      columns: ['term', 'flavour', 'norm', 'small_x', 'large_x'],
      rows: fitted.map((term, k) => [k + 1, ...term]),
    },
    covariance: {
      columns: ['first', 'second', 'covariance'],
      rows: uncertainty.covariance.flatMap((row, i) => row.map((entry, j) => [i + 1, j + 1, entry])),
    },
    reduced: {
      columns: ['q2', 'x', 'value', 'error', 'y'],
      rows: data.map(({ q2, x, y, value, error }) => [q2, x, value, error, y]),
    },
    reduced_fit: { columns: ['q2', 'x', 'value', 'y'], rows: data.map(({ q2, x, y }, k) => [q2, x, predicted[k], y]) },
  };
}

export const INPUT_FIT: Subject = {
  async plan(card, context) {
    const keys = card.read(FIT);
    if (card.read(INPUT).term.length === 0 || card.gives(INPUT, 'expression') || card.gives(INPUT, 'table'))
      throw card.fault(
        INPUT,
        undefined,
        'a fit needs "term" lines in BLOCK INPUT, from which it starts, and no other input.',
      );
    const data = readFitData(card, context);
    const { scale, terms: given } = await readEvolutionInput(card, context.warn);
    const low = data.find(({ q2 }) => q2 < scale ** 2);
    if (low)
      throw new InputError(
        `${low.where}: Q2 = ${low.q2} GeV^2 is below the starting scale squared. Leave such points out with q2_min.`,
      );
    const scales = [...new Set(data.map(({ q2 }) => Math.sqrt(q2)))];
    if (scales.length > MAX_KERNEL_SCALES)
      throw card.fault(FIT, 'data', `the data have ${scales.length} different Q2; the limit is ${MAX_KERNEL_SCALES}.`);
    const branching = await readBranching(card, FIT, keys, { scales, scaleKey: 'data' }, context);
    const parametrisation = readParametrisation(card, given);
    if (data.length < parametrisation.start.length)
      throw card.fault(
        FIT,
        'free',
        `${data.length} points cannot determine ${parametrisation.start.length} parameters.`,
      );

    let fitting: Promise<Fitted> | undefined;
    const fitted = (): Promise<Fitted> => {
      fitting ??= fit(card, branching, data, parametrisation, context);
      return fitting;
    };
    return {
      kind: 'tables',
      solve: async () => fitTables(await fitted(), data, parametrisation, context),
      async lhapdf() {
        const { best, uncertainty } = await fitted();
        const members = [best.map(() => 0), ...uncertainty.shifts].map((shift, k) => {
          const terms = parametrisation.terms(best.map((value, i) => value + shift[i]));
          if (!terms.flat().every(Number.isFinite))
            throw card.fault(
              FIT,
              'free',
              `error member ${k} is not integrable: the data constrain a power too weakly.`,
            );
          return [k === 0 ? 'best fit' : `direction ${k}`, { ...branching.input, terms }] as const;
        });
        return foldedMembers(
          { ...branching.model, topScale: Math.max(SET_TOP_SCALE, branching.model.topScale) },
          members,
          'symmhessian',
          context,
        );
      },
    };
  },
};
