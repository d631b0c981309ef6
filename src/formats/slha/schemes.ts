/** From the DR-bar scheme of a spectrum to MS-bar, at one loop: Skands et al., JHEP 07 (2004) 036, appendix B. */

/** Eq. (18). `casimir` is that of the adjoint representation: 0, 2 or 3. */
export function gaugeCouplingMsbar(coupling: number, casimir: number): number {
  return coupling * (1 - (coupling ** 2 * casimir) / (96 * Math.PI ** 2));
}

/** Eq. (19). For each gauge group: its coupling, and the Casimir invariants of the scalar and the two fermions. */
export function yukawaMsbar(
  yukawa: number,
  groups: readonly (readonly [coupling: number, scalar: number, first: number, second: number])[],
): number {
  return (
    yukawa *
    groups.reduce(
      (total, [g, scalar, first, second]) => total + (g ** 2 * (first - 2 * scalar + second)) / (32 * Math.PI ** 2),
      1,
    )
  );
}

/** Eq. (20). */
export function gauginoMassMsbar(mass: number, coupling: number, casimir: number): number {
  return mass * (1 + (coupling ** 2 * casimir) / (16 * Math.PI ** 2));
}
