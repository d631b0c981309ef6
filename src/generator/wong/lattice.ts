/**
 * SU(2) fields in the temporal gauge: Hirano and Nara (2012), eqs. (6.6) to (6.10), with t^a = σ^a/2. So
 * H = ½ΣE² + 2Σ(2 − Re Tr P), and a link a₀ + i a·σ is kept as its four numbers.
 */

/** out = a b, where a sign of −1 takes the adjoint. `out` may be either. */
function multiply(
  a: Float64Array,
  i: number,
  left: number,
  b: Float64Array,
  j: number,
  right: number,
  out: Float64Array,
  k: number,
): void {
  const s = a[i];
  const x = left * a[i + 1];
  const y = left * a[i + 2];
  const z = left * a[i + 3];
  const t = b[j];
  const u = right * b[j + 1];
  const v = right * b[j + 2];
  const w = right * b[j + 3];
  out[k] = s * t - x * u - y * v - z * w;
  out[k + 1] = s * u + t * x - y * w + z * v;
  out[k + 2] = s * v + t * y - z * u + x * w;
  out[k + 3] = s * w + t * z - x * v + y * u;
}

/** A link is 3 × its site + its axis. */
export class Lattice {
  readonly size: number;
  readonly links: Float64Array;
  /** Three colours for each link: E on it, and B along it at its site, as the mean of four plaquettes. */
  readonly electric: Float64Array;
  readonly magnetic: Float64Array;
  /** The sites after and before each link's own. */
  readonly next: Int32Array;
  readonly previous: Int32Array;
  /** By the axis of B. */
  readonly magneticEnergies = new Float64Array(3);
  private readonly forces: Float64Array;
  private readonly loop = new Float64Array(4);

  constructor(readonly counts: readonly number[]) {
    this.size = counts[0] * counts[1] * counts[2];
    this.links = new Float64Array(12 * this.size).map((_, k) => Number(k % 4 === 0));
    [this.electric, this.magnetic, this.forces] = [0, 1, 2].map(() => new Float64Array(9 * this.size));
    [this.next, this.previous] = [1, -1].map((shift) =>
      new Int32Array(3 * this.size).map((_, link) => {
        const [site, axis] = [Math.floor(link / 3), link % 3];
        const [stride, count] = [[1, counts[0], counts[0] * counts[1]][axis], counts[axis]];
        const place = Math.floor(site / stride) % count;
        return site + stride * (((place + shift + count) % count) - place);
      }),
    );
  }

  /** U ← exp(i factor v^a t^a) U, with a colour vector v for each link. */
  turn(vectors: Float64Array, factor: number): void {
    const { links, loop } = this;
    for (let link = 0; link < 3 * this.size; link++) {
      const length = Math.sqrt(vectors[3 * link] ** 2 + vectors[3 * link + 1] ** 2 + vectors[3 * link + 2] ** 2);
      const sine = Math.sin(0.5 * factor * length) / (length || 1);
      loop[0] = Math.cos(0.5 * factor * length);
      for (let a = 0; a < 3; a++) loop[1 + a] = sine * vectors[3 * link + a];
      multiply(loop, 0, 1, links, 4 * link, 1, links, 4 * link);
    }
  }

  /** Carries the colour vector at `at` along a link, as U†QU, or back with a `sign` of −1, into the start of `out`. */
  carry(link: number, sign: number, vector: Float64Array, at: number, out: Float64Array): void {
    const { links } = this;
    const s = links[4 * link];
    const x = sign * links[4 * link + 1];
    const y = sign * links[4 * link + 2];
    const z = sign * links[4 * link + 3];
    const u = 2 * (y * vector[at + 2] - z * vector[at + 1]);
    const v = 2 * (z * vector[at] - x * vector[at + 2]);
    const w = 2 * (x * vector[at + 1] - y * vector[at]);
    out[0] = vector[at] + s * u + y * w - z * v;
    out[1] = vector[at + 1] + s * v + z * u - x * w;
    out[2] = vector[at + 2] + s * w + x * v - y * u;
  }

  /** Finds B, its energy and the force on E from the links. U̇ = iEU makes the potential of a link minus the usual one, and so B = −Im Tr σP. */
  measure(): void {
    const { forces, magnetic, magneticEnergies, loop } = this;
    forces.fill(0);
    magnetic.fill(0);
    magneticEnergies.fill(0);
    for (let site = 0; site < this.size; site++)
      for (let normal = 0; normal < 3; normal++)
        for (let leaf = 0; leaf < 4; leaf++) {
          const [i, j] = [(normal + 1) % 3, (normal + 2) % 3];
          this.walk(site, i, j, leaf);
          if (leaf === 0)
            magneticEnergies[normal] += (4 * (loop[1] ** 2 + loop[2] ** 2 + loop[3] ** 2)) / (1 + loop[0]);
          for (let a = 0; a < 3; a++) {
            magnetic[9 * site + 3 * normal + a] -= loop[1 + a] / 2;
            forces[9 * site + 3 * i + a] += leaf === 0 ? -2 * loop[1 + a] : leaf === 3 ? 2 * loop[1 + a] : 0;
            forces[9 * site + 3 * j + a] += leaf === 0 ? 2 * loop[1 + a] : leaf === 1 ? -2 * loop[1 + a] : 0;
          }
        }
  }

  /** With the force of the last `measure`. */
  kick(dt: number): void {
    const { electric, forces } = this;
    for (let k = 0; k < electric.length; k++) electric[k] += dt * forces[k];
  }

  /** The left side of eq. (6.10), for each site. */
  divergence(): Float64Array {
    const [total, carried] = [new Float64Array(3 * this.size), new Float64Array(3)];
    for (let link = 0; link < 3 * this.size; link++) {
      this.carry(link, 1, this.electric, 3 * link, carried);
      for (let a = 0; a < 3; a++) {
        total[link - (link % 3) + a] += this.electric[3 * link + a];
        total[3 * this.next[link] + a] -= carried[a];
      }
    }
    return total;
  }

  /** The plaquette along +i, +j, −i, −j, started at its side number `leaf`. */
  private walk(start: number, i: number, j: number, leaf: number): void {
    const { loop, links } = this;
    loop.fill(0)[0] = 1;
    for (let side = leaf, site = start; side < leaf + 4; side++) {
      const axis = side & 1 ? j : i;
      if (side & 2) site = this.previous[3 * site + axis];
      multiply(loop, 0, 1, links, 4 * (3 * site + axis), side & 2 ? -1 : 1, loop, 0);
      if (!(side & 2)) site = this.next[3 * site + axis];
    }
  }
}
