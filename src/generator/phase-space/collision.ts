/** The first beam moves along +z and the second along −z. */
export interface Beam {
  /** PDG code. */
  readonly id: number;
  /** In GeV. A hadron counts as massless, as its partons do. */
  readonly energy: number;
  readonly mass: number;
  readonly isHadron: boolean;
}

export type Collision = readonly [Beam, Beam];

/** (E, px, py, pz) of the first beam, then of the second. */
export function beamMomenta(collision: Collision): Float64Array {
  const [first, second] = collision.map(({ energy, mass }) => Math.sqrt((energy - mass) * (energy + mass)));
  return Float64Array.of(collision[0].energy, 0, 0, first, collision[1].energy, 0, 0, -second);
}

/** The squared energy of the two beams in their rest frame. */
export function collisionS(collision: Collision): number {
  const p = beamMomenta(collision);
  return collision[0].mass ** 2 + collision[1].mass ** 2 + 2 * (p[0] * p[4] - p[3] * p[7]);
}
