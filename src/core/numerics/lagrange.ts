/** Fills `weights` with the Lagrange basis at `t`, for nodes at 0, 1, ..., weights.length − 1. */
export function lagrangeWeights(t: number, weights: Float64Array): void {
  for (let i = 0; i < weights.length; i++) {
    let product = 1;
    for (let j = 0; j < weights.length; j++) if (j !== i) product *= (t - j) / (i - j);
    weights[i] = product;
  }
}
