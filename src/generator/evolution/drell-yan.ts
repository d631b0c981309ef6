/**
 * Drell-Yan in mass and rapidity at NLO, for photon exchange: Kubar, Le Bellac, Meunier and Plaut, Nucl. Phys. B 175 (1980) 251, in MS-bar. Its kernels
 * are no finite sum of products, so the double convolution is a quadrature, in which each distribution is a set of weights on the same nodes.
 */
import { range } from '../../core/collections.js';
import { CF } from '../../core/constants.js';
import { gaussLegendre } from '../../core/numerics/gauss.js';
import { FLAVOUR_SLOTS, GLUON_SLOT } from '../model/flavour-slots.js';
import { type Densities, slotsOf } from './densities.js';
import type { Mesh } from './grid.js';
import { chargeSquared } from './structure-functions.js';

const [FIRST_RULE, RULE] = [gaussLegendre(24), gaussLegendre(8)];
/** A panel is at most this long in ln y, and there are at least so many. */
const [PANEL, LEAST_PANELS] = [0.5, 4];

/** A node, with its weights under 1, δ(1−y), [1/(1−y)]₊, and the collinear terms of the two channels; and x f there. */
interface Node {
  readonly y: number;
  readonly plain: number;
  readonly delta: number;
  readonly soft: number;
  readonly ofQuark: number;
  readonly ofGluon: number;
  readonly densities: Float64Array;
}

function nodesOf(mesh: Mesh, slots: readonly Float64Array[], x: number): Node[] {
  const at = (y: number): Float64Array => {
    const values = new Float64Array(FLAVOUR_SLOTS);
    mesh.interpolate(slots, x / y, values);
    return values;
  };
  const panels = Math.max(LEAST_PANELS, Math.ceil(-Math.log(x) / PANEL));
  const [width, end] = [-Math.log(x) / panels, Math.log1p(-x)];
  const last = { y: 1, plain: 0, delta: 1, soft: end, ofQuark: end * end, ofGluon: 0, densities: at(1) };
  const nodes = range(panels).flatMap((panel) => {
    const rule = panel === 0 ? FIRST_RULE : RULE;
    return rule.nodes.map((t, k): Node => {
      const u = width * (panel === 0 ? t ** 4 : panel + t);
      const [y, rest] = [Math.exp(-u), -Math.expm1(-u)];
      const plain = rule.weights[k] * width * y * (panel === 0 ? 4 * t ** 3 : 1);
      const [log, shift, soft] = [Math.log(rest), -Math.log1p(-rest / 2), plain / rest];
      last.soft -= soft;
      last.ofQuark -= 2 * soft * log;
      const ofQuark = 2 * soft * log + plain * (rest - (1 + y) * log) + soft * (1 + y * y) * shift;
      return {
        y,
        plain,
        delta: 0,
        soft,
        ofQuark,
        ofGluon: plain * ((y * y + rest * rest) * (log + shift) + 2 * y * rest),
        densities: at(y),
      };
    });
  });
  return [...nodes, last];
}

function annihilation(a: Node, b: Node): number {
  const z = a.y * b.y;
  const hard =
    ((1 + z * z) * a.soft * b.soft) / ((1 + a.y) * (1 + b.y)) - (2 * z * a.plain * b.plain) / (a.y + b.y) ** 2;
  return (
    2 * CF * ((Math.PI ** 2 - 8) * a.delta * b.delta + a.ofQuark * b.delta + a.delta * b.ofQuark + 2 * (1 + z) * hard)
  );
}

function compton(gluon: Node, quark: Node): number {
  const [z, both] = [gluon.y * quark.y, gluon.y + quark.y];
  const collinear = (quark.y * (z * z + (1 - z) ** 2) * quark.soft) / (both * (1 + quark.y));
  return (
    gluon.ofGluon * quark.delta +
    2 * (1 + z) * gluon.plain * (collinear + (gluon.y * z * (1 + quark.y ** 2 + 2 * z) * quark.plain) / both ** 3)
  );
}

/** J in dσ/(dQ² dY) = 4πα² J/(9Q⁴), at order 1 and a. The second hadron is the first, or with a `sign` of −1 its antiparticle. */
export function drellYan(
  mesh: Mesh,
  { values, flavours }: Densities,
  x1: number,
  x2: number,
  sign: number,
): [born: number, correction: number] {
  const [first, second] = [x1, x2].map((x) => nodesOf(mesh, slotsOf(values), x));
  const quarks = range(flavours).flatMap((k) => [k + 1, -k - 1]);
  const charges = quarks.map(chargeSquared);
  let [born, correction] = [0, 0];
  for (const a of first)
    for (const b of second) {
      const [pair, ahead, behind] = [
        annihilation(a, b),
        compton(a, b) * a.densities[GLUON_SLOT],
        compton(b, a) * b.densities[GLUON_SLOT],
      ];
      for (let k = 0; k < quarks.length; k++) {
        const own = charges[k] * a.densities[GLUON_SLOT + quarks[k]];
        const other = b.densities[GLUON_SLOT - sign * quarks[k]];
        born += a.delta * b.delta * own * other;
        correction += own * (pair * other + behind) + charges[k] * ahead * other;
      }
    }
  return [born, correction];
}
