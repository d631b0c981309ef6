/** Rows u, c, t and columns d, s, b; an entry is its real and imaginary part. */
export type CkmMatrix = readonly (readonly (readonly [re: number, im: number])[])[];

/**
 * The exactly unitary matrix from Wolfenstein's λ, A, ρ̄, η̄, in the standard parametrisation of the Particle Data Group:
 * s₁₂ = λ, s₂₃ = Aλ², s₁₃e^{iδ} = Aλ³(ρ̄+iη̄) √(1−A²λ⁴) / (√(1−λ²) [1 − A²λ⁴(ρ̄+iη̄)]).
 */
export function ckmMatrix(lambda: number, a: number, rhoBar: number, etaBar: number): CkmMatrix {
  const [s12, s23] = [lambda, a * lambda ** 2];
  const [c12, c23] = [Math.sqrt(1 - s12 ** 2), Math.sqrt(1 - s23 ** 2)];
  const [denominatorRe, denominatorIm] = [1 - s23 ** 2 * rhoBar, -(s23 ** 2) * etaBar];
  const factor = (s12 * s23 * c23) / (c12 * (denominatorRe ** 2 + denominatorIm ** 2));
  const re = factor * (rhoBar * denominatorRe + etaBar * denominatorIm);
  const im = factor * (etaBar * denominatorRe - rhoBar * denominatorIm);
  const c13 = Math.sqrt(1 - re ** 2 - im ** 2);
  /** plain + mixed × s₁₃e^{iδ} */
  const entry = (plain: number, mixed: number): [number, number] => [plain + mixed * re, mixed * im];
  return [
    [entry(c12 * c13, 0), entry(s12 * c13, 0), [re, -im]],
    [entry(-s12 * c23, -c12 * s23), entry(c12 * c23, -s12 * s23), entry(s23 * c13, 0)],
    [entry(s12 * s23, -c12 * c23), entry(-c12 * s23, -s12 * c23), entry(c23 * c13, 0)],
  ];
}
