import { gaussLegendre } from '../../core/numerics/gauss.js';
import { BRANCHINGS, type KernelModel } from './kernel-model.js';
import { type Interval, intervals, logitEdges } from './timeline.js';

/** Rates count as constant over steps this long in t. That changes a density by about 1e-5. */
const STEP = 0.04;
const [TIME_RULE, Z_RULE] = [gaussLegendre(2), gaussLegendre(5)];
/** z P is finite at z = 0, so the rest is of this order. */
const SMALLEST_Z = 1e-9;

export function timeSteps(model: KernelModel, scales: readonly number[]): Interval[] {
  return intervals(model, scales, () => STEP);
}

/**
 * Visits the nodes of a quadrature for the mean over a step of ∫ dz, over the emissions above `leastPt`.
 * The z range is also cut at `split`, so that an integrand may start there.
 */
export function forEachNode(
  model: KernelModel,
  { from, to }: Interval,
  leastPt: number,
  split: number,
  visit: (y: number, t: number, measure: number) => void,
): void {
  for (const [i, place] of TIME_RULE.nodes.entries()) {
    const t = from + place * (to - from);
    const softest = model.softest(t, Math.max(leastPt, model.settings.resolution));
    const middle = Math.max(softest, 1 - Math.max(split, SMALLEST_Z));
    for (const edges of [logitEdges(1 - SMALLEST_Z, middle, 2), logitEdges(middle, softest, 1)]) {
      const logits = edges.map((y) => Math.log((1 - y) / y));
      for (let panel = 1; panel < logits.length; panel++) {
        const width = logits[panel] - logits[panel - 1];
        for (let k = 0; k < Z_RULE.nodes.length; k++) {
          const y = 1 / (1 + Math.exp(logits[panel - 1] + Z_RULE.nodes[k] * width));
          visit(y, t, TIME_RULE.weights[i] * Z_RULE.weights[k] * width * y * (1 - y));
        }
      }
    }
  }
}

/** The total branching rate of a quark and of a gluon, from the rates of the single branchings. */
export function totalRates(model: KernelModel, byBranching: ArrayLike<number>): number[] {
  return model.branchings.map((branchings) =>
    branchings.reduce((total, branching) => total + byBranching[branching], 0),
  );
}

/** ∫ R dt from the start to each node of the steps, for a quark and for a gluon: minus the logarithm of the Sudakov factor. */
export function sudakovExponents(
  model: KernelModel,
  steps: readonly Interval[],
  leastPt: number,
  kernel: (branching: number, flavours: number, y: number, t: number) => number,
): Float64Array[] {
  const exponents = [new Float64Array(steps.length + 1), new Float64Array(steps.length + 1)];
  const present = model.branchings.flat();
  for (const [k, step] of steps.entries()) {
    const rates = new Float64Array(BRANCHINGS);
    forEachNode(model, step, leastPt, 0, (y, t, measure) => {
      for (const branching of present) rates[branching] += measure * kernel(branching, step.flavours, y, t);
    });
    for (const [type, rate] of totalRates(model, rates).entries())
      exponents[type][k + 1] = exponents[type][k] + rate * (step.to - step.from);
  }
  return exponents;
}
