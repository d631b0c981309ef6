/** Nuclei with quadrupole and hexadecapole deformation. Lengths are in fm. */
import { sum } from '../../core/collections.js';
import { gaussLegendre } from '../../core/numerics/gauss.js';
import type { RandomStream } from '../../core/random/stream.js';
import { type NuclearShape, Nucleus, woundedShare } from './woods-saxon.js';

/** R(θ)/R = 1 + β₂Y₂₀ + β₄Y₄₀. */
function stretch({ deformation: [second, fourth] = [0, 0] }: NuclearShape, cosine: number): number {
  const square = cosine * cosine;
  return (
    1 +
    second * Math.sqrt(5 / (16 * Math.PI)) * (3 * square - 1) +
    fourth * Math.sqrt(9 / (256 * Math.PI)) * (35 * square * square - 30 * square + 3)
  );
}

export const longestRadius = (shape: NuclearShape): number =>
  shape.radius * Math.max(...Array.from({ length: 101 }, (_, k) => stretch(shape, k / 100)));

export const isDeformed = ({ deformation = [] }: NuclearShape): boolean => deformation.some((beta) => beta !== 0);

const ANGLES = gaussLegendre(12);
/** Of the sums over space, which converge quickly for a smooth density. */
const SPACING = 0.5;

/** Points are drawn from the sphere of its longest radius, and thinned out. */
export class TurnedNucleus {
  readonly envelope: Nucleus;
  readonly isDeformed: boolean;
  private axis = [0, 0, 1];

  constructor(readonly shape: NuclearShape) {
    this.envelope = new Nucleus({ ...shape, radius: longestRadius(shape) });
    this.isDeformed = isDeformed(shape);
  }

  /** n₀, in 1/fm³. */
  centralDensity(): number {
    if (!this.isDeformed) return this.envelope.density;
    const { shape } = this;
    const along = (cosine: number): Nucleus => new Nucleus({ ...shape, radius: shape.radius * stretch(shape, cosine) });
    return 1 / sum(ANGLES.nodes.map((cosine, k) => ANGLES.weights[k] / along(cosine).density));
  }

  turn(random: RandomStream): void {
    const [z, angle] = [2 * random.next() - 1, 2 * Math.PI * random.next()];
    this.axis = [Math.cos(angle) * Math.sqrt(1 - z * z), Math.sin(angle) * Math.sqrt(1 - z * z), z];
  }

  /** The density over n₀. */
  profile(x: number, y: number, z: number): number {
    const { shape, axis, envelope } = this;
    const r = Math.sqrt(x * x + y * y + z * z);
    if (!this.isDeformed) return envelope.profile(r);
    const radius = shape.radius * stretch(shape, (x * axis[0] + y * axis[1] + z * axis[2]) / (r || 1));
    return envelope.profile(r - radius + envelope.shape.radius);
  }

  /** Whether a point of the envelope is kept. */
  keeps(random: RandomStream, x: number, y: number, z: number): boolean {
    return (
      !this.isDeformed ||
      random.next() * this.envelope.profile(Math.sqrt(x * x + y * y + z * z)) <= this.profile(x, y, z)
    );
  }

  /** ∫dz of the profile. */
  depth(x: number, y: number): number {
    const steps = Math.ceil(this.envelope.reach / SPACING);
    let total = 0;
    for (let k = -steps; k <= steps; k++) total += this.profile(x, y, k * SPACING);
    return total * SPACING;
  }
}

/** In the optical model, with the second nucleus centred at x = −b. */
export function turnedParticipants(
  pair: readonly TurnedNucleus[],
  densities: readonly number[],
  b: number,
  sigma: number,
): number {
  const [first, second] = pair;
  const steps = Math.ceil(first.envelope.reach / SPACING);
  let total = 0;
  for (let i = -steps; i <= steps; i++)
    for (let j = -steps; j <= steps; j++) {
      const own = densities[0] * first.depth(i * SPACING, j * SPACING);
      const other = densities[1] * second.depth(i * SPACING + b, j * SPACING);
      total += own * woundedShare(second.envelope, other, sigma) + other * woundedShare(first.envelope, own, sigma);
    }
  return total * SPACING ** 2;
}
