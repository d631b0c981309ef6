/** Nuclei, and the overlap of spherical ones in the optical Glauber model. Lengths are in fm. */
import { sum } from '../../core/collections.js';
import { gaussLegendre } from '../../core/numerics/gauss.js';
import type { RandomStream } from '../../core/random/stream.js';

export interface NuclearShape {
  readonly nucleons: number;
  readonly protons: number;
  readonly radius: number;
  readonly skin: number;
  /** β₂ and β₄, which `Nucleus` ignores. */
  readonly deformation?: readonly number[];
}

/** From electron scattering: De Vries, De Jager and De Vries, At. Data Nucl. Data Tables 36 (1987) 495. Xe and U have the usual values of Glauber codes. */
export const NAMED_NUCLEI: Readonly<Record<string, NuclearShape>> = {
  Cu: { nucleons: 63, protons: 29, radius: 4.2, skin: 0.596 },
  Au: { nucleons: 197, protons: 79, radius: 6.38, skin: 0.535 },
  Pb: { nucleons: 208, protons: 82, radius: 6.62, skin: 0.546 },
  Xe: { nucleons: 129, protons: 54, radius: 5.36, skin: 0.59, deformation: [0.162, -0.003] },
  U: { nucleons: 238, protons: 92, radius: 6.81, skin: 0.6, deformation: [0.28, 0.093] },
};

/** Of a name; or of a mass number, on the valley of stability and with the shape of Xu and Greiner (2005), eq. (61). */
export function shapeOf(species: string): NuclearShape {
  const nucleons = Number(species);
  const root = Math.cbrt(nucleons);
  return (
    NAMED_NUCLEI[species] ?? {
      nucleons,
      protons: Math.round(nucleons / (1.98 + 0.0155 * root * root)),
      radius: 1.12 * root - 0.86 / root,
      skin: 0.54,
    }
  );
}

/** The density is followed to this many skins past the radius, where it is 1e-6 of that at the centre. */
const SKINS = 14;
const THICKNESS_KNOTS = 400;
const [RADIAL, AZIMUTHAL] = [gaussLegendre(96), gaussLegendre(32)];

const integral = (f: (x: number) => number, end: number, { nodes, weights } = RADIAL): number =>
  end * sum(nodes.map((node, k) => weights[k] * f(end * node)));

export class Nucleus {
  readonly reach: number;
  /** n₀, in 1/fm³. */
  readonly density: number;
  private readonly thicknesses: Float64Array;

  constructor(readonly shape: NuclearShape) {
    this.reach = shape.radius + SKINS * shape.skin;
    this.density = shape.nucleons / integral((r) => 4 * Math.PI * r * r * this.profile(r), this.reach);
    this.thicknesses = Float64Array.from({ length: THICKNESS_KNOTS + 1 }, (_, k) => {
      const square = ((k * this.reach) / THICKNESS_KNOTS) ** 2;
      return 2 * this.density * integral((z) => this.profile(Math.sqrt(square + z * z)), this.reach);
    });
  }

  /** The density over n₀. */
  profile(r: number): number {
    return 1 / (1 + Math.exp((r - this.shape.radius) / this.shape.skin));
  }

  /** Nucleons per fm², at this distance from the axis. */
  thickness(r: number): number {
    const place = (r / this.reach) * THICKNESS_KNOTS;
    const k = Math.floor(place);
    return k < THICKNESS_KNOTS ? (k + 1 - place) * this.thicknesses[k] + (place - k) * this.thicknesses[k + 1] : 0;
  }

  /** A nucleon's distance from the centre. */
  drawRadius(random: RandomStream): number {
    const { radius, skin } = this.shape;
    // The bound is 1 inside and e^(−x) at x skins outside, where r² is a sum of three gamma densities.
    const [inside, flat, linear, square] = [
      radius ** 3 / 3,
      radius * radius * skin,
      2 * radius * skin * skin,
      2 * skin ** 3,
    ];
    for (;;) {
      const pick = random.next() * (inside + flat + linear + square) - inside;
      let product = 1 - random.next();
      if (pick > flat) product *= 1 - random.next();
      if (pick > flat + linear) product *= 1 - random.next();
      const r = pick < 0 ? radius * Math.cbrt(product) : radius - skin * Math.log(product);
      if (random.next() * (pick < 0 ? 1 : product) < this.profile(r)) return r;
    }
  }

  /** ∫d²x T(x) f(T′(x − b)), with T′ the thickness of the other. */
  across(other: Nucleus, b: number, f: (thickness: number) => number): number {
    const ring = (r: number): number =>
      2 *
      integral(
        (angle) => f(other.thickness(Math.sqrt(Math.abs(r * r + b * b - 2 * r * b * Math.cos(angle))))),
        Math.PI,
        AZIMUTHAL,
      );
    return integral((r) => r * this.thickness(r) * ring(r), this.reach);
  }
}

/** T_AB, in 1/fm². */
export const overlap = ([first, second]: readonly Nucleus[], b: number): number =>
  first.across(second, b, (thickness) => thickness);

/** The chance that a nucleon is hit in this thickness of a nucleus. `sigma` is in fm². */
export const woundedShare = ({ shape: { nucleons } }: Nucleus, thickness: number, sigma: number): number =>
  1 - Math.max(0, 1 - (sigma * thickness) / nucleons) ** nucleons;

export function participants(pair: readonly Nucleus[], b: number, sigma: number): number {
  return sum(
    pair.map((nucleus, k) =>
      nucleus.across(pair[1 - k], b, (thickness) => woundedShare(pair[1 - k], thickness, sigma)),
    ),
  );
}

export interface NuclearCollision {
  readonly shapes: readonly NuclearShape[];
  /** In GeV. */
  readonly sqrtS: number;
  /** In fm and fm². */
  readonly impact: readonly [low: number, high: number];
  readonly nucleonSigma: number;
}
