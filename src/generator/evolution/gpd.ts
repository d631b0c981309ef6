/** Leading-order evolution of unpolarised GPDs at one skewness ξ. The kernels depend on ξ/x, so they are full matrices. */
import { range } from '../../core/collections.js';
import { gaussLegendre } from '../../core/numerics/gauss.js';
import { lagrangeWeights } from '../../core/numerics/lagrange.js';
import { RungeKutta } from '../../core/numerics/runge-kutta.js';
import { GPD_KERNELS, type GpdKernel } from '../kernels/gpd.js';
import { GLUON_SLOT } from '../model/flavour-slots.js';
import { beta0, type QcdSettings, RunningCoupling } from '../model/running-coupling.js';
import { type Densities, type Flow, quarkSum, route, slotsOf } from './densities.js';
import type { Mesh } from './grid.js';
import { checkedCoupling } from './theory.js';

/** A region's spacing over that of the usual grid; the nodes of a stencil; and how near, as a logarithm, nodes come to ξ and to 1. */
const [WIDENING, NODES, NEAREST] = [2.5, 6, 10];
/** The nodes reach this far below ξ, as a logarithm: the integrals go down to 0, and a valence may fall only as x^0.2. */
const BELOW = 40;
const [RULE, STEP] = [gaussLegendre(6), 0.03];

/** Between `low` and `high` the nodes are even in v = ln[(x − low)/(high − x)]. */
interface Region {
  readonly low: number;
  readonly high: number;
  readonly from: number;
  readonly start: number;
  readonly size: number;
}

/** GPDs have a cusp at x = ξ, so the ERBL region below it and the DGLAP region above it each have their own nodes. */
export class GpdMesh implements Mesh {
  readonly size: number;
  readonly nodes: Float64Array;
  readonly basis = new Float64Array(NODES);
  private readonly spacing: number;
  private readonly regions: Region[] = [];

  constructor(
    readonly skewness: number,
    spacing: number,
  ) {
    this.spacing = WIDENING * spacing;
    const bounds = [
      [0, skewness, -BELOW],
      [skewness, 1, Math.log(skewness) - NEAREST],
    ];
    let start = 0;
    for (const [low, high, from] of bounds.slice(0, skewness < 1 ? 2 : 1)) {
      const size = Math.ceil((NEAREST - from) / this.spacing);
      this.regions.push({ low, high, from, start, size });
      start += size;
    }
    this.size = start;
    this.nodes = Float64Array.from(
      this.regions.flatMap(({ low, high, from, size }) =>
        range(size).map((k) => low + (high - low) / (1 + Math.exp(-from - k * this.spacing))),
      ),
    );
  }

  sample(value: (x: number) => number): Float64Array {
    return this.nodes.map(value);
  }

  /** Sets `basis`, and returns the node of its first entry. Past a region's last node a value stays; it falls to 0 at x = 0 and 1. */
  weigh(x: number): number {
    const { low, high, from, start, size } = this.regions[Number(x > this.skewness)];
    const place = Math.max(0, Math.min(size - 1, (Math.log((x - low) / (high - x)) - from) / this.spacing));
    const first = Math.max(0, Math.min(size - NODES, Math.floor(place) + 1 - NODES / 2));
    lagrangeWeights(place - first, this.basis);
    if (x < this.nodes[0]) this.basis[0] *= x / this.nodes[0];
    if (x > this.nodes[this.size - 1]) this.basis[NODES - 1] *= (1 - x) / (1 - this.nodes[this.size - 1]);
    return start + first;
  }

  interpolate(vectors: readonly Float64Array[], x: number, target: Float64Array): void {
    const first = this.weigh(x);
    for (const [v, vector] of vectors.entries())
      target[v] = this.basis.reduce((total, weight, k) => total + weight * vector[first + k], 0);
  }
}

/** d(x f)/(a d ln μ²) at each node, row by row, without the end point's term. The integral runs over the argument x/y of the density. */
function matrixOf(mesh: GpdMesh, { inner, outer, soft }: GpdKernel): Float64Array {
  const { nodes, size, skewness, basis } = mesh;
  const edges = [...new Set([0, ...nodes, skewness, 1])].sort((a, b) => a - b);
  const matrix = new Float64Array(size * size);
  for (const [cell, high] of edges.slice(1).entries())
    for (const [point, node] of RULE.nodes.entries()) {
      const other = edges[cell] + node * (high - edges[cell]);
      const first = mesh.weigh(other);
      for (let i = 0; i < size; i++) {
        const x = nodes[i];
        const isErbl = x < skewness;
        if (other < x && !isErbl) continue;
        const [y, k] = [x / other, skewness / x];
        const d = ((other - skewness) * (other + skewness)) / (other * other);
        const measure = (RULE.weights[point] * (high - edges[cell]) * y) / other;
        const pole = ((isErbl ? 1 : 2) * soft * other) / Math.abs(other - x);
        const whole = measure * ((y < 1 ? inner(y, k, d) : 0) + (isErbl ? outer(y, k, d) : 0) + pole);
        for (let j = 0; j < NODES; j++) matrix[i * size + first + j] += whole * basis[j];
        matrix[i * size + i] -= (measure * pole) / Math.max(1, y);
      }
    }
  for (const [i, x] of nodes.entries())
    matrix[i * size + i] +=
      soft * ((x < skewness ? 1 : 2) * Math.log1p(-x) - Math.log(Math.abs((x - skewness) * (x + skewness)) / (x * x)));
  return matrix;
}

export function gpdFlow(qcd: QcdSettings, mesh: GpdMesh, start: Densities): Flow {
  const [coupling, { size }] = [new RunningCoupling(qcd), mesh];
  const matrices = new Map(Object.values(GPD_KERNELS).map((kernel) => [kernel, matrixOf(mesh, kernel)]));
  const times = (kernel: GpdKernel, vector: Float64Array, flavours: number): Float64Array => {
    const matrix = matrices.get(kernel) as Float64Array;
    const result = new Float64Array(size);
    for (let i = 0, at = 0; i < size; i++) {
      let total = kernel.end(flavours) * vector[i];
      for (let j = 0; j < size; j++) total += matrix[at++] * vector[j];
      result[i] = total;
    }
    return result;
  };
  const { plus, minus, qg, gq, gg } = GPD_KERNELS;
  const within = ({ values, scale, flavours }: Densities, end: number): Float64Array => {
    const span = Math.log(checkedCoupling(coupling, scale, flavours) / checkedCoupling(coupling, end, flavours));
    const factor = span / beta0(flavours);
    const derivative = (_: number, state: Float64Array, slope: Float64Array): void => {
      const [slots, rates] = [slotsOf(state), slotsOf(slope)];
      const [made, fed] = [times(qg, slots[GLUON_SLOT], flavours), times(gq, quarkSum(slots, flavours), flavours)];
      rates[GLUON_SLOT].set(times(gg, slots[GLUON_SLOT], flavours).map((value, i) => factor * (value + fed[i])));
      for (let q = 1; q <= flavours; q++) {
        const [even, odd] = [1, -1].map((sign) =>
          times(
            sign > 0 ? plus : minus,
            slots[GLUON_SLOT + q].map((value, i) => value + sign * slots[GLUON_SLOT - q][i]),
            flavours,
          ),
        );
        for (const sign of [1, -1])
          rates[GLUON_SLOT + sign * q].set(even.map((value, i) => (factor * (value + made[i] + sign * odd[i])) / 2));
      }
    };
    return new RungeKutta(0, values.slice(), derivative, () => Math.min(1, STEP / Math.abs(span))).advanceTo(1).y;
  };
  return {
    mesh,
    start,
    evolve: (from, scale, flavours) =>
      route(qcd, from, scale, flavours)
        .slice(1)
        .reduce((now: Densities, place) => {
          const values = place.flavours === now.flavours ? within(now, place.scale) : now.values.slice();
          for (const quark of place.flavours < now.flavours ? [now.flavours, -now.flavours] : [])
            slotsOf(values)[GLUON_SLOT + quark].fill(0);
          return { ...place, values };
        }, from),
  };
}
