import { CholeskyDecomposition, Matrix } from 'ml-matrix';

export interface LeastSquares {
  readonly best: readonly number[];
  readonly chi2: number;
  readonly hasConverged: boolean;
  /** Absent if the residuals do not depend on some combination of the parameters. */
  readonly uncertainty?: {
    readonly covariance: number[][];
    /** Independent shifts of the parameters, each of Δχ² = 1. */
    readonly shifts: number[][];
    /** How the best values move, to first order, when the residuals change by this much. */
    response(change: readonly number[]): number[];
  };
}

type Residuals = (values: readonly number[]) => number[];

const MAX_STEPS = 200;
/** A step that could lower χ² by no more than this ends the search. */
const TOLERANCE = 1e-6;
const DIFFERENCE_STEP = 1e-6;
/** A parameter whose column is this nearly a combination of the others is not determined. */
const DEGENERATE = 1e-5;

const chiSquare = (residuals: readonly number[]): number =>
  residuals.reduce((total, value) => total + value * value, 0);

function jacobian(residuals: Residuals, values: readonly number[], centre: readonly number[]): Matrix {
  const columns = values.map((value, k) => {
    const step = DIFFERENCE_STEP * Math.max(0.01, Math.abs(value));
    return residuals(values.with(k, value + step)).map((moved, i) => (moved - centre[i]) / step);
  });
  return new Matrix(columns).transpose();
}

function uncertaintyOf(slopes: Matrix): LeastSquares['uncertainty'] {
  const curvature = slopes.transpose().mmul(slopes);
  const factor = new CholeskyDecomposition(curvature);
  const pivots = factor.lowerTriangularMatrix.diag();
  if (!factor.isPositiveDefinite() || curvature.diag().some((own, k) => !(pivots[k] > DEGENERATE * Math.sqrt(own))))
    return undefined;
  const covariance = factor.solve(Matrix.eye(curvature.rows));
  return {
    covariance: covariance.to2DArray(),
    // With H = L Lᵀ, the columns of H⁻¹ L are orthonormal under H.
    shifts: covariance.mmul(factor.lowerTriangularMatrix).transpose().to2DArray(),
    response: (change) =>
      covariance
        .mmul(slopes.transpose().mmul(Matrix.columnVector([...change])))
        .mul(-1)
        .to1DArray(),
  };
}

/** Minimises Σ residuals² by the method of Levenberg and Marquardt. A residual of NaN marks forbidden values. */
export function leastSquares(residuals: Residuals, start: readonly number[]): LeastSquares {
  let [best, current, damping, hasConverged] = [start, residuals(start), 1e-3, false];
  let slopes = jacobian(residuals, best, current);
  for (let step = 0; step < MAX_STEPS && !hasConverged; step++) {
    const curvature = slopes.transpose().mmul(slopes);
    const gradient = slopes.transpose().mmul(Matrix.columnVector(current));
    const damped = new CholeskyDecomposition(
      curvature.clone().add(Matrix.diag(curvature.diag().map((own) => damping * (own || 1)))),
    );
    if (!damped.isPositiveDefinite()) break;
    const change = damped.solve(gradient);
    hasConverged = damping <= 1e-3 && change.dot(gradient) < TOLERANCE;
    const trial = best.map((value, k) => value - change.get(k, 0));
    const found = residuals(trial);
    const isBetter = chiSquare(found) < chiSquare(current);
    damping = Math.max(1e-12, damping * (isBetter ? 0.1 : 10));
    if (isBetter) [best, current, slopes] = [trial, found, jacobian(residuals, trial, found)];
  }
  return { best, chi2: chiSquare(current), hasConverged, uncertainty: uncertaintyOf(slopes) };
}
